"""The sweep's main loop: lay out a step, expand the labels, and keep the best that are left."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import helper, inlined, kernel
from strsp2.solvers.costs import INFINITE
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.search.active import lay_out, set_bounds_ahead, set_forgetting
from strsp2.solvers.line.search.appraise import cost_with_guide, cut, key_of
from strsp2.solvers.line.search.crossings import list_paths, look_ahead
from strsp2.solvers.line.search.data import MOMENT_BITS, Active, Given, Index, Pool, Stack
from strsp2.solvers.line.search.dominance import admit, choose_features, row_of
from strsp2.solvers.line.search.expansion import expand


@kernel
def run_steps(
    given: Given, active: Active, pool: Pool, stack: Stack, index: Index, halt: Ints
) -> None:
    """Sweep until the day is done, no label is left, `last_rank` has finished or `halt` is set.

    Afterwards `pool.kept` lists the live labels, which lie on the side that `state.side` is not.
    """
    state = given.state[0]
    while state.parents and not halt[0] and state.finished_rank <= state.last_rank:
        if not _skip_idle_time(state, active):
            state.done = True
            return
        columns = state.columns
        lay_out(given, active)
        if not _fill_step(given, active, pool, stack, columns, halt):
            return
        state.now = max(state.now + state.span, state.upcoming)
        state.span = _next_span(state)
        set_forgetting(given, active, state.now >> MOMENT_BITS)
        set_bounds_ahead(given, active, state.now >> MOMENT_BITS)
        _select(given, active, pool, index, halt)
        _note_ranges(state, active, pool)
        if 2 * state.history > len(pool.history):
            _compact_history(state, pool)
        state.side = 1 - state.side


@inlined
def _skip_idle_time(state: Records, active: Active) -> bool:
    """Go on to the next time at which a leg may leave. Return False if all have left."""
    now, soonest = state.now >> MOMENT_BITS, NEVER
    if state.admitted < len(active.sets):
        soonest = active.sets[state.admitted].entry
    for at in range(state.columns):
        if active.high[at] >= now:
            soonest = min(soonest, active.low[at])
    state.now = max(state.now, soonest << MOMENT_BITS)
    return soonest < NEVER


@inlined
def _next_span(state: Records) -> int:
    """Steps are as long as gives about two children a parent."""
    growth = state.children / (state.parents + 4)
    if growth < 1.5:
        return 2 * state.span
    return state.span if growth < 2.5 else state.span // 2


@inlined
def _fill_step(
    given: Given, active: Active, pool: Pool, stack: Stack, columns: int, halt: Ints
) -> bool:
    """Shorten the step until its children fit. Return whether the sweep can go on."""
    state, history = given.state[0], given.state[0].history
    while True:
        state.span = max(1, min(state.span, (state.horizon << MOMENT_BITS) - state.now))
        set_forgetting(given, active, (state.now + state.span) >> MOMENT_BITS)
        fits = expand(given, active, pool, stack, columns, halt)
        if fits or halt[0] or state.depth_first:
            state.done = fits and state.depth_first
            return not (halt[0] or state.depth_first)
        state.span, state.history = state.span // 4, history


@helper
def _select(given: Given, active: Active, pool: Pool, index: Index, halt: Ints) -> None:
    """Keep the children with the lowest keys that no other dominates, up to the width."""
    state = given.state[0]
    labels, count = pool.labels[state.side], _rank_children(given, active, pool)
    for place in range(count // 2 - 1, -1, -1):
        _sink(labels, pool.heap[:count], place)
    choose_features(given, active, pool, index)
    state.parents = 0
    while count and state.parents < state.width and not halt[0]:
        count -= 1
        child, pool.heap[0] = pool.heap[0], pool.heap[count]
        _sink(labels, pool.heap[:count], 0 * count)
        state.parents += admit(given, active, pool, index, child, state.parents)
    for child in pool.heap[:count]:
        cut(state, labels[child].bound)


@inlined
def _rank_children(given: Given, active: Active, pool: Pool) -> int:
    """Give each child its key, and list those that may beat the best. The guided one is first."""
    state, labels = given.state[0], pool.labels[given.state[0].side]
    list_paths(given, active)
    count, guided, least = 0, -1, (INFINITE, 0.0)
    for child in range(state.children):
        times, label = row_of(pool, state.side, child, state.columns), labels[child]
        crossings = look_ahead(given, active, times, label)
        if label.bound >= state.best:
            continue
        label.key, pool.heap[count] = key_of(given, active, times, label, crossings), child
        count += 1
        if not state.proving and state.children > state.width:
            cost = cost_with_guide(given, active, times, label.retired)
            if cost >= 0 and (cost, label.key) < least:
                guided, least = child, (cost, label.key)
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
def _note_ranges(state: Records, active: Active, pool: Pool) -> None:
    """Each column's range of times. A train that all labels dropped passes as if unhindered."""
    low, high = active.low[: state.columns], active.high[: state.columns]
    low[:], high[:] = NEVER, 0
    for number in pool.kept[: state.parents]:
        times = row_of(pool, state.side, number, state.columns)
        for at in range(len(low)):
            low[at] = min(low[at], times[at])
            high[at] = max(high[at], times[at] if times[at] < NEVER else 0)
    for at in range(len(low)):
        if low[at] == NEVER:
            low[at] = high[at] = active.columns[at].earliest


@inlined
def _compact_history(state: Records, pool: Pool) -> None:
    """Keep the entries that live labels lead back to."""
    labels, moved_to, count = pool.labels[state.side], pool.moved_to, 0
    moved_to[: state.history] = -1
    for number in pool.kept[: state.parents]:
        entry = labels[number].last_delay
        while entry >= 0 and moved_to[entry] < 0:
            moved_to[entry], entry = 0, pool.history[entry].before
    for entry in range(state.history):
        if moved_to[entry] == 0:
            pool.history[count], moved_to[entry] = pool.history[entry], count
            if pool.history[count].before >= 0:
                pool.history[count].before = moved_to[pool.history[count].before]
            count += 1
    for number in pool.kept[: state.parents]:
        if labels[number].last_delay >= 0:
            labels[number].last_delay = moved_to[labels[number].last_delay]
    state.history = count
