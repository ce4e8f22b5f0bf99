"""From a step's parents to its children: every way of settling the conflicts that are due."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.network import on_step
from strsp2.solvers.line.search.appraise import add_cost, appraise, cost_of, cut
from strsp2.solvers.line.search.branching import drop_or_refuse, skip_closures, take_choice
from strsp2.solvers.line.search.conflicts import first_conflict
from strsp2.solvers.line.search.data import (
    FULL_LOOP,
    MOMENT_BITS,
    WITHOUT_PAST,
    Active,
    Given,
    Pool,
    Row,
    Stack,
)
from strsp2.solvers.line.search.dominance import absorbs, row_of

_COMPARED = 200  # the latest children with which a label is compared while it is being branched on
# Holding a train back decides no order, so trains could take turns to make room without end.
_HOLD_BACKS = 2


@helper
def expand(
    given: Given, active: Active, pool: Pool, stack: Stack, columns: int, halt: Ints
) -> bool:
    """Return False if room or time ran out, unless the step is one moment: then parents are cut.

    The parents' rows have so many `columns`.
    """
    state, side = given.state[0], 1 - given.state[0].side
    state.children, state.upcoming = 0, state.horizon << MOMENT_BITS
    for number in pool.kept[: state.parents]:
        parent, before = pool.labels[side, number], row_of(pool, side, number, columns)
        retired, times = parent.retired, stack.times[: state.columns]
        for train in active.retiring[: state.retiring]:
            cost = cost_of(state.kind, train, before[train.column])
            retired = add_cost(state.kind, retired, cost)
        alive = parent.bound < state.best and _carry_over(given, active, before, times)
        if alive and not _branch(given, active, pool, stack, retired, parent, halt):
            if halt[0] or state.span > 1:
                return False
            cut(state, parent.bound)
    return True


@inlined
def _carry_over(given: Given, active: Active, before: Row, times: Row) -> bool:
    """Write a parent's times in the new columns. Return whether it can still keep the deadlines."""
    for at in range(len(times)):
        column = active.columns[at]
        times[at] = before[column.source] if column.source >= 0 else column.earliest
        if column.source < 0 and at and active.columns[at - 1].lag >= 0:
            follows = on_step(times[at - 1] + active.columns[at - 1].lag, column.step)
            times[at] = max(times[at], follows)
    if given.state[0].shut:
        skip_closures(given, active, times)
    return drop_or_refuse(given, active, times)


@inlined
def _branch(
    given: Given,
    active: Active,
    pool: Pool,
    stack: Stack,
    retired: int,
    parent: Records,
    halt: Ints,
) -> bool:
    """Depth first from the row at the bottom of the stack. Return False if it had to give up."""
    state, columns = given.state[0], given.state[0].columns
    end, depth, orders = state.now + state.span, 0, 0
    deepest = min(len(stack.conflicts), len(stack.times) // max(1, columns)) - 1
    node, first_child, tangled = stack.label[0], state.children, False
    node.retired, node.last_delay = retired, parent.last_delay
    state.scope, stack.conflicts[0].hold_backs = (
        WITHOUT_PAST,
        0 if state.depth_first else _HOLD_BACKS,
    )
    enough = state.work + 2 * len(pool.heap)
    while depth >= 0:
        times = stack.times[depth * columns : (depth + 1) * columns]
        node.cost, bound = appraise(given, active, times, retired)
        node.bound = max(bound, parent.bound)
        conflict = stack.conflicts[depth]
        conflict.choice, conflict.choices = 0, 0
        conflict.orders, conflict.scope = orders, state.scope
        state.work += 1
        if state.work == state.most_work:
            halt[0] = 1
        if halt[0] or (state.work > enough and not state.depth_first):
            return False
        # No cost falls with time, so no timetable below this label beats its bound.
        worthwhile = node.bound < state.best
        if worthwhile and not (
            tangled and _is_beaten(given, active, pool, times, node, first_child)
        ):
            moment = first_conflict(given, active, times, end, conflict, stack.members[depth])
            if moment >= end:
                state.upcoming = min(state.upcoming, moment)
                if state.depth_first:
                    state.best, state.children, state.history = node.cost, 0, 0
                if not _has_room(state, pool):
                    return False
                pool.labels[state.side, state.children] = node
                _store(state, active, pool, stack.times[:columns], times)
            elif depth == deepest or orders + conflict.members > len(stack.orders):
                return False
            else:
                at_loop = conflict.kind == FULL_LOOP
                in_pairs = at_loop and not conflict.hold_backs
                conflict.choices = conflict.members * (conflict.members - 1 if in_pairs else 1)
                stack.conflicts[depth + 1].hold_backs = max(0, conflict.hold_backs - at_loop)
                tangled |= not state.depth_first and (at_loop or depth > 2)
        depth, orders = _next_node(given, active, stack, depth)
    return True


@inlined
def _is_beaten(
    given: Given, active: Active, pool: Pool, times: Row, node: Records, first_child: int
) -> bool:
    """Whether a child of the same parent dominates it. Many ways out of a tangle end alike."""
    state = given.state[0]
    for child in range(state.children - 1, max(first_child, state.children - _COMPARED) - 1, -1):
        if absorbs(given, active, pool, child, times, node):
            return True
    return False


@inlined
def _next_node(given: Given, active: Active, stack: Stack, depth: int) -> tuple[int, int]:
    """Take the next choice that works, here or further up. Return its depth and its orders."""
    columns = given.state[0].columns
    while depth >= 0:
        conflict = stack.conflicts[depth]
        if conflict.choice == conflict.choices:
            depth -= 1
            continue
        times = stack.times[depth * columns : (depth + 1) * columns]
        below = stack.times[(depth + 1) * columns : (depth + 2) * columns]
        for at in range(columns):
            below[at] = times[at]
        orders = take_choice(given, active, below, conflict, stack.members[depth], stack.orders)
        conflict.choice += 1
        if orders >= 0:
            return depth + 1, orders
    return -1, 0


@inlined
def _has_room(state: Records, pool: Pool) -> bool:
    rows = (
        state.children < len(pool.heap)
        and (state.children + 1) * state.columns <= pool.times.shape[1]
    )
    return rows and state.history + state.columns <= len(pool.history)


@inlined
def _store(state: Records, active: Active, pool: Pool, parent: Row, times: Row) -> None:
    """Keep the next child's times, and in the history each delay not caused by the leg before."""
    child = pool.labels[state.side, state.children]
    row = row_of(pool, state.side, state.children, len(times))
    for at in range(len(times)):
        row[at] = times[at]
    for at in range(len(times)):
        if times[at] != parent[at]:
            lag = active.columns[at - 1].lag if at else -1
            if lag < 0 or times[at] > times[at - 1] + lag:
                entry = pool.history[state.history]
                entry.leg, entry.was, entry.time = active.columns[at].leg, parent[at], times[at]
                entry.now, entry.before = state.now >> MOMENT_BITS, child.last_delay
                child.last_delay = state.history
                state.history += 1
    state.children += 1
