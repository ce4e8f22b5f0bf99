"""A first answer from simple dispatching rules."""

import heapq

import numpy as np

from strsp2.solvers.costs import SUM
from strsp2.solvers.section.task import Solution, Task

METHOD = "dispatching rule"


def dispatch(task: Task) -> Solution:
    """The cheaper of first come, first served and keeping the machine as busy as possible."""
    machine = task.machine
    arrival_order = np.argsort(machine.release - machine.head[machine.family], kind="stable")
    starts = min(map(machine.starts, (arrival_order.tolist(), _soonest_first(task))), key=task.cost)
    return task.solution(starts, task.unavoidable, METHOD)


def _soonest_first(task: Task) -> list[int]:
    """Always take the family whose head can begin soonest, and its most pressing ready job."""
    machine = task.machine
    release, lag, head = machine.release.tolist(), machine.lag.tolist(), machine.head.tolist()
    heaviest = -task.weight if task.kind == SUM else np.zeros_like(task.weight)
    urgency = list(zip(heaviest.tolist(), task.limit.tolist(), range(machine.size), strict=True))
    # Per family with jobs left: those still to come (the next one last), and a heap of the rest.
    coming: dict[int, list[int]] = {}
    for job in np.argsort(-machine.release).tolist():
        coming.setdefault(int(machine.family[job]), []).append(job)
    ready: dict[int, list[tuple[int, int, int]]] = {family: [] for family in coming}
    order: list[int] = []
    now, after = 0, [0] * len(lag)
    while ready:
        sets_off, family = min(
            (max(now + after[f], 0 if jobs else release[coming[f][-1]]) - head[f], f)
            for f, jobs in ready.items()
        )
        now, after = machine.open_from(family, sets_off + head[family]), lag[family]
        while coming[family] and release[coming[family][-1]] <= now:
            heapq.heappush(ready[family], urgency[coming[family].pop()])
        order.append(heapq.heappop(ready[family])[2])
        if not ready[family] and not coming[family]:
            del ready[family]
    return order
