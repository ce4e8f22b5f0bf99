"""What an engine offers. `planning.solve` picks one, and knows no more of it than this."""

from collections.abc import Iterator
from typing import ClassVar, NamedTuple, Protocol

from strsp2.railway.objectives import Objective
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.solvers.clock import Clock


class Offer(NamedTuple):
    """A timetable, and how far below it the optimum may lie, in seconds or trains × weight unit."""

    timetable: Timetable
    gap: int
    method: str


class Engine(Protocol):
    """The search for one objective of one problem. Unless a longest wait is in the way, it has a
    first timetable once it is made."""

    name: ClassVar[str]  # of its folder

    def __init__(self, problem: Problem, objective: Objective) -> None: ...

    @property
    def standing(self) -> tuple[int, int]:
        """The cost and the bound, in the engine's own terms."""

    def offer(self) -> Offer | None: ...

    def take(self, timetable: Timetable) -> None:
        """Go on from this timetable, which keeps the rules, if it is better."""

    def improve(self, clock: Clock) -> Iterator[None]:
        """Yield whenever `standing` may have changed, until it is proven or time runs out.

        The next call goes on from there.
        """

    def finish(self, clock: Clock) -> Offer:
        """Break ties in favour of the least waiting and then lateness, or raise `NoTimetable`."""

    @staticmethod
    def rehearse() -> None:
        """Call every kernel, which tells the compiler the kinds of its arguments."""

    @staticmethod
    def first_come_first_served(problem: Problem) -> Timetable:
        """The trains in the order they become ready, each as early as those before it allow.

        Longest waits are not looked at.
        """
