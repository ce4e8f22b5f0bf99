"""The second stage: the schedule that waits least, of those that keep what the first achieved."""

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import COUNT, MAX, SUM
from strsp2.solvers.section.machine import NEVER
from strsp2.solvers.section.search.sweep import first_width, sweep, total_queue
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.task import Task

# Nobody should wait long for a tie to be broken: no pass takes more than about a second.
_MOST_EFFORT, _MOST_WIDTH = 20_000_000, 2048


def break_ties(task: Task, starts: Ints, clock: Clock) -> Ints:
    """Starts that cost no more than `starts` under `task`, with as little waiting as was found.

    However little time is left, no job in the result could start earlier on its own.
    """
    machine = task.machine
    starts = fill_slots(machine, np.argsort(starts))
    if task.kind == SUM and (task.limit == machine.earliest).all():
        return starts  # Every job's deadline would be the start that it has.
    ones = np.ones_like(starts)
    waiting = Task(machine, SUM, machine.earliest, ones, _deadlines(task, starts))
    best = waiting.solution(starts)
    most = min(_MOST_WIDTH, max(1, _MOST_EFFORT // total_queue(waiting, starts)))
    width = first_width(waiting, best)
    while width <= most and clock.left and not best.proven:
        best = sweep(waiting, best, width, clock)
        width *= 4
    return best.starts


def _deadlines(task: Task, starts: Ints) -> Ints:
    if task.kind == MAX:
        return np.minimum(NEVER, task.limit + task.cost(starts))
    if task.kind == COUNT:
        return np.where(starts <= task.limit, task.limit, NEVER)
    return np.maximum(task.limit, starts)
