"""The dispatching snapshots of two Norwegian lines, read in their authors' format.

They are published with luteberget/maxsattrainscheduling, and are not part of this project. A row is
one train on one section. Stations hold any number of trains, and there are no margins.
"""

import re
from pathlib import Path
from typing import NamedTuple

from strsp2 import Call, Line, Problem, Segment, Train

OBJECTIVE = "total_tardiness"
# On line A, each of these pairs is the two tracks of one double section.
_DOUBLE = {"A": [(2, 3), (4, 5), (6, 7)], "B": []}


class _Row(NamedTuple):
    track: int
    aimed: int
    wait: int
    base: int
    run: int


def read_folder(folder: Path) -> dict[str, Problem]:
    """Each `InstanceA1.txt` and the like below `folder`, by its own folder's name and its own."""
    paths = sorted(folder.rglob("Instance[AB]*.txt"))
    if not paths:
        raise SystemExit(f"There is no file such as InstanceA1.txt below {folder}.")
    return {f"{p.parent.name} {p.stem.removeprefix('Instance')}": _problem(p) for p in paths}


def _problem(path: Path) -> Problem:
    double, trains = _DOUBLE[path.stem[len("Instance")]], _rows_by_train(path.read_text())

    def section(track: int) -> int:
        return track - sum(second <= track for _, second in double)

    count = max(section(row.track) for rows in trains.values() for row in rows) + 1
    shift = -min(0, *(min(row.base, row.aimed) for rows in trains.values() for row in rows))
    doubled = {section(first) for first, _ in double}
    segments = [
        Segment(60, station_tracks="unlimited", double_track=s in doubled) for s in range(count)
    ]
    listed = []
    for name, rows in trains.items():
        outward = rows[0].track < rows[-1].track or rows[0].track in dict(double)
        rows = rows if rows[0].run or len(rows) == 1 else rows[1:]
        calls, arrival = [], None
        for row in rows:
            leaves = max(row.base + shift, 0 if arrival is None else arrival + row.wait)
            calls.append(Call(str(section(row.track) + (not outward)), arrival, leaves, row.wait))
            arrival = leaves + max(1, row.run)
        calls.append(Call(str(section(rows[-1].track) + outward), arrival))
        due = rows[-1].aimed + max(1, rows[-1].run) + shift
        listed.append(Train(name, 1 if outward else 2, calls[0].leaves, due, calls=calls))
    return Problem(Line(segments, [str(point) for point in range(count + 1)]), listed)


def _rows_by_train(text: str) -> dict[str, list[_Row]]:
    pattern = (
        r"T(\d+)\S* Train(\S+) AimedDepartureTime=(\S+) WaitTime=(\S+) BaseTime=(\S+) RunTime=(\S+)"
    )
    trains: dict[str, list[_Row]] = {}
    for track, name, *times in re.findall(pattern, text):
        trains.setdefault(name, []).append(_Row(int(track), *map(int, times)))
    return trains
