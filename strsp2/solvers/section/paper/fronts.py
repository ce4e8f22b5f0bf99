"""Problems 1, 2, 4 and 6: each state keeps a Pareto front of (last start, cost).

    front[a, b, g] = the best of: run the next job of chain g after a label of front[…, f],
                     starting at max(its release, that label's start + lag[f, g]),
                     or, for late jobs, skip the next job of either chain and pay its weight.

A later start is only kept if it is cheaper. That bounds the fronts, and with them the time:

1. Makespan, chains by release (Lemma 5): the cost rises with the start, so one label; O(n²).
2. Total completion, by release (Lemma 5): the starts lie in the paper's Θ; O(n²) × front.
4. Total tardiness, by due time (Lemma 5): a start depends on the number of setups only; O(n³).
6. Weighted late jobs, by due time (Lemma 6): on that and the jobs skipped; at most O(n⁵), and
   O(n⁴) if both families take equally long.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.compiler import inlined, kernel
from strsp2.solvers.costs import COUNT, MAX, SUM
from strsp2.solvers.section.machine import NEVER
from strsp2.solvers.section.paper.chains import Chains, chains_by
from strsp2.solvers.section.task import Task

# 230 MB in all.
_MOST_STEPS = 30_000_000
_MOST_IN_LAYER = 1_000_000
_BRIEF_STEPS = 20_000  # Room for so few is used up in a millisecond or two.
_START, _COST, _STEP = range(3)
_NO_ROOM = -2
_CATCH_UP_JOBS = 16


class _Work(NamedTuple):
    """Two layers, layer k being the states with a + b = k and stored at k & 1, and the history.

    State (a, last) owns the `labels` from `first[2a + last]` to the next state's first, by start.
    `cursor` and `head` serve the merge: for each source of a state, the label it has got to and
    that label's (start, cost) in the new state. `used` counts the history's steps. `leader` is the
    (a, b, last, start, cost) of the cheapest label in the layer before.
    """

    labels: Ints
    first: Ints
    leader: Ints
    cursor: Ints
    head: Ints
    history_job: NDArray[np.int16]
    history_before: NDArray[np.int32]
    used: Ints


def best_merge(task: Task, key: Ints, ceiling: int, clock: Clock) -> Ints | None:
    """The best order with each family sorted by `key`, or None if time or memory runs out.

    Some order must cost no more than `ceiling`. Jobs that are skipped are not in the order.
    """
    chains, steps = chains_by(task, key), 64 * task.machine.size
    while clock.left:
        work = _Work(
            labels=np.empty((2, min(steps, _MOST_IN_LAYER), 3), dtype=np.int64),
            first=np.empty((2, 2 * chains.length[0] + 3), dtype=np.int64),
            leader=np.array([0, 0, 0, -NEVER, 0]),
            cursor=np.empty((4, 2), dtype=np.int64),
            head=np.empty((4, 2), dtype=np.int64),
            history_job=np.empty(steps, dtype=np.int16),
            history_before=np.empty(steps, dtype=np.int32),
            used=np.zeros(1, dtype=np.int64),
        )
        is_brief = steps <= _BRIEF_STEPS
        step = clock.watch(_run_layers, chains, task.kind, ceiling, work, is_brief=is_brief)
        if step != _NO_ROOM:
            order = []
            while step >= 0:
                order.append(work.history_job[step])
                step = work.history_before[step]
            return np.array(order[::-1], dtype=np.int64)
        if steps == _MOST_STEPS:
            break
        steps = min(_MOST_STEPS, 32 * steps)
    return None


@kernel
def _run_layers(chains: Chains, kind: int, ceiling: int, work: _Work, halt: Ints) -> int:
    """Return the cheapest label's last step. Only the states from a = low to high have labels."""
    work.labels[0, 0, _START], work.labels[0, 0, _COST], work.labels[0, 0, _STEP] = -NEVER, 0, -1
    work.first[0, 0], work.first[0, 1], work.first[0, 2] = 0, 1, 1
    low = high = best = 0
    layers = chains.length[0] + chains.length[1]
    for layer in range(1, layers + 1):
        known, count = (low, high), 0
        states = range(max(low, layer - chains.length[1]), min(high + 1, chains.length[0]) + 1)
        for a in states:
            low = a if count == 0 else low
            for last in range(2):
                work.first[layer & 1, 2 * a + last] = before = count
                count = _build_front(
                    chains, kind, ceiling, work, (a, layer - a, last), known, count
                )
                if count == _NO_ROOM or halt[0]:
                    return _NO_ROOM
                high = a if count > before else high
            work.first[layer & 1, 2 * a + 2] = count
        best = _elect_leader(work, layer, low, high)
    return work.labels[layers & 1, best, _STEP]


