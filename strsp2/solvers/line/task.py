"""What the line engine minimises, in one form for all objectives."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from strsp2.railway.objectives import Objective
from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.costs import COUNT, INFINITE, MAX, SUM, kind_of, total_cost
from strsp2.solvers.line.network import GONE, Network, least_onward

# What the task asks of a leg. Each time is a departure of that leg.
AIM = record(
    "limit",  # any later, and its train costs more than it must
    "latest",  # any later, and a deadline is missed
    "drop_after",  # any later, and its vehicle can as well wait until the line is empty
    "lead",  # this long before it, it or a later leg of its vehicle may get in another's way
    "weight",
    "rank",  # its train's place in the order of the day
)


class Demand(NamedTuple):
    """By train. The times are arrivals, GONE for none; `alone` is with no wait at all."""

    due: Ints
    weight: Ints
    deadline: Ints
    alone: Ints


@dataclass(frozen=True, eq=False)
class Task:
    """By train: `limit`, the latest arrival that costs nothing, and `deadline`, the latest of all.

    What no timetable can avoid is left out of the cost, so that 0 bounds the trains to come.
    """

    network: Network
    kind: int
    limit: Ints
    weight: Ints
    deadline: Ints

    @classmethod
    def of(cls, network: Network, demand: Demand, objective: Objective) -> "Task":
        """The task whose cost differs from `objective`'s value by a constant."""
        kind = kind_of(objective)
        weight = demand.weight if objective.weighted else np.ones_like(demand.weight)
        task = cls(network, kind, demand.due, weight, demand.deadline)
        alone = task.arrivals(network.legs["earliest"])
        due = demand.due if objective.needs_due_times else np.zeros_like(alone)
        weight = np.where(due == GONE, 0, weight)
        if kind == COUNT:
            return replace(task, limit=np.maximum(due, alone), weight=weight * (alone <= due))
        limit = np.maximum(due, alone) if kind == SUM else due + max(0, (alone - due).max())
        return replace(task, limit=np.minimum(limit, GONE), weight=weight)

    def without_costs(self) -> "Task":
        """Any timetable that keeps the deadlines is optimal for this."""
        return replace(self, kind=SUM, weight=np.zeros_like(self.weight))

    def least_waiting(self, times: Ints) -> "Task":
        """The least waiting in all, with what `times` achieves as deadlines."""
        arrivals = self.arrivals(times)
        if self.kind == MAX:
            kept = self.limit + self.cost(times)
        elif self.kind == COUNT:
            kept = np.where(arrivals <= self.limit, self.limit, GONE)
        else:
            kept = np.maximum(self.limit, arrivals)
        deadline = np.minimum(self.deadline, np.where(self.weight > 0, kept, GONE))
        alone = self.arrivals(self.network.legs["earliest"])
        return Task(self.network, SUM, alone, np.ones_like(alone), deadline)

    @property
    def is_waiting(self) -> bool:
        """Whether every second of waiting costs, which leaves no tie to break."""
        alone = self.arrivals(self.network.legs["earliest"])
        return self.kind == SUM and bool(((self.limit == alone) & (self.weight > 0)).all())

    def arrivals(self, times: Ints) -> Ints:
        return times[self.last] + self.network.legs["duration"][self.last]

    def cost(self, times: Ints, from_rank: int = 0) -> int:
        """What the trains from this rank on cost; INFINITE if one misses its deadline."""
        arrivals, chosen = self.arrivals(times), self.rank >= from_rank
        if (chosen & (np.minimum(arrivals, GONE) > self.deadline)).any():
            return INFINITE
        return total_cost(self.kind, arrivals - self.limit, self.weight * chosen)

    @cached_property
    def last(self) -> Ints:
        return np.unique(self.network.legs["last"])

    @cached_property
    def rank(self) -> Ints:
        legs = self.network.legs
        return np.argsort(np.argsort(legs["earliest"][legs["first"][self.last]], kind="stable"))

    @cached_property
    def aims(self) -> Records:
        legs, sections = self.network.legs, self.network.sections
        train, elapsed = legs["train"], legs["elapsed"]
        ends = (elapsed + legs["duration"])[legs["last"]]  # on the scale of `elapsed`
        aims = np.zeros(len(legs), AIM)
        aims["weight"], aims["rank"] = self.weight[train], self.rank[train]
        aims["limit"] = self.limit[train] - ends + elapsed
        aims["lead"] = elapsed - least_onward(legs, elapsed - sections["reach"][legs["section"]])
        bound = self.deadline < GONE
        costs = np.where(self.weight > 0, self.limit if self.kind == COUNT else 4 * GONE, -GONE)
        spent = np.where(bound, 4 * GONE, costs)[train]
        aims["drop_after"] = np.minimum(GONE, elapsed - least_onward(legs, ends - spent))
        latest = elapsed + least_onward(legs, np.where(bound, self.deadline, GONE)[train] - ends)
        aims["latest"] = np.where(
            aims["drop_after"] < GONE, GONE, np.minimum(latest, self._horizon)
        )
        return aims

    @property
    def _horizon(self) -> int:
        """No leg is later than this if each leaves as early as some order of the trains allows."""
        legs, closures = self.network.legs, self.network.closures
        longest = np.maximum(legs["lag"], self.network.sections["reach"][legs["section"]])
        return int(max(legs["earliest"].max(), closures["end"].max(initial=0)) + longest.sum())
