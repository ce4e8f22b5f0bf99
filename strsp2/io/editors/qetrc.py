"""qETRC and pyETRC (.pyetgr, .json).

One JSON object holds lines, trains and the sets' workings (`circuits`). Its keys are in pinyin:
`zhanming` is a station's name, `licheng` its kilometre, `checi` a train's numbers, `ddsj` an
arrival and `cfsj` a departure. The day repeats, and a train's calls may be on any line or on none.
"""

import json
import re
from collections import Counter
from collections.abc import Container
from typing import Any

from strsp2.base import limits
from strsp2.base.fields import tidy_text
from strsp2.io.editors.runs import SAVE_AGAIN, Runs, Stop, read_clock, station_names
from strsp2.io.files.decoding import decode
from strsp2.io.files.sources import Upload, load, refuse
from strsp2.io.listing import Listing

# A file often holds the trains of a whole region, from end to end.
MOST_BYTES = 4 * limits.MAX_TABLE_BYTES
# The editor's own default for the stations that a train may miss and still be drawn on the line.
_MOST_MISSED = 3

Json = dict[str, Any]


def read_qetrc(file: Upload, encoding: str | None = None) -> Listing:
    text, _, notice = decode(load(file, MOST_BYTES), encoding)
    try:
        document = _object(json.loads(text))
    except (ValueError, RecursionError) as error:
        raise refuse(file.name, f"is damaged or cut off ({error}). {SAVE_AGAIN}") from error
    lines = [_object(document.get("line")), *_objects(document, "lines")]
    trains = _objects(document, "trains")
    line = _busiest(lines, trains)
    points = [station for station in _objects(line, "stations") if station.get("direction") != 0]
    stations = station_names(file.name, [_text(point.get("zhanming")) for point in points])
    runs, sets, on_line = Runs(file.name, stations, _MOST_MISSED), _sets(document), set(stations)
    for train in trains:
        numbers = train.get("checi")
        name = _text(numbers[0]) if isinstance(numbers, list) and numbers else ""
        stops = _stops(file.name, name, _objects(train, "timetable"), on_line)
        runs.add(name, stops, type=_text(train.get("type")), set=sets.get(name, ""))
    inner = zip(stations[1:-1], points[1:-1], strict=True)
    tracks = {name: len(p["tracks"]) for name, p in inner if isinstance(p.get("tracks"), list)}
    return runs.listing(
        [notice, *_notices(line, len(lines))],
        kilometres={
            name: float(point["licheng"])
            for name, point in zip(stations, points, strict=True)
            if type(point.get("licheng")) in (int, float) and abs(point["licheng"]) < 1e9
        },
        # A list of one track or none is most likely unfinished.
        tracks={name: min(n, limits.MAX_TRACKS) for name, n in tracks.items() if n > 1},
        colours=_colours(document),
    )


def _busiest(lines: list[Json], trains: list[Json]) -> Json:
    called = (
        _text(call.get("zhanming")) for train in trains for call in _objects(train, "timetable")
    )
    calls = Counter(map(_without_yard, called))

    def traffic(line: Json) -> int:
        names = {_text(station.get("zhanming")) for station in _objects(line, "stations")}
        return sum(calls[name] for name in set(map(_without_yard, names)))

    return max(lines, key=traffic)


def _stops(file: str, train: str, calls: list[Json], stations: Container[str]) -> list[Stop]:
    """Unless the train has stops that are marked for `business`, it serves all where it stands."""
    marks_business, stops = any(call.get("business") for call in calls), []
    for call in calls:
        name = _text(call.get("zhanming"))
        name = name if name in stations else _without_yard(name)
        if name in stations:
            arrival, departure = (
                read_clock(file, train, name, _text(call.get(key))) for key in ("ddsj", "cfsj")
            )
            serves = bool(call.get("business")) if marks_business else arrival != departure
            stops.append(Stop(name, arrival, departure, serves))
        else:
            stops.append(Stop(name))
    return stops


def _sets(document: Json) -> dict[str, str]:
    return {
        _text(train.get("checi")): f"circuit {number}"
        for number, circuit in enumerate(_objects(document, "circuits"), 1)
        for train in _objects(circuit, "order")
        if _text(train.get("checi")) and not train.get("virtual")
    }


def _colours(document: Json) -> dict[str, str]:
    by_type = _object(_object(document.get("config")).get("default_colors"))
    colours = {tidy_text(kind): _text(code).lower() for kind, code in by_type.items()}
    return {kind: code for kind, code in colours.items() if re.fullmatch("#[0-9a-f]{6}", code)}


def _notices(line: Json, count: int) -> list[str]:
    notices = []
    if count > 1:
        name = _text(line.get("name"))
        notices.append(f'The file has {count} lines; "{name}", with the most calls, was read.')
    closures = (
        c for key in ("forbid", "forbid2") for c in _objects(_object(line.get(key)), "nodes")
    )
    if any(closure.get("begin") != closure.get("end") for closure in closures):
        notices.append("The line's daily closures were not read. Add those that you need.")
    return notices


def _without_yard(name: str) -> str:
    return name.partition("::")[0]


def _object(value: object) -> Json:
    return value if isinstance(value, dict) else {}


def _objects(parent: Json, key: str) -> list[Json]:
    values = parent.get(key)
    return list(map(_object, values)) if isinstance(values, list) else []


def _text(value: object) -> str:
    return tidy_text(str(value)) if isinstance(value, str | int | float) else ""
