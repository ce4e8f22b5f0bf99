"""Lower bounds on a largest overrun: leaving jobs out can only lower it."""

from collections.abc import Iterator

import numpy as np

from strsp2.solvers.clock import Clock
from strsp2.solvers.section.search.sweep import sweep, widest
from strsp2.solvers.section.task import Solution, Task

_FIRST_JOBS, _GROWTH = 16, 1.4


def window_bounds(task: Task, best: Solution, clock: Clock) -> Iterator[int]:
    """Solve ever more of the jobs released just before the worst job starts."""
    worst = np.argmax(best.starts - task.limit)
    earlier = np.flatnonzero(task.machine.release <= best.starts[worst])
    latest_first = earlier[np.argsort(-task.machine.release[earlier])]
    count, bound = _FIRST_JOBS, best.bound
    while count < len(latest_first) and clock.left:
        jobs = latest_first[:count]
        part, starts = task.only(jobs), best.starts[jobs]
        solution = Solution(starts, part.cost(starts), bound, "")
        solution = sweep(part, solution, widest(part), clock, stop_at_cut=True)
        bound = solution.bound
        yield bound
        if not solution.proven:
            return
        count = int(count * _GROWTH)
