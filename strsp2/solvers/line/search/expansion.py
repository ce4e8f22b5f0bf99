"""From a step's parents to its leaves: every way of settling the conflicts that are due."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.network import GONE
from strsp2.solvers.line.search.appraise import add_cost, appraise, charged, cut
from strsp2.solvers.line.search.branching import settle, skip_closures, take_choice
from strsp2.solvers.line.search.conflicts import first_conflict
from strsp2.solvers.line.search.data import (
    MOMENT_BITS,
    WITHOUT_PAST,
    Brief,
    Frame,
    Pool,
    Row,
    Stack,
)
from strsp2.solvers.line.search.dominance import dominates, row_of

_COMPARED = 200
# Undecided, trains could take turns to make room in a loop without end.
_LOOSE = 2


@helper
def expand(brief: Brief, frame: Frame, pool: Pool, stack: Stack, width: int, halt: Ints) -> bool:
    """Return False if room or time ran out, unless the step is one moment: then parents are cut.

    The parents' rows have `width` slots.
    """
    state = brief.state[0]
    state.leaves, state.upcoming = 0, state.horizon << MOMENT_BITS
    for place in range(state.parents):
        number = pool.kept[place]
        parent, before = (
            pool.labels[1 - state.side, number],
            row_of(pool, 1 - state.side, number, width),
        )
        retired = parent.retired
        for charge in frame.retiring[: state.retiring]:
            retired = add_cost(
                state.kind, retired, charged(state.kind, charge, before[charge.slot])
            )
        alive = parent.bound < state.best and _move_in(
            brief, frame, before, stack.times[: state.slots]
        )
        if alive and not _branch(brief, frame, pool, stack, retired, parent, halt):
            if halt[0] or state.span > 1:
                return False
            cut(state, parent.bound)
    return True


@inlined
def _move_in(brief: Brief, frame: Frame, before: Row, times: Row) -> bool:
    """Write a label's times in the new frame. Return whether it can still keep the deadlines."""
    follows = 0
    for at in range(len(times)):
        slot = frame.slots[at]
        time = before[slot.source] if slot.source >= 0 else min(GONE, max(slot.earliest, follows))
        times[at], follows = time, time + slot.lag if slot.lag >= 0 else 0
    if brief.state[0].shut:
        skip_closures(brief, frame, times)
    return settle(brief, frame, times)


@inlined
def _branch(
    brief: Brief, frame: Frame, pool: Pool, stack: Stack, retired: int, parent: Records, halt: Ints
) -> bool:
    """Depth first from the row at the bottom of the stack. Return False if it had to give up."""
    state, slots = brief.state[0], brief.state[0].slots
    end, depth, orders = state.now + state.span, 0, 0
    deepest = min(len(stack.forks), len(stack.times) // max(1, slots)) - 1
    node, first_leaf, tangled = stack.label[0], state.leaves, False
    state.scope, stack.forks[0].loose = WITHOUT_PAST, 0 if state.whole else _LOOSE
    node.retired, node.step, enough = retired, parent.step, state.work + 2 * len(pool.heap)
    while depth >= 0:
        times, fork = stack.times[depth * slots : (depth + 1) * slots], stack.forks[depth]
        node.cost, bound = appraise(brief, frame, times, retired)
        node.bound = max(bound, parent.bound)
        fork.choice, fork.choices, fork.orders, fork.scope = 0, 0, orders, state.scope
        state.work += 1
        if state.work == state.most_work:
            halt[0] = 1
        if halt[0] or (state.work > enough and not state.whole):
            return False
        if node.bound < state.best and not (
            tangled and _is_beaten(brief, frame, pool, times, node, first_leaf)
        ):
            moment = first_conflict(brief, frame, times, end, fork, stack.members[depth])
            if moment >= end:
                state.upcoming = min(state.upcoming, moment)
                if state.whole:
                    state.best, state.leaves, state.trail = node.cost, 0, 0
                if not _has_room(state, pool):
                    return False
                pool.labels[state.side, state.leaves] = node
                _store(state, frame, pool, stack.times[:slots], times)
            elif depth == deepest or orders + fork.members > len(stack.orders):
                return False
            else:
                in_pairs = fork.loop and not fork.loose
                fork.choices = fork.members * (fork.members - 1 if in_pairs else 1)
                stack.forks[depth + 1].loose = max(0, fork.loose - (fork.loop > 0))
                tangled |= not state.whole and (fork.loop > 0 or depth > 2)
        depth, orders = _next_child(brief, frame, stack, depth)
    return True


@inlined
def _is_beaten(
    brief: Brief, frame: Frame, pool: Pool, times: Row, node: Records, first_leaf: int
) -> bool:
    """Whether a leaf of the same parent dominates it. Many ways out of a tangle end alike."""
    state = brief.state[0]
    for leaf in range(state.leaves - 1, max(first_leaf, state.leaves - _COMPARED) - 1, -1):
        theirs = row_of(pool, state.side, leaf, state.slots)
        if dominates(brief, frame, theirs, pool.labels[state.side, leaf], times, node):
            return True
    return False


@inlined
def _next_child(brief: Brief, frame: Frame, stack: Stack, depth: int) -> tuple[int, int]:
    """Take the next choice that works, here or further up. Return its depth and its orders."""
    slots = brief.state[0].slots
    while depth >= 0:
        fork = stack.forks[depth]
        if fork.choice == fork.choices:
            depth -= 1
            continue
        times = stack.times[depth * slots : (depth + 1) * slots]
        child = stack.times[(depth + 1) * slots : (depth + 2) * slots]
        for at in range(slots):
            child[at] = times[at]
        orders = take_choice(brief, frame, child, fork, stack.members[depth], stack.orders)
        fork.choice += 1
        if orders >= 0:
            return depth + 1, orders
    return -1, 0


@inlined
def _has_room(state: Records, pool: Pool) -> bool:
    rows = state.leaves < len(pool.heap) and (state.leaves + 1) * state.slots <= pool.times.shape[1]
    return rows and state.trail + state.slots <= len(pool.trail)


@inlined
def _store(state: Records, frame: Frame, pool: Pool, parent: Row, times: Row) -> None:
    """Keep the next leaf's times, and in the trail each raise not caused by the leg before."""
    leaf, row = (
        pool.labels[state.side, state.leaves],
        row_of(pool, state.side, state.leaves, len(times)),
    )
    for at in range(len(times)):
        row[at] = times[at]
    for at in range(len(times)):
        if times[at] != parent[at]:
            lag = frame.slots[at - 1].lag if at else -1
            if lag < 0 or times[at] > times[at - 1] + lag:
                entry = pool.trail[state.trail]
                entry.before, entry.leg, entry.now = (
                    leaf.step,
                    frame.slots[at].leg,
                    state.now >> MOMENT_BITS,
                )
                entry.was, entry.time, leaf.step = parent[at], times[at], state.trail
                state.trail += 1
    state.leaves += 1
