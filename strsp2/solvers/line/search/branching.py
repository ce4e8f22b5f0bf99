"""The ways out of a conflict, and passing the delay on."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import inlined
from strsp2.solvers.costs import COUNT
from strsp2.solvers.line.network import NEVER, entry_gap, gap, on_step, open_from
from strsp2.solvers.line.search.data import (
    AT_ENTRY,
    FULL_LOOP,
    IN_SECTION,
    MOMENT_BITS,
    WITH_PAST,
    Active,
    Given,
    Row,
)

_NO_CAUSE = -1


@inlined
def take_choice(
    given: Given, active: Active, times: Row, conflict: Records, members: Ints, orders: Records
) -> int:
    """Delay `times` for the conflict's choice, and return how many orders are decided then.

    Return -1 if no timetable, or none that an optimum needs, is left.
    """
    given.state[0].scope = conflict.scope
    works, count, cause = True, conflict.orders, _NO_CAUSE
    if conflict.kind == IN_SECTION:
        cause, count = members[conflict.choice], count + conflict.members - 1
        works = _send_first(given, active, times, conflict, members, orders)
    elif conflict.kind != FULL_LOOP:
        cause, count = members[conflict.choice], count + 1
        _order_two(given, active, conflict, members, orders[conflict.orders])
    elif conflict.hold_backs:
        works = _hold_back(given, active, times, conflict, members)
    else:
        count, cause = _order_stays(given, active, times, conflict, members, orders)
    works = works and _keep_orders(given, active, times, orders[:count], cause)
    while works and given.state[0].shut and skip_closures(given, active, times):
        cause = _NO_CAUSE  # A delay that comes of a closure is no sign of a deadlock.
        works = _keep_orders(given, active, times, orders[:count], cause)
    return count if works and drop_or_refuse(given, active, times) else -1


@inlined
def _send_first(
    given: Given, active: Active, times: Row, conflict: Records, members: Ints, orders: Records
) -> bool:
    """Order the chosen member before all others. Return False if an optimum never needs that.

    Safe: of legs that all clash with each other, one is first in every timetable.
    """
    first, count = members[conflict.choice], conflict.orders
    leg = active.columns[first].leg
    for second in members[: conflict.members]:
        if second != first:
            other, order = active.columns[second].leg, orders[count]
            if _is_senior(given, other, leg, times[first]):
                return False
            order.first, order.second, order.gap = first, second, gap(given.network, leg, other)
            count += 1
    return True


@inlined
def _order_two(
    given: Given, active: Active, conflict: Records, members: Ints, order: Records
) -> None:
    """Of two entries, one is first. A short hold becomes a stop, or moves to the loop before.

    Safe: every timetable does one of the two.
    """
    network = given.network
    order.first, order.second = members[conflict.choice], members[1 - conflict.choice]
    first, second = active.columns[order.first].leg, active.columns[order.second].leg
    if conflict.kind == AT_ENTRY:
        order.gap = entry_gap(network, first, second)
    elif first < second:
        order.gap = network.legs[first].lag + network.legs[second].least_hold
    else:
        order.gap = -network.legs[second].lag


@inlined
def _hold_back(given: Given, active: Active, times: Row, conflict: Records, members: Ints) -> bool:
    """The chosen member comes to the loop only when one of the others can have left it.

    Safe: of more stays than tracks, the last to come does so after the first to go has gone.
    """
    own, time = active.stays[conflict.scope, members[conflict.choice]], NEVER
    for at in range(conflict.members):
        other = active.stays[conflict.scope, members[at]]
        if at != conflict.choice:
            wait = _wait_for(given, active, conflict.loop, own, other)
            time = min(time, times[other.goes] + wait)
    return _delay(given, active, times, own.comes, time)


@inlined
def _order_stays(
    given: Given, active: Active, times: Row, conflict: Records, members: Ints, orders: Records
) -> tuple[int, int]:
    """One chosen member leaves the loop first, and before another chosen one comes to it.

    Return the number of orders then, and the column that the new ones begin at.
    """
    last, among_others = divmod(conflict.choice, conflict.members - 1)
    first = among_others + (among_others >= last)
    leaver, count = active.stays[conflict.scope, members[first]], conflict.orders
    for at in range(conflict.members):
        stay, order = active.stays[conflict.scope, members[at]], orders[count]
        order.first, order.second, order.gap = leaver.goes, stay.goes, leaver.until - stay.until
        if at == last:
            order.second = stay.comes
            order.gap = _wait_for(given, active, conflict.loop, stay, leaver)
        count += at != first
    return count, leaver.goes


@inlined
def _wait_for(given: Given, active: Active, loop: int, own: Records, other: Records) -> int:
    """How long after the other's leaving a train can set off for the track that it frees."""
    legs, comes, goes = given.network.legs, active.columns[own.comes], active.columns[other.goes]
    wait = other.until - own.after
    if legs[goes.leg].origin == legs[comes.leg].target == loop and goes.section == comes.section:
        # It leaves the way that ours comes, so on single track it must get through.
        return gap(given.network, goes.leg, comes.leg) or wait
    return wait


