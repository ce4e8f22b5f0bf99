"""DISPLIB, the field's public benchmark: its 40 problems of Norwegian single-track lines.

They are by Oddvar Kloster, Bjørnar Luteberget, Carlo Mannino and Giorgio Sartor (arXiv:2509.12254),
and are not part of this project.
"""

import json
import time
import zipfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.displib.layout import NotALine
from benchmarks.displib.mapping import Mapping
from benchmarks.displib.rules import Event, Instance, broken_rule, objective_value
from benchmarks.markdown import print_table
from strsp2 import solve

# DISPLIB's list of best known values of 2025-09-17, by set and the number of its first problem.
_LIST = {
    ("nor1_critical", 0): (4133, 2416, 3775, 8016, 1506, 2677, 4491, 4137, 3836, 5488),
    ("nor1_full", 0): (3299, 2486, 6046, 2658, 5358, 3732, 5262, 1012, 5370, 6076),
    ("nor2", 1): (4937, 4619, 5500, 6186, 5416),
    ("nor3", 1): (3667, 5740, 5562, 4605, 2923),
    ("nor4_large", 1): (9551, 8439, 11985, 13261, 8043),
    ("nor4_small", 1): (8972, 11217, 7924, 8189, 12144),
}
BEST_KNOWN = {
    f"{name}_{number}": value
    for (name, first), values in _LIST.items()
    for number, value in enumerate(values, first)
}
_TIME_LIMIT = 9  # which leaves the largest problem a second to be mapped, there and back


class Solution(NamedTuple):
    """`proven` is under strsp2's rules. `seconds` run from the parsed file to the events."""

    events: list[Event]
    value: int
    proven: bool
    seconds: float


def solved(instance: Instance) -> Solution:
    began = time.perf_counter()
    mapping = Mapping(instance)
    result = solve(mapping.problem, "weighted_tardiness", _TIME_LIMIT)
    events = mapping.events(result.timetable)
    seconds = time.perf_counter() - began
    if fault := broken_rule(instance, events):
        raise RuntimeError(f"That is no solution by DISPLIB's rules. {fault}")
    return Solution(events, objective_value(instance, events), result.optimal, seconds)


def run(path: Path, out: Path) -> None:
    """Solve the problems in a folder or a ZIP file, and write each solution into `out`."""
    root = zipfile.Path(path) if zipfile.is_zipfile(path) else path
    names = [name for name in BEST_KNOWN if (root / f"{name}.json").exists()]
    if not names:
        raise SystemExit(f"There is no problem such as nor1_critical_0.json in {path}.")
    out.mkdir(parents=True, exist_ok=True)
    solutions = {}
    for name in names:
        try:
            solutions[name] = found = solved(json.loads((root / f"{name}.json").read_bytes()))
        except NotALine as error:
            raise SystemExit(f"{name} is not a line: {error}.") from None
        content = {"objective_value": found.value, "events": found.events}
        (out / f"{name}_solution.json").write_text(json.dumps(content))
    sets = {name.rpartition("_")[0]: list[str]() for name in names}
    for name in names:
        sets[name.rpartition("_")[0]].append(name)
    print_table(
        ["Set", "Problems", "Equalled", "Beaten", "Proven", "Median (s)", "Slowest (s)"],
        (
            [title, *_figures({name: solutions[name] for name in members})]
            for title, members in (sets | {"All": names}).items()
        ),
    )
    print_table(
        ["Where the value differs", "Best known", "strsp2", "Proven", "Seconds"],
        (
            [
                f"`{n}`",
                f"{BEST_KNOWN[n]:,}",
                f"{s.value:,}",
                "yes" if s.proven else "no",
                f"{s.seconds:.2g}",
            ]
            for n, s in solutions.items()
            if s.value != BEST_KNOWN[n]
        ),
    )


def _figures(solutions: dict[str, Solution]) -> list[object]:
    excess = [solution.value - BEST_KNOWN[name] for name, solution in solutions.items()]
    seconds = [solution.seconds for solution in solutions.values()]
    proven = sum(solution.proven for solution in solutions.values())
    counts = len(excess), excess.count(0), sum(over < 0 for over in excess), proven
    return [*counts, f"{median(seconds):.2g}", f"{max(seconds):.2g}"]
