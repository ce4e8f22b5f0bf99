"""Two kinds of conflict at a loop: a hold too short to stop for, and entries too close together.

Both can be settled by delaying a leg that has left already. So each is looked at only while a leg
of it is still looked at in its own section, and `active.py` has dominance compare the other leg.
"""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.search.data import AT_ENTRY, MOMENT_BITS, SHORT_HOLD, Active, Given, Row


@helper
def list_holds(given: Given, active: Active) -> None:
    """A pass that is after a timetable looks at all, as it must not let one slip through."""
    state = given.state[0]
    state.holds = 0
    for at in range(1, state.columns):
        before, hold = active.columns[at - 1], active.holds[state.holds]
        hold.least = given.network.legs[active.columns[at].leg].least_hold
        hold.column, hold.lag, hold.section = at, before.lag, before.section
        hold.since = -NEVER if state.look_back else before.since
        state.holds += hold.least > 0 and before.lag >= 0


@helper
def list_entries(given: Given, active: Active) -> None:
    state = given.state[0]
    state.entries, active.sides[:] = 0, -1
    for at in range(state.columns):
        column, entry = active.columns[at], active.entries[state.entries]
        leg = given.network.legs[column.leg]
        if leg.entry_until:
            entry.column, entry.since, entry.section = at, column.since, column.section
            entry.arrives, entry.until = leg.duration, leg.entry_until
            side = 2 * leg.target + (leg.origin < leg.target)
            entry.beside, entry.opposite = active.sides[side], active.sides[side ^ 1]
            active.sides[side] = state.entries
            state.entries += 1


@inlined
def short_hold(
    given: Given, active: Active, times: Row, moment: int, conflict: Records, members: Ints
) -> int:
    """If one must be seen to before `moment`, fill in `conflict`. Return the earlier moment.

    That is when the train sets off for the loop. A train that is too long for it has only one way
    out, so that is taken at once.
    """
    state = given.state[0]
    for hold in active.holds[: state.holds]:
        sets_off = times[hold.column - 1]
        if 0 < times[hold.column] - sets_off - hold.lag < hold.least and sets_off >= hold.since:
            due = _due(state, sets_off, hold.section)
            if hold.least == NEVER:
                due = min(due, state.now) - 1
            if due < moment:
                moment, conflict.kind, conflict.members = due, SHORT_HOLD, 2
                members[0], members[1] = hold.column, hold.column - 1
    return moment


@inlined
def close_entries(
    given: Given, active: Active, times: Row, moment: int, conflict: Records, members: Ints
) -> int:
    """The same for two entries, which are seen to when the first of the trains sets off."""
    for own in active.entries[: given.state[0].entries]:
        ours, at = times[own.column], own.opposite
        while at >= 0:
            other = active.entries[at]
            theirs, at = times[other.column], other.beside
            clash = ours + own.arrives < theirs + other.until
            if clash and theirs + other.arrives < ours + own.until:
                due = _due(given.state[0], min(ours, theirs), own.section)
                if due < moment and (ours >= own.since or theirs >= other.since):
                    moment, conflict.kind, conflict.members = due, AT_ENTRY, 2
                    members[0], members[1] = own.column, other.column
    return moment


@inlined
def _due(state: Records, time: int, section: int) -> int:
    """The moment at which to see to such a conflict. Where one step takes the whole day, that is
    after all others: they cost more, and settling them often settles this one too."""
    if state.depth_first and time < NEVER:
        return (state.horizon << MOMENT_BITS) - 1
    return (time << MOMENT_BITS) + section
