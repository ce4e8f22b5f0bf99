"""The ways out of a conflict, and passing the delay on."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import inlined
from strsp2.solvers.costs import COUNT
from strsp2.solvers.line.network import GONE, gap, open_from
from strsp2.solvers.line.search.data import MOMENT_BITS, WITH_PAST, Brief, Frame, Row


@inlined
def take_choice(
    brief: Brief, frame: Frame, times: Row, fork: Records, members: Ints, orders: Records
) -> int:
    """Raise `times` for the fork's choice, and return how many orders are decided then.

    Return -1 if no timetable, or none that an optimum needs, is left.
    """
    works, count, cause, brief.state[0].scope = True, fork.orders, -1, fork.scope
    if fork.loop and fork.loose:
        works = _hold_back(brief, frame, times, fork, members)
    elif fork.loop:
        count, cause = _order_stays(brief, frame, times, fork, members, orders)
    else:
        cause, count = members[fork.choice], count + fork.members - 1
        works = _send_first(brief, frame, times, fork, members, orders)
    works = works and _keep_orders(brief, frame, times, orders[:count], cause)
    while works and brief.state[0].shut and skip_closures(brief, frame, times):
        works = _keep_orders(brief, frame, times, orders[:count], min(cause, -1))
    return count if works and settle(brief, frame, times) else -1


@inlined
def _send_first(
    brief: Brief, frame: Frame, times: Row, fork: Records, members: Ints, orders: Records
) -> bool:
    """Order the chosen member before all others. Return False if an optimum never needs that."""
    first, count = members[fork.choice], fork.orders
    leg = frame.slots[first].leg
    for second in members[: fork.members]:
        if second != first:
            other, order = frame.slots[second].leg, orders[count]
            if _is_senior(brief, other, leg, times[first]):
                return False
            order.first, order.second, order.gap = first, second, gap(brief.network, leg, other)
            count += 1
    return True


@inlined
def _hold_back(brief: Brief, frame: Frame, times: Row, fork: Records, members: Ints) -> bool:
    """The chosen member comes to the loop only when one of the others can have left it."""
    own, time = frame.stays[fork.scope, members[fork.choice]], GONE
    for at in range(fork.members):
        other = frame.stays[fork.scope, members[at]]
        if at != fork.choice:
            time = min(time, times[other.goes] + _wait_for(brief, frame, fork.loop, own, other))
    return _reach(brief, frame, times, own.comes, time)


@inlined
def _order_stays(
    brief: Brief, frame: Frame, times: Row, fork: Records, members: Ints, orders: Records
) -> tuple[int, int]:
    """One chosen member leaves the loop first, and before another chosen one comes to it.

    Return the number of orders then, and the slot that the new ones begin at.
    """
    last, step = divmod(fork.choice, fork.members - 1)
    first = step + (step >= last)
    leaver, count = frame.stays[fork.scope, members[first]], fork.orders
    for at in range(fork.members):
        stay, order = frame.stays[fork.scope, members[at]], orders[count]
        order.first, order.second, order.gap = leaver.goes, stay.goes, leaver.until - stay.until
        if at == last:
            order.second, order.gap = stay.comes, _wait_for(brief, frame, fork.loop, stay, leaver)
        count += at != first
    return count, leaver.goes


@inlined
def _wait_for(brief: Brief, frame: Frame, loop: int, own: Records, other: Records) -> int:
    """How long after the other's leaving a train can set off for the track that it frees."""
    legs, comes, goes = brief.network.legs, frame.slots[own.comes], frame.slots[other.goes]
    wait = other.until - own.after
    if legs[goes.leg].origin == legs[comes.leg].target == loop and goes.section == comes.section:
        # It leaves the way that ours comes, so on single track it must get through.
        return gap(brief.network, goes.leg, comes.leg) or wait
    return wait


@inlined
def _is_senior(brief: Brief, senior: int, junior: int, junior_time: int) -> bool:
    """Whether the two trains run alike, and swapping them to put `senior` first never costs."""
    legs, aims = brief.network.legs, brief.aims
    if legs[senior].pattern != legs[junior].pattern or legs[senior].pattern < 0:
        return False
    if brief.state[0].kind == COUNT:
        urgent = junior_time > aims[junior].limit or aims[junior].weight == 0
    else:
        urgent = aims[senior].limit <= aims[junior].limit
        urgent &= aims[senior].weight >= aims[junior].weight
    if (
        not urgent
        or aims[senior].rank > aims[junior].rank
        or aims[senior].latest > aims[junior].latest
    ):
        return False
    for leg in range(legs[senior].first, legs[senior].last + 1):
        if legs[leg].earliest > legs[leg - senior + junior].earliest:
            return False
    return True


@inlined
def _keep_orders(brief: Brief, frame: Frame, times: Row, orders: Records, cause: int) -> bool:
    """Raise the times until every order holds. A delay that comes back to `cause` is a deadlock."""
    began, moved = times[cause], True
    while moved:
        moved = False
        for at in range(len(orders) - 1, -1, -1):
            order = orders[at]
            time = times[order.first] + order.gap
            if time > times[order.second] and times[order.first] < GONE:
                moved = _reach(brief, frame, times, order.second, time)
                if not moved or (cause >= 0 and times[cause] > began):
                    return False
    return True


@inlined
def _reach(brief: Brief, frame: Frame, times: Row, slot: int, time: int) -> bool:
    """Raise a slot, unless the conflicts that this may cause lie too far back to be mended."""
    state = brief.state[0]
    if times[slot] < state.now >> MOMENT_BITS:
        state.scope = WITH_PAST
        if state.recall and times[slot] < frame.slots[slot].since:
            return False
    _raise(frame, times, slot, time)
    return True


@inlined
def _raise(frame: Frame, times: Row, slot: int, time: int) -> None:
    while time > times[slot]:
        times[slot] = min(time, GONE)
        if frame.slots[slot].lag < 0:
            return
        time += frame.slots[slot].lag
        slot += 1


@inlined
def skip_closures(brief: Brief, frame: Frame, times: Row) -> bool:
    """Return whether any time rose."""
    moved = False
    for at in range(len(times)):
        time = open_from(brief.network, frame.slots[at].leg, times[at])
        if time > times[at]:
            _raise(frame, times, at, time)
            moved = True
    return moved


@inlined
def settle(brief: Brief, frame: Frame, times: Row) -> bool:
    """Drop the trains that have nothing left to lose. Return whether every deadline still holds."""
    state = brief.state[0]
    for charge in frame.charges[: state.charges]:
        slot, time = frame.slots[charge.slot], times[charge.slot]
        if time > slot.latest:
            return False
        if slot.drop_after < time:
            _raise(frame, times, charge.first, GONE)
            times[charge.first : charge.slot + 1] = GONE
    return True
