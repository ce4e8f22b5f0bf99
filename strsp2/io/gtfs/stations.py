"""A feed's stations: which stops are one, what they are called and where they are."""

import difflib
import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise

import pandas as pd

from strsp2.base.fields import tidy_text
from strsp2.io.files.sources import refuse
from strsp2.io.gtfs.archive import Archive
from strsp2.io.listing import searchable

_ENTRANCES_NODES_AND_BOARDING_AREAS = ("2", "3", "4")
_ONE_STATION_KM = 0.6
_KM_A_DEGREE = 111.2


class Stations:
    """A station is known by the id of one of its stops. `of_stop` gives that for every stop.

    Stops are one station if they have one parent, or one name and one place. `labels` has each
    station's name, followed by its id if another station has that name too. `places` has the
    latitude and longitude of each stop that gives them.
    """

    def __init__(self, feed: Archive) -> None:
        self._feed = feed
        columns = ["stop_name", "parent_station", "location_type", "stop_lat", "stop_lon"]
        stops = feed.table("stops.txt", ["stop_id"], columns).drop_duplicates("stop_id")
        ids = stops["stop_id"].tolist()
        named = zip(ids, stops["stop_name"], strict=True)
        self._names = {stop: tidy_text(name) or tidy_text(stop) for stop, name in named}
        garbled = [name for name in self._names.values() if "\ufffd" in name]
        if garbled:
            feed.notices.append(f'stops.txt has faulty characters, as in "{garbled[0]}".')
        parents = dict(zip(ids, stops["parent_station"], strict=True))
        parent = {stop: up if up and up in parents else stop for stop, up in parents.items()}
        # A boarding area's parent is a platform, and a platform's is a station.
        self.of_stop: dict[str, str] = {stop: parent[parent[stop]] for stop in ids}
        self.places = _places(stops)
        for stop, place in list(self.places.items()):
            self.places.setdefault(self.of_stop[stop], place)
        self._join_namesakes()
        listed = stops["stop_id"][~stops["location_type"].isin(_ENTRANCES_NODES_AND_BOARDING_AREAS)]
        names = {self.of_stop[stop]: self.name(self.of_stop[stop]) for stop in listed}
        shared = Counter(names.values())
        self.labels = {
            s: name if shared[name] == 1 else f"{name} [{s}]" for s, name in names.items()
        }

    def name(self, station: str) -> str:
        return self._names.get(station, station)

    def sorted_labels(self) -> list[str]:
        """In the order of the alphabet. Each finds one station."""
        return sorted(self.labels.values(), key=searchable)

    def find(self, text: str) -> list[str]:
        """The stations with this label or name, or the one with a stop of this id."""
        if self.of_stop.get(text) in self.labels:
            return [self.of_stop[text]]
        found = [s for s, label in self.labels.items() if text in (label, self.name(s))]
        wanted = searchable(text)
        found = found or [s for s in self.labels if searchable(self.name(s)) == wanted]
        if found:
            return found
        close = difflib.get_close_matches(text, self.sorted_labels(), cutoff=0.4)
        hint = f" The nearest are: {', '.join(close)}." if close else ""
        message = f'has no stop "{text}". Give an id or name from stops.txt.{hint}'
        raise refuse(self._feed.name, message)

    def km(self, *stations: str) -> float:
        """In straight lines through the stations. NaN if one of them has no coordinates."""
        places = [self.places.get(station, (math.nan, math.nan)) for station in stations]
        degrees = (
            math.hypot(lat - lat2, ((lon - lon2 + 180) % 360 - 180) * _narrowing((lat + lat2) / 2))
            for (lat, lon), (lat2, lon2) in pairwise(places)
        )
        return _KM_A_DEGREE * sum(degrees)

    def _join_namesakes(self) -> None:
        by_name: dict[str, list[str]] = {}
        for station in dict.fromkeys(self.of_stop.values()):
            by_name.setdefault(self.name(station), []).append(station)
        groups = [group for group in by_name.values() if len(group) > 1]
        unplaced = [s for group in groups if not self.places.keys() >= set(group) for s in group]
        apart = self._told_apart_by_trips(unplaced) if unplaced else set()
        joined = {}
        for group in groups:
            firsts: list[str] = []
            for station in group:
                near = (f for f in firsts if not self.km(f, station) > _ONE_STATION_KM)
                joined[station] = next((f for f in near if (f, station) not in apart), station)
                if joined[station] == station:
                    firsts.append(station)
        self.of_stop = {stop: joined.get(top, top) for stop, top in self.of_stop.items()}

    def _told_apart_by_trips(self, stations: Sequence[str]) -> set[tuple[str, str]]:
        """Namesakes that one trip calls at between different neighbours, so not out and back."""
        name, columns = "stop_times.txt", ["trip_id", "stop_id", "stop_sequence"]
        calls = self._feed.table(name, columns)
        calls = calls.assign(
            station=calls["stop_id"].map(self.of_stop).fillna(""),
            order=pd.to_numeric(calls["stop_sequence"], errors="coerce"),
        ).sort_values("order")
        calls = calls[calls["trip_id"].isin(calls["trip_id"][calls["station"].isin(stations)])]
        apart = set()
        for pattern in {tuple(trip["station"]) for _, trip in calls.groupby("trip_id")}:
            names = ["", *map(self.name, pattern), ""]
            for (i, one), (j, other) in combinations(enumerate(pattern, 1), 2):
                if names[i] == names[j] and names[i - 1] != names[j + 1]:
                    apart |= {(one, other), (other, one)}
        return apart


def _places(stops: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """Latitude and longitude by stop. Feeds write 0, 0 for a place that they do not know."""
    lat, lon = (pd.to_numeric(stops[name], errors="coerce") for name in ("stop_lat", "stop_lon"))
    known = (lat.abs() <= 90) & (lon.abs() <= 180) & ((lat != 0) | (lon != 0))
    places = zip(lat[known].tolist(), lon[known].tolist(), strict=True)
    return dict(zip(stops["stop_id"][known], places, strict=True))


def _narrowing(latitude: float) -> float:
    return math.cos(math.radians(latitude))
