"""What a label costs, what it will cost at the least, and how promising it looks."""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import inlined
from strsp2.solvers.costs import COUNT, MAX
from strsp2.solvers.line.network import NEVER, gap
from strsp2.solvers.line.search.data import WITHOUT_PAST, Active, Given, Row

WAITING, CONFLICTS, CROSSINGS = range(3)


@inlined
def cost_of(kind: int, train: Records, time: int) -> int:
    if kind == COUNT:
        return train.weight * (time > train.limit)
    lateness = (time > train.due) * (train.fine + time - train.due)
    return train.weight * max(0, time - train.limit) + lateness


@inlined
def add_cost(kind: int, cost: int, more: int) -> int:
    return max(cost, more) if kind == MAX else cost + more


@inlined
def appraise(given: Given, active: Active, times: Row, retired: int) -> tuple[int, int]:
    """The cost and the bound: what the trains up to some rank cost, and the least for the rest.

    Safe: taking trains away never makes the others dearer, so the bounds of two groups add up.
    """
    state = given.state[0]
    cost, bound = retired, add_cost(state.kind, retired, given.ahead[state.finished_rank])
    for train in active.trains[: state.trains]:
        cost = add_cost(state.kind, cost, cost_of(state.kind, train, times[train.column]))
        bound = max(bound, add_cost(state.kind, cost, train.ahead))
    return cost, bound


@inlined
def cut(state: Records, bound: int) -> None:
    """After a cut, a pass that is after a bound has no use for labels that cannot lower it."""
    state.cut = min(state.cut, bound)
    if state.proving:
        state.best = min(state.best, state.cut)


@inlined
def key_of(given: Given, active: Active, times: Row, label: Records, crossings: int) -> float:
    """Labels are taken by rising key, and one that dominates another tends to have the lower."""
    state, prices = given.state[0], given.prices
    lateness = 0
    for at in range(len(times)):
        lateness += max(times[at], active.forget[at]) - active.forget[at]
    tie = 0.25 * lateness / (lateness + 1e6)
    if state.proving:
        return label.bound + 0.5 * label.cost / (label.bound + 1) + tie / (label.bound + 1)
    waiting = 0
    for train in active.trains[: state.trains]:
        time = times[train.column]
        if train.settled <= time < NEVER:
            waiting += max(1, train.weight) * (time - train.earliest)
    key = label.cost + prices[WAITING] * waiting + prices[CROSSINGS] * crossings + 1e-3 * tie
    return key + prices[CONFLICTS] * _conflicts_ahead(given, active, times)


@inlined
def _conflicts_ahead(given: Given, active: Active, times: Row) -> int:
    """The weighted waiting that the cheaper way out of each conflict in the step would cause."""
    total = 0
    for own in active.contenders[WITHOUT_PAST, : active.counts[WITHOUT_PAST].contenders]:
        time, leg = times[own.column], active.columns[own.column].leg
        if active.forget[own.column] <= time < NEVER:
            for rival in active.users[WITHOUT_PAST, own.rivals_from : own.rivals_to]:
                apart, other = times[rival] - time, active.columns[rival].leg
                is_later = (apart > 0) | ((apart == 0) & (rival > own.column))
                if is_later & (apart < own.reach):
                    theirs = max(0, gap(given.network, leg, other) - apart)
                    ours = gap(given.network, other, leg) + apart
                    weights = max(1, given.terms[other].weight), max(1, given.terms[leg].weight)
                    total += min(theirs * weights[0], ours * weights[1])
    return total


@inlined
def cost_with_guide(given: Given, active: Active, times: Row, retired: int) -> int:
    """What the active trains cost if the label goes on as the guide does; -1 if it is too late."""
    state = given.state[0]
    for at in range(len(times)):
        if times[at] >= active.forget[at] and times[at] > given.guide[active.columns[at].leg]:
            return -1
    cost = retired
    for train in active.trains[: state.trains]:
        time = times[train.column]
        if time >= train.settled:
            time = given.guide[active.columns[train.column].leg]
        cost = add_cost(state.kind, cost, cost_of(state.kind, train, time))
    return cost
