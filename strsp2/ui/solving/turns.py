"""Sharing the machine among the solves and the drawings of all tabs.

A solve takes two threads, and a long one up to 500 MB. So three run at a time, and only two of them
for more than a second, which keeps a place for the quick ones. The tabs take turns.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

PLACES, LONG_PLACES = 3, 2
QUICK_SECONDS, LEAST_TURN = 1.0, 10.0
_LEAST_DRAWING, _MOST_DRAWING = 0.3, 2.0


@dataclass
class Tab:
    last_served: float = -1.0


@dataclass(eq=False)
class Ticket:
    """One solve's claim. `began` is the start of its turn, and None between turns."""

    tab: Tab
    used_before: float = 0.0
    began: float | None = None
    is_long: bool = False
    gives_way: bool = False

    @property
    def turn(self) -> float:
        began = self.began
        return 0.0 if began is None else time.monotonic() - began

    @property
    def used(self) -> float:
        return self.used_before + self.turn


class Turns:
    """A ticket joins, waits, runs until it is done or its turn is over, and leaves."""

    def __init__(self) -> None:
        self._waiting: list[Ticket] = []
        self._running: list[Ticket] = []
        self._changed = threading.Condition()

    def join(self, ticket: Ticket) -> None:
        with self._changed:
            ticket.is_long, ticket.gives_way = ticket.used >= QUICK_SECONDS, False
            self._waiting.append(ticket)
            self._admit()

    def wait(self, ticket: Ticket, gives_up: Callable[[], bool]) -> bool:
        """Return whether its turn has come. `gives_up` is asked again after each `wake`."""
        with self._changed:
            self._changed.wait_for(lambda: ticket in self._running or gives_up())
            return not gives_up()

    def wake(self) -> None:
        with self._changed:
            self._changed.notify_all()

    def is_over(self, ticket: Ticket) -> bool:
        """Whether a running solve must make room. It is then to leave, and may join again."""
        with self._changed:
            if ticket.gives_way or ticket.used < QUICK_SECONDS:
                return ticket.gives_way
            if ticket.is_long:
                ticket.gives_way = self._has_had_its_share(ticket)
            else:
                ticket.is_long = self._has_long_place() and not self._waiting_long()
                ticket.gives_way = not ticket.is_long
            return ticket.gives_way

    def leave(self, ticket: Ticket) -> None:
        with self._changed:
            ticket.began, ticket.used_before = None, ticket.used
            for tickets in (self._waiting, self._running):
                if ticket in tickets:
                    tickets.remove(ticket)
            self._admit()

    def _has_had_its_share(self, ticket: Ticket) -> bool:
        """A stop loses the pass under way, so the turns grow: each lasts until the solve has had
        twice the time of the next in line."""
        if ticket.turn < LEAST_TURN or any(other.gives_way for other in self._running):
            return False
        rivals = self._waiting_long()
        return bool(rivals) and ticket.used > 2 * min(rivals, key=_place_in_line).used

    def _waiting_long(self) -> list[Ticket]:
        return [ticket for ticket in self._waiting if ticket.is_long]

    def _has_long_place(self) -> bool:
        return sum(ticket.is_long for ticket in self._running) < LONG_PLACES

    def _admit(self) -> None:
        while self._waiting and len(self._running) < PLACES:
            ticket = min(self._waiting, key=_place_in_line)
            if ticket.is_long and not self._has_long_place():
                return
            self._waiting.remove(ticket)
            self._running.append(ticket)
            ticket.began = ticket.tab.last_served = time.monotonic()
            self._changed.notify_all()


class Redraws:
    """The drawings that nobody clicked for, which show a solve's news.

    Drawing holds Python's lock, so many at once would stall the whole server. They go one at a
    time, and a result that is merely better waits until the server has rested twice as long.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._tab: object = None
        self._drawn = self._rested = 0.0

    def claim(self, tab: object, seconds: float, is_urgent: bool) -> bool:
        """Whether this tab, whose page took `seconds` to draw, may draw it again now."""
        with self._lock:
            now = time.monotonic()
            is_free = tab is self._tab or now >= self._drawn
            if not (is_free if is_urgent else now >= self._rested):
                return False
            seconds = max(seconds, _LEAST_DRAWING)
            self._tab, self._drawn = tab, now + min(seconds, _MOST_DRAWING)
            self._rested = now + 3 * seconds
            return True


def _place_in_line(ticket: Ticket) -> tuple[bool, float, float]:
    return ticket.is_long, ticket.tab.last_served, ticket.used
