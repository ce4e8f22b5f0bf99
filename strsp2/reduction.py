"""The paper's reduction (its section 2) from the railway to one machine, and the way back."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from strsp2.machine import NEVER, Ints, Machine
from strsp2.model import Family, Problem, Train
from strsp2.timetable import Timetable


class Job(NamedTuple):
    """A train's passage through the bottleneck. `setup` is that between the job before and it."""

    train: Train
    release: int
    due: int | None
    setup: int
    start: int
    end: int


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

    def jobs(self, timetable: Timetable) -> list[Job]:
        """The machine's schedule under `timetable`, in order."""
        machine, starts = self.machine, self.starts(timetable)
        order = np.argsort(starts, kind="stable")
        family = machine.family[order]
        setups = np.append(0, machine.setup[family[:-1], family[1:]])[: len(order)]
        ends = starts[order] + machine.processing[family]
        columns = (order, machine.release[order], machine.due[order], setups, starts[order], ends)
        return [
            Job(self.problem.trains[i], release, None if due == NEVER else due, *rest)
            for i, release, due, *rest in np.column_stack(columns).tolist()
        ]


def bottleneck(problem: Problem) -> int:
    """The index of the segment that any train of the list is longest in; the first, on a tie."""
    families = problem.families or (Family("", 1), Family("", 2))
    longest = [max(segment.time(f) for f in families) for segment in problem.line.segments]
    return longest.index(max(longest))


def reduce(problem: Problem) -> Reduction:
    """Make the bottleneck segment the machine, and each train's passage through it a job.

    With head and tail the running times before and after the bottleneck, release = ready + head,
    due = due − tail, and setup[f, g] = gap[f, g] + head[g] − head[f] − processing[f].
    In the paper's case that setup is 0 in one direction and 2 × tail on a change.
    """
    line, families, trains = problem.line, problem.families, problem.trains
    segment = bottleneck(problem)
    head = _ints(line.passing_times(f)[segment : segment + 2].min() for f in families)
    processing = _ints(line.segments[segment].time(f) for f in families)
    tail = _ints(line.running_time(f) for f in families) - head - processing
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
        blocked=tuple(_blocked(problem, f, int(head[index[f]])) for f in families),
    )
    return Reduction(problem, segment, machine)


def beyond_the_paper(problem: Problem) -> list[str]:
    """Each way in which the line and its trains leave the paper's model, in words."""
    line, kinds = problem.line, {train.type for train in problem.trains}
    directional = any(
        s.time(Family(kind, 1)) != s.time(Family(kind, 2)) for s in line.segments for kind in kinds
    )
    found = {
        "the trains are of several types": len(kinds) > 1,
        "running times differ by direction": directional,
        "segments stay blocked for a clearance time": problem.clearance > 0,
        "opposing trains keep a crossing margin": problem.crossing_margin > 0,
        "the line has closures": bool(problem.closures),
    }
    return [text for text, applies in found.items() if applies]


def _blocked(problem: Problem, family: Family, head: int) -> tuple[tuple[int, int], ...]:
    """The machine starts at which a train of `family` would be on the line during a closure."""
    spans: list[tuple[int, int]] = []
    for closure in problem.closed_spans:
        since = closure.start - problem.line.running_time(family) + 1 + head
        if spans and since <= spans[-1][1]:
            since = spans.pop()[0]
        spans.append((since, closure.end + head))
    return tuple(spans)


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)
