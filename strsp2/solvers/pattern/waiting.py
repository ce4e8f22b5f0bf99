"""The least waiting that the matrix allows, and a timetable that has it.

That is a linear programme. Its dual is a transportation problem: each series' last event sends its
trains to first events, at the price in the matrix. `State.flow[i, j]` goes from the last event of
series i to the first of series j. Only the prices change, so the last flow is a good start.
"""

from strsp2.solvers.compiler import helper
from strsp2.solvers.pattern.state import State
from strsp2.solvers.pattern.task import NO_LIMIT, NONE, Task


@helper
def least_waiting(task: Task, state: State) -> int:
    """Make the flow the cheapest, by cancelling cycles. Return the waiting that it proves."""
    series = task.series
    while True:
        reached = _settle_potentials(task, state)
        if reached == NONE:
            break
        _cancel_cycle(state, reached)
    waiting = 0
    for i in range(len(series)):
        waiting -= series[i].trains * series[i].least
        for j in range(len(series)):
            waiting -= state.flow[i, j] * state.matrix[series[i].last, series[j].first]
    return waiting


@helper
def set_times(task: Task, state: State) -> None:
    """The potentials are the first departures. All else happens as soon after them as it can."""
    for event in range(len(state.times)):
        time = -NO_LIMIT
        for j in range(len(task.series)):
            time = max(time, state.potentials[j] - state.matrix[event, task.series[j].first])
        state.times[event] = time


@helper
def _settle_potentials(task: Task, state: State) -> int:
    """Bellman and Ford, on the moves of flow from one first event to another.

    Return a series that a cycle of moves which saves something leads to, or else NONE.
    """
    series, potentials, lowered = task.series, state.potentials, NONE
    for _ in range(len(series)):
        lowered = NONE
        for i in range(len(series)):
            last = series[i].last
            for j in range(len(series)):
                if state.flow[i, j]:
                    time = potentials[j] - state.matrix[last, series[j].first]
                    for k in range(len(series)):
                        if time + state.matrix[last, series[k].first] < potentials[k]:
                            potentials[k] = time + state.matrix[last, series[k].first]
                            state.reached_by[k, 0], state.reached_by[k, 1] = i, j
                            lowered = k
        if lowered == NONE:
            break
    return lowered


@helper
def _cancel_cycle(state: State, reached: int) -> None:
    """Move one train along each move of the cycle."""
    for _ in range(len(state.potentials)):
        reached = state.reached_by[reached, 1]
    k = reached
    while True:
        i, j = state.reached_by[k, 0], state.reached_by[k, 1]
        state.flow[i, j] -= 1
        state.flow[i, k] += 1
        k = j
        if k == reached:
            return
