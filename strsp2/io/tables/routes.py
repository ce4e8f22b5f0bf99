"""Where each train of a list starts and ends: by its direction, its stations or its calls."""

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from strsp2.io.cells.directions import caption_direction, read_directions
from strsp2.io.cells.outline import TITLE_ROWS
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Row
from strsp2.railway.line import Line
from strsp2.railway.route import Route
from strsp2.railway.train import Call

_ENDS = ("from", "to")
# No more different names than this are compared with every station's.
_MOST_COMPARED = 100


class Way(NamedTuple):
    """As `Train` takes them. An end of the line is named only where calls would say otherwise."""

    direction: int
    origin: str = ""
    destination: str = ""


def read_ways(
    table: Table, line: Line | None, calls: Mapping[int, Sequence[Call]], known: Mapping[int, int]
) -> dict[int, Way]:
    """The valid ways by position of the row. `known` has directions that the times have shown.

    A train whose calls have faults is in `calls` with none, so that it gets no more.
    """
    names = [name for name in ("direction", *_ENDS) if name in table.position]
    if not (names or calls or known):
        table.lacks("direction")
        return {}
    if line is None:
        sure = names == ["direction"] and not calls
        directions = read_directions(table, None, names, known) if sure else {}
        return {at: Way(direction) for at, direction in directions.items()}
    stations, before = Stations(line), len(table.faults)
    if _names_a_point_inside(table, stations):
        names = [name for name in names if name not in _ENDS]
        origins, destinations = (stations.read(table, name) for name in _ENDS)
    else:
        origins, destinations = (_ends_named(table, name, stations, calls) for name in _ENDS)
    unknown = {fault.value for fault in table.faults[before:]}
    excused = {at for at, own in calls.items() if not own} | {
        at for name in _ENDS for at, text in enumerate(table.texts(name)) if text in unknown
    }
    called = {
        at: Route(line.point_named(own[0].station), line.point_named(own[-1].station))
        for at, own in calls.items()
        if own[1:]
    }
    settled = {**known, **{at: route.direction for at, route in called.items()}}
    if names[-1:] in ([], ["direction"]):
        settled = _by_stations(table, origins, destinations, stations) | settled
        if "direction" not in names:
            excused |= _refuse_half_given(
                table, (origins.keys() ^ destinations.keys()) - excused, settled
            )
    directions = read_directions(table, line, names, settled, excused)
    ways = {}
    for at in directions.keys() - excused:
        usual = called.get(at) or line.route(directions[at])
        route = Route(origins.get(at, usual.origin), destinations.get(at, usual.destination))
        named = (
            "" if point == default and point not in line.loops else line.points[point]
            for point, default in zip(route, usual, strict=True)
        )
        ways[at] = Way(directions[at], *named)
    return ways


def by_captions(table: Table, captions: list[Row], line: Line | None) -> dict[int, int]:
    """In a list with no column for them, the directions that the captions of its blocks give."""
    if line is None or table.position.keys() & {"direction", *_ENDS}:
        return {}
    titles = [row for row in table.grid.rows[:TITLE_ROWS] if row.number < table.header.number]
    texts = {row.number: " ".join(row.cells).strip() for row in [*titles[-1:], *captions[:50]]}
    ways = {number: way for number, text in texts.items() if (way := caption_direction(text, line))}
    if len(set(ways.values())) < 2:
        return {}  # One alone may be the line's name.
    said = (f'below "{texts[number]}" leave {line.origin(way)}' for number, way in ways.items())
    table.notices.append(f"Assumed that the trains {', and those '.join(said)}.")
    heads = ([number for number in ways if number < row.number] for row in table.rows)
    return {at: ways[above[-1]] for at, above in enumerate(heads) if above}


def _names_a_point_inside(table: Table, stations: Stations) -> bool:
    """If not, "from" and "to" only tell the two directions apart, and may name any place."""
    line = stations.line
    texts = list(dict.fromkeys(c.text for name in _ENDS for c in stations.cells(table, name)))
    points = {text: stations.named(text) for text in texts}
    inside = [point for found in points.values() for point in found if point not in stations.ends]
    if inside:
        is_an_end = all(set(found) & stations.ends.keys() for found in points.values() if found)
        are_numbers = set(texts) <= {"1", "2"} and not any(map(line.is_loop, inside))
        return not (are_numbers or (is_an_end and not line.loops))
    if "direction" in table.position and not line.loops:
        return False
    unknown = [text for text in texts if not points[text]][:_MOST_COMPARED]
    if any(stations.find(text) not in (None, *stations.ends) for text in unknown):
        return len(texts) > 2 or len(unknown) < len(texts) or table.position.keys() >= set(_ENDS)
    near = (
        stations.misspelt(text) for text in unknown if stations.guess(text) not in stations.ends
    )
    return len(unknown) < len(texts) and any(p not in (None, *stations.ends) for p in near)


def _ends_named(
    table: Table, name: str, stations: Stations, calling: Container[int]
) -> dict[int, int]:
    """Only for the `calling` rows: the other trains run from end to end anyway."""
    cells = stations.cells(table, name)
    found = {text: stations.named(text) for text in {cell.text for cell in cells}}
    ends = {t: points[0] for t, points in found.items() if points and not points[1:]}
    ends = {text: point for text, point in ends.items() if point in stations.ends}
    if stations.line.loops or "direction" not in table.position:
        off = [c for c in cells if not found[c.text] and c.at not in calling]
        if off and (ends or name == "to") and stations.guess(off[0].text) not in stations.ends:
            table.remark(off, "this is not on the line, so the train runs from end to end.")
    return {cell.at: ends[cell.text] for cell in cells if cell.text in ends and cell.at in calling}


def _by_stations(
    table: Table, origins: dict[int, int], destinations: dict[int, int], stations: Stations
) -> dict[int, int]:
    """Two points give the direction, and so does one if it is an end of the line."""
    directions, last = {}, len(stations.line.segments)
    for at in range(len(table.rows)):
        origin, destination = origins.get(at), destinations.get(at)
        if origin in stations.ends and destination is None:
            destination = last - (origin or 0)
        elif destination in stations.ends and origin is None:
            origin = last - (destination or 0)
        if origin is not None and destination is not None:
            directions[at] = Route(origin, destination).direction
    return directions


def _refuse_half_given(table: Table, rows: set[int], settled: Mapping[int, int]) -> set[int]:
    """One loop alone does not say which way a train goes."""
    refused = rows - settled.keys()
    for at in refused:
        name = "to" if table.cell(at, "from").text else "from"
        table.fault(
            "the station is missing. Fill it in, or give a direction.", table.cell(at, name)
        )
    return refused
