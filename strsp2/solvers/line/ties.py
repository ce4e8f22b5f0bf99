"""Choosing among the timetables that are as good: the least waiting, then the least lateness."""

from dataclasses import replace

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import COUNT, SUM, WAITING_PRICE, Lateness, tie_prices
from strsp2.solvers.line.anytime import Anytime, by_work
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.task import Demand, Task

_SECONDS = 0.3  # of work, for each of the two searches. Nobody should wait long for a tie.
_LATENESS_SECONDS = 0.02  # where the second can only choose among equal waits
_FEW_LEGS = 60  # So small a tie is nearly always settled at once, and worth more time if not.


def break_ties(progress: Progress, demand: Demand, clock: Clock) -> None:
    """First the waiting is cut, with what was achieved as deadlines. Then lateness is priced in."""
    task, waiting = progress.task, progress
    seconds = _SECONDS * (8 if len(progress.times) <= _FEW_LEGS else 1)
    if not task.is_waiting:
        search = Anytime(task.least_waiting(progress.times, progress.proven), progress.times)
        waiting = search.run(by_work(clock.share(0.5), seconds))
        progress.take(waiting.times)
    if task.kind == SUM and not task.is_waiting:
        return  # No train can be less late without another being more so.
    if task.is_waiting and np.ptp(task.weight) == 0 and (demand.due <= task.soonest).all():
        return  # Every second of waiting is one of lateness.
    if task.kind != COUNT and not (progress.proven and waiting.proven):
        return  # A timetable that waits exactly as long is not the one to look for.
    priced = _with_lateness(task if task.kind == COUNT else waiting.task, demand, progress.times)
    if priced is None or not clock.left:
        return
    search = Anytime(priced, progress.times)
    if task.kind != COUNT:
        search.progress.ahead[:] = WAITING_PRICE * waiting.ahead
        search.progress.relaxation = waiting.relaxation
    times = search.run(by_work(clock, seconds if task.kind == COUNT else _LATENESS_SECONDS)).times
    if task.arrivals(times).sum() <= task.arrivals(progress.times).sum():
        progress.take(times)


def _with_lateness(task: Task, demand: Demand, times: Ints) -> Task | None:
    """`task` with its ties priced, or None if no train in `times` is later than it must be."""
    arrivals, due = task.arrivals(times), np.maximum(demand.due, task.soonest)
    prices = tie_prices(task.kind, task.weight, arrivals - task.soonest)
    if prices is None or (arrivals <= due).all():
        return None
    weight, fine = prices
    return replace(task, kind=SUM, limit=task.soonest, weight=weight, lateness=Lateness(due, fine))
