"""Laying out a step: which legs are active, who may meet whom, and what is forgotten."""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.network import ARRIVAL, NEVER, section_beyond
from strsp2.solvers.line.search.conflicts import list_loops, list_rivals, loop_since
from strsp2.solvers.line.search.data import MOMENT_BITS, Active, Given
from strsp2.solvers.line.search.stops import list_entries, list_holds

# The longest step, in seconds.
LONGEST_STEP = 300


@helper
def lay_out(given: Given, active: Active) -> None:
    """Replace what is active by what is so in the step that begins now."""
    state = given.state[0]
    now = state.now >> MOMENT_BITS
    state.horizon = now + (NEVER // 2 if state.depth_first else LONGEST_STEP)
    _set_since(given, active, now, now - state.look_back)
    while state.admitted < len(active.sets):
        if active.sets[state.admitted].entry >= state.horizon:
            break
        active.sets[state.sets] = active.sets[state.admitted]
        state.admitted += 1
        state.sets += 1
    state.columns = state.trains = state.retiring = state.shut = count = 0
    for at in range(state.sets):
        train_set = active.sets[at]
        _give_columns(given, active, train_set)
        if train_set.low < train_set.end:
            active.sets[count] = train_set
            count += 1
    state.sets = count
    _list_trains(given, active)
    state.finished_rank = set_bounds_ahead(given, active, now)
    has_stop_rules = given.network.has_stop_rules
    if has_stop_rules:
        list_holds(given, active)
        list_entries(given, active)
    for scope in range(2 if state.look_back or len(given.watches) or has_stop_rules else 1):
        list_rivals(given, active, scope)
        list_loops(given, active, scope)


@helper
def set_forgetting(given: Given, active: Active, now: int) -> None:
    """Say what dominance may ignore once every conflict before `now` has been settled."""
    state, settled = given.state[0], NEVER
    _set_since(given, active, now, now)
    for at in range(state.columns):
        column = active.columns[at]
        active.forget[at] = _fades_at(given, active, column.leg)
        active.low[at] = settled = min(settled, active.forget[at])
        settled = settled + column.lag if column.lag >= 0 else NEVER
    for train in active.trains[: state.trains]:
        leg = given.network.legs[active.columns[train.column].leg]
        # A train that keeps its track after it has arrived may yet have to arrive later.
        keeps_track = leg.keeps and given.network.tracks[leg.target]
        is_last = active.columns[train.column].leg == leg.last
        train.settled = -NEVER if is_last and keeps_track else active.low[train.column]


@helper
def set_bounds_ahead(given: Given, active: Active, now: int) -> int:
    """Give each train the bound for the trains after it, and return `finished_rank` as of `now`.

    Dominance sets the costs of finished trains off against each other. So these must all be
    counted as they are in the label, and none of them within a bound for the rest of the day.
    """
    state, legs = given.state[0], given.network.legs
    finished = state.finished_rank
    for train in active.retiring[: state.retiring]:
        finished = max(finished, train.rank + 1)
    for train in active.trains[: state.trains]:
        column = active.columns[train.column]
        if column.leg == legs[column.leg].last and column.low < now:
            finished = max(finished, train.rank + 1)
    for train in active.trains[: state.trains]:
        train.ahead = given.ahead[max(train.rank + 1, finished)]
    return finished


@inlined
def _set_since(given: Given, active: Active, now: int, since: int) -> None:
    """By section, the time before which its conflicts are not looked at. It never falls."""
    active.since[:-1] = since
    active.since[-1] = -NEVER  # It stands for the section beyond either end.
    for memory in given.memories:
        if memory.until > now:
            active.since[memory.section] = min(active.since[memory.section], memory.since)


@inlined
def _fades_at(given: Given, active: Active, number: int) -> int:
    """A departure before this is part of no conflict that is still looked at."""
    network = given.network
    leg = network.legs[number]
    fades = active.since[leg.section]
    if network.tracks[leg.origin]:
        fades = min(fades, loop_since(active, leg.origin) - network.track_margin + 1)
    if network.tracks[leg.target] and not leg.keeps:
        fades = min(fades, loop_since(active, leg.target) - leg.duration - network.track_margin + 1)
    if leg.entry_until:
        beyond = section_beyond(leg)
        soonest = active.since[beyond] + network.sections[beyond].shortest
        fades = min(fades, soonest - leg.entry_until + 1)
    if leg.least_hold:
        before = network.legs[number - 1]
        fades = min(fades, active.since[before.section] + before.lag)
    return fades


@inlined
def _give_columns(given: Given, active: Active, train_set: Records) -> None:
    """Give columns to the legs that have not faded in every label, and to those that come near."""
    state, legs = given.state[0], given.network.legs
    shift, first = train_set.at - train_set.low, train_set.low
    most = train_set.high - (train_set.high < train_set.end)  # The next leg's time follows from it.
    while first < most and active.high[first + shift] < _fades_at(given, active, first):
        first += 1
    if train_set.low < first < train_set.end and legs[first].start == ARRIVAL:
        # The leg before says when its stay in the loop or its hold begins.
        first -= given.network.tracks[legs[first].origin] > 0 or legs[first].least_hold > 0
    for leg in range(train_set.low, first):
        if leg == legs[leg].last:
            _fill_train(given, active.retiring[state.retiring], leg, leg + shift)
            state.retiring += 1
    train_set.low, train_set.at, leg, before = first, state.columns, first, -NEVER
    while leg < train_set.end:
        column = active.columns[state.columns]
        if leg < train_set.high:
            column.source = leg + shift
            column.low, column.high = active.low[column.source], active.high[column.source]
        else:
            column.source, column.high = -1, NEVER
            column.low = max(legs[leg].earliest, before + legs[leg - 1].lag)
            if min(before, column.low - given.terms[leg].lead) >= state.horizon:
                break
        _fill_column(given, active, column, leg)
        state.columns += 1
        leg, before = leg + 1, column.low
    train_set.high = leg
    if leg > first:
        active.columns[state.columns - 1].lag = -1


@inlined
def _fill_column(given: Given, active: Active, column: Records, number: int) -> None:
    network, leg_terms = given.network, given.terms[number]
    leg = network.legs[number]
    section = network.sections[leg.section]
    column.leg, column.lag, column.section, column.step = number, leg.lag, leg.section, leg.step
    column.earliest, column.latest, column.drop_after = (
        leg.earliest,
        leg_terms.latest,
        leg_terms.drop_after,
    )
    column.reach = leg.until + section.lead + 1
    if section.under_way:
        column.reach = NEVER  # It is in the way of a leg that must go first, however late that is.
    column.since = active.since[leg.section]
    if leg.barred_from < leg.barred_to:
        given.state[0].shut |= column.low < network.barred[leg.barred_to - 1].until


@inlined
def _fill_train(given: Given, train: Records, number: int, column: int) -> None:
    leg, leg_terms = given.network.legs[number], given.terms[number]
    train.column, train.earliest = column, leg.earliest
    train.limit, train.weight, train.rank = leg_terms.limit, leg_terms.weight, leg_terms.rank
    train.due, train.fine = leg_terms.due, leg_terms.fine
    train.optional = leg_terms.drop_after < NEVER and given.network.legs[leg.last].lag < 0


@helper
def _list_trains(given: Given, active: Active) -> None:
    """In order of rank."""
    state, first = given.state[0], 0
    for at in range(state.columns):
        column = active.columns[at]
        if column.leg != given.network.legs[column.leg].last and column.lag >= 0:
            continue
        place, rank = state.trains, given.terms[column.leg].rank
        while place and active.trains[place - 1].rank > rank:
            active.trains[place] = active.trains[place - 1]
            place -= 1
        _fill_train(given, active.trains[place], column.leg, at)
        active.trains[place].first, first = first, at + 1
        state.trains += 1
