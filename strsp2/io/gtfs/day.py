"""The trips of one service day, or of all `until` a later one, seen from two stations."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise, product
from typing import NamedTuple

import pandas as pd

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.base.times import format_time
from strsp2.io.files.sources import refuse
from strsp2.io.gtfs.calendar import during
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.times import Frequencies, StopTimes, read_times
from strsp2.io.listing import distinct

Pattern = tuple[str, ...]  # The ids of the stations at which a trip calls, in order.

# The reference's route types, and the hundreds of Google's extended ones.
_MODES = {
    "train": ({2}, {1, 3}),
    "tram": ({0, 1, 5, 7, 12}, {4, 5, 6, 9, 14}),
    "bus": ({3, 11}, {2, 7, 8}),
}
_TIMES = ["arrival_time", "departure_time"]
_WINDOWS = ["start_pickup_drop_off_window", "end_pickup_drop_off_window"]
_LEFT_OUT = {
    "bus": "bus journeys were left out; include buses to use them",
    "tram": "journeys by tram, metro or the like were left out, as they have their own track",
    "other": "journeys by neither rail nor bus were left out",
    "on demand": "journeys run on demand, with no fixed times, and were left out",
}


class Trip(NamedTuple):
    """`name` is its short name, or else its id. The last two are its route's."""

    name: str
    route_id: str
    mode: str
    service_id: str
    block_id: str
    route_name: str
    route_color: str


class ServiceDay:
    """`patterns` and `trips` are by trip id, and `patterns` has only trips of the wanted modes.

    `ends` are the ids of the two stations. `left_out` counts the other journeys between them.
    `services` is by date.
    """

    def __init__(
        self,
        feed: Feed,
        origin: str,
        destination: str,
        day: date,
        buses: bool,
        until: date | None = None,
    ) -> None:
        if not isinstance(day, date):
            raise InputError(f"The service day is {day!r}: give a datetime.date.")
        self.feed, self.day = feed, date(day.year, day.month, day.day)
        self._asked = origin, destination
        first, second = map(feed.stations.find, self._asked)
        if set(first) & set(second):
            raise refuse(feed.name, f'"{origin}" and "{destination}" are one station. Choose two.')
        self.until = until or self.day
        self.services = feed.calendar.require(self.day, self.until)
        trips = _trips(feed, set().union(*self.services.values()))
        described = trips[list(Trip._fields)].itertuples(index=False)
        self.trips: dict[str, Trip] = dict(
            zip(trips.index, map(Trip._make, described), strict=True)
        )
        self.frequencies = Frequencies(feed)
        wanted = trips.index[trips["mode"].isin(["train", "tram", *["bus"] * buses])]
        calls = _calls(feed, trips.index, wanted, [*first, *second])
        self._calls = calls[calls["trip_id"].isin(wanted) & ~calls["on_demand"]]
        self.patterns = _patterns(self._calls)
        self.ends = self._choose_ends(first, second)
        trams = self._trams_off_the_railway()
        self.left_out = self._count_left_out(calls)
        self.left_out["tram"] = sum(map(self.frequencies.count, trams))
        self.patterns = {trip: stops for trip, stops in self.patterns.items() if trip not in trams}

    def legs(self, pattern: Pattern) -> list[tuple[int, int]]:
        """Where in the pattern each journey from one end to the other starts and ends."""
        at_ends = [at for at, station in enumerate(pattern) if station in self.ends]
        return [(i, j) for i, j in pairwise(at_ends) if pattern[i] != pattern[j]]

    def times(self, trips: Collection[str]) -> dict[str, StopTimes]:
        """Only these trips' times are checked, so that a fault elsewhere stops nothing."""
        return read_times(self.feed, self._calls[self._calls["trip_id"].isin(list(trips))])

    def check_count(self, journeys: int) -> None:
        if journeys > limits.MAX_TRAINS:
            limit = f"the limit of {limits.MAX_TRAINS:,} trains"
            message = f"has more journeys here than {limit}. Choose other stations."
            raise refuse(self.feed.name, message)

    def no_trains(self) -> InputError:
        remedy = "Choose other stations or another date."
        if self.left_out["bus"]:
            remedy = f"{self.left_out['bus']} buses do: include buses to use them."
        between = (
            f'between "{self._asked[0]}" and "{self._asked[1]}" {during(self.day, self.until)}'
        )
        return refuse(self.feed.name, f"no train runs {between}. {remedy}")

    def notices(self, counts: dict[str, int]) -> Iterator[str]:
        """What was left out or assumed here, and a sentence for each of `counts` but 0."""
        yield from self.feed.notices
        counts = {text: self.left_out[kind] for kind, text in _LEFT_OUT.items()} | counts
        yield from (f"{number:,} {text}." for text, number in counts.items() if number)
        if self.frequencies.past_midnight:
            ends = ", ".join(sorted(self.frequencies.past_midnight)[:5])
            yield f"Periods in frequencies.txt that end at {ends} were taken to run past midnight."

    def _choose_ends(self, first: list[str], second: list[str]) -> tuple[str, str]:
        """A name that several stations share will do if the trains leave no doubt."""
        pairs, patterns = list(product(first, second)), set(self.patterns.values())
        if len(pairs) > 1:
            served = {station for pattern in patterns for station in pattern}
            joined = [(a, b) for a, b in pairs if any(a in p and b in p for p in patterns)]
            pairs = joined or [pair for pair in pairs if served.issuperset(pair)] or pairs[:1]
        for text, stations in zip(self._asked, zip(*pairs, strict=True), strict=True):
            labels = sorted({f'"{self.feed.stations.labels[station]}"' for station in stations})
            if len(labels) > 1:
                message = f'has several stations "{text}". Give {" or ".join(labels)}.'
                raise refuse(self.feed.name, message)
        return pairs[0]

    def _trams_off_the_railway(self) -> set[str]:
        """Where trains link the ends, the trams between their stations are on other track, unless
        their route calls at the trains' stations all the way, as a tram-train does."""
        ways: dict[bool, list[tuple[str, Pattern]]] = {True: [], False: []}
        for trip, pattern in self.patterns.items():
            _, route, mode, *_ = self.trips[trip]
            if mode != "bus":
                ways[mode == "train"] += [
                    (route, pattern[i : j + 1]) for i, j in self.legs(pattern)
                ]
        railway = {station for _, way in ways[True] for station in way}
        sharing = {route for route, way in ways[False] if way[2:] and railway.issuperset(way)}
        return {
            trip
            for trip, pattern in self.patterns.items()
            if self.trips[trip].mode == "tram"
            and self.trips[trip].route_id not in sharing
            and len(railway.intersection(pattern)) > 1
        }

    def _count_left_out(self, calls: pd.DataFrame) -> Counter[str]:
        at_ends = calls[calls["station"].isin(self.ends)]
        on_demand = set(at_ends["trip_id"][at_ends["on_demand"]])
        counts: Counter[str] = Counter()
        for trip, pattern in _patterns(at_ends).items():
            lost = len(self.legs(pattern)) - len(self.legs(self.patterns.get(trip, ())))
            if lost:
                kind = "on demand" if trip in on_demand else self.trips[trip].mode
                counts[kind] += lost * self.frequencies.count(trip)
        return counts


