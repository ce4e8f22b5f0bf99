"""jTrainGraph and FPLedit (.fpl).

The XML lists stations (`sta`) and trains. On one line, a train `ti` runs in the stations' order and
`ta` against it, and both have a `t` for each station in that order. In FPLedit's networks a train
is `tr`, and each `t` names its station. A `t` has the arrival in `a` and the departure in `d`.
"""

import re
from collections import Counter
from itertools import pairwise
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from strsp2.base import limits
from strsp2.base.fields import tidy_text
from strsp2.io.cells.clocks import clock_step
from strsp2.io.editors.runs import SAVE_AGAIN, Runs, Stop, read_clock, sets_by_links, station_names
from strsp2.io.files.decoding import decode
from strsp2.io.files.sources import Upload, load, refuse
from strsp2.io.listing import WEEKDAYS, Listing

_HUNDREDTHS = re.compile(r"(\d+:\d\d),(\d\d?)")
_KILOMETRES = re.compile(r"(?:(\w+):)?(-?\d{1,6}(?:[.,]\d+)?)", re.ASCII)
# FPLedit means "no time" by 00:00. It is midnight only for a train with another time this near.
_NEAR_MIDNIGHT = 2 * 3600


def read_fpl(file: Upload, encoding: str | None = None) -> Listing:
    text, _, notice = decode(load(file), encoding)
    try:
        root = fromstring(text.strip())
    except (SyntaxError, ValueError, LookupError) as error:
        raise refuse(file.name, f"is damaged or cut off ({error}). {SAVE_AGAIN}") from error
    points = root.findall("stations/sta")
    names = station_names(file.name, [point.get("name", "") for point in points])
    stations = dict(zip(names, points, strict=True))
    by_id = {point.get("fpl-id"): name for name, point in stations.items()}
    trains = [train for train in root.findall("trains/*") if train.tag in ("ti", "ta", "tr")]
    stops = [_stops(file.name, train, names, by_id) for train in trains]
    line, kilometres = _line(stations, stops)
    links = ((each.get("first"), each.get("next")) for each in root.findall("transitions/tra"))
    runs, sets = Runs(file.name, line), sets_by_links(pair for pair in links if all(pair))
    days_differ = len(set(map(_days, trains)) - {()}) > 1
    for train, own in zip(trains, stops, strict=True):
        name, days = tidy_text(train.get("name", "")), _days(train)
        if days:
            runs.add(name, own, set=sets.get(train.get("id"), ""), days=days if days_differ else ())
        else:
            runs.leave_out(name, "that run on no day")
    of_network = f'Of the network, the route from "{line[0]}" to "{line[-1]}" was read.'
    tracks = {name: len(stations[name].findall("track")) for name in line[1:-1]}
    return runs.listing(
        [notice, of_network if len(line) < len(names) else None],
        kilometres=kilometres,
        tracks={name: min(count, limits.MAX_TRACKS) for name, count in tracks.items() if count},
        double_track=tuple(pair for pair in pairwise(line) if stations[pair[0]].get("tr") == "2"),
        days=tuple(d for d in WEEKDAYS if days_differ and any(d in _days(t) for t in trains)),
    )


def _line(
    stations: dict[str, Element], trains: list[list[Stop]]
) -> tuple[list[str], dict[str, float]]:
    """The stations in order, and their kilometres. Of a network, the route with the most calls."""
    routes: dict[str | None, dict[str, float]] = {}
    for name, station in stations.items():
        for text in (station.get("km") or station.get("kml", "")).split(";"):
            if match := _KILOMETRES.fullmatch(text.strip()):
                routes.setdefault(match[1], {})[name] = float(match[2].replace(",", "."))
    if routes.keys() <= {None}:
        return list(stations), routes.get(None, {})
    calls = Counter(stop.station for stops in trains for stop in stops)
    route = max(routes.values(), key=lambda route: sum(calls[name] for name in route))
    return sorted(route, key=route.__getitem__), route


def _stops(file: str, train: Element, names: list[str], by_id: dict[str | None, str]) -> list[Stop]:
    times, name = train.findall("t"), train.get("name", "")
    if train.tag == "tr":
        names = [by_id.get(time.get("fpl-id", ""), "") for time in times]
    elif times and len(times) != len(names):
        counts = f"{len(times):,} times for {len(names):,} stations"
        raise refuse(file, f'train "{name}" has {counts}. {SAVE_AGAIN}')
    stops = [
        Stop(
            station, _time(file, name, station, t.get("a")), _time(file, name, station, t.get("d"))
        )
        for station, t in zip(names, times, strict=False)
    ]
    others = (time for stop in stops for time in stop.times if time)
    if not any(abs(clock_step(0, time)) <= _NEAR_MIDNIGHT for time in others):
        stops = [Stop(s.station, s.arrival or None, s.departure or None) for s in stops]
    return stops[::-1] if train.tag == "ta" else stops


def _time(file: str, train: str, station: str, text: str | None) -> int | None:
    """After a comma come hundredths of a minute."""
    if not text or text.isspace():
        return None
    fine = _HUNDREDTHS.fullmatch(text)
    seconds = read_clock(file, train, station, fine[1] if fine else text)
    return seconds + (round(float(f"0.{fine[2]}") * 60) if fine else 0)


def _days(train: Element) -> tuple[str, ...]:
    """They are seven digits, from Monday. A train without them runs daily."""
    digits = train.get("d", "")
    if not re.fullmatch("[01]{7}", digits):
        return WEEKDAYS
    return tuple(day for day, digit in zip(WEEKDAYS, digits, strict=True) if digit == "1")
