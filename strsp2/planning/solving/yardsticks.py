"""Timetables that nobody optimised, to hold the others against."""

from strsp2.planning.solving.planned_order import PlannedOrder
from strsp2.planning.solving.solve import engine_for
from strsp2.railway.changes.replanning import printed_plan
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable


def first_come_first_served(problem: Problem) -> Timetable:
    """Send the trains in the order they become ready; on a tie, in the order of the list.

    With a time `now` that can fail, and then it raises `NoTimetable`.
    """
    if not problem.trains:
        return Timetable(problem, ())
    return engine_for(problem).first_come_first_served(problem)


def made_workable(plan: Timetable) -> Timetable:
    """The plan in its own order. Raises `NoTimetable` if that order ends in a deadlock."""
    return PlannedOrder(plan).run()


def plan_in_order(problem: Problem) -> Timetable:
    """What happens from `now` on if every train keeps its turn in the printed plan."""
    return made_workable(Timetable.of_legs(problem, printed_plan(problem).leaves))
