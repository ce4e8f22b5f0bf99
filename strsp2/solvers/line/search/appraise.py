"""What a label costs, what it will cost at the least, and how promising it looks."""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import inlined
from strsp2.solvers.costs import COUNT, MAX
from strsp2.solvers.line.network import GONE, gap
from strsp2.solvers.line.search.data import WITHOUT_PAST, Brief, Frame, Row

WAITING, CONFLICTS, CROSSINGS = range(3)


@inlined
def charged(kind: int, charge: Records, time: int) -> int:
    if kind == COUNT:
        return charge.weight * (time > charge.limit)
    return charge.weight * max(0, time - charge.limit)


@inlined
def add_cost(kind: int, cost: int, more: int) -> int:
    return max(cost, more) if kind == MAX else cost + more


@inlined
def appraise(brief: Brief, frame: Frame, times: Row, retired: int) -> tuple[int, int]:
    """The cost and the bound: what the trains up to some rank cost, and the least for the rest."""
    state = brief.state[0]
    cost, bound = retired, add_cost(state.kind, retired, brief.ahead[state.finished_rank])
    for charge in frame.charges[: state.charges]:
        cost = add_cost(state.kind, cost, charged(state.kind, charge, times[charge.slot]))
        bound = max(bound, add_cost(state.kind, cost, charge.ahead))
    return cost, bound


@inlined
def cut(state: Records, bound: int) -> None:
    """After a cut, a pass that is after a bound has no use for labels that cannot lower it."""
    state.cut = min(state.cut, bound)
    if state.proving:
        state.best = min(state.best, state.cut)


@inlined
def key_of(brief: Brief, frame: Frame, times: Row, label: Records, crossings: int) -> float:
    """Labels are taken by rising key, and one that dominates another tends to have the lower."""
    state, prices = brief.state[0], brief.prices
    lateness = 0
    for at in range(len(times)):
        lateness += max(times[at], frame.forget[at]) - frame.forget[at]
    tie = 0.25 * lateness / (lateness + 1e6)
    if state.proving:
        return label.bound + 0.5 * label.cost / (label.bound + 1) + tie / (label.bound + 1)
    waiting = 0
    for charge in frame.charges[: state.charges]:
        time = times[charge.slot]
        if charge.settled <= time < GONE:
            waiting += max(1, charge.weight) * (time - charge.earliest)
    key = label.cost + prices[WAITING] * waiting + prices[CROSSINGS] * crossings + 1e-3 * tie
    return key + prices[CONFLICTS] * _conflicts_ahead(brief, frame, times)


@inlined
def _conflicts_ahead(brief: Brief, frame: Frame, times: Row) -> int:
    """The weighted waiting that the cheaper way out of each conflict in the frame would cause."""
    total = 0
    for own in frame.contenders[WITHOUT_PAST, : frame.counts[WITHOUT_PAST].contenders]:
        time, leg = times[own.slot], frame.slots[own.slot].leg
        if frame.forget[own.slot] <= time < GONE:
            for rival in frame.users[WITHOUT_PAST, own.rivals_from : own.rivals_to]:
                apart, other = times[rival] - time, frame.slots[rival].leg
                if (apart >= (rival <= own.slot)) & (apart < own.block):
                    theirs = max(0, gap(brief.network, leg, other) - apart)
                    ours = gap(brief.network, other, leg) + apart
                    weights = max(1, brief.aims[other].weight), max(1, brief.aims[leg].weight)
                    total += min(theirs * weights[0], ours * weights[1])
    return total


@inlined
def cost_with_guide(brief: Brief, frame: Frame, times: Row, retired: int) -> int:
    """What the frame's trains cost if the label goes on as the guide does; -1 if it is too late."""
    state = brief.state[0]
    for at in range(len(times)):
        if times[at] >= frame.forget[at] and times[at] > brief.guide[frame.slots[at].leg]:
            return -1
    cost = retired
    for charge in frame.charges[: state.charges]:
        time = times[charge.slot]
        if time >= charge.settled:
            time = brief.guide[frame.slots[charge.slot].leg]
        cost = add_cost(state.kind, cost, charged(state.kind, charge, time))
    return cost
