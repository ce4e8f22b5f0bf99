"""The paper's reduction (its section 2) from the railway to one machine, and the way back."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from strsp2.railway.line import Family
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, OUT
from strsp2.railway.timetable import Timetable
from strsp2.solvers.arrays import Ints
from strsp2.solvers.section.machine import NEVER, Machine


@dataclass(frozen=True, eq=False)
class Reduction:
    """Job i is `problem.trains[i]` passing through `segment`; family f is `problem.families[f]`.

    A job's weight is its train's, in multiples of `problem.weight_unit`.
    """

    problem: Problem
    segment: int
    machine: Machine

    def timetable(self, order: Iterable[int]) -> Timetable:
        """The timetable in which the trains go in `order`, each as early as it can."""
        departures = self.machine.starts(order) - self.machine.head[self.machine.family]
        return Timetable(self.problem, departures.tolist())

    def starts(self, timetable: Timetable) -> Ints:
        """When each job starts on the machine under `timetable`."""
        departures = np.array(timetable.departures, dtype=np.int64)
        return departures + self.machine.head[self.machine.family]


def bottleneck(problem: Problem) -> int:
    """The index of the segment that any train of the list is longest in; the first, on a tie."""
    families = problem.families or (Family("", OUT), Family("", BACK))
    longest = [max(segment.time(f) for f in families) for segment in problem.line.segments]
    return longest.index(max(longest))


def reduce(problem: Problem) -> Reduction:
    """Make the bottleneck segment the machine, and each train's passage through it a job.

    With head and tail the running times before and after the bottleneck, release = ready + head,
    due = due − tail, and setup[f, g] = gap[f, g] + head[g] − head[f] − processing[f].
    In the paper's case that setup is 0 in one direction and 2 × tail on a change.
    """
    families, trains = problem.families, problem.trains
    segment = bottleneck(problem)
    legs = [problem.legs(f)[0] for f in families]
    places = [(leg, leg.route.segments.index(segment)) for leg in legs]
    head = _ints(leg.enters[at] for leg, at in places)
    processing = _ints(leg.clears[at] for leg, at in places) - head
    tail = _ints(leg.arrival(0) for leg in legs) - head - processing
    blocked = map(problem.barred, legs)
    gap = _ints(problem.gap(f, g) for f in families for g in families)
    index = {family: f for f, family in enumerate(families)}
    family = _ints(index[train.family] for train in trains)
    due = _ints(NEVER if train.due is None else train.due for train in trains)
    units = {w: int(w / problem.weight_unit) for w in {train.weight for train in trains}}
    machine = Machine(
        family=family,
        release=_ints(train.ready for train in trains) + head[family],
        due=np.where(due == NEVER, NEVER, due - tail[family]),
        weight=_ints(units[train.weight] for train in trains),
        processing=processing,
        head=head,
        tail=tail,
        setup=gap.reshape(len(head), len(head)) + head - (head + processing)[:, None],
        blocked=tuple(map(_shifted, blocked, head.tolist())),
    )
    return Reduction(problem, segment, machine)


def _shifted(spans: Iterable[tuple[int, int]], seconds: int) -> tuple[tuple[int, int], ...]:
    return tuple((since + seconds, until + seconds) for since, until in spans)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)
