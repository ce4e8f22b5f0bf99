"""One run of the branch and bound after another, on one task."""

from collections.abc import Iterator, Sequence

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.pattern.branching import EXHAUSTED, FOUND, TRAIL_FULL, branch_and_bound
from strsp2.solvers.pattern.state import State
from strsp2.solvers.pattern.task import LIMIT, Limit, Task

# The clock is read after steps that look at about so many cells of the matrix.
_CELLS_A_CALL = 300_000
# A run whose trail has more entries than this is given up. They take 32 bytes each.
_LONGEST_TRAIL = 4_000_000


class Tree:
    """Each run starts afresh, but knows where the earlier ones failed.

    `is_exhausted` says of the last run that it left nothing untried. `work` is what it took.
    """

    def __init__(self, task: Task) -> None:
        self.task, self._state = task, State.of(task)
        self.is_exhausted, self.work = False, 0

    def patterns(
        self, limits: Sequence[Limit], most_waiting: int, steps: int, clock: Clock
    ) -> Iterator[Ints]:
        """Yield the times of patterns that keep the limits, each waiting less than the last."""
        state = self._state = self._state._replace(limits=np.array(limits, LIMIT))
        cursor, cells = state.cursor[0], state.matrix.size
        state.matrix[:], state.cursor[:] = self.task.matrix, 0
        cursor["limits_left"], cursor["most_waiting"] = len(limits), most_waiting
        self.is_exhausted, self.work = False, 0
        while self.work < steps * cells and not self.is_exhausted and clock.left:
            cursor["steps_left"] = given = min(steps, 1 + _CELLS_A_CALL // cells)
            outcome = branch_and_bound(self.task, state)
            self.work += (given - int(cursor["steps_left"])) * cells
            self.is_exhausted = outcome == EXHAUSTED
            if outcome == FOUND:
                cursor["most_waiting"] = self.task.waiting(state.times) - 1
                yield state.times.copy()
            elif outcome == TRAIL_FULL:
                if len(state.trail) > _LONGEST_TRAIL:
                    return
                state = self._state = state._replace(trail=np.tile(state.trail, 2))
