"""One pass of the search at a given width, from Python."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from strsp2.solvers.arrays import ONE, Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import COUNT, INFINITE, MAX
from strsp2.solvers.section.machine import NEVER, rules_of
from strsp2.solvers.section.search import data
from strsp2.solvers.section.search.rounds import run_rounds
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.task import Solution, Task

METHOD = "label search"

# Delaying a busy period costs less than the weight of its jobs, because the light ones give way.
_DELAY_SHARE = 0.2
# A pass's effort is roughly its width times the task's total_queue.
_FIRST_EFFORT, _FIRST_WIDTH = 600_000, 256


def sweep(
    task: Task,
    best: Solution,
    width: int,
    clock: Clock,
    stop_at_cut: bool = False,
    ahead: Ints | None = None,
) -> Solution:
    """Try to beat `best`, expanding at most `width` labels a round.

    If no label has to be cut and time does not run out, the solution returned is proven.
    With `stop_at_cut`, the pass gives up as soon as it can no longer be a proof. `ahead[j]` bounds
    a sum for the jobs released no earlier than j, and makes the pass go for a bound.
    """
    # Jobs that never cost, or always cost the same, can go last and so play no part.
    lost = (task.machine.earliest > task.limit) & (task.kind == COUNT)
    order = data.priority_order(task)
    order = order[((task.limit < NEVER) & ~lost)[order]]
    if not len(order):
        return replace(best, bound=task.unavoidable, method=METHOD)
    part = task.only(order)
    prices, ahead = _prices(task, best.starts)[order], None if ahead is None else ahead[order]
    jobs = data.pack_jobs(part, rules_of(task.machine), prices, ahead)
    labels, active, index, store = data.allocate(part, width)
    np.minimum.at(active.next_release, jobs.family, jobs.release)
    _open_root(labels, store, len(order), best.bound if task.kind == MAX else task.unavoidable)
    state = store.state[0]
    state["best"], state["cut"] = best.cost, INFINITE
    arguments = jobs, labels, active, index, store, width, stop_at_cut
    is_brief = width * total_queue(task, best.starts) <= _FIRST_EFFORT
    clock.watch(run_rounds, *arguments, is_brief=is_brief)
    if state["best"] < best.cost:
        starts = fill_slots(task.machine, order[_best_order(store)])
        best = task.solution(starts, best.bound, METHOD)
    best = best.with_bound(int(min(state["best"], state["cut"], state["front"])))
    return replace(best, method=METHOD) if best.proven else best


def first_width(task: Task, best: Solution) -> int:
    """A width at which a pass takes a blink, and which is enough to prove an ordinary day."""
    return min(max(1, _FIRST_EFFORT // total_queue(task, best.starts)), _FIRST_WIDTH)


def widest(task: Task) -> int:
    """The width beyond which memory, not the width, would limit a pass."""
    return data.most_labels(task) // 3


def total_queue(task: Task, starts: Ints) -> int:
    """The number of jobs waiting at each start, the one that starts included, summed."""
    released = np.searchsorted(np.sort(task.machine.earliest), np.sort(starts), side="right")
    return int((released - np.arange(len(starts))).sum())


def _busy_periods(task: Task, starts: Ints) -> Ints:
    """Number each job by its busy period. One begins where a job finds no earlier one waiting."""
    release = task.machine.earliest
    jobs = np.lexsort((starts, release))
    begins = starts[jobs] == release[jobs]
    begins[1:] &= np.maximum.accumulate(starts[jobs])[:-1] < release[jobs][1:]
    period = np.empty_like(starts)
    period[jobs] = begins.cumsum()
    return period


def _prices(task: Task, starts: Ints) -> NDArray[np.float64]:
    """For each job, what a second's delay may cost it and those released later in its period."""
    if task.kind == MAX:
        return np.ones(len(starts))
    if task.kind == COUNT:
        lag = task.machine.lag.diagonal().mean()
        return np.full(len(starts), _DELAY_SHARE * task.weight.mean() / lag)
    jobs = np.argsort(task.machine.earliest, kind="stable")
    period = _busy_periods(task, starts)[jobs]
    period.sort()
    from_here = np.append((task.weight * (starts >= task.limit))[jobs][::-1].cumsum()[::-1], 0)
    prices = np.empty(len(starts))
    prices[jobs] = from_here[:-1] - from_here[np.searchsorted(period, period, side="right")]
    return _DELAY_SHARE * (prices + task.weight.mean())


def _open_root(labels: data.Labels, store: data.Store, jobs: int, cost: int) -> None:
    """Make row 0 the label with every job still to do."""
    for column in labels:
        column[0] = 0
    everything = np.arange(64 * labels.todo.shape[1]).reshape(-1, 64) < jobs
    labels.todo[0] = (everything * (ONE << np.arange(64, dtype=np.uint64))).sum(axis=1)
    labels.cost[0] = labels.bound[0] = cost
    labels.job[0] = labels.step[0] = -1
    labels.last[0] = labels.free.shape[1]
    store.open[0] = 0
    store.state["used"] = store.state["open"] = 1


def _best_order(store: data.Store) -> Ints:
    job, step = store.state[0]["best_job"], store.state[0]["best_step"]
    order = []
    while job >= 0:
        order.append(job)
        job, step = store.history_job[step], store.history_before[step]
    return np.array(order[::-1], dtype=np.int64)
