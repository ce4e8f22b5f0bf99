"""The three shapes of cost to which the engines reduce every objective."""

from typing import NamedTuple

import numpy as np

from strsp2.railway.objectives import Objective, Penalty
from strsp2.solvers.arrays import Ints

# With overrun = max(0, time − limit) for each train or job, a task minimises one of these.
SUM = 0  # Σ weight × overrun
MAX = 1  # the largest overrun
COUNT = 2  # Σ weight of those that overrun

# Dearer than any timetable, and safe to add a cost to.
INFINITE = 2**62
# In a tie, a second of waiting outweighs 36 hours of lateness. More could overflow.
WAITING_PRICE = 2**17


def kind_of(objective: Objective) -> int:
    if objective.worst and (objective.weighted or objective.penalty is Penalty.LATE):
        raise NotImplementedError(f"{objective.name} needs a new kind of task.")
    return COUNT if objective.penalty is Penalty.LATE else MAX if objective.worst else SUM


def total_cost(kind: int, past_limit: Ints, weight: Ints) -> int:
    overrun = np.maximum(0, past_limit)
    if kind == MAX:
        return int(overrun[weight > 0].max(initial=0))
    return int(weight @ (overrun if kind == SUM else overrun > 0))


class Lateness(NamedTuple):
    """What a sum also charges, to break ties: after `due`, the `fine` and 1 for each second."""

    due: Ints
    fine: Ints

    def costs(self, times: Ints) -> Ints:
        return np.where(times > self.due, self.fine + times - self.due, 0)


def tie_prices(kind: int, weight: Ints, waits: Ints) -> tuple[Ints, Ints] | None:
    """The weights and fines of a sum that puts waiting before lateness, and for a count puts the
    count before both. `waits` are those to beat. None if the sum could overflow."""
    if float(weight.sum()) * WAITING_PRICE * float(waits.sum() + 1) > INFINITE / 64:
        return None
    prices = np.full_like(weight, WAITING_PRICE)
    if kind == COUNT:
        return prices, weight * (WAITING_PRICE + 1) * (waits.sum() + 1)
    return prices * weight, np.zeros_like(weight)
