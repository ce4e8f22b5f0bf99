"""Choosing among the schedules that are as good: the least waiting, then the least lateness."""

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.compiler import is_compiled
from strsp2.solvers.costs import COUNT, MAX, SUM, Lateness, tie_prices
from strsp2.solvers.section.machine import NEVER
from strsp2.solvers.section.search.rounds import run_rounds
from strsp2.solvers.section.search.sweep import first_width, sweep, total_queue
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.task import Task

# Nobody should wait long for a tie to be broken: no pass takes more than about a second.
_WAITING_EFFORT, _LATENESS_EFFORT, _MOST_WIDTH = 20_000_000, 3_000_000, 2048
_PLAIN_PYTHON_SECONDS = 0.3  # for the lateness, until the kernels are compiled


def break_ties(task: Task, starts: Ints, clock: Clock) -> Ints:
    """First the waiting is cut, with what was achieved as deadlines. Then lateness is priced in.

    However little time is left, no job in the result could start earlier on its own.
    """
    machine, waiting = task.machine, task
    starts = fill_slots(machine, np.argsort(starts))
    if task.kind != SUM or (task.limit != machine.earliest).any():
        ones = np.ones_like(starts)
        waiting = Task(machine, SUM, machine.earliest, ones, _deadlines(task, starts))
        starts = _search(waiting, starts, _WAITING_EFFORT, clock.share(0.7))
        if task.kind == SUM:
            return starts  # No job can be less late without another being more so.
    priced = _with_lateness(task if task.kind == COUNT else waiting, starts)
    clock = clock if is_compiled(run_rounds) else clock.within(_PLAIN_PYTHON_SECONDS)
    found = _search(priced, starts, _LATENESS_EFFORT, clock) if priced else starts
    return min(found, starts, key=lambda each: (task.cost(each), each.sum()))


def _search(task: Task, starts: Ints, effort: int, clock: Clock) -> Ints:
    best = task.solution(starts)
    most = min(_MOST_WIDTH, max(1, effort // total_queue(task, starts)))
    width = first_width(task, best)
    while width <= most and clock.left and not best.proven:
        best = sweep(task, best, width, clock)
        width *= 4
    return best.starts


def _with_lateness(task: Task, starts: Ints) -> Task | None:
    """`task` with its ties priced, or None if no job in `starts` is later than it must be."""
    machine = task.machine
    limit = machine.due - machine.processing[machine.family]
    due, weight = np.maximum(limit, machine.earliest), task.weight
    if task.kind == COUNT:
        weight = weight * (machine.earliest <= limit)
    prices = tie_prices(task.kind, weight, starts - machine.earliest)
    if prices is None or (starts <= due).all():
        return None
    weight, fine = prices
    return Task(machine, SUM, machine.earliest, weight, task.deadline, Lateness(due, fine))


def _deadlines(task: Task, starts: Ints) -> Ints:
    if task.kind == MAX:
        return np.minimum(NEVER, task.limit + task.cost(starts))
    if task.kind == COUNT:
        return np.where(starts <= task.limit, task.limit, NEVER)
    return np.maximum(task.limit, starts)
