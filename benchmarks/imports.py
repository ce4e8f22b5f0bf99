"""Real timetables, imported and solved. Their files are not part of this project."""

import logging
import time
from datetime import date
from pathlib import Path
from typing import Any

from benchmarks import replanning
from benchmarks.markdown import print_table
from strsp2 import Timetable, check, import_timetable, solve

_DAY = date(2026, 5, 13)
_ROMANIAN_LINES = (
    ("Braşov", "Zărneşti"),
    ("Arad", "Timişoara Nord"),
    ("Sfântu Gheorghe", "Miercurea Ciuc"),
    ("Sfântu Gheorghe", "Deda"),
    ("Suceava", "Vatra Dornei"),
    ("Târgu Mureş", "Deda"),
    ("Oradea", "Satu Mare"),
    ("Piatra Neamţ", "Bacău"),
    ("Caransebeş", "Lugoj"),
    ("Târgu Jiu", "Petroşani"),
)
_HEADER = [
    "Stations",
    "Trains",
    "Loops",
    "Double segments",
    "Conflicts",
    "Waiting (min)",
    "Seconds",
]


def run(paths: list[Path]) -> None:
    """A zip file is taken to be the Romanian feed, and any other file to hold one line."""
    logging.disable()
    rows = []
    for path in paths:
        if path.suffix != ".zip":
            rows.append([f"`{path.name}`", *_figures(path)])
            continue
        for origin, destination in _ROMANIAN_LINES:
            figures = _figures(path, origin=origin, destination=destination, day=_DAY)
            rows.append([f"{origin} – {destination}", *figures])
    print_table(["Line", *_HEADER], rows)
    for feed in (path for path in paths if path.suffix == ".zip"):
        origin, destination = _ROMANIAN_LINES[1]
        day = import_timetable(feed, origin=origin, destination=destination, day=_DAY)
        replanning.run({f"{origin} – {destination}": day})


def _figures(path: Path, **choice: Any) -> list[object]:
    """The waiting is the least that mends the conflicts. The seconds are the import's."""
    began = time.perf_counter()
    problem = import_timetable(path, **choice)
    seconds, line = time.perf_counter() - began, problem.line
    return [
        sum(not name.startswith("Signal ") for name in line.points),
        len(problem.trains),
        len(line.loops),
        sum(segment.double_track for segment in line.segments),
        len(check(Timetable.at_ready_times(problem))),
        round(sum(solve(problem).timetable.waits) / 60),
        f"{seconds:.1f}",
    ]
