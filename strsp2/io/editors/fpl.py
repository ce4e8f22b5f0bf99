"""jTrainGraph and FPLedit (.fpl).

The XML lists stations (`sta`) and trains. On one line, a train `ti` runs in the stations' order and
`ta` against it, and both have a `t` for each station in that order. In FPLedit's networks a train
is `tr`, and each `t` names its station. A `t` has the arrival in `a` and the departure in `d`.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from strsp2.base import limits
from strsp2.base.fields import tidy_text
from strsp2.io.cells.clocks import clock_step
from strsp2.io.editors.network import kilometres_along, station_names, way_between
from strsp2.io.editors.runs import SAVE_AGAIN, Runs, Stop, check_count, read_clock
from strsp2.io.files.decoding import decode
from strsp2.io.files.sources import Upload, load, refuse
from strsp2.io.listing import WEEKDAYS, Listing, Neighbours, Working

_HUNDREDTHS = re.compile(r"(\d+:\d\d),(\d\d?)")
_ON_ROUTE = re.compile(r"(?:(\w+):)?(-?\d{1,6}(?:[.,]\d+)?)", re.ASCII)
# FPLedit means "no time" by 00:00. It is midnight only for a train with another time this near.
_NEAR_MIDNIGHT = 2 * 3600


def read_fpl(file: Upload, encoding: str | None = None, ends: Sequence[str] = ()) -> Listing:
    text, _, notice = decode(load(file), encoding)
    check_count(file.name, len(re.findall(r"<t[iar]\b", text)))
    try:
        root = fromstring(text.strip())
    except (SyntaxError, ValueError, LookupError) as error:
        raise refuse(file.name, f"is damaged or cut off ({error}). {SAVE_AGAIN}") from error
    points = root.findall("stations/sta")
    names = station_names(file.name, [point.get("name", "") for point in points])
    stations = dict(zip(names, points, strict=True))
    by_id = {point.get("fpl-id"): name for name, point in stations.items()}
    trains = [train for train in root.findall("trains/*") if train.tag in ("ti", "ta", "tr")]
    stops = [read_stops(file.name, train, names, by_id) for train in trains]
    marks = _marks(stations)
    routes = _routes(names, marks, stops)
    line = way_between(list(routes.values()), ends)
    runs, workings = Runs(file.name, line), list(_workings(root, trains))
    patterns = {*map(_days, trains), *(working.days for working in workings)} - {()}
    days_differ = len(patterns) > 1
    for number, (train, own) in enumerate(zip(trains, stops, strict=True)):
        name, days = tidy_text(train.get("name", "")), _days(train)
        if days:
            runs.add(number, name, own, days=days if days_differ else ())
        else:
            runs.leave_out(name, "that run on no day")
    tracks = {name: len(stations[name].findall("track")) for name in line}
    return runs.listing(
        [notice],
        (w if days_differ else w._replace(days=()) for w in workings if w.days),
        names,
        kilometres=kilometres_along(line, list(marks.values())),
        tracks={name: min(count, limits.MAX_TRACKS) for name, count in tracks.items() if count},
        double_track=_double_track(stations, routes),
        days=tuple(d for d in WEEKDAYS if days_differ and any(d in _days(t) for t in trains)),
        rows={name: (at,) for at, name in enumerate(names)},
    )


def _by_route(text: str) -> dict[str | None, float]:
    """In a network, a station has a value for each of its routes: "0:12.5;1:0"."""
    matches = (_ON_ROUTE.fullmatch(part.strip()) for part in text.split(";"))
    return {match[1]: float(match[2].replace(",", ".")) for match in matches if match}


def _marks(stations: dict[str, Element]) -> dict[str | None, dict[str, float]]:
    """By route, the kilometres of its stations, from the lowest."""
    routes: dict[str | None, dict[str, float]] = {}
    for name, station in stations.items():
        for route, km in _by_route(station.get("km") or station.get("kml", "")).items():
            routes.setdefault(route, {})[name] = km
    return {key: dict(sorted(own.items(), key=lambda mark: mark[1])) for key, own in routes.items()}


def _routes(
    names: list[str], marks: dict[str | None, dict[str, float]], trains: list[list[Stop]]
) -> dict[str | None, list[str]]:
    """The stations of each in order, from the route with the most calls."""
    if marks.keys() <= {None}:
        return {None: names}
    calls = Counter(stop.station for stops in trains for stop in stops)
    busiest = sorted(marks, key=lambda route: -sum(calls[name] for name in marks[route]))
    return {route: list(marks[route]) for route in busiest}


def _double_track(
    stations: dict[str, Element], routes: dict[str | None, list[str]]
) -> dict[Neighbours, bool]:
    """A station's `tr` counts the tracks to the next. It is 1 by default, so that means single
    track only in a file that has more somewhere."""
    double = {}
    for route, names in routes.items():
        for pair in pairwise(names):
            counts = _by_route(stations[pair[0]].get("tr", ""))
            double[frozenset(pair)] = counts.get(route, counts.get(None, 1)) > 1
    return double if any(double.values()) else {}


def _workings(root: Element, trains: list[Element]) -> Iterator[Working]:
    """A linked copy with `tlt` hands its set on as its parent does: to the matching copy of the
    parent's next train, or as many copies further on if that is itself a copy."""
    ids = _ids(trains)
    numbers = {each: number for number, each in ids.items()}
    heirs: dict[str, list[tuple[int, str, int]]] = {}
    for number, (parent, *of_copy) in ids.items():
        if of_copy:
            link = trains[numbers[parent,]].findall("tl")[int(of_copy[0])]
            if link.get("tlt", "").lower() == "true":
                heirs.setdefault(parent, []).append((number, of_copy[0], int(of_copy[1])))
    # One with a vehicle (vc) is of that vehicle alone.
    for transition in (t for t in root.findall("transitions/tra") if t.get("vc") is None):
        first, then = (tuple(transition.get(end, "").split(";")) for end in ("first", "next"))
        if first in numbers and then in numbers:
            days = _days(transition, "df")
            yield Working(numbers[first], numbers[then], days)
            for number, link_place, count in heirs.get(";".join(first), ()):
                place = [then[1], int(then[2]) + count + 1] if then[1:] else [link_place, count]
                copy = (then[0], *map(str, place))
                if copy in numbers:
                    yield Working(number, numbers[copy], days)


