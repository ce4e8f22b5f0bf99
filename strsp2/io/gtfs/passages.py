"""The journeys that a feed's trips make between two stations on one day."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from strsp2.base import limits
from strsp2.io.files.sources import refuse
from strsp2.io.gtfs.feed import Feed

# The reference's route types, and the hundreds of Google's extended ones.
_RAIL, _EXTENDED_RAIL = {0, 1, 2, 5, 7, 12}, {1, 3, 4, 5, 6, 9, 14}
_BUS, _EXTENDED_BUS = {3, 11}, {2, 7, 8}
_TIME = r"^(\d{1,4}):([0-5]\d)(?::([0-5]\d))?$"


class Passage(NamedTuple):
    """One journey. `stops` names where it calls, and `offsets` counts from its `departure`.

    The offsets are those of its departures, so they include the stops, and of its last arrival.
    """

    name: str
    direction: int
    departure: int
    stops: tuple[str, ...]
    offsets: tuple[int, ...]


@dataclass
class Traffic:
    """`left_out` counts journeys by mode. `others` has the stops of trips with one end only."""

    passages: list[Passage] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    others: list[set[str]] = field(default_factory=list)
    interpolated: int = 0
    by_frequency: int = 0


def find_traffic(feed: Feed, ends: dict[str, int], day: date, buses: bool) -> Traffic:
    """`ends` maps the stop ids of station 1 to 1, and those of station 2 to 2."""
    trips = _trips(feed, day)
    traffic, starts = Traffic(), _Frequencies(feed)
    for trip, calls in _calls(feed, set(trips.index), set(ends)).groupby("trip_id", sort=False):
        mode, name = trips["mode"][str(trip)], trips["name"][str(trip)]
        wanted = mode == "rail" or (mode == "bus" and buses)
        stops = calls["name"].tolist()
        at_ends = [(i, ends[stop]) for i, stop in enumerate(calls["stop_id"]) if stop in ends]
        legs = [(i, j, way) for (i, way), (j, other) in pairwise(at_ends) if way != other]
        if not legs:
            traffic.others += [set(stops)] if wanted else []
            continue
        arrival, departure = _times(feed, str(trip), calls)
        for first, last, direction in legs:
            shifts = list(starts.shifts(str(trip), departure[0]))
            if not wanted:
                traffic.left_out[mode] += len(shifts)
                continue
            leaves, span = departure[first], slice(first, last + 1)
            offsets = tuple(t - leaves for t in [*departure[first:last], arrival[last]])
            traffic.passages += [
                Passage(name, direction, leaves + shift, tuple(stops[span]), offsets)
                for shift in shifts
            ]
            traffic.interpolated += len(shifts) if calls["leaves"].iloc[span].isna().any() else 0
            traffic.by_frequency += len(shifts) if trip in starts.periods else 0
        if len(traffic.passages) > limits.MAX_TRAINS:
            limit = f"the limit of {limits.MAX_TRAINS:,} trains"
            raise refuse(feed.name, f"has more journeys here than {limit}. Choose other stations.")
    traffic.passages.sort(key=lambda passage: passage.departure)
    return traffic


def _trips(feed: Feed, day: date) -> pd.DataFrame:
    """The `name` and `mode` of the day's trips, by id."""
    trips = feed.table("trips.txt", ["trip_id", "route_id", "service_id"], ["trip_short_name"])
    trips = trips[trips["service_id"].isin(feed.services(day))].drop_duplicates("trip_id")
    routes = feed.table("routes.txt", ["route_id", "route_type"])
    kinds = routes["route_type"]
    feed.check(
        "routes.txt", kinds, ~kinds.str.fullmatch(r"[0-9]{1,5}"), "GTFS needs a number here."
    )
    modes = dict(zip(routes["route_id"], (_mode(int(kind)) for kind in kinds), strict=True))
    unknown = ~trips["route_id"].isin(modes)
    feed.check("trips.txt", trips["route_id"], unknown, "routes.txt has no such route. Add it.")
    names = trips["trip_short_name"].where(trips["trip_short_name"] != "", trips["trip_id"])
    return trips.assign(name=names, mode=trips["route_id"].map(modes)).set_index("trip_id")


def _mode(route_type: int) -> str:
    if route_type in _RAIL or route_type // 100 in _EXTENDED_RAIL:
        return "rail"
    return "bus" if route_type in _BUS or route_type // 100 in _EXTENDED_BUS else "other"


