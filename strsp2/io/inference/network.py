"""A simple temporal network (Dechter, Meiri and Pearl, 1991): events, each with a window of time,
and the least gaps between them.

The windows are kept as narrow as the gaps make them. So any time in an event's window can be
chosen, and every other event still has one.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Precedence(NamedTuple):
    """The event `then` is at least `gap` seconds after the event `first`."""

    first: int
    then: int
    gap: int = 0


class Network:
    def __init__(self, earliest: Sequence[int], latest: Sequence[int]) -> None:
        self.earliest, self.latest = list(earliest), list(latest)
        self._touching: list[list[Precedence]] = [[] for _ in earliest]

    def require(self, precedences: Iterable[Precedence]) -> bool:
        """Add them all, or none if no times could keep them. Returns which."""
        new = [p for p in precedences if self.latest[p.first] + p.gap > self.earliest[p.then]]
        for each in new:
            self._touching[each.first].append(each)
            self._touching[each.then].append(each)
        if self._narrow(new):
            return True
        for each in new:
            self._touching[each.first].pop()
            self._touching[each.then].pop()
        return False

    def nearest(self, event: int, time: int) -> int:
        return min(max(time, self.earliest[event]), self.latest[event])

    def fix(self, event: int, time: int) -> int:
        """Give the event the time in its window that is nearest to this one, and return it."""
        self.earliest[event] = self.latest[event] = self.nearest(event, time)
        self._narrow(self._touching[event])
        return self.earliest[event]

    def _narrow(self, changed: Iterable[Precedence]) -> bool:
        """If a window closes, all are put back as they were."""
        earliest, latest, queue = self.earliest, self.latest, deque(changed)
        before: dict[int, tuple[int, int]] = {}
        while queue:
            first, then, gap = queue.popleft()
            if earliest[first] + gap > latest[then]:
                for event, window in before.items():
                    earliest[event], latest[event] = window
                return False
            if earliest[first] + gap > earliest[then]:
                before.setdefault(then, (earliest[then], latest[then]))
                earliest[then] = earliest[first] + gap
                queue += self._touching[then]
            if latest[then] - gap < latest[first]:
                before.setdefault(first, (earliest[first], latest[first]))
                latest[first] = latest[then] - gap
                queue += self._touching[first]
        return True
