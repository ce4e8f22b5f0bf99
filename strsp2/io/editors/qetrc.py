"""qETRC and pyETRC (.pyetgr, .json).

One JSON object holds lines, trains and the sets' workings (`circuits`). Its keys are in pinyin:
`zhanming` is a station's name, `licheng` its kilometre, `checi` a train's numbers, `ddsj` an
arrival and `cfsj` a departure. The day repeats, and a train's calls may be on any line or on none.
"""

import json
import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.io.editors.network import MOST_STATIONS, kilometres_along, station_names, way_between
from strsp2.io.editors.runs import SAVE_AGAIN, Runs, Stop, check_count, read_clock
from strsp2.io.files.decoding import decode
from strsp2.io.files.sources import Upload, load, refuse
from strsp2.io.listing import Listing, Neighbours, Ruler, StatedRun, Working, quoted

# A file often holds the trains of a whole region, from end to end.
MOST_BYTES = 4 * limits.MAX_TABLE_BYTES
# The editor's own default for the stations that a train may miss and still be drawn on the line.
_MOST_MISSED = 3
# Each value of the JSON takes up to 100 bytes of memory, however short it is in the file.
_MOST_VALUES = 3_000_000
_TIMES = "ddsj", "cfsj"

Json = dict[str, Any]


class _Line(NamedTuple):
    """`points` has its stations in order, by name."""

    json: Json
    points: dict[str, Json]


def read_qetrc(file: Upload, encoding: str | None = None, ends: Sequence[str] = ()) -> Listing:
    document, notice = _document(file, encoding)
    trains = _objects(document, "trains")
    check_count(file.name, len(trains))
    lines = _lines(file.name, document, trains)
    stations = way_between([list(line.points) for line in lines], ends)
    runs, on_line = Runs(file.name, stations, _MOST_MISSED), set(stations)
    numbers: dict[str, int] = {}
    for number, train in enumerate(trains):
        names = train.get("checi")
        name = _text(names[0]) if isinstance(names, list) and names else ""
        stops = _stops(file.name, name, _objects(train, "timetable"), on_line)
        runs.add(number, name, stops, kind=_text(train.get("type")))
        numbers.setdefault(name, number)
    used = [line for line in lines if len(on_line.intersection(line.points)) > 1]
    used = used[:1] if on_line <= used[0].points.keys() else used
    points = {n: point for line in used[::-1] for n, point in line.points.items() if n in on_line}
    tracks = {n: len(p["tracks"]) for n, p in points.items() if isinstance(p.get("tracks"), list)}
    rulers, said = _rulers(used, {_text(train.get("type")) for train in trains})
    return runs.listing(
        [notice, said, _closures_notice(used)],
        _workings(document, numbers),
        (name for line in lines for name in line.points),
        kilometres=kilometres_along(stations, list(map(_kilometres, used))),
        # A list of one track or none is most likely unfinished.
        tracks={name: min(n, limits.MAX_TRACKS) for name, n in tracks.items() if n > 1},
        double_track={pair: is_double for line in used for pair, is_double in _double_track(line)},
        rulers=rulers,
        colours=_colours(document),
    )


def _document(file: Upload, encoding: str | None) -> tuple[Json, str | None]:
    """With a notice of its encoding, if that was a guess."""
    text, _, notice = decode(load(file, MOST_BYTES), encoding)
    if sum(map(text.count, ",[{")) > _MOST_VALUES:
        raise refuse(
            file.name, f"is over the limit of {_MOST_VALUES:,} values. Remove some trains."
        )
    try:
        return _object(json.loads(text)), notice
    except (ValueError, RecursionError) as error:
        raise refuse(file.name, f"is damaged or cut off ({error}). {SAVE_AGAIN}") from error


def _lines(file: str, document: Json, trains: list[Json]) -> list[_Line]:
    """From the one with the most calls."""
    called = (
        _text(call.get("zhanming")) for train in trains for call in _objects(train, "timetable")
    )
    calls = Counter(map(_without_yard, called))
    found = [_object(document.get("line")), *_objects(document, "lines")]
    if len(found) > MOST_STATIONS:
        raise refuse(file, f"is over the limit of {MOST_STATIONS:,} lines. Remove some.")
    lines = []
    for line in found:
        points = [point for point in _objects(line, "stations") if point.get("direction") != 0]
        names = station_names(file, [_text(point.get("zhanming")) for point in points])
        lines.append(_Line(line, dict(zip(names, points, strict=True))))
    return sorted(
        lines, key=lambda line: -sum(calls[n] for n in set(map(_without_yard, line.points)))
    )


