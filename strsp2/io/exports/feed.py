"""The season's public trains as a GTFS feed, for journey planners.

Ids are made from names, so they stay the same from one issue to the next.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from itertools import pairwise
from urllib.parse import quote
from zoneinfo import available_timezones

from strsp2.base.fields import listed, unused_name
from strsp2.io.exports.movements import Account, Working
from strsp2.railway.line import Line
from strsp2.railway.season.calendar import Season

_AGENCY, _RAIL, _RUNS = "operator", 2, 1
# An empty name, as of the default type. No other id begins with this sign.
_UNNAMED = "*"
_URL = re.compile(r"https?://[\w-]+(\.[\w-]+)+(:\d+)?([/?#][!-~]*)?", re.ASCII)


class Feed:
    """`days` has an account for each kind of day. A kind without a date is left out."""

    def __init__(self, season: Season, days: Sequence[Account]) -> None:
        dated = set(season.dates.values())
        self.season, self.line = season, days[0].line
        self.days = [day for day in days if day.kind in dated or not dated]
        self.trips: dict[str, Working] = {}
        self.kinds: dict[str, list[str]] = {}
        for day in self.days:
            for name, working in day.workings.items():
                if working.public_stops:
                    self.trips[name] = working
                    self.kinds.setdefault(name, []).append(day.kind)
        self.served = sorted({point for trip in self.trips.values() for point in trip.public_stops})

    @property
    def lacking(self) -> list[str]:
        """What must be given before there can be a feed."""
        season, line = self.season, self.line
        unplaced = [line.points[point] for point in self.served if line.position(point) is None]
        needs = {
            "a calendar": season.dates,
            "the operator's name": season.operator,
            "the operator's web address": _URL.fullmatch(season.url),
            "a time zone": season.timezone in time_zones(),
            "a train for passengers": self.trips,
        }
        lacking = [what for what, given in needs.items() if not given]
        return lacking + ([f"the position (lat, lon) of {listed(unplaced)}"] if unplaced else [])

    def files(self) -> dict[str, bytes]:
        season, line, trips = self.season, self.line, self.trips
        stop_ids, blocks = _stop_ids(line), _blocks(self.days, trips)
        ends = " – ".join(line.points[self.served[at]] for at in (0, -1))
        services = {_service_id(kinds): kinds for kinds in self.kinds.values()}
        return {
            "agency.txt": _table(
                "agency_id agency_name agency_url agency_timezone",
                [(_AGENCY, season.operator, season.url, season.timezone)],
            ),
            "stops.txt": _table(
                "stop_id stop_name stop_lat stop_lon",
                ((stop_ids[p], line.points[p], *_degrees(line, p)) for p in self.served),
            ),
            "routes.txt": _table(
                "route_id agency_id route_short_name route_long_name route_type",
                (
                    (_id(kind), _AGENCY, kind, ends, _RAIL)
                    for kind in sorted({trip.train.type for trip in trips.values()})
                ),
            ),
            "trips.txt": _table(
                "route_id service_id trip_id trip_short_name trip_headsign direction_id block_id",
                (
                    (
                        *(_id(trip.train.type), _service_id(self.kinds[name]), _id(name), name),
                        line.points[list(trip.public_stops)[-1]],
                        trip.train.direction - 1,
                        blocks.get(name, ""),
                    )
                    for name, trip in trips.items()
                ),
            ),
            "stop_times.txt": _table(
                "trip_id arrival_time departure_time stop_id stop_sequence",
                (
                    (_id(name), *map(_clock, times), stop_ids[point], number)
                    for name, trip in trips.items()
                    for number, (point, times) in enumerate(trip.public_stops.items(), 1)
                ),
            ),
            "calendar_dates.txt": _table(
                "service_id date exception_type",
                (
                    (service, f"{day:%Y%m%d}", _RUNS)
                    for service, kinds in services.items()
                    for day, kind in season.dates.items()
                    if kind in kinds
                ),
            ),
        }


@cache
def time_zones() -> list[str]:
    return sorted(available_timezones() - {"localtime", "Factory"})


def operator_faults(season: Season) -> list[str]:
    """What a journey planner would refuse, of what is given."""
    faults = []
    if season.url and not _URL.fullmatch(season.url):
        remedy = "Give it in full and without spaces or accents, such as https://example.org."
        faults.append(f'The web address "{season.url}" cannot be used in a feed. {remedy}')
    if season.timezone and season.timezone not in time_zones():
        (nearest,) = get_close_matches(season.timezone[:100], time_zones(), n=1, cutoff=0)
        faults.append(f'There is no time zone "{season.timezone}". The nearest name is {nearest}.')
    return faults


def _table(columns: str, rows: Iterable[Sequence[object]]) -> bytes:
    """A feed is read by programs, so its text gets no guard against formulas."""
    out = io.StringIO()
    csv.writer(out).writerows([columns.split(), *rows])
    return out.getvalue().encode()


def _id(name: str) -> str:
    return quote(name, safe="") or _UNNAMED


def _service_id(kinds: Iterable[str]) -> str:
    return "+".join(sorted(_id(kind.casefold()) for kind in kinds))


def _stop_ids(line: Line) -> list[str]:
    names: list[str] = []
    for name in line.points:
        names.append(unused_name(name, names))
    return list(map(_id, names))


def _degrees(line: Line, point: int) -> Iterator[str]:
    return (f"{degrees:.6f}" for degrees in line.position(point) or ())


def _clock(time: int) -> str:
    return f"{time // 3600:02}:{time // 60 % 60:02}:00"


def _blocks(days: Sequence[Account], trips: Mapping[str, Working]) -> dict[str, str]:
    """By trip, where it shares a block. On no day does a block hold the trips of two duties.

    The links that hold on the most kinds of day are joined first.
    """
    duties = [(day.kind, duty) for day in days for duty in _duties(day)]
    duty_on: dict[str, dict[str, int]] = {name: {} for name in trips}
    for number, (kind, duty) in enumerate(duties):
        for name in duty:
            duty_on[name][kind] = number
    links = Counter(link for _, duty in duties for link in pairwise(duty))
    block_of = {name: [name] for name in trips}
    for link, _ in links.most_common():
        first, second = (block_of[name] for name in link)
        # The duties of a whole block are kept under its first trip.
        own, others = duty_on[first[0]], duty_on[second[0]]
        if first is not second and all(own.get(kind, n) == n for kind, n in others.items()):
            own |= others
            first += second
            block_of |= dict.fromkeys(second, first)
    return {name: _id(block[0]) for name, block in block_of.items() if block[1:]}


def _duties(day: Account) -> Iterator[list[str]]:
    """Each set's trips. They part where whole minutes make one leave before the last arrives."""
    for name, workings in day.duties.items():
        duty, arrives = list[str](), 0
        for trip in (working for working in workings if working.public_stops):
            first, *_, last = trip.public_stops.values()
            if first.departure < arrives or not name:
                yield duty
                duty = []
            duty.append(trip.train.name)
            arrives = last.arrival
        yield duty
