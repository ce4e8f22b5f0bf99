"""Looking ahead: what the crossings still to come must cost, for a sum of delays.

Where two opposing trains want one section, either waits for the other. The cheaper of the two
ways is a bound on what the pair will cost, and the bounds of disjoint pairs add up.
"""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.costs import SUM
from strsp2.solvers.line.network import GONE
from strsp2.solvers.line.search.appraise import charged
from strsp2.solvers.line.search.data import Brief, Frame, Row

# With fewer leaves, preparing costs more than looking ahead saves.
_WORTHWHILE = 32


@helper
def list_ways(brief: Brief, frame: Frame) -> None:
    """For each of the frame's first trains by rank, tabulate its way by section."""
    state, network = brief.state[0], brief.network
    state.ways = 0
    if state.kind != SUM or state.leaves < _WORTHWHILE or len(network.sections) == 1:
        return
    for number in range(state.charges):
        charge = frame.charges[number]
        first = charge.first
        while first <= charge.slot and frame.slots[first].high < frame.forget[first]:
            first += 1
        if first > charge.slot or state.ways == len(frame.ways):
            continue
        way, last = frame.ways[state.ways], network.legs[frame.slots[charge.slot].leg]
        ends = frame.slots[first].section, network.legs[last.last].section
        way.charge, way.first, way.low, way.high = number, first, min(ends), max(ends) + 1
        way.outward = last.origin < last.target
        for at in range(frame.slots[first].leg, last.last + 1):
            leg = network.legs[at]
            passage = frame.passages[state.ways, leg.section]
            passage.earliest, passage.onward = leg.earliest, leg.elapsed - last.elapsed
            passage.block = leg.duration + network.clearance + network.crossing
            passage.limit = GONE if network.sections[leg.section].double else brief.aims[at].limit
        state.ways += 1


@inlined
def look_ahead(brief: Brief, frame: Frame, times: Row, label: Records) -> int:
    """Raise the label's bound by pairing trains off, and return the cost of all its crossings."""
    state, cost, paired, total, count = brief.state[0], label.retired, 0, 0, 0
    for number in range(state.charges if state.ways else 0):
        charge = frame.charges[number]
        cost += charged(SUM, charge, times[charge.slot])
        if count < state.ways and frame.ways[count].charge == number:
            _time_way(frame, times, count)
            gain, crossings = _pair_off(frame, count)
            paired, total, count = paired + gain, total + crossings, count + 1
        label.bound = max(label.bound, cost + paired + charge.ahead)
    return total


@inlined
def _time_way(frame: Frame, times: Row, number: int) -> None:
    way, passages = frame.ways[number], frame.passages[number]
    charge = frame.charges[way.charge]
    way.weight, way.late = charge.weight, max(0, times[charge.slot] - charge.limit)
    for passage in passages[way.low : way.high]:
        passage.time = max(passage.earliest, times[charge.slot] + passage.onward)
    for at in range(way.first, charge.slot + 1):
        passages[frame.slots[at].section].time = (
            times[at] if times[at] >= frame.forget[at] else -GONE
        )


@inlined
def _pair_off(frame: Frame, number: int) -> tuple[int, int]:
    """Give a train the partner among those before it that adds most, parting that from its own.

    Return what this adds, and the cost of all its crossings with them.
    """
    own, gain, total = frame.ways[number], 0, 0
    own.partner, own.value = -1, 0
    for at in range(number):
        other = frame.ways[at]
        if other.outward != own.outward:
            value = _crossing(frame, number, at)
            total += value
            if value - other.value > gain:
                gain, own.partner, own.value = value - other.value, at, value
    if own.partner >= 0:
        other = frame.ways[own.partner]
        if other.partner >= 0:
            frame.ways[other.partner].partner, frame.ways[other.partner].value = -1, 0
        other.partner, other.value = number, own.value
    return gain, total


@inlined
def _crossing(frame: Frame, one: int, other: int) -> int:
    a, b, most = frame.ways[one], frame.ways[other], 0
    for section in range(max(a.low, b.low), min(a.high, b.high)):
        ours, theirs = frame.passages[one, section], frame.passages[other, section]
        we_wait = a.weight * (theirs.time + theirs.block - ours.limit - a.late)
        they_wait = b.weight * (ours.time + ours.block - theirs.limit - b.late)
        most = max(most, min(we_wait, they_wait))
    return most
