"""Looking for better timetables: passes that keep only the most promising labels."""

from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import COUNT, MAX, SUM
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.search.data import WIDEST
from strsp2.solvers.line.search.sweep import Pass, sweep

# By kind of cost: what a second counts of waiting under way, of the conflicts just ahead and of
# all crossings ahead. They were tuned on generated days, and affect quality but not correctness.
PRICES = {SUM: (0.1, 0.3, 0.45), MAX: (0.1, 0.1, 0.0), COUNT: (3e-4, 5e-4, 0.0)}
# Every other wide pass for a sum fears conflicts more, so as not to repeat the last one's errors.
_WARY_PRICES, _WIDE = (0.1, 0.8, 0.45), 100
_FIRST_WIDTH, _GROWTH = 8, 3
_MOST_LEGS = 1500  # For more, the first pass keeps one label.
# In a jam a pass can take any time. So it is stopped when it has taken so many times as long as
# expected, or this share of the time left if that is more.
_OVERRUN, _LEAST_SHARE = 5, 0.1


class Beams:
    """Ever wider passes, which gain more than many narrow ones with random prices do."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.width = progress, _FIRST_WIDTH
        if len(progress.times) > _MOST_LEGS:
            self.width = 1
        self.last_seconds, self.misses = 0.0, 0
        self._is_wary = False
        self._spent_on: object = None  # the relaxation with which a wider pass would find no more

    @property
    def is_paying(self) -> bool:
        return self.misses < 2

    def is_useful(self, clock: Clock) -> bool:
        """Whether another pass may find something, and end in time."""
        fits = clock.left > 0.7 * _GROWTH * self.last_seconds
        return fits and self._spent_on is not self.progress.relaxation

    def run(self, clock: Clock) -> None:
        progress, began = self.progress, clock.now
        kind, relaxation = progress.task.kind, progress.relaxation
        self._is_wary = kind == SUM and self.width > _WIDE and not self._is_wary
        prices = _WARY_PRICES if self._is_wary else PRICES[kind]
        plan = Pass(
            self.width,
            progress.to_beat,
            progress.ahead,
            relaxation,
            guide=progress.times,
            prices=prices,
        )
        allowed = clock.within(
            max(_OVERRUN * _GROWTH * self.last_seconds, _LEAST_SHARE * clock.left)
        )
        outcome = sweep(progress.task, plan, allowed)
        progress.raise_bound(outcome.bound)
        better = outcome.times is not None and progress.take(outcome.times)
        self.misses = 0 if better else self.misses + 1
        self.last_seconds = clock.now - began
        if outcome.exhaustive or (self.width == WIDEST and allowed.left):
            self._spent_on = relaxation
        elif clock.left and not allowed.left:
            self.misses, self.width = self.misses + 1, max(1, self.width // 2)
        elif clock.left:
            growth = clock.growth(self.last_seconds, _GROWTH)
            self.width = min(WIDEST, int(self.width * growth))
