"""The whole line between two stations of a feed, with every train that uses any part of it."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from itertools import accumulate, count, groupby, pairwise
from statistics import median
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.fields import tidy_text
from strsp2.io.files.sources import File, refuse
from strsp2.io.gtfs.calendar import during
from strsp2.io.gtfs.course import find_course
from strsp2.io.gtfs.day import ServiceDay, Trip, train_names
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.times import StopTimes
from strsp2.io.gtfs.usage import Point, Stretch, Usage
from strsp2.io.listing import Entry, ListedTrain, Listing, Working, as_journey, distinct, quoted
from strsp2.railway.train import Call

# GTFS leaves the unit of distance open. These are km, metres, miles and feet.
_UNITS_IN_KM = (1, 0.001, 1.609344, 0.0003048)
_READABLE_ID = 10
_LINKED_TRIPS = ("4", "5")

Numbers = Mapping[tuple[str, int], int]  # One for each run of a trip, by the trip and its shift.


class _Journey(NamedTuple):
    trip: str
    shift: int
    calls: tuple[Call, ...]
    before: int
    beyond: int


def read_listing(
    feed: File | Feed,
    origin: str,
    destination: str,
    day: date,
    *,
    buses: bool = False,
    until: date | None = None,
) -> Listing:
    """The trains of one service day, each cut to the part of its trip that is on the line.

    With `until`, dates that have the same services make a day, named after the first of them.
    A train that passes an end of the line without a time gets an `estimated` call there.
    """
    feed = feed if isinstance(feed, Feed) else Feed(feed)
    service = ServiceDay(feed, origin, destination, day, buses, until)
    course = find_course(service)
    if not course:
        raise service.no_trains()
    if len(course) > limits.MAX_SEGMENTS + 1:
        limit = f"the limit of {limits.MAX_SEGMENTS} segments"
        raise refuse(feed.name, f"has more stations here than {limit}. Choose a shorter line.")
    names = dict(zip(course, distinct(map(feed.stations.name, course)), strict=True))
    usage = Usage(service, course)
    stretches = _known_stretches(service, usage)
    times = service.times(stretches.keys())
    journeys = _journeys(service, stretches, times, names)
    if not journeys:
        raise service.no_trains()
    numbers: Numbers = defaultdict(count().__next__)
    trips = {journey.trip: service.trips[journey.trip] for journey in journeys}
    titles, types = _titles_and_types(trips)
    used, days = {trip.service_id for trip in trips.values()}, dict[frozenset[str], str]()
    dates = {
        each: days.setdefault(frozenset(services & used), str(each))
        for each, services in service.services.items()
        if services & used
    }
    trains = []
    for services, name in days.items():
        own = [journey for journey in journeys if trips[journey.trip].service_id in services]
        called = train_names([titles[j.trip] for j in own], (j.calls[0].leaves for j in own))
        for title, (trip, shift, calls, *away) in zip(called, own, strict=True):
            block = "" if trip in service.frequencies.periods else trips[trip].block_id
            entries = (Entry(calls[0].station, numbers[trip, shift], 0),)
            runs_on = (name,) if until else ()
            trains.append(ListedTrain(title, calls, types[trip], block, runs_on, entries, *away))
    colours = {
        types[key]: f"#{trip.route_color.lower()}"
        for key, trip in trips.items()
        if types[key] and re.fullmatch("[0-9A-Fa-f]{6}", trip.route_color)
    }
    kilometres, places = _kilometres(service, course, times), feed.stations.places
    return Listing(
        tuple(names.values()),
        tuple(trains),
        dict(zip(names.values(), kilometres, strict=False)),
        tuple(_notices(service, usage, journeys, stretches, names)),
        colours=colours,
        days=tuple(days.values()) if until else (),
        dates=dates if until else {},
        workings=tuple(_workings(service, numbers)),
        positions={name: places[s] for s, name in names.items() if s in places},
    )


def _known_stretches(service: ServiceDay, usage: Usage) -> dict[str, list[Stretch]]:
    """By trip. A train needs a loop where it ends, so it never ends at a junction by a guess."""
    known = {}
    for trip, pattern in service.patterns.items():
        cut = (
            [point for point in stretch if point.is_call or point.station in service.ends]
            for stretch in usage.stretches(pattern)
        )
        known[trip] = [each for each in cut if len({point.station for point in each}) > 1]
    return {trip: stretches for trip, stretches in known.items() if stretches}


def _journeys(
    service: ServiceDay,
    stretches: Mapping[str, list[Stretch]],
    times: Mapping[str, StopTimes],
    names: Mapping[str, str],
) -> list[_Journey]:
    journeys: list[_Journey] = []
    for trip, its_times in times.items():
        shifts = service.frequencies.shifts(trip, its_times.departures[0])
        service.check_count(len(journeys) + len(shifts) * len(stretches[trip]))
        for shift in shifts:
            runs = [_calls(stretch, its_times, shift, names) for stretch in stretches[trip]]
            before = runs[0][0].leaves - its_times.departures[0] - shift
            for at, calls in enumerate(runs):
                leaves_line = stretches[trip][at][-1].at
                if runs[at + 1 :]:
                    is_away = stretches[trip][at + 1][0].at - leaves_line > 0
                    back = runs[at + 1][0].leaves
                else:
                    is_away, back = True, its_times.arrivals[-1] + shift
                beyond = back - calls[-1].arrives if is_away else 0
                journeys.append(_Journey(trip, shift, calls, 0 if at else before, beyond))
    return sorted(journeys, key=lambda journey: journey.calls[0].leaves)


def _calls(
    stretch: Stretch, times: StopTimes, shift: int, names: Mapping[str, str]
) -> tuple[Call, ...]:
    """Two calls in a row at one station, as at two platforms, become one."""
    calls = []
    for station, group in groupby(stretch, key=lambda point: point.station):
        points = list(group)
        stops = [int(point.at) for point in points if point.is_call and times.given[int(point.at)]]
        if stops or stretch[0] in points or stretch[-1] in points:
            calls.append(
                Call(
                    names[station],
                    _stay(points[0], times)[0] + shift,
                    _stay(points[-1], times)[1] + shift,
                    stop=0 if stops and all(times.passes[at] for at in stops) else None,
                    estimated=not any(times.exact[at] for at in stops),
                )
            )
    return as_journey(calls)


def _stay(point: Point, times: StopTimes) -> tuple[int, int]:
    """The arrival and the departure."""
    at, share = int(point.at), point.at % 1
    if point.is_call:
        return times.arrivals[at], times.departures[at]
    passes = round(times.departures[at] * (1 - share) + times.arrivals[at + 1] * share)
    return passes, passes


def _titles_and_types(trips: Mapping[str, Trip]) -> tuple[dict[str, str], dict[str, str]]:
    """Where trips share a name such as IC, that is their type, and a short id is likely to be the
    train's number. Otherwise a route is a type, if there are several."""
    shared = Counter(trip.name for trip in trips.values())
    classes = {name for name, uses in shared.items() if uses > 1 and not re.search(r"\d", name)}
    titles, types = {}, {}
    for key, trip in trips.items():
        is_class = trip.name in classes
        titles[key] = f"{trip.name} {key}" if is_class and len(key) <= _READABLE_ID else trip.name
        types[key] = tidy_text(trip.name if is_class else trip.route_name)
    has_types = len(set(types.values())) > 1 or any(trip.route_color for trip in trips.values())
    return titles, types if has_types else dict.fromkeys(types, "")


