"""What the solvers minimise, in one form for all objectives, and what they return."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from strsp2.railway.objectives import Objective
from strsp2.solvers.arrays import Ints
from strsp2.solvers.costs import SUM, Lateness, kind_of, total_cost
from strsp2.solvers.section.machine import NEVER, Machine


@dataclass(frozen=True, eq=False)
class Task:
    """A machine and a cost. `limit` is each job's latest start that costs nothing.

    `deadline` is its latest start of all. Deadlines only go with a SUM of equal weights in which
    every job costs from its release: the search's exchange rule relies on that.
    """

    machine: Machine
    kind: int
    limit: Ints
    weight: Ints
    deadline: Ints
    lateness: Lateness | None = None

    @classmethod
    def of(cls, machine: Machine, objective: Objective) -> "Task":
        """The task whose cost differs from `objective`'s value by a constant."""
        kind = kind_of(objective)
        processing = machine.processing[machine.family]
        if objective.needs_due_times:
            limit = np.where(machine.due == NEVER, NEVER, machine.due - processing)
        elif objective.worst:
            # The railway's makespan, not the machine's: each job's tail counts.
            to_arrival = processing + machine.tail[machine.family]
            limit = (machine.release + to_arrival).max(initial=0) - to_arrival
        else:
            limit = machine.release
        if kind == SUM:
            # A cost that no order avoids is left out, so that jobs yet to come are bounded by 0.
            limit = np.maximum(limit, machine.earliest)
        weight = machine.weight if objective.weighted else np.ones_like(limit)
        return cls(machine, kind, limit, weight, np.full_like(limit, NEVER))

    def cost(self, starts: Ints) -> int:
        late = int(self.lateness.costs(starts).sum()) if self.lateness else 0
        return total_cost(self.kind, starts - self.limit, self.weight) + late

    def solution(self, starts: Ints, bound: int = 0, method: str = "") -> "Solution":
        return Solution(starts, self.cost(starts), bound, method)

    def only(self, jobs: Ints, weight: Ints | None = None) -> "Task":
        """The task of `jobs` alone, renumbered in that order, with other weights if given."""
        weight = self.weight[jobs] if weight is None else weight
        machine = self.machine.only(jobs)
        lateness = Lateness(*(each[jobs] for each in self.lateness)) if self.lateness else None
        return Task(machine, self.kind, self.limit[jobs], weight, self.deadline[jobs], lateness)

    @cached_property
    def unavoidable(self) -> int:
        """The cost if no job were in another's way."""
        return self.cost(self.machine.earliest)


@dataclass(frozen=True, eq=False)
class Solution:
    """Each job's start, what that costs, a cost that nothing beats, and who found it."""

    starts: Ints
    cost: int
    bound: int
    method: str

    @property
    def proven(self) -> bool:
        return self.bound >= self.cost

    @property
    def order(self) -> Ints:
        return np.argsort(self.starts)

    def with_bound(self, bound: int) -> "Solution":
        return replace(self, bound=max(self.bound, bound))
