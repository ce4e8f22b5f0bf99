"""Days that are too long for the oracle, with the optima that CP-SAT has proven for them.

`python -m tests.support.optima` makes optima.json anew. It needs the `peers` extra.
"""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.days import random_day
from strsp2 import solve
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.task import Task
from tests.support.lines import convoys

FILE = Path(__file__).with_suffix(".json")
SECONDS = 60


def token_day(loops, trains, seed):
    """With token working, approaches, a time step, and sets that turn on one platform."""
    day = random_day(loops, trains, seed)
    segments = [replace(s, signal=s.station_tracks != 1, approach=45) for s in day.line.segments]
    line, trains = replace(day.line, segments=segments, to_tracks=1), list(day.trains)
    for at in range(3, len(trains), 4):
        trains[at] = replace(trains[at], after=trains[at - 3].name, turnaround=300)
    return replace(day, line=line, trains=trains, time_step=30)


DAYS = {
    f"{make.__name__}{arguments}": partial(make, *arguments)
    for make, sizes in {
        random_day: [(2, 40, 1), (2, 50, 2), (3, 40, 3), (4, 36, 2), (6, 30, 1), (9, 18, 1)],
        token_day: [(2, 36, 1), (3, 32, 2), (5, 26, 3)],
        convoys: [(seed, 8) for seed in (0, 1, 5)],
    }.items()
    for arguments in sizes
}


def stored():
    """By day and objective, the optimum."""
    return json.loads(FILE.read_text(encoding="utf-8"))


def optimum(problem, objective):
    """The engine's timetable only narrows the model's windows. Its proof plays no part."""
    from benchmarks.line_models import Data, best_of_both, cp_sat

    reduction, known = Reduction(problem), solve(problem, objective)
    task = Task.of(reduction.network, reduction.demand, OBJECTIVES[objective])
    cost = task.cost(reduction.times(known.timetable))
    outcome = best_of_both(Data(task, cost), cp_sat, SECONDS)
    assert outcome.proven, f"CP-SAT has no proof after {SECONDS} s."
    return known.value - cost + outcome.cost


if __name__ == "__main__":
    objectives = "total_completion", "weighted_tardiness"
    optima = {name: {o: optimum(make(), o) for o in objectives} for name, make in DAYS.items()}
    FILE.write_text(json.dumps(optima, indent=2) + "\n", encoding="utf-8")