def _stops(file: str, train: str, calls: list[Json], stations: Container[str]) -> list[Stop]:
    """Unless the train has stops that are marked for `business`, it serves all where it stands."""
    marks_business, stops = any(call.get("business") for call in calls), []
    for row, call in enumerate(calls):
        name = _text(call.get("zhanming"))
        name = name if name in stations else _without_yard(name)
        arrival = departure = None
        if name in stations:
            arrival, departure = (read_clock(file, train, name, _text(call.get(k))) for k in _TIMES)
        elif row in (0, len(calls) - 1):
            with suppress(InputError):  # A fault on another line stops nothing.
                arrival, departure = (read_clock(file, "", "", _text(call.get(k))) for k in _TIMES)
        serves = bool(call.get("business")) if marks_business else arrival != departure
        stops.append(Stop(name, row, arrival, departure, serves))
    return stops


def _workings(document: Json, numbers: Mapping[str, int]) -> Iterator[Working]:
    """A circuit lists a set's trains in order, over one day or more. A `virtual` one is not in the
    file, so nothing says on which day the set is back."""
    for circuit in _objects(document, "circuits"):
        order = _objects(circuit, "order")
        names = [None if train.get("virtual") else _text(train.get("checi")) for train in order]
        for first, then in pairwise(names):
            if first and then and first in numbers and then in numbers:
                yield Working(numbers[first], numbers[then])


def _kilometres(line: _Line) -> dict[str, float]:
    return {
        name: float(point["licheng"])
        for name, point in line.points.items()
        if type(point.get("licheng")) in (int, float) and abs(point["licheng"]) < 1e9
    }


def _double_track(line: _Line) -> Iterator[tuple[Neighbours, bool]]:
    """`prevSingle` is false by default, so that means double only if it is true somewhere."""
    single = [point.get("prevSingle") is True for point in line.points.values()][1:]
    if any(single):
        for pair, is_single in zip(pairwise(line.points), single, strict=True):
            yield frozenset(pair), not is_single


def _rulers(lines: list[_Line], types: set[str]) -> tuple[dict[str, Ruler], str | None]:
    """By type, and a notice. A ruler is a table of running times with a free name. One that is
    named as a type is that type's. For any other train it is the one by which the editor spaces
    the stations (`ordinate`), or else the fullest."""
    by_type: dict[str, dict[tuple[str, str], StatedRun]] = {}
    taken, others = list[str](), list[str]()
    for line in lines:
        own = {_text(ruler.get("name")): _runs(ruler) for ruler in _objects(line.json, "rulers")}
        own = {name: runs for name, runs in own.items() if runs}
        usual = _text(line.json.get("ordinate"))
        usual = usual if usual in own else max(own, key=lambda name: len(own[name]), default="")
        for name, runs in own.items():
            kinds = [name] * (name in types) + [""] * (name == usual)
            (taken if kinds else others).append(name)
            for kind in kinds:
                by_type.setdefault(kind, {}).update(runs)
    if not taken:
        return {}, None
    said = (
        f"Running times and the losses of starting and stopping are by the ruler {quoted(taken)}."
    )
    return dict(by_type), said + (f" Not used: {quoted(others)}." if others else "")


def _runs(ruler: Json) -> dict[tuple[str, str], StatedRun]:
    """Unless its directions are `different`, one entry serves both. A time of 0 is none."""
    runs = {}
    for node in _objects(ruler, "nodes"):
        times = [node.get(key, 0) for key in ("interval", "start", "stop")]
        if all(type(time) is int and 0 <= time < limits.DAY for time in times) and times[0]:
            runs[_text(node.get("fazhan")), _text(node.get("daozhan"))] = StatedRun(*times)
    back = {} if ruler.get("different", True) else {(b, a): run for (a, b), run in runs.items()}
    return back | runs


def _colours(document: Json) -> dict[str, str]:
    by_type = _object(_object(document.get("config")).get("default_colors"))
    colours = {tidy_text(kind): _text(code).lower() for kind, code in by_type.items()}
    return {kind: code for kind, code in colours.items() if re.fullmatch("#[0-9a-f]{6}", code)}


def _closures_notice(lines: list[_Line]) -> str | None:
    tables = (_object(line.json.get(key)) for line in lines for key in ("forbid", "forbid2"))
    if any(c.get("begin") != c.get("end") for table in tables for c in _objects(table, "nodes")):
        return "The line's daily closures were not read. Add those that you need."
    return None


def _without_yard(name: str) -> str:
    return name.partition("::")[0]


def _object(value: object) -> Json:
    return value if isinstance(value, dict) else {}


def _objects(parent: Json, key: str) -> list[Json]:
    values = parent.get(key)
    return list(map(_object, values)) if isinstance(values, list) else []


def _text(value: object) -> str:
    return tidy_text(str(value)) if isinstance(value, str | int | float) else ""
