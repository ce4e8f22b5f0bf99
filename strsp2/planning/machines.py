"""A timetable seen as the paper sees it: jobs on a machine."""

from typing import NamedTuple

import numpy as np

from strsp2.planning.capacity import tightest_section
from strsp2.railway.line import Family, Line
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, OUT
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train
from strsp2.solvers.section.machine import NEVER
from strsp2.solvers.section.paper.choose import recurrence_for
from strsp2.solvers.section.reduction import Reduction, reduce
from strsp2.solvers.section.reduction import bottleneck as longest_segment
from strsp2.solvers.section.search import sweep
from strsp2.solvers.section.task import Task

__all__ = ["Job", "Reduction", "beyond_the_paper", "bottleneck", "jobs", "methods", "reduce"]


class Job(NamedTuple):
    """A train's passage through the bottleneck. `setup` is that between the job before and it."""

    train: Train
    release: int
    due: int | None
    setup: int
    start: int
    end: int


def bottleneck(problem: Problem) -> int:
    """The segment that takes longest; with loops, of those in the tightest section."""
    if not problem.line.loops:
        return longest_segment(problem)
    return _longest_in(problem.line, tightest_section(problem))


def _longest_in(line: Line, section: int) -> int:
    return max(line.sections[section].segments, key=lambda at: line.segments[at].run_time)


def jobs(reduction: Reduction, timetable: Timetable) -> list[Job]:
    """The machine's schedule under `timetable`, in order."""
    machine, starts = reduction.machine, reduction.starts(timetable)
    order = np.argsort(starts, kind="stable")
    family = machine.family[order]
    setups = np.append(0, machine.setup[family[:-1], family[1:]])[: len(order)]
    ends = starts[order] + machine.processing[family]
    columns = (order, machine.release[order], machine.due[order], setups, starts[order], ends)
    return [
        Job(reduction.problem.trains[i], release, None if due == NEVER else due, *rest)
        for i, release, due, *rest in np.column_stack(columns).tolist()
    ]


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
        "segments stay blocked for a clearance time": problem.clearance > 0,
        "opposing trains keep a crossing margin": problem.crossing_margin > 0,
        "the line has closures": bool(problem.closures),
    }
    return [text for text, applies in found.items() if applies]
