"""A timetable seen as the paper sees it: jobs on a machine, or on one for each section."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from strsp2.planning.explaining.capacity import tightest_section
from strsp2.railway.line import Family, Line
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, OUT
from strsp2.railway.running.journey import Leg, real_times
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train
from strsp2.solvers.section.paper.choose import recurrence_for
from strsp2.solvers.section.reduction import Reduction, reduce
from strsp2.solvers.section.reduction import bottleneck as longest_segment
from strsp2.solvers.section.search import sweep
from strsp2.solvers.section.task import Task

__all__ = ["Reduction", "reduce"]


class Job(NamedTuple):
    """A train's passage through a machine. `setup` is that between the job before and it.

    It is released when the train would get there alone, and is `due` only in its last section.
    """

    train: Train
    release: int
    due: int | None
    setup: int
    start: int
    end: int


class Schedule(NamedTuple):
    """The jobs of a section's machine, which is its longest `segment`, in order."""

    name: str
    segment: int
    jobs: list[Job]

    @property
    def processing(self) -> int:
        return sum(job.end - job.start for job in self.jobs)

    @property
    def setups(self) -> int:
        return sum(job.setup for job in self.jobs)

    @property
    def load(self) -> int:
        return self.processing + self.setups


class _Passage(NamedTuple):
    departure: int
    earliest: int
    train: Train
    leg: Leg
    is_last: bool
    real: tuple[int, int]

    def inside(self, segment: int) -> tuple[int, int]:
        """When it really enters the segment and leaves it. A run that has begun counts as rigid."""
        enters, clears = (self.departure + offset for offset in _inside(self.leg, segment))
        first, last = self.leg.route.segments[0], self.leg.route.segments[-1]
        starts_there = segment == first and not self.leg.begun
        ends_there = segment == last and self.leg.arrived is None
        return self.real[0] if starts_there else enters, self.real[1] if ends_there else clears


def bottleneck(problem: Problem) -> int:
    """The segment that takes longest; with loops, of those in the tightest section."""
    if not problem.line.loops:
        return longest_segment(problem)
    return _longest_in(problem.line, tightest_section(problem))


def _longest_in(line: Line, section: int) -> int:
    return max(line.sections[section].segments, key=lambda at: line.segments[at].run_time)


def schedules(timetable: Timetable) -> list[Schedule]:
    """A machine for each section that has trains; on double track, one for each direction."""
    problem, line = timetable.problem, timetable.problem.line
    tracks: dict[tuple[int, int], list[_Passage]] = {}
    for train, journey, times in zip(
        problem.trains, problem.journeys, timetable.leaves, strict=True
    ):
        reals = real_times(journey.legs, times)
        for leg, time, alone, real in zip(
            journey.legs, times, journey.earliest, reals, strict=True
        ):
            track = leg.section, train.direction if line.is_double(leg.section) else 0
            passage = _Passage(time, alone, train, leg, leg is journey.legs[-1], real)
            tracks.setdefault(track, []).append(passage)
    return [_schedule(problem, tracks[track]) for track in sorted(tracks)]


def busiest(found: Sequence[Schedule]) -> Schedule:
    return max(found, key=lambda schedule: schedule.load)


def _schedule(problem: Problem, passages: list[_Passage]) -> Schedule:
    passages = sorted(passages, key=lambda passage: passage.departure)
    line, first, legs = problem.line, passages[0].leg, {passage.leg for passage in passages}
    segment = max(
        line.sections[first.section].segments,
        key=lambda at: max(end - head for head, end in (_inside(leg, at) for leg in legs)),
    )
    jobs: list[Job] = []
    for before, own in pairwise([passages[0], *passages]):
        head, end = _inside(own.leg, segment)
        times, (_, ended) = own.inside(segment), before.inside(segment)
        soonest = before.departure + problem.headway(before.leg, own.leg)
        setup = times[0] - (own.departure - soonest) - ended
        due = own.train.due if own.is_last else None
        due = None if due is None else due - (own.leg.duration - end)
        jobs.append(Job(own.train, own.earliest + head, due, setup if jobs else 0, *times))
    name = line.section_name(first.section)
    if line.is_double(first.section):
        name = " → ".join(line.points[point] for point in first.route)
    return Schedule(name, segment, jobs)


def _inside(leg: Leg, segment: int) -> tuple[int, int]:
    """Seconds from its departure until it enters the segment, and until it leaves it."""
    at = leg.route.segments.index(segment)
    return leg.enters[at], leg.clears[at]


def methods(reduction: Reduction) -> dict[str, str]:
    """By objective, the method that `solve` turns to first."""
    found = {n: recurrence_for(Task.of(reduction.machine, goal)) for n, goal in OBJECTIVES.items()}
    return {name: each.method if each else sweep.METHOD for name, each in found.items()}


def beyond_the_paper(problem: Problem) -> list[str]:
    """Each way in which the line and its trains leave the paper's model, in words."""
    line, kinds = problem.line, {train.type for train in problem.trains}
    directional = any(
        s.time(Family(kind, OUT)) != s.time(Family(kind, BACK))
        for s in line.segments
        for kind in kinds
    )
    found = {
        "the trains are of several types": len(kinds) > 1,
        "running times differ by direction": directional,
        "a block is longer than a segment": not all(map(line.has_signal, range(len(line.points)))),
        "starting and braking cost time": line.has_losses,
        "segments stay blocked for a clearance time": problem.clearance > 0,
        "opposing trains keep a crossing margin": problem.crossing_margin > 0,
        "the line has closures": bool(problem.closures),
    }
    return [text for text, applies in found.items() if applies]
