"""The second stage: the timetable that waits least, of those that keep what the first achieved."""

from strsp2.solvers.clock import Clock
from strsp2.solvers.line.anytime import Anytime
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.task import Demand

_SECONDS = 0.3  # Nobody should wait long for a tie to be broken.
_FEW_LEGS = 60  # So small a tie is nearly always settled at once, and worth more time if not.


def break_ties(progress: Progress, demand: Demand, clock: Clock) -> None:
    if not progress.task.is_waiting:
        waiting = Anytime(progress.task.least_waiting(progress.times), progress.times)
        seconds = _SECONDS * (8 if len(progress.times) <= _FEW_LEGS else 1)
        progress.take(waiting.run(clock.within(seconds)).times)
