"""The search's main loop: gather a round's labels, drop the dominated, expand the best."""

import numpy as np

from strsp2.solvers.arrays import ONE, Ints
from strsp2.solvers.compiler import inlined, kernel
from strsp2.solvers.costs import COUNT, INFINITE, MAX
from strsp2.solvers.section.machine import NEVER
from strsp2.solvers.section.search.branching import choose_jobs, extend
from strsp2.solvers.section.search.data import Active, Index, Jobs, Labels, Store
from strsp2.solvers.section.search.evaluation import (
    estimate,
    list_waiting,
    set_free_times,
    tighten_bound,
)
from strsp2.solvers.section.search.heap import pop, push
from strsp2.solvers.section.search.index import add_member, choose_scales, is_dominated


@kernel
def run_rounds(
    jobs: Jobs,
    labels: Labels,
    active: Active,
    index: Index,
    store: Store,
    width: int,
    stop_at_cut: bool,
    halt: Ints,
) -> None:
    """Search from the open labels until none is left, `halt` is set or the history is full."""
    state = store.state[0]
    while state.open:
        begin, state.front = NEVER, INFINITE
        for place in range(state.open):
            begin = min(begin, labels.time[store.open[place]])
            state.front = min(state.front, labels.bound[store.open[place]])
        _admit(jobs, active, store, begin + jobs.span)
        _collect_round(jobs, labels, active, store, begin + jobs.span, halt)
        if state.heap:
            _renew_index(jobs, labels, index, store, begin)
            first = state.members
            _drop_dominated(jobs, labels, active, index, store, halt)
            _choose_beam(jobs, labels, active, index, store, first, width, halt)
            while state.heap and not halt[0] and state.steps < len(store.history_job):
                state.heap -= 1
                _expand(jobs, labels, store.heap[state.heap], active, store)
        if halt[0] or state.steps == len(store.history_job):
            return
        if stop_at_cut and state.cut < INFINITE:
            return
    state.front = INFINITE


@inlined
def _admit(jobs: Jobs, active: Active, store: Store, end: int) -> None:
    state = store.state[0]
    while state.admitted < len(jobs.family):
        job = jobs.by_release[state.admitted]
        if jobs.release[job] >= end + jobs.reach:
            break
        active.admitted[job >> 6] |= ONE << np.uint64(job & 63)
        active.next_release[jobs.family[job]] = jobs.follower[job]
        state.admitted += 1
    while state.released < state.admitted:
        if jobs.release[jobs.by_release[state.released]] >= end:
            break
        state.released += 1


@inlined
def _collect_round(
    jobs: Jobs, labels: Labels, active: Active, store: Store, end: int, halt: Ints
) -> None:
    """Move the open labels that can go on before `end` to the heap, likely dominators on top."""
    state, still_open = store.state[0], 0
    for place in range(state.open):
        label = store.open[place]
        if halt[0]:
            return
        if labels.time[label] < end:
            set_free_times(jobs, labels, label, active)
        if labels.bound[label] >= state.best:
            _release(store, label)
        elif labels.time[label] == NEVER:
            state.best = labels.cost[label]
            state.best_job, state.best_step = labels.job[label], labels.step[label]
            _release(store, label)
        elif labels.time[label] >= end:
            store.open[still_open] = label
            still_open += 1
        else:
            late = (labels.start[label] - end) / (4.0 * jobs.reach)
            if jobs.kind == COUNT:
                push(store, label, labels.cost[label], late)
            elif jobs.kind == MAX:
                push(store, label, -labels.weight_done[label], labels.cost[label] + late)
            else:
                push(store, label, -labels.weight_done[label], labels.weighted_time[label] + late)
    state.open = still_open


@inlined
def _renew_index(jobs: Jobs, labels: Labels, index: Index, store: Store, begin: int) -> None:
    """Keep as dominators the labels of the last round; older ones have successors."""
    choose_scales(jobs, labels, store, index)
    kept = 0
    for place in range(store.state[0].members):
        label = index.members[place]
        if labels.time[label] < begin - jobs.span:
            _release(store, label)
        else:
            add_member(jobs, labels, label, index, kept)
            kept += 1
    store.state[0].members = kept


@inlined
def _drop_dominated(
    jobs: Jobs, labels: Labels, active: Active, index: Index, store: Store, halt: Ints
) -> None:
    """Empty the heap, making a member of each label that no member dominates."""
    state = store.state[0]
    while state.heap and not halt[0]:
        label = pop(store)
        if is_dominated(jobs, labels, label, active, index, state.members):
            _release(store, label)
        else:
            add_member(jobs, labels, label, index, state.members)
            state.members += 1


@inlined
def _choose_beam(
    jobs: Jobs,
    labels: Labels,
    active: Active,
    index: Index,
    store: Store,
    first: int,
    width: int,
    halt: Ints,
) -> None:
    """Put the members from `first` on in the heap: all, or the `width` with the best estimates."""
    state = store.state[0]
    crowded = state.members - first > width
    for place in range(first, state.members):
        label, guess = index.members[place], 0.0
        if halt[0]:
            return
        if crowded:
            count = list_waiting(labels, label, active)
            tighten_bound(jobs, labels, label, active, count, state)
            guess = labels.bound[label]
            if not len(jobs.tails.ahead):
                guess = estimate(jobs, labels, label, active, count, jobs.price[state.admitted])
        if labels.bound[label] < state.best:
            push(store, label, -guess, 0.0)
        if state.heap > width:
            worst = pop(store)
            state.cut = min(state.cut, labels.bound[worst])
            labels.time[worst] = -NEVER  # It has no successors, so it must not dominate for long.


@inlined
def _expand(jobs: Jobs, labels: Labels, label: int, active: Active, store: Store) -> None:
    state = store.state[0]
    count = list_waiting(labels, label, active)
    tighten_bound(jobs, labels, label, active, count, state)
    if labels.bound[label] >= state.best:
        return
    if len(jobs.tails.ahead) and labels.bound[label] >= state.cut:
        return  # It cannot lower the bound that this pass is after.
    step = state.steps
    store.history_job[step], store.history_before[step] = labels.job[label], labels.step[label]
    state.steps += 1
    for choice in range(choose_jobs(jobs, labels, label, active, count)):
        if state.spare:
            state.spare -= 1
            child = store.spare[state.spare]
        elif state.used < len(store.spare):
            child = state.used
            state.used += 1
        else:
            state.cut = min(state.cut, labels.bound[label])
            return
        extend(jobs, labels, label, active.chosen[choice], child, active)
        labels.step[child] = step
        store.open[state.open] = child
        state.open += 1


@inlined
def _release(store: Store, label: int) -> None:
    store.spare[store.state[0].spare] = label
    store.state[0].spare += 1
