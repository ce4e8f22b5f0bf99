"""What the line engine minimises, in one form for all objectives."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.railway.objectives import Objective
from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.costs import COUNT, INFINITE, MAX, SUM, Lateness, kind_of, total_cost
from strsp2.solvers.line.network import NEVER, SIDING, STANDING, Network

# What the task asks of a leg. Each time is a departure of that leg.
TERMS = record(
    "limit",  # any later, and its train costs more than it must
    "latest",  # any later, and a deadline is missed
    "drop_after",  # any later, and its set can as well wait until the line is empty
    "lead",  # this long before it, it or a later leg of its set may get in another's way
    "weight",
    "due fine",  # see `Lateness`
    "rank",  # its train's place in the order of the day
)
_BEYOND = 4 * NEVER  # still beyond NEVER when a whole day's running has been taken off


class Demand(NamedTuple):
    """By train. The times are arrivals, NEVER for none; `alone` is with no wait at all."""

    due: Ints
    weight: Ints
    deadline: Ints
    alone: Ints
    late_so_far: int  # the most by which a train that has arrived by now was late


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
    lateness: Lateness | None = None

    @classmethod
    def of(cls, network: Network, demand: Demand, objective: Objective) -> "Task":
        """The task whose cost differs from `objective`'s value by a constant."""
        kind = kind_of(objective)
        weight = demand.weight if objective.weighted else np.ones_like(demand.weight)
        task = cls(network, kind, demand.due, weight, demand.deadline)
        soonest = task.soonest
        due = demand.due if objective.needs_due_times else np.zeros_like(soonest)
        weight = np.where(due == NEVER, 0, weight)
        if kind == COUNT:
            return replace(task, limit=np.maximum(due, soonest), weight=weight * (soonest <= due))
        unavoidable = max((soonest - due).max(), demand.late_so_far * objective.needs_due_times)
        limit = np.maximum(due, soonest) if kind == SUM else due + unavoidable
        return replace(task, limit=np.minimum(limit, NEVER), weight=weight)

    def without_costs(self) -> "Task":
        """Any timetable that keeps the deadlines is optimal for this."""
        return replace(self, kind=SUM, weight=np.zeros_like(self.weight))

    def least_waiting(self, times: Ints, is_optimal: bool) -> "Task":
        """The least waiting in all, with what `times` achieves as deadlines.

        At the optimum of a sum, no train that costs can arrive sooner, so its wait is left out.
        """
        arrivals, free_until = self.arrivals(times), self.soonest
        if self.kind == MAX:
            kept = self.limit + self.cost(times)
        elif self.kind == COUNT:
            kept = np.where(arrivals <= self.limit, self.limit, NEVER)
        else:
            kept = np.maximum(self.limit, arrivals)
            is_fixed = is_optimal & (self.weight > 0) & (arrivals > self.limit)
            free_until = np.where(is_fixed, arrivals, self.soonest)
        deadline = np.minimum(self.deadline, np.where(self.weight > 0, kept, NEVER))
        return Task(self.network, SUM, free_until, np.ones_like(arrivals), deadline)

    @property
    def is_waiting(self) -> bool:
        """Whether every second of waiting costs, which leaves no tie to break."""
        return self.kind == SUM and bool(((self.limit == self.soonest) & (self.weight > 0)).all())

    def arrivals(self, times: Ints) -> Ints:
        return self.network.arrivals(times)[self.last]

    def cost(self, times: Ints, from_rank: int = 0) -> int:
        """What the trains from this rank on cost; INFINITE if one is not placed, or too late."""
        arrivals, chosen = self.arrivals(times), self.rank >= from_rank
        if (chosen & ((arrivals >= NEVER) | (arrivals > self.deadline))).any():
            return INFINITE
        late = int(self.lateness.costs(arrivals) @ chosen) if self.lateness else 0
        return total_cost(self.kind, arrivals - self.limit, self.weight * chosen) + late

    def dropped(self, times: Ints) -> NDArray[np.bool_]:
        """By leg, whether its train, or one before it on its set, has nothing left to lose."""
        legs = self.network.legs
        itself = (times > self.terms["drop_after"])[legs["last"]]
        return np.maximum.accumulate(np.where(itself, legs["set"], -1)) == legs["set"]

    @cached_property
    def last(self) -> Ints:
        return np.flatnonzero(self.network.legs["last"] == np.arange(len(self.network.legs)))

    @cached_property
    def soonest(self) -> Ints:
        """By train, its arrival if its set had the line to itself."""
        return self.arrivals(self.network.legs["earliest"])

    @cached_property
    def at_stake(self) -> NDArray[np.bool_]:
        """By leg, whether its train has anything to lose to begin with."""
        return ~self.dropped(self.network.legs["earliest"])

    @cached_property
    def rank(self) -> Ints:
        legs = self.network.legs
        return np.argsort(np.argsort(legs["earliest"][legs["first"][self.last]], kind="stable"))

    @cached_property
    def terms(self) -> Records:
        legs = self.network.legs
        train = legs["train"]
        to_arrival = self.arrivals(legs["elapsed"])[train] - legs["elapsed"]
        terms = np.zeros(len(legs), TERMS)
        terms["weight"], terms["rank"] = self.weight[train], self.rank[train]
        terms["limit"] = self.limit[train] - to_arrival
        terms["due"] = NEVER
        if self.lateness:
            terms["due"] = self.lateness.due[train] - to_arrival
            terms["fine"] = self.lateness.fine[train]
        terms["lead"] = -self._over_set(np.minimum, -self._reach)
        # A train that stands on a track is in the way from the outset.
        has_come = legs["takes_track"] < 0
        standing = (legs["start"] == STANDING) | has_come | np.roll(has_come, 1)
        terms["lead"][standing] += legs["earliest"][standing] - legs["earliest"].min()
        # A set has nothing to lose only when none of its trains to come has anything.
        drop_after = self._over_set(np.maximum, self._nothing_to_lose[train] - to_arrival)
        can_stay_away = legs["start"][legs["first"]] == SIDING
        drop_after[~can_stay_away] = NEVER
        terms["drop_after"] = np.minimum(drop_after, NEVER)
        latest = self._over_set(np.minimum, self.deadline[train] - to_arrival)
        terms["latest"] = np.where(drop_after < NEVER, NEVER, np.minimum(latest, self._end_of_day))
        return terms

    @property
    def _nothing_to_lose(self) -> Ints:
        """By train, the arrival beyond which a delay costs no more and breaks no deadline."""
        always, never = -_BEYOND, _BEYOND
        by_cost = np.where(self.weight == 0, always, self.limit if self.kind == COUNT else never)
        return np.where(self.deadline < NEVER, never, by_cost)

    @property
    def _end_of_day(self) -> int:
        """No leg is later than this if each leaves as early as some order of the trains allows."""
        legs, reopens = self.network.legs, self.network.barred["until"].max(initial=0)
        holds = np.roll(legs["least_hold"] % NEVER, -1)
        longest = np.maximum(legs["lag"] + holds, self._reach)
        return int(max(legs["earliest"].max(), reopens) + (longest + legs["step"]).sum())

    @cached_property
    def _reach(self) -> Ints:
        """By leg, how far apart its departure and that of a leg in its way can be."""
        legs = self.network.legs
        entry = np.zeros_like(self.network.tracks)
        np.maximum.at(entry, legs["target"], legs["entry_until"])
        return np.maximum(self.network.sections["reach"][legs["section"]], entry[legs["target"]])

    def _over_set(self, pick: np.ufunc, departures: Ints) -> Ints:
        """For each leg, the least or greatest of `departures` over the rest of its set's day,
        each taken back to that leg by the lags in between."""
        legs = self.network.legs
        # With this added, no set's times are picked for an earlier set.
        apart = legs["set"] * (8 * _BEYOND if pick is np.minimum else -8 * _BEYOND)
        shift = apart - legs["elapsed"]
        return pick.accumulate((departures + shift)[::-1])[::-1] - shift
