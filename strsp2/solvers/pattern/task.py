"""A pattern as arrays. Every time and duration is in time steps.

A *series* is the trains of one service in one direction. The unknowns are *events*: when one train
of a series enters a section, and when its set leaves on its next round trip. Event 0 is midnight.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints, Records, record

MIDNIGHT = 0
NONE = -1
NO_LIMIT = 2**60

# time[second] - time[first] is at most `most`.
LIMIT = record("first second most")
Limit = tuple[int, int, int]
# time[second] - time[first] lies from `low` to `low + width`, plus any multiple of `period`.
WINDOW = record("first second low width period")
# A track is held from time[comes] + comes_after until time[leaves] + leaves_after, every `period`.
STAY = record("comes comes_after leaves leaves_after period")
# Its stays are those from `start` up to `stop`. They all repeat after `period`.
STATION = record("tracks start stop period")
# `trains` a cycle each lose what time[last] - time[first] is more than `least`.
SERIES = record("first last least trains")


class Task(NamedTuple):
    """`matrix[i, j]` is the most that time[j] - time[i] can be if trains ignore each other."""

    matrix: Ints
    windows: Records
    stays: Records
    stations: Records
    series: Records

    def waiting(self, times: Ints) -> int:
        """Of all trains in one cycle."""
        lost = times[self.series["last"]] - times[self.series["first"]] - self.series["least"]
        return int(lost @ self.series["trains"])


def closed_matrix(events: int, limits: Sequence[Limit]) -> Ints:
    """All that these limits imply, by Floyd and Warshall. They must not contradict each other."""
    matrix = np.full((events, events), NO_LIMIT)
    np.fill_diagonal(matrix, 0)
    for first, second, most in limits:
        matrix[first, second] = min(matrix[first, second], most)
    for by in range(events):
        np.minimum(matrix, matrix[:, by, None] + matrix[by], out=matrix)
    return matrix
