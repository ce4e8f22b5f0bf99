"""What the timetable of least waiting breaks, and a limit on which to branch to mend it."""

from strsp2.solvers.compiler import helper
from strsp2.solvers.pattern.state import State
from strsp2.solvers.pattern.task import NO_LIMIT, NONE, Task

# A place, which is a window or a station, and a limit: its first, second and most.
Branch = tuple[int, int, int, int]
# A limit that would mend a conflict, and by how much the times exceed it: 0 if there is none.
Remedy = tuple[int, int, int, int]


@helper
def choose_branch(task: Task, state: State) -> Branch:
    """The place is NONE if the times break nothing.

    A conflict comes first if its place has often failed, and if it is deep for the room that the
    matrix leaves.
    """
    chosen, highest = (NONE, 0, 0, 0), 0.0
    for place in range(len(state.failures)):
        if place < len(task.windows):
            first, second, most, excess = _nearer_window(task, state, place)
        else:
            first, second, most, excess = _room_in_station(task, state, place - len(task.windows))
        room = 1 + state.matrix[first, second] + state.matrix[second, first]
        urgency = (1.0 + state.failures[place]) * excess / room
        if urgency > highest:
            chosen, highest = (place, first, second, most), urgency
    return chosen


@helper
def _nearer_window(task: Task, state: State, index: int) -> Remedy:
    window = task.windows[index]
    apart = state.times[window.second] - state.times[window.first]
    above = (apart - window.low) % window.period - window.width
    below = window.period - window.width - above
    if above <= 0:
        return 0, 0, 0, 0
    if above <= below:
        return window.first, window.second, apart - above, above
    return window.second, window.first, -apart - below, below


@helper
def _room_in_station(task: Task, state: State, index: int) -> Remedy:
    """Of one train more than fit, one must leave before another comes: the pair nearest to that.

    Stays that overlap in pairs share an instant. So if the matrix lets no pair part, the station
    is overfull, and the limit is one that nothing keeps.
    """
    if not _find_crowd(task, state, index):
        return 0, 0, 0, 0
    nearest, least = (0, 0, -1, NO_LIMIT), NO_LIMIT
    size = task.stations[index].tracks + 1
    for i in range(size):
        for j in range(size):
            going, coming = task.stays[state.crowd[i, 0]], task.stays[state.crowd[j, 0]]
            most = coming.comes_after + state.crowd[j, 1] - going.leaves_after - state.crowd[i, 1]
            excess = state.times[going.leaves] - state.times[coming.comes] - most
            if excess < least and most + state.matrix[going.leaves, coming.comes] >= 0:
                nearest, least = (coming.comes, going.leaves, most, excess), excess
    return nearest


@helper
def _find_crowd(task: Task, state: State, index: int) -> bool:
    """Whether a train comes to a full station. If so, `state.crowd` has it and those there."""
    station, times = task.stations[index], state.times
    for arriving in range(station.start, station.stop):
        first = times[task.stays[arriving].comes] + task.stays[arriving].comes_after
        for time in range(first, first + station.period, task.stays[arriving].period):
            there = 0
            for other in range(station.start, station.stop):
                stay = task.stays[other]
                comes = times[stay.comes] + stay.comes_after
                shift = (time - comes) // stay.period * stay.period
                while times[stay.leaves] + stay.leaves_after + shift > time:
                    state.crowd[there, 0], state.crowd[there, 1] = other, shift
                    there += 1
                    if there > station.tracks:
                        return True
                    shift -= stay.period
    return False
