"""The search's main loop: gather a round's labels, drop the dominated, expand the best."""

import numpy as np

from strsp2.solvers.arrays import ONE, Ints
from strsp2.solvers.compiler import inlined, kernel
from strsp2.solvers.costs import COUNT, INFINITE, MAX
from strsp2.solvers.section.machine import NEVER
from strsp2.solvers.section.search.appraise import list_waiting, rank, settle, tighten_bound
from strsp2.solvers.section.search.branching import choose_jobs, extend
from strsp2.solvers.section.search.data import (
    ADMITTED,
    BEST,
    BEST_JOB,
    BEST_STEP,
    CUT,
    FRONT,
    HEAP,
    MEMBERS,
    OPEN,
    RELEASED,
    SPARE,
    STEPS,
    USED,
    Index,
    Jobs,
    Labels,
    Store,
    Window,
)
from strsp2.solvers.section.search.heap import pop, push
from strsp2.solvers.section.search.index import choose_scales, enrol, is_dominated


@kernel
def run_rounds(
    jobs: Jobs,
    labels: Labels,
    window: Window,
    index: Index,
    store: Store,
    width: int,
    stop_at_cut: bool,
    halt: Ints,
) -> None:
    """Search from the open labels until none is left, `halt` is set or the trail is full."""
    tally = store.tally
    while tally[OPEN]:
        begin, tally[FRONT] = NEVER, INFINITE
        for place in range(tally[OPEN]):
            begin = min(begin, labels.time[store.open[place]])
            tally[FRONT] = min(tally[FRONT], labels.bound[store.open[place]])
        _admit(jobs, window, store, begin + jobs.span)
        _gather(jobs, labels, window, store, begin + jobs.span, halt)
        if tally[HEAP]:
            _renew_index(jobs, labels, index, store, begin)
            first = tally[MEMBERS]
            _sift(jobs, labels, window, index, store, halt)
            _choose_beam(jobs, labels, window, index, store, first, width, halt)
            while tally[HEAP] and not halt[0] and tally[STEPS] < len(store.trail_job):
                tally[HEAP] -= 1
                _expand(jobs, labels, store.heap[tally[HEAP]], window, store)
        if halt[0] or tally[STEPS] == len(store.trail_job):
            return
        if stop_at_cut and tally[CUT] < INFINITE:
            return
    tally[FRONT] = INFINITE


@inlined
def _admit(jobs: Jobs, window: Window, store: Store, end: int) -> None:
    tally = store.tally
    while tally[ADMITTED] < len(jobs.family):
        job = jobs.by_release[tally[ADMITTED]]
        if jobs.release[job] >= end + jobs.reach:
            break
        window.admitted[job >> 6] |= ONE << np.uint64(job & 63)
        window.next_release[jobs.family[job]] = jobs.follower[job]
        tally[ADMITTED] += 1
    while tally[RELEASED] < tally[ADMITTED]:
        if jobs.release[jobs.by_release[tally[RELEASED]]] >= end:
            break
        tally[RELEASED] += 1


@inlined
def _gather(jobs: Jobs, labels: Labels, window: Window, store: Store, end: int, halt: Ints) -> None:
    """Move the open labels that can go on before `end` to the heap, likely dominators on top."""
    tally, still_open = store.tally, 0
    for place in range(tally[OPEN]):
        label = store.open[place]
        if halt[0]:
            return
        if labels.time[label] < end:
            settle(jobs, labels, label, window)
        if labels.bound[label] >= tally[BEST]:
            _release(store, label)
        elif labels.time[label] == NEVER:
            tally[BEST] = labels.cost[label]
            tally[BEST_JOB], tally[BEST_STEP] = labels.job[label], labels.step[label]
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
    tally[OPEN] = still_open


@inlined
def _renew_index(jobs: Jobs, labels: Labels, index: Index, store: Store, begin: int) -> None:
    """Keep as dominators the labels of the last round; older ones have successors."""
    choose_scales(jobs, labels, store, index)
    kept = 0
    for place in range(store.tally[MEMBERS]):
        label = index.members[place]
        if labels.time[label] < begin - jobs.span:
            _release(store, label)
        else:
            enrol(jobs, labels, label, index, kept)
            kept += 1
    store.tally[MEMBERS] = kept


@inlined
def _sift(
    jobs: Jobs, labels: Labels, window: Window, index: Index, store: Store, halt: Ints
) -> None:
    """Empty the heap, making a member of each label that no member dominates."""
    tally = store.tally
    while tally[HEAP] and not halt[0]:
        label = pop(store)
        if is_dominated(jobs, labels, label, window, index, tally[MEMBERS]):
            _release(store, label)
        else:
            enrol(jobs, labels, label, index, tally[MEMBERS])
            tally[MEMBERS] += 1


@inlined
def _choose_beam(
    jobs: Jobs,
    labels: Labels,
    window: Window,
    index: Index,
    store: Store,
    first: int,
    width: int,
    halt: Ints,
) -> None:
    """Put the members from `first` on in the heap: all, or the `width` that rank best."""
    tally = store.tally
    crowded = tally[MEMBERS] - first > width
    for place in range(first, tally[MEMBERS]):
        label, guess = index.members[place], 0.0
        if halt[0]:
            return
        if crowded:
            count = list_waiting(labels, label, window)
            tighten_bound(jobs, labels, label, window, count, tally)
            guess = labels.bound[label]
            if not len(jobs.outlook.ahead):
                guess = rank(jobs, labels, label, window, count, jobs.price[tally[ADMITTED]])
        if labels.bound[label] < tally[BEST]:
            push(store, label, -guess, 0.0)
        if tally[HEAP] > width:
            worst = pop(store)
            tally[CUT] = min(tally[CUT], labels.bound[worst])
            labels.time[worst] = -NEVER  # It has no successors, so it must not dominate for long.


@inlined
def _expand(jobs: Jobs, labels: Labels, label: int, window: Window, store: Store) -> None:
    tally = store.tally
    count = list_waiting(labels, label, window)
    tighten_bound(jobs, labels, label, window, count, tally)
    if labels.bound[label] >= tally[BEST]:
        return
    if len(jobs.outlook.ahead) and labels.bound[label] >= tally[CUT]:
        return  # It cannot lower the bound that this pass is after.
    step = tally[STEPS]
    store.trail_job[step], store.trail_before[step] = labels.job[label], labels.step[label]
    tally[STEPS] += 1
    for choice in range(choose_jobs(jobs, labels, label, window, count)):
        if tally[SPARE]:
            tally[SPARE] -= 1
            child = store.spare[tally[SPARE]]
        elif tally[USED] < len(store.spare):
            child = tally[USED]
            tally[USED] += 1
        else:
            tally[CUT] = min(tally[CUT], labels.bound[label])
            return
        extend(jobs, labels, label, window.chosen[choice], child, window)
        labels.step[child] = step
        store.open[tally[OPEN]] = child
        tally[OPEN] += 1


@inlined
def _release(store: Store, label: int) -> None:
    store.spare[store.tally[SPARE]] = label
    store.tally[SPARE] += 1