def _ids(trains: list[Element]) -> dict[int, tuple[str, ...]]:
    """What transitions call each train. A linked copy carries its parent's id, and is known by
    that, the place of its link (`tl`) in the parent, and its own place in the link."""
    parents: dict[str, int] = {}
    copies: dict[str, list[int]] = {}
    for number, train in enumerate(trains):
        if train.get("islink", "").lower() == "true":
            copies.setdefault(train.get("id", ""), []).append(number)
        elif train.get("id", "") not in ("", "-1"):
            parents.setdefault(train.get("id", ""), number)
    ids: dict[int, tuple[str, ...]] = {}
    for parent, number in parents.items():
        ids[number] = (parent,)
        # `tli` says where each of a link's copies stands among the trains.
        places = sorted(
            (int(index), str(place), str(count))
            for place, link in enumerate(trains[number].findall("tl"))
            for count, index in enumerate(re.findall("[0-9]{1,9}", link.get("tli", "")))
        )
        for copy, (_, *place) in zip(copies.get(parent, ()), places, strict=False):
            ids[copy] = (parent, *place)
    return ids


def read_stops(
    file: str, train: Element, names: list[str], by_id: dict[str | None, str]
) -> list[Stop]:
    times, name = train.findall("t"), train.get("name", "")
    if train.tag == "tr":
        names = [by_id.get(time.get("fpl-id", ""), "") for time in times]
    elif times and len(times) != len(names):
        counts = f"{len(times):,} times for {len(names):,} stations"
        raise refuse(file, f'train "{name}" has {counts}. {SAVE_AGAIN}')
    stops = [
        Stop(at, row, read_time(file, name, at, t.get("a")), read_time(file, name, at, t.get("d")))
        for row, (at, t) in enumerate(zip(names, times, strict=False))
    ]
    others = (time for stop in stops for time in stop.times if time)
    if not any(abs(clock_step(0, time)) <= _NEAR_MIDNIGHT for time in others):
        stops = [Stop(s.station, s.row, s.arrival or None, s.departure or None) for s in stops]
    return stops[::-1] if train.tag == "ta" else stops


def read_time(file: str, train: str, station: str, text: str | None) -> int | None:
    """After a comma come hundredths of a minute."""
    if not text or text.isspace():
        return None
    fine = _HUNDREDTHS.fullmatch(text)
    seconds = read_clock(file, train, station, fine[1] if fine else text)
    return seconds + (round(float(f"0.{fine[2]}") * 60) if fine else 0)


def _days(element: Element, key: str = "d") -> tuple[str, ...]:
    """They are seven digits, from Monday. Without them it is daily."""
    digits = element.get(key, "")
    if not re.fullmatch("[01]{7}", digits):
        return WEEKDAYS
    return tuple(day for day, digit in zip(WEEKDAYS, digits, strict=True) if digit == "1")