def _workings(service: ServiceDay, numbers: Numbers) -> Iterator[Working]:
    """Two trips that transfers.txt links are worked by one set, whether passengers stay or not."""
    columns = ["transfer_type", "from_trip_id", "to_trip_id"]
    rows = service.feed.table("transfers.txt", [], columns)
    for _, first, then in rows[rows["transfer_type"].isin(_LINKED_TRIPS)].itertuples(index=False):
        if first in service.trips and then in service.trips:
            yield Working(numbers[first, 0], numbers[then, 0])


def _kilometres(
    service: ServiceDay, course: list[str], times: Mapping[str, StopTimes]
) -> list[float]:
    """From `shape_dist_traveled`, if it covers every segment and the map bears out its unit."""
    lengths = defaultdict(list)
    for trip, its_times in times.items():
        hops = zip(pairwise(service.patterns[trip]), pairwise(its_times.distances), strict=True)
        for hop, (start, end) in hops:
            if end > start:
                lengths[frozenset(hop)].append(end - start)
    segments = [lengths[frozenset(hop)] for hop in pairwise(course)]
    if not all(segments):
        return []
    marks = list(accumulate(map(median, segments), initial=0.0))
    straight = service.feed.stations.km(*course)
    units = [unit for unit in _UNITS_IN_KM if 0.95 * straight < marks[-1] * unit < 1.5 * straight]
    return [round(mark * units[0], 3) for mark in marks] if units else []


def _notices(
    service: ServiceDay,
    usage: Usage,
    journeys: list[_Journey],
    stretches: Mapping[str, list[Stretch]],
    names: Mapping[str, str],
) -> Iterator[str]:
    first, last = (names[end] for end in service.ends)
    what, when = "trains", f"day {service.day}"
    if service.until != service.day:  # One train may be a trip in each of several services.
        what, when = "trips", f"days {during(service.day, service.until)}"
    yield (
        f"{len(journeys):,} {what} use the line from {first} to {last} on the service "
        f"{when}. Trains of the day before that run past midnight are not included."
    )
    if unplaced := [name for s, name in names.items() if s not in service.feed.stations.places]:
        yield f"stops.txt has no valid position for {quoted(unplaced)}."
    ends = [(journey.calls[0], journey.calls[-1]) for journey in journeys]
    part = sum({start.station, end.station} != {first, last} for start, end in ends)
    estimated = sum(start.estimated or end.estimated for start, end in ends)
    several = sum(len(each) > 1 for each in stretches.values())
    repeated = sum(journey.trip in service.frequencies.periods for journey in journeys)
    around = sum(
        bool(service.legs(pattern)) and not _is_whole(stretches.get(trip, []), service)
        for trip, pattern in service.patterns.items()
    )
    unknown = sum(
        service.frequencies.count(trip)
        for trip, pattern in service.patterns.items()
        if trip not in stretches and usage.stretches(pattern)
    )
    renamed = sum(name != service.feed.stations.name(s) for s, name in names.items())
    yield from service.notices(
        {
            "trains use only part of the line": part,
            "trains have no exact time where they enter or leave, so it is estimated": estimated,
            "trains join or leave at a junction with no time given, and were left out": unknown,
            "trips turn back or rejoin the line, and are a train each time": several,
            "trips between the ends go another way, and count only while on this line": around,
            "trains come from frequencies, taken as exact intervals": repeated,
            "stations have the name of another, and were given a number": renamed,
            **usage.doubtful(),
        }
    )


def _is_whole(stretches: list[Stretch], service: ServiceDay) -> bool:
    return any({each[0].station, each[-1].station} == set(service.ends) for each in stretches)
