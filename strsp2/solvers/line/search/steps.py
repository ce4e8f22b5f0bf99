"""The sweep's main loop: lay out a frame, expand the labels, and keep the best that are left."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import helper, inlined, kernel
from strsp2.solvers.costs import INFINITE
from strsp2.solvers.line.network import GONE
from strsp2.solvers.line.search.appraise import cost_with_guide, cut, key_of
from strsp2.solvers.line.search.crossings import list_ways, look_ahead
from strsp2.solvers.line.search.data import MOMENT_BITS, Brief, Frame, Index, Pool, Stack
from strsp2.solvers.line.search.dominance import admit, choose_figures, row_of
from strsp2.solvers.line.search.expansion import expand
from strsp2.solvers.line.search.frame import lay_out, set_forgetting


@kernel
def run_steps(
    brief: Brief, frame: Frame, pool: Pool, stack: Stack, index: Index, halt: Ints
) -> None:
    """Sweep until the day is done, no label is left, `last_rank` has finished or `halt` is set.

    Afterwards `pool.kept` lists the live labels, which lie on the side that `state.side` is not.
    """
    state = brief.state[0]
    while state.parents and not halt[0] and state.finished_rank <= state.last_rank:
        if not _skip_idle_time(state, frame):
            state.done = True
            return
        width = state.slots
        lay_out(brief, frame)
        if not _fill_step(brief, frame, pool, stack, width, halt):
            return
        grew = state.leaves / (state.parents + 4)
        state.now = max(state.now + state.span, state.upcoming)
        state.span = 2 * state.span if grew < 1.5 else state.span if grew < 2.5 else state.span // 2
        set_forgetting(brief, frame, state.now >> MOMENT_BITS)
        _select(brief, frame, pool, index, halt)
        _survey(state, frame, pool)
        if 2 * state.trail > len(pool.trail):
            _compact_trail(state, pool)
        state.side = 1 - state.side


@inlined
def _skip_idle_time(state: Records, frame: Frame) -> bool:
    """Go on to the next time at which a leg may leave. Return False if all have left."""
    now, soonest = state.now >> MOMENT_BITS, GONE
    if state.admitted < len(frame.vehicles):
        soonest = frame.vehicles[state.admitted].entry
    for at in range(state.slots):
        if frame.high[at] >= now:
            soonest = min(soonest, frame.low[at])
    state.now = max(state.now, soonest << MOMENT_BITS)
    return soonest < GONE


@inlined
def _fill_step(
    brief: Brief, frame: Frame, pool: Pool, stack: Stack, width: int, halt: Ints
) -> bool:
    """Shorten the step until its leaves fit. Return whether the sweep can go on."""
    state, trail = brief.state[0], brief.state[0].trail
    while True:
        state.span = max(1, min(state.span, (state.horizon << MOMENT_BITS) - state.now))
        set_forgetting(brief, frame, (state.now + state.span) >> MOMENT_BITS)
        fits = expand(brief, frame, pool, stack, width, halt)
        if fits or halt[0] or state.whole:
            state.done = fits and state.whole
            return not (halt[0] or state.whole)
        state.span, state.trail = state.span // 4, trail


@helper
def _select(brief: Brief, frame: Frame, pool: Pool, index: Index, halt: Ints) -> None:
    """Keep the leaves with the lowest keys that no other dominates, up to the width."""
    state = brief.state[0]
    labels, count = pool.labels[state.side], _rank_leaves(brief, frame, pool)
    for place in range(count // 2 - 1, -1, -1):
        _sink(labels, pool.heap[:count], place)
    choose_figures(brief, frame, pool, index)
    state.parents = 0
    while count and state.parents < state.width and not halt[0]:
        count -= 1
        leaf, pool.heap[0] = pool.heap[0], pool.heap[count]
        _sink(labels, pool.heap[:count], 0 * count)
        state.parents += admit(brief, frame, pool, index, leaf, state.parents)
    for leaf in pool.heap[:count]:
        cut(state, labels[leaf].bound)


@inlined
def _rank_leaves(brief: Brief, frame: Frame, pool: Pool) -> int:
    """Give each leaf its key, and list those that may beat the best. The guided one comes first."""
    state, labels = brief.state[0], pool.labels[brief.state[0].side]
    list_ways(brief, frame)
    count, guided, least = 0, -1, (INFINITE, 0.0)
    for leaf in range(state.leaves):
        times, label = row_of(pool, state.side, leaf, state.slots), labels[leaf]
        crossings = look_ahead(brief, frame, times, label)
        if label.bound >= state.best:
            continue
        label.key, pool.heap[count] = key_of(brief, frame, times, label, crossings), leaf
        count += 1
        if not state.proving and state.leaves > state.width:
            cost = cost_with_guide(brief, frame, times, label.retired)
            if cost >= 0 and (cost, label.key) < least:
                guided, least = leaf, (cost, label.key)
    if guided >= 0:
        labels[guided].key = -INFINITE
    return count


@inlined
def _sink(labels: Records, heap: Ints, place: int) -> None:
    while 2 * place + 1 < len(heap):
        below = 2 * place + 1
        below += below + 1 < len(heap) and labels[heap[below + 1]].key < labels[heap[below]].key
        if labels[heap[place]].key <= labels[heap[below]].key:
            return
        heap[place], heap[below], place = heap[below], heap[place], below


@inlined
def _survey(state: Records, frame: Frame, pool: Pool) -> None:
    """Each slot's range of times. A train that all labels have dropped passes as if unhindered."""
    low, high = frame.low[: state.slots], frame.high[: state.slots]
    low[:], high[:] = GONE, 0
    for number in pool.kept[: state.parents]:
        times = row_of(pool, state.side, number, state.slots)
        for at in range(len(low)):
            low[at] = min(low[at], times[at])
            high[at] = max(high[at], times[at] & (GONE - 1))
    for at in range(len(low)):
        if low[at] == GONE:
            low[at] = high[at] = frame.slots[at].earliest


@inlined
def _compact_trail(state: Records, pool: Pool) -> None:
    """Keep the entries that live labels lead back to. `marks` gets their new places."""
    labels, marks, count = pool.labels[state.side], pool.marks, 0
    marks[: state.trail] = -1
    for number in pool.kept[: state.parents]:
        step = labels[number].step
        while step >= 0 and marks[step] < 0:
            marks[step], step = 0, pool.trail[step].before
    for step in range(state.trail):
        if marks[step] == 0:
            pool.trail[count], marks[step] = pool.trail[step], count
            if pool.trail[count].before >= 0:
                pool.trail[count].before = marks[pool.trail[count].before]
            count += 1
    for number in pool.kept[: state.parents]:
        if labels[number].step >= 0:
            labels[number].step = marks[labels[number].step]
    state.trail = count