def _calls(feed: Feed, trips: set[str], ends: set[str]) -> pd.DataFrame:
    """The calls, in order, of those `trips` that reach either end. Two passes keep memory small."""
    name, columns = "stop_times.txt", ["trip_id", "stop_id", "stop_sequence"]
    optional = ["arrival_time", "departure_time", "shape_dist_traveled"]
    near: set[str] = set()
    for chunk in feed.chunks(name, columns[:2]):
        near |= trips.intersection(chunk["trip_id"][chunk["stop_id"].isin(ends)])
    kept = [chunk[chunk["trip_id"].isin(near)] for chunk in feed.chunks(name, columns, optional)]
    calls = pd.concat(kept) if kept else pd.DataFrame(columns=columns + optional, dtype=str)
    order = pd.to_numeric(calls["stop_sequence"], errors="coerce")
    feed.check(name, calls["stop_sequence"], order.isna(), "GTFS needs a whole number here.")
    arrives, leaves = (_seconds(feed, name, calls[column]) for column in optional[:2])
    return calls.assign(
        order=order,
        arrives=arrives.fillna(leaves),
        leaves=leaves.fillna(arrives),
        distance=pd.to_numeric(calls["shape_dist_traveled"], errors="coerce"),
        name=calls["stop_id"].map(feed.stops["name"]).fillna(calls["stop_id"]),
    ).sort_values("order", kind="stable")


def _seconds(feed: Feed, name: str, column: pd.Series) -> pd.Series:
    """Blank times become NaN."""
    parts = column.str.extract(_TIME).apply(pd.to_numeric)
    seconds = parts[0] * 3600 + parts[1] * 60 + parts[2].fillna(0)
    feed.check(name, column, seconds.isna() & (column != ""), "GTFS writes a time as HH:MM:SS.")
    return seconds.astype(float)


def _times(feed: Feed, trip: str, calls: pd.DataFrame) -> tuple[list[int], list[int]]:
    """Arrivals and departures, with blanks filled in by distance, or else evenly."""
    arrives, leaves = (calls[column].to_numpy(copy=True) for column in ("arrives", "leaves"))
    timed, distance = np.flatnonzero(~np.isnan(leaves)), calls["distance"].to_numpy(float)
    in_order = (np.diff(np.column_stack([arrives[timed], leaves[timed]]).ravel()) >= 0).all()
    if np.isnan(leaves[[0, -1]]).any() or not in_order:
        raise refuse(
            f"{feed.name}, stop_times.txt",
            f'trip "{trip}" needs times at its first and last stops, and times that never go back. '
            "Past midnight, GTFS counts on from 24:00:00.",
        )
    along = distance if (np.diff(distance) > 0).all() else np.arange(len(calls))
    for i, j in pairwise(timed):
        between = np.interp(along[i + 1 : j], along[[i, j]], [leaves[i], arrives[j]])
        arrives[i + 1 : j] = leaves[i + 1 : j] = between.round()
    return arrives.astype(int).tolist(), leaves.astype(int).tolist()


class _Frequencies:
    def __init__(self, feed: Feed) -> None:
        name = "frequencies.txt"
        rows = feed.table(name, ["trip_id", "start_time", "end_time", "headway_secs"])
        headways = rows["headway_secs"]
        bad = ~headways.str.fullmatch(r"0*[1-9][0-9]{0,7}")
        feed.check(name, headways, bad, "GTFS needs whole seconds above 0 here.")
        starts, ends = (_seconds(feed, name, rows[c]) for c in ("start_time", "end_time"))
        feed.check(name, rows["trip_id"], starts.isna() | ends.isna(), "give its start and end.")
        self.periods: dict[str, list[range]] = {}
        for trip, start, end, headway in zip(rows["trip_id"], starts, ends, headways, strict=True):
            period = range(int(start), int(end), int(headway))[: limits.MAX_TRAINS + 1]
            self.periods.setdefault(trip, []).append(period)

    def shifts(self, trip: str, first_departure: int) -> Iterator[int]:
        """What to add to the trip's times for each of its runs. A period's end is not a start."""
        for period in self.periods.get(trip, [range(first_departure, first_departure + 1)]):
            yield from (start - first_departure for start in period)
