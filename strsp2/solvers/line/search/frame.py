"""Laying out a step's frame: which legs are in play, who may meet whom, and what is forgotten."""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.network import GONE
from strsp2.solvers.line.search.data import MOMENT_BITS, Brief, Frame
from strsp2.solvers.line.search.meetings import list_crowds, list_rivals, loop_horizon

# The longest step, in seconds.
LONGEST_STEP = 300


@helper
def lay_out(brief: Brief, frame: Frame) -> None:
    """Replace the frame by that of the step which begins now."""
    state = brief.state[0]
    now = state.now >> MOMENT_BITS
    state.horizon = now + (GONE // 2 if state.whole else LONGEST_STEP)
    _set_horizons(brief, frame, now, state.recall)
    while state.admitted < len(frame.vehicles):
        if frame.vehicles[state.admitted].entry >= state.horizon:
            break
        frame.vehicles[state.active] = frame.vehicles[state.admitted]
        state.admitted += 1
        state.active += 1
    state.slots = state.charges = state.retiring = state.shut = active = 0
    for at in range(state.active):
        vehicle = frame.vehicles[at]
        _carry_over(brief, frame, vehicle)
        if vehicle.low < vehicle.end:
            frame.vehicles[active] = vehicle
            active += 1
    state.active = active
    _list_charges(brief, frame, now)
    for scope in range(2 if state.recall or len(brief.watches) else 1):
        list_rivals(brief, frame, scope)
        list_crowds(brief, frame, scope)


@helper
def set_forgetting(brief: Brief, frame: Frame, now: int) -> None:
    """Say what dominance may ignore once every conflict before `now` has been settled."""
    state, settled = brief.state[0], GONE
    _set_horizons(brief, frame, now, 0 * now)
    for at in range(state.slots):
        slot = frame.slots[at]
        frame.forget[at] = _fades_at(brief, frame, slot.leg)
        frame.low[at] = settled = min(settled, frame.forget[at])
        settled = settled + slot.lag if slot.lag >= 0 else GONE
    for charge in frame.charges[: state.charges]:
        charge.settled = frame.low[charge.slot]


@inlined
def _set_horizons(brief: Brief, frame: Frame, now: int, recall: int) -> None:
    """By section, the time before which its conflicts are not looked at. It never falls."""
    for section in range(len(frame.horizons)):
        frame.horizons[section] = now - recall
    for memory in brief.memories:
        if memory.until > now:
            frame.horizons[memory.section] = min(frame.horizons[memory.section], memory.since)


@inlined
def _fades_at(brief: Brief, frame: Frame, number: int) -> int:
    """A departure before this holds up no other train any more."""
    network = brief.network
    leg = network.legs[number]
    fades = frame.horizons[leg.section]
    if network.tracks[leg.origin]:
        fades = min(fades, loop_horizon(frame, leg.origin) - network.hold + 1)
    if network.tracks[leg.target] and number == leg.last:
        fades = min(fades, loop_horizon(frame, leg.target) - leg.duration - network.hold + 1)
    return fades


@inlined
def _carry_over(brief: Brief, frame: Frame, vehicle: Records) -> None:
    """Give slots to the legs that have not faded in every label, and to those that come near."""
    state, legs = brief.state[0], brief.network.legs
    shift, first = vehicle.at - vehicle.low, vehicle.low
    stays = vehicle.high - (vehicle.high < vehicle.end)  # The next leg's time follows from it.
    while first < stays and frame.high[first + shift] < _fades_at(brief, frame, first):
        first += 1
    if vehicle.low < first < vehicle.end and first != legs[first].first:
        first -= brief.network.tracks[legs[first].origin] > 0  # Its stay there has a beginning.
    for leg in range(vehicle.low, first):
        if leg == legs[leg].last:
            _fill_charge(brief, frame.retiring[state.retiring], leg, leg + shift)
            state.retiring += 1
    vehicle.low, vehicle.at, leg, before = first, state.slots, first, -GONE
    while leg < vehicle.end:
        slot = frame.slots[state.slots]
        if leg < vehicle.high:
            slot.source, slot.low, slot.high = (
                leg + shift,
                frame.low[leg + shift],
                frame.high[leg + shift],
            )
        else:
            slot.source, slot.high = -1, GONE
            slot.low = max(legs[leg].earliest, before + legs[leg - 1].lag)
            if min(before, slot.low - brief.aims[leg].lead) >= state.horizon:
                break
        _fill_slot(brief, frame, slot, leg)
        state.slots += 1
        leg, before = leg + 1, slot.low
    vehicle.high = leg
    if leg > first:
        frame.slots[state.slots - 1].lag = -1


@inlined
def _fill_slot(brief: Brief, frame: Frame, slot: Records, number: int) -> None:
    network, aim = brief.network, brief.aims[number]
    leg = network.legs[number]
    slot.leg, slot.lag, slot.earliest, slot.section = number, leg.lag, leg.earliest, leg.section
    slot.latest, slot.drop_after = aim.latest, aim.drop_after
    slot.block = leg.duration + network.clearance + network.crossing + 1
    slot.since = frame.horizons[leg.section]
    section = network.sections[leg.section]
    for at in range(section.closures_from, section.closures_to):
        brief.state[0].shut |= slot.low < network.closures[at].end


@inlined
def _fill_charge(brief: Brief, charge: Records, number: int, slot: int) -> None:
    leg, aim = brief.network.legs[number], brief.aims[number]
    charge.slot, charge.earliest = slot, leg.earliest
    charge.limit, charge.weight, charge.rank = aim.limit, aim.weight, aim.rank
    charge.optional = aim.drop_after < GONE and brief.network.legs[leg.last].lag < 0


@helper
def _list_charges(brief: Brief, frame: Frame, now: int) -> None:
    """A charge a train, by rank."""
    state, first = brief.state[0], 0
    for at in range(state.slots):
        slot = frame.slots[at]
        ends = slot.leg == brief.network.legs[slot.leg].last
        if not ends and slot.lag >= 0:
            continue
        place, rank = state.charges, brief.aims[slot.leg].rank
        while place and frame.charges[place - 1].rank > rank:
            frame.charges[place] = frame.charges[place - 1]
            place -= 1
        _fill_charge(brief, frame.charges[place], slot.leg, at)
        frame.charges[place].first, first = first, at + 1
        state.charges += 1
        if ends and slot.low < now:
            state.finished_rank = max(state.finished_rank, rank + 1)
    for charge in frame.retiring[: state.retiring]:
        state.finished_rank = max(state.finished_rank, charge.rank + 1)
    for charge in frame.charges[: state.charges]:
        charge.ahead = brief.ahead[max(charge.rank + 1, state.finished_rank)]