@inlined
def _is_senior(given: Given, senior: int, junior: int, junior_time: int) -> bool:
    """Whether the two trains run alike, and swapping them to put `senior` first never costs.

    Safe: where the junior would pass, the two can swap paths, which uses the track as before.
    """
    legs, terms = given.network.legs, given.terms
    if legs[senior].pattern != legs[junior].pattern or legs[senior].pattern < 0:
        return False
    if given.state[0].kind == COUNT:
        urgent = junior_time > terms[junior].limit or terms[junior].weight == 0
    else:
        urgent = terms[senior].limit <= terms[junior].limit
        urgent &= terms[senior].weight >= terms[junior].weight
        urgent &= terms[senior].due <= terms[junior].due
        urgent &= terms[junior].fine == 0 or junior_time > terms[junior].due
    earlier = (
        terms[senior].rank < terms[junior].rank and terms[senior].latest <= terms[junior].latest
    )
    if not (urgent and earlier):
        return False
    for leg in range(legs[senior].first, legs[senior].last + 1):
        if legs[leg].earliest > legs[leg - senior + junior].earliest:
            return False
    return True


@inlined
def _keep_orders(given: Given, active: Active, times: Row, orders: Records, cause: int) -> bool:
    """Delay legs until every order holds. A delay that comes back to `cause` is a deadlock.

    Safe: the orders then form a circle in which each leg waits for the one before. But a leg that
    is under way is off the time step, so rounding alone can put it back by less than a step.
    """
    deadlock, moved = times[cause] + given.network.step, True
    while moved:
        moved = False
        for at in range(len(orders) - 1, -1, -1):
            order = orders[at]
            time = times[order.first] + order.gap
            if time > times[order.second] and times[order.first] < NEVER:
                moved = _delay(given, active, times, order.second, time)
                if not moved or (cause != _NO_CAUSE and times[cause] >= deadlock):
                    return False
    return True


@inlined
def _delay(given: Given, active: Active, times: Row, column: int, time: int) -> bool:
    """Delay a column, unless it cannot wait, or what that upsets is too far back to be mended."""
    state = given.state[0]
    if time > NEVER // 2:
        return False
    if times[column] < state.now >> MOMENT_BITS:
        state.scope = WITH_PAST
        if state.look_back and times[column] < active.columns[column].since:
            return False
    _put_back(active, times, column, time)
    return True


@inlined
def _put_back(active: Active, times: Row, column: int, time: int) -> None:
    while time > times[column]:
        times[column] = time = on_step(time, active.columns[column].step)
        if active.columns[column].lag < 0:
            return
        time += active.columns[column].lag
        column += 1


@inlined
def skip_closures(given: Given, active: Active, times: Row) -> bool:
    """Return whether any time rose."""
    moved = False
    for at in range(len(times)):
        time = open_from(given.network, active.columns[at].leg, times[at])
        if time > times[at]:
            _put_back(active, times, at, time)
            moved = True
    return moved


@inlined
def drop_or_refuse(given: Given, active: Active, times: Row) -> bool:
    """Drop the trains that have nothing left to lose. Return whether every deadline still holds.

    Safe: such a train can run once the line is empty, and taking it away hinders nobody.
    """
    state = given.state[0]
    for train in active.trains[: state.trains]:
        column, time = active.columns[train.column], times[train.column]
        if column.latest < time < NEVER:
            return False
        if column.drop_after < time:
            _put_back(active, times, train.first, NEVER)
            times[train.first : train.column + 1] = NEVER
    return True
