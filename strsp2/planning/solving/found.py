"""A timetable that was found and shown, in a form that outlasts its search and its problem."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from strsp2.base.fields import simplest
from strsp2.planning.explaining.orders import Booking, bookings
from strsp2.planning.solving.result import Result
from strsp2.railway.checking.checker import check
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Plan, Timetable


@dataclass(frozen=True)
class Found:
    """`task` is a digest of the problem and the settings that it was found for.

    `searched` is the time limit of the search that ended with this `bound`. It is 0 until then, and
    in what comes from a file: such a bound is only a claim. A timetable that `stands` may be in
    people's hands, and does not give way to a better one in silence. `booked` has the trains that
    there were when the time now was first set.
    """

    task: str
    times: Plan = field(hash=False)
    bound: Decimal
    searched: float = 0
    stands: bool = False
    booked: tuple[Booking, ...] = ()
    kind_of_day: str = ""

    def timetable(self, problem: Problem) -> Timetable:
        """Its times, by the names of trains and stations. They may break this problem's rules."""
        return Timetable.planned(problem, self.times)

    def result(self, problem: Problem, objective: str) -> Result | None:
        """None unless it keeps every rule. Its value is worked out again."""
        timetable = self.timetable(problem)
        if check(timetable, limit=1):
            return None
        goal = OBJECTIVES[objective]
        value, floor = goal.value(timetable), goal.floor(problem)
        bound = simplest(self.bound) if self.searched and floor <= self.bound <= value else floor
        return Result(objective, value, bound, "stored", 0.0, timetable)


def times_of(timetable: Timetable) -> Plan:
    """Every departure from a loop, so that the order of trains outlasts a delay."""
    problem, times = timetable.problem, dict[str, Any]()
    for at, (train, journey) in enumerate(zip(problem.trains, problem.journeys, strict=True)):
        first, onward = timetable.departures[at], timetable.onward[at] if timetable.onward else ()
        loops = (problem.line.points[leg.route.origin] for leg in journey.legs)
        times[train.name] = dict(zip(loops, (first, *onward), strict=True)) if onward else first
    return times


def booked_for(timetable: Timetable, earlier: Found | None) -> tuple[Booking, ...]:
    if timetable.problem.now is None:
        return ()
    return (earlier and earlier.booked) or bookings(timetable)
