"""From a step's parents to its leaves: every way of settling the conflicts that are due."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.network import GONE
from strsp2.solvers.line.search.appraise import add_cost, appraise, charged
from strsp2.solvers.line.search.branching import choices, decide, pass_on, settle, skip_closures
from strsp2.solvers.line.search.conflicts import first_conflict
from strsp2.solvers.line.search.data import MOMENT_BITS, MOST_RIVALS, Brief, Frame, Pool, Row, Stack
from strsp2.solvers.line.search.dominance import row_of


@helper
def expand(brief: Brief, frame: Frame, pool: Pool, stack: Stack, width: int, halt: Ints) -> int:
    """Return how many parents were done before room or time ran out. Their rows have `width`."""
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
        if alive and not _branch(brief, frame, pool, stack, retired, parent.step, halt):
            return place
    return state.parents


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
    brief: Brief, frame: Frame, pool: Pool, stack: Stack, retired: int, step: int, halt: Ints
) -> bool:
    """Depth first from the row at the bottom of the stack. Return False if it had to give up."""
    state, slots = brief.state[0], brief.state[0].slots
    end, depth, orders = state.now + state.span, 0, 0
    deepest = min(len(stack.forks), len(stack.times) // max(1, slots)) - 1
    while depth >= 0:
        times, fork = stack.times[depth * slots : (depth + 1) * slots], stack.forks[depth]
        cost, bound = appraise(brief, frame, times, retired)
        fork.choice = fork.members = 0
        state.work += 1
        if bound < state.best:
            moment = first_conflict(brief, frame, times, end, fork, stack.members[depth])
            fork.orders = orders
            if moment >= end:
                fork.members, state.upcoming = 0, min(state.upcoming, moment)
                if not _has_room(state, pool):
                    return False
                leaf = pool.labels[state.side, state.leaves]
                leaf.retired, leaf.cost, leaf.bound, leaf.step = retired, cost, bound, step
                _store(state, frame, pool, stack.times[:slots], times)
            elif halt[0] or depth == deepest or orders + MOST_RIVALS > len(stack.orders):
                return False
        depth, orders = _next_child(brief, frame, stack, depth)
    return True


@inlined
def _next_child(brief: Brief, frame: Frame, stack: Stack, depth: int) -> tuple[int, int]:
    """Take the next choice that works, here or further up. Return its depth and its orders."""
    slots = brief.state[0].slots
    while depth >= 0:
        fork = stack.forks[depth]
        if fork.choice == choices(fork):
            depth -= 1
            continue
        times = stack.times[depth * slots : (depth + 1) * slots]
        orders = decide(brief, frame, times, fork, stack.members[depth], stack.orders)
        fork.choice += 1
        if orders:
            child = stack.times[(depth + 1) * slots : (depth + 2) * slots]
            for at in range(slots):
                child[at] = times[at]
            if pass_on(brief, frame, child, stack.orders[:orders]):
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
