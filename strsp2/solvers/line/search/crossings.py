"""Looking ahead: what the crossings still to come must cost, for a sum of delays.

Where two opposing trains want one section, either waits for the other. The cheaper of the two
ways is a bound on what the pair will cost, and the bounds of disjoint pairs add up.
"""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.costs import SUM
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.search.appraise import cost_of
from strsp2.solvers.line.search.data import Active, Given, Row


@helper
def list_paths(given: Given, active: Active) -> None:
    """For each of the first active trains by rank, tabulate its path by section."""
    state, network = given.state[0], given.network
    state.paths = 0
    if state.kind != SUM or state.children <= state.few or len(network.sections) == 1:
        return
    for number in range(state.trains):
        train = active.trains[number]
        first = train.first
        while first <= train.column and active.columns[first].high < active.forget[first]:
            first += 1
        if first > train.column or state.paths == len(active.paths):
            continue
        path, last = active.paths[state.paths], network.legs[active.columns[train.column].leg]
        ends = active.columns[first].section, network.legs[last.last].section
        path.train, path.first, path.low, path.high = number, first, min(ends), max(ends) + 1
        path.outward = last.origin < last.target
        for at in range(active.columns[first].leg, last.last + 1):
            leg = network.legs[at]
            passage = active.passages[state.paths, leg.section]
            passage.earliest, passage.onward = leg.earliest, leg.elapsed - last.elapsed
            passage.lead, passage.until = leg.lead, leg.until
            passage.limit = NEVER if network.sections[leg.section].double else given.terms[at].limit
        state.paths += 1


@inlined
def look_ahead(given: Given, active: Active, times: Row, label: Records) -> int:
    """Raise the label's bound by pairing trains off, and return the cost of all its crossings."""
    state, cost, paired, total, count = given.state[0], label.retired, 0, 0, 0
    for number in range(state.trains if state.paths else 0):
        train = active.trains[number]
        cost += cost_of(SUM, train, times[train.column])
        if count < state.paths and active.paths[count].train == number:
            _time_path(active, times, count)
            gain, crossings = _pair_off(active, count)
            paired, total, count = paired + gain, total + crossings, count + 1
        label.bound = max(label.bound, cost + paired + train.ahead)
    return total


@inlined
def _time_path(active: Active, times: Row, number: int) -> None:
    path, passages = active.paths[number], active.passages[number]
    train = active.trains[path.train]
    path.weight, path.late = train.weight, max(0, times[train.column] - train.limit)
    for passage in passages[path.low : path.high]:
        passage.time = max(passage.earliest, times[train.column] + passage.onward)
    for at in range(path.first, train.column + 1):
        passages[active.columns[at].section].time = (
            times[at] if times[at] >= active.forget[at] else -NEVER
        )


@inlined
def _pair_off(active: Active, number: int) -> tuple[int, int]:
    """Give a train the partner among those before it that adds most, parting that from its own.

    Return what this adds, and the cost of all its crossings with them.
    """
    own, gain, total = active.paths[number], 0, 0
    own.partner, own.value = -1, 0
    for at in range(number):
        other = active.paths[at]
        if other.outward != own.outward:
            value = _crossing(active, number, at)
            total += value
            if value - other.value > gain:
                gain, own.partner, own.value = value - other.value, at, value
    if own.partner >= 0:
        other = active.paths[own.partner]
        if other.partner >= 0:
            active.paths[other.partner].partner, active.paths[other.partner].value = -1, 0
        other.partner, other.value = number, own.value
    return gain, total


@inlined
def _crossing(active: Active, one: int, other: int) -> int:
    a, b, most = active.paths[one], active.paths[other], 0
    for section in range(max(a.low, b.low), min(a.high, b.high)):
        ours, theirs = active.passages[one, section], active.passages[other, section]
        we_wait = a.weight * (theirs.time + theirs.until + ours.lead - ours.limit - a.late)
        they_wait = b.weight * (ours.time + ours.until + theirs.lead - theirs.limit - b.late)
        most = max(most, min(we_wait, they_wait))
    return most
