"""What the search keeps between two calls of its kernel."""

from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.pattern.task import LIMIT, Task

# What the matrix had at [first, second] before it was tightened, or else a limit that was chosen.
TRAIL = record("first second most is_choice")
CURSOR = record(
    "limits_left",  # how many of `State.limits` are not yet in the matrix
    "trail_length choices",
    "window",  # the next to be looked at
    "place",  # the window or station that last tightened the matrix
    "most_waiting",  # a pattern that waits longer is of no use
    "steps_left",  # how many more limits may be put into the matrix before a pause
)


class State(NamedTuple):
    """`matrix` is closed: it has all that the limits so far imply.

    `times` is a timetable with the least waiting under it. `flow`, `potentials` and `reached_by`
    serve to find that, and have a row for each series. `failures` counts the dead ends at each
    window, and then at each station. `crowd` has a stay and its shift for each train that is in a
    station at one time.
    """

    cursor: Records
    limits: Records
    matrix: Ints
    trail: Records
    times: Ints
    flow: Ints
    potentials: Ints
    reached_by: Ints
    failures: Ints
    crowd: Ints

    @classmethod
    def of(cls, task: Task) -> "State":
        series, most_tracks = len(task.series), task.stations["tracks"].max(initial=0)
        return cls(
            np.zeros(1, CURSOR),
            np.zeros(0, LIMIT),
            task.matrix.copy(),
            np.empty(4 * task.matrix.size, TRAIL),
            np.zeros(len(task.matrix), np.int64),
            np.diag(task.series["trains"]),
            np.zeros(series, np.int64),
            np.zeros((series, 2), np.int64),
            np.zeros(len(task.windows) + len(task.stations), np.int64),
            np.zeros((most_tracks + 1, 2), np.int64),
        )
