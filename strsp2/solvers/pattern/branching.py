"""Branch and bound on the differences between times."""

from strsp2.solvers.compiler import helper, kernel
from strsp2.solvers.pattern.conflicts import Branch, choose_branch
from strsp2.solvers.pattern.state import State
from strsp2.solvers.pattern.task import NONE, Limit, Task
from strsp2.solvers.pattern.waiting import least_waiting, set_times

FOUND, EXHAUSTED, PAUSED, TRAIL_FULL = range(4)


@kernel
def branch_and_bound(task: Task, state: State) -> int:
    """Go on until `state.times` is a pattern that waits no longer than the cursor allows.

    Each step puts one limit into the matrix: one that is implied, or else one that is chosen.
    """
    cursor, matrix = state.cursor[0], state.matrix
    while cursor.steps_left > 0:
        if cursor.trail_length + matrix.size >= len(state.trail):
            return TRAIL_FULL
        cursor.steps_left -= 1
        place, first, second, most = _implied_limit(task, state)
        if place == NONE:
            set_times(task, state)
            place, first, second, most = choose_branch(task, state)
            if place == NONE:
                return FOUND  # The times wait least under the matrix, so nothing below is better.
            if most + matrix[second, first] >= 0:
                _push(state, first, second, most)
                state.trail[cursor.trail_length - 1].is_choice = 1
                cursor.choices += 1
        cursor.place = place
        while most + matrix[second, first] < 0:
            state.failures[place] += 1
            if not cursor.choices:
                return EXHAUSTED
            first, second, most = _deny_last_choice(state)
        _tighten(state, first, second, most)
    return PAUSED


@helper
def _implied_limit(task: Task, state: State) -> Branch:
    """A limit that the matrix lacks, though every pattern of use keeps it. Else a place of NONE."""
    cursor, matrix = state.cursor[0], state.matrix
    if cursor.limits_left:
        cursor.limits_left -= 1
        limit = state.limits[cursor.limits_left]
        return cursor.place, limit.first, limit.second, limit.most
    for _ in range(len(task.windows)):
        window = task.windows[cursor.window]
        first, second, high = window.first, window.second, window.low + window.width
        # No pattern has a difference between two windows, so a bound there moves into the nearer.
        above = (matrix[first, second] - window.low) % window.period - window.width
        if above > 0:
            return cursor.window, first, second, matrix[first, second] - above
        below = (matrix[second, first] + high) % window.period - window.width
        if below > 0:
            return cursor.window, second, first, matrix[second, first] - below
        cursor.window = (cursor.window + 1) % len(task.windows)
    return _limit_from_waiting(task, state)


@helper
def _limit_from_waiting(task: Task, state: State) -> Branch:
    """Beyond the least waiting, each step between two events that flow joins costs that flow."""
    cursor, matrix = state.cursor[0], state.matrix
    allowance = cursor.most_waiting - least_waiting(task, state)
    for i in range(len(task.series)):
        for j in range(len(task.series)):
            if state.flow[i, j]:
                last, first = task.series[i].last, task.series[j].first
                most = allowance // state.flow[i, j] - matrix[last, first]
                if most < matrix[first, last]:
                    return cursor.place, first, last, most
    return NONE, 0, 0, 0


@helper
def _tighten(state: State, first: int, second: int, most: int) -> None:
    """Put a limit into the matrix, with all that follows from it."""
    cursor, matrix = state.cursor[0], state.matrix
    for i in range(len(matrix)):
        to_second = matrix[i, first] + most
        if to_second < matrix[i, second]:
            for j in range(len(matrix)):
                if to_second + matrix[second, j] < matrix[i, j]:
                    if cursor.choices:
                        _push(state, i, j, matrix[i, j])
                    matrix[i, j] = to_second + matrix[second, j]


@helper
def _push(state: State, first: int, second: int, most: int) -> None:
    entry = state.trail[state.cursor[0].trail_length]
    entry.first, entry.second, entry.most, entry.is_choice = first, second, most, 0
    state.cursor[0].trail_length += 1


@helper
def _deny_last_choice(state: State) -> Limit:
    """Take back the last choice and all since, and return its opposite: one must hold."""
    cursor = state.cursor[0]
    cursor.choices -= 1
    while True:
        cursor.trail_length -= 1
        entry = state.trail[cursor.trail_length]
        if entry.is_choice:
            return entry.second, entry.first, -entry.most - 1
        state.matrix[entry.first, entry.second] = entry.most
