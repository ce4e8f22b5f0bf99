"""The three shapes of cost to which the engines reduce every objective."""

import numpy as np

from strsp2.railway.objectives import Objective, Penalty
from strsp2.solvers.arrays import Ints

# With overrun = max(0, time − limit) for each train or job, a task minimises one of these.
SUM = 0  # Σ weight × overrun
MAX = 1  # the largest overrun
COUNT = 2  # Σ weight of those that overrun

# Dearer than any timetable, and safe to add a cost to.
INFINITE = 2**62


def kind_of(objective: Objective) -> int:
    if objective.worst and (objective.weighted or objective.penalty is Penalty.LATE):
        raise NotImplementedError(f"{objective.name} needs a new kind of task.")
    return COUNT if objective.penalty is Penalty.LATE else MAX if objective.worst else SUM


def total_cost(kind: int, past_limit: Ints, weight: Ints) -> int:
    overrun = np.maximum(0, past_limit)
    if kind == MAX:
        return int(overrun[weight > 0].max(initial=0))
    return int(weight @ (overrun if kind == SUM else overrun > 0))
