"""The ways out of a conflict, and passing the delay on."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import inlined
from strsp2.solvers.costs import COUNT
from strsp2.solvers.line.network import GONE, gap, open_from
from strsp2.solvers.line.search.data import Brief, Frame, Row


@inlined
def choices(fork: Records) -> int:
    """On a section any member may go first. In a loop any may leave before any other comes."""
    return fork.members * (fork.members - 1) if fork.loop else fork.members


@inlined
def decide(
    brief: Brief, frame: Frame, times: Row, fork: Records, members: Ints, orders: Records
) -> int:
    """Add the orders of the fork's choice to those before it, and return the new count.

    Return 0 if an optimum never needs this choice.
    """
    count = fork.orders
    if fork.loop:
        leaver, comer = divmod(fork.choice, fork.members - 1)
        goes, comes = frame.stays[members[leaver]], frame.stays[members[comer + (comer >= leaver)]]
        order = orders[count]
        order.first, order.second, order.gap = goes.goes, comes.comes, goes.until - comes.after
        return count + 1
    first = members[fork.choice]
    leg = frame.slots[first].leg
    for second in members[: fork.members]:
        if second != first:
            other = frame.slots[second].leg
            if _is_senior(brief, other, leg, times[first]):
                return 0
            order = orders[count]
            order.first, order.second, order.gap = first, second, gap(brief.network, leg, other)
            count += 1
    return count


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
def pass_on(brief: Brief, frame: Frame, times: Row, orders: Records) -> bool:
    """Raise the times until every order holds. Return False if no timetable can keep them all.

    A delay that comes back to the cause of the last order is a deadlock. Closures come second,
    as a jump over one can bring a delay back once without that.
    """
    cause = orders[len(orders) - 1].first
    while True:
        if not _keep_orders(brief, frame, times, orders, cause):
            return False
        if not (brief.state[0].shut and skip_closures(brief, frame, times)):
            return settle(brief, frame, times)
        cause = -1


@inlined
def _keep_orders(brief: Brief, frame: Frame, times: Row, orders: Records, cause: int) -> bool:
    began, moved = times[cause], True
    while moved:
        moved = False
        for at in range(len(orders) - 1, -1, -1):
            order = orders[at]
            time = times[order.first] + order.gap
            if time > times[order.second] and times[order.first] < GONE:
                if brief.state[0].recall and times[order.second] < frame.slots[order.second].since:
                    return False
                _raise(frame, times, order.second, time)
                moved = len(orders) > 1
                if cause >= 0 and times[cause] > began:
                    return False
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
