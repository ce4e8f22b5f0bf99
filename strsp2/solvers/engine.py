"""What an engine offers. `planning.solve` picks one, and knows no more of it than this."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from strsp2.railway.timetable import Timetable
from strsp2.solvers.clock import Clock


class Offer(NamedTuple):
    """A timetable, and how far below it the optimum may lie, in seconds or trains × weight unit."""

    timetable: Timetable
    gap: int
    method: str


class Engine(Protocol):
    """The search for one objective of one problem. It has a first timetable once it is made."""

    def offer(self) -> Offer: ...

    def improve(self, clock: Clock) -> Iterator[None]:
        """Yield whenever `offer` has improved, until it is proven or time runs out."""

    def break_ties(self, clock: Clock) -> None:
        """Keep what has been achieved, with as little waiting as can be found."""
