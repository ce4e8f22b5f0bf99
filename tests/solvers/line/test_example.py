"""The worked example of docs/algorithms.md, label by label."""

import re
from pathlib import Path

import numpy as np

from strsp2 import Line, Problem, Segment, Train, check
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.clock import Clock
from strsp2.solvers.interpreter import interpreted
from strsp2.solvers.line.engine import LineEngine
from strsp2.solvers.line.relaxation import Relaxation
from strsp2.solvers.line.search import expansion
from strsp2.solvers.line.search.sweep import Pass, sweep

PAGE = Path(__file__).parents[3] / "docs" / "algorithms.md"
LINE = Line([Segment(180, station_tracks=2), Segment(480)], ["Alby", "Mill", "Cove"])
TRAINS = [Train("A", 1, 60), Train("B", 2, 0), Train("C", 1, 360, destination="Mill")]


def listed_labels():
    """(pass, five departures, cost) from each row of the table."""
    rows = re.findall(
        r"^\| (\d) \| \d+ \|.*?\|.*?((?:\| \d+ ){6})\|", PAGE.read_text("utf-8"), re.M
    )
    return [(int(number), *map(int, figures.split("|")[1:])) for number, figures in rows]


def test_the_example_lists_every_label_and_bound(plain_python, monkeypatch):
    engine = LineEngine(Problem(LINE, TRAINS, clearance=60), OBJECTIVES["total_completion"])
    task, appraise = engine.task, interpreted(expansion.appraise)
    first_pass, bounds, relaxation = {}, [], Relaxation()

    def note_label(given, active, times, retired):
        cost, bound = appraise(given, active, times, retired)
        leaves = task.network.legs["earliest"].copy()
        leaves[[column.leg for column in active.columns[: len(times)]]] = times
        if given.state[0].now >> expansion.MOMENT_BITS <= 360:  # Later steps settle nothing.
            first_pass.setdefault((*(leaves // 60).tolist(), cost // 60), len(bounds) + 1)
        return cost, bound

    monkeypatch.setattr(expansion, "appraise", note_label)
    assert task.cost(engine.first) == 11 * 60
    for _ in range(4):
        outcome = sweep(task, Pass(64, 11 * 60, np.zeros(4, np.int64), relaxation), Clock())
        bounds.append(outcome.bound // 60)
        relaxation = relaxation.against(task.network, outcome.times, outcome.delays)
    assert [(number, *label) for label, number in first_pass.items()] == listed_labels()
    assert bounds == [7, 7, 8, 9]
    assert (outcome.times // 60).tolist() == [1, 9, 0, 11, 7]
    assert check(engine.reduction.timetable(outcome.times)) == []