def train_names(names: Sequence[str], departures: Iterable[int]) -> list[str]:
    """A name that several journeys share gets the time of departure after it."""
    journeys = list(zip(map(tidy_text, names), departures, strict=True))
    shared = Counter(name for name, _ in set(journeys))
    return distinct(
        name if name and shared[name] == 1 else f"{name} {format_time(departure)}".strip()
        for name, departure in journeys
    )


def _trips(feed: Feed, services: set[str]) -> pd.DataFrame:
    """The fields of `Trip` for the trips of these services, by id."""
    trips = feed.table(
        "trips.txt", ["trip_id", "route_id", "service_id"], ["trip_short_name", "block_id"]
    )
    trips = trips[trips["service_id"].isin(services)].drop_duplicates("trip_id")
    routes = feed.table(
        "routes.txt",
        ["route_id", "route_type"],
        ["route_short_name", "route_long_name", "route_color"],
    )
    kinds = routes["route_type"]
    feed.check(
        "routes.txt", kinds, ~kinds.str.fullmatch(r"[0-9]{1,5}"), "GTFS needs a number here."
    )
    short = routes["route_short_name"]
    routes = routes.assign(
        mode=[_mode(int(kind)) for kind in kinds],
        route_name=short.where(short != "", routes["route_long_name"]),
    )
    routes = routes.drop_duplicates("route_id", keep="last").set_index("route_id")
    unknown = ~trips["route_id"].isin(routes.index)
    feed.check("trips.txt", trips["route_id"], unknown, "routes.txt has no such route. Add it.")
    names = trips["trip_short_name"].where(trips["trip_short_name"] != "", trips["trip_id"])
    return trips.assign(name=names).join(routes, on="route_id").set_index("trip_id")


def _mode(route_type: int) -> str:
    for mode, (types, hundreds) in _MODES.items():
        if route_type in types or route_type // 100 in hundreds:
            return mode
    return "other"


def _calls(feed: Feed, trips: pd.Index, wanted: pd.Index, ends: list[str]) -> pd.DataFrame:
    """In order, all calls of the `wanted` trips, and those of the other `trips` at the `ends`."""
    name, needed = "stop_times.txt", ["trip_id", "stop_id", "stop_sequence"]
    optional = [
        *_TIMES,
        *_WINDOWS,
        "shape_dist_traveled",
        "timepoint",
        "pickup_type",
        "drop_off_type",
    ]
    of_stop = feed.stations.of_stop
    platforms = [stop for stop, station in of_stop.items() if station in ends]
    kept = [pd.DataFrame(columns=needed + optional, dtype=str)]
    for chunk in feed.chunks(name, needed, optional):
        at_end = chunk["stop_id"].isin(platforms) & chunk["trip_id"].isin(trips)
        kept.append(chunk[at_end | chunk["trip_id"].isin(wanted)])
    calls = pd.concat(kept)
    order = pd.to_numeric(calls["stop_sequence"], errors="coerce")
    has_window = (calls[_WINDOWS] != "").any(axis=1) & (calls[_TIMES] == "").all(axis=1)
    calls = calls.assign(
        order=order,
        station=[of_stop.get(stop, stop) for stop in calls["stop_id"].tolist()],
        on_demand=has_window | (calls["stop_id"] == ""),
    )
    near = calls["trip_id"].isin(calls["trip_id"][calls["station"].isin(ends)])
    feed.check(name, calls["stop_sequence"], near & order.isna(), "GTFS needs a whole number here.")
    return calls.sort_values("order", kind="stable")


def _patterns(calls: pd.DataFrame) -> dict[str, Pattern]:
    stations: dict[str, list[str]] = {}
    for trip, station in zip(calls["trip_id"].tolist(), calls["station"].tolist(), strict=True):
        stations.setdefault(trip, []).append(station)
    return {trip: tuple(pattern) for trip, pattern in stations.items()}