@inlined
def _elect_leader(work: _Work, layer: int, low: int, high: int) -> int:
    """Note the layer's cheapest label, and return it. Each front's cheapest is its last."""
    labels, first, best = work.labels[layer & 1], work.first[layer & 1], -1
    for state in range(2 * low, 2 * high + 2):
        label = first[state + 1] - 1
        if label >= first[state] and (best < 0 or labels[label, _COST] < labels[best, _COST]):
            best = label
            work.leader[0], work.leader[1], work.leader[2] = (
                state >> 1,
                layer - (state >> 1),
                state & 1,
            )
            work.leader[3], work.leader[4] = labels[label, _START], labels[label, _COST]
    return best


@inlined
def _caught_up(
    chains: Chains, kind: int, work: _Work, state: tuple[int, int, int]
) -> tuple[int, int]:
    """Let the leader run on until it has done all that `state` has. Return (start, cost).

    A label of `state` that starts no earlier and costs more is dominated. Without this, states that
    neglect one family would linger for good in light traffic.
    """
    a, b, theirs = state
    last, start, cost = work.leader[2], work.leader[3], work.leader[4]
    if kind != SUM or max(a - work.leader[0], b - work.leader[1]) > _CATCH_UP_JOBS:
        return NEVER, 0
    for chain in range(2):
        for job in range(work.leader[chain], b if chain else a):
            start = max(start + chains.lag[last, chain], chains.release[chain, job])
            cost += chains.weight[chain, job] * max(0, start - chains.limit[chain, job])
            last = chain
    lag = chains.lag
    return start + max(lag[last, 0] - lag[theirs, 0], lag[last, 1] - lag[theirs, 1]), cost


@inlined
def _build_front(
    chains: Chains,
    kind: int,
    ceiling: int,
    work: _Work,
    state: tuple[int, int, int],
    known: tuple[int, int],
    count: int,
) -> int:
    """Merge the state's sources by start, and append the front from label `count` on.

    Sources 0 and 1 run a job after one of that family; 2 and 3 skip a job of chain 0 or 1.
    """
    a, b, last = state
    layer, sources = (a + b) & 1, 4 if kind == COUNT else 2
    for source in range(sources):
        chain, before = (last, source) if source < 2 else (source - 2, last)
        from_a = a - 1 + chain
        work.cursor[source, 0] = work.cursor[source, 1] = 0
        if known[0] <= from_a <= known[1] and b >= chain:
            work.cursor[source, 0] = work.first[1 - layer, 2 * from_a + before]
            work.cursor[source, 1] = work.first[1 - layer, 2 * from_a + before + 1]
        _advance(chains, kind, work, state, source)
    leader_start, leader_cost = _caught_up(chains, kind, work, state)
    while True:
        source = 0
        for other in range(1, sources):
            if (work.head[other, 0], work.head[other, 1]) < (
                work.head[source, 0],
                work.head[source, 1],
            ):
                source = other
        start, cost = work.head[source, 0], work.head[source, 1]
        if start == NEVER:
            return count
        if cost <= ceiling and (start < leader_start or cost <= leader_cost):
            if count == work.labels.shape[1] or work.used[0] == len(work.history_job):
                return _NO_ROOM
            step = work.labels[1 - layer, work.cursor[source, 0] - 1, _STEP]
            if source < 2:
                work.history_job[work.used[0]] = chains.job[last, state[last] - 1]
                work.history_before[work.used[0]] = step
                step = work.used[0]
                work.used[0] += 1
            label = work.labels[layer, count]
            label[_START], label[_COST], label[_STEP] = start, cost, step
            count, ceiling = count + 1, cost - 1
        _advance(chains, kind, work, state, source)


@inlined
def _advance(
    chains: Chains, kind: int, work: _Work, state: tuple[int, int, int], source: int
) -> None:
    """Put the source's next usable label, extended to `state`, in its head; NEVER if none."""
    a, b, last = state
    work.head[source, 0], work.head[source, 1] = NEVER, 0
    while work.cursor[source, 0] < work.cursor[source, 1]:
        label = work.labels[(a + b - 1) & 1, work.cursor[source, 0]]
        work.cursor[source, 0] += 1
        start, cost = label[_START], label[_COST]
        if source >= 2:
            cost += chains.weight[source - 2, state[source - 2] - 1]
        else:
            job, other = state[last] - 1, 1 - last
            rival = max(start + chains.lag[source, other], chains.release[other, state[other]])
            start = max(start + chains.lag[source, last], chains.release[last, job])
            # Leave no idle slot that the other chain could use. In light traffic this keeps the
            # layers short, and the whole run linear.
            if state[other] < chains.length[other] and rival + chains.lag[other, last] <= start:
                continue
            overrun = max(0, start - chains.limit[last, job])
            if kind == COUNT and overrun:
                continue
            cost = max(cost, overrun) if kind == MAX else cost + chains.weight[last, job] * overrun
        work.head[source, 0], work.head[source, 1] = start, cost
        return
