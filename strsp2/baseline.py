"""First come, first served: what a line does with no planning."""

from strsp2.model import Problem
from strsp2.reduction import reduce
from strsp2.timetable import Timetable


def first_come_first_served(problem: Problem) -> Timetable:
    """Send the trains in the order they become ready; on a tie, in the order of the list."""
    order = sorted(range(len(problem.trains)), key=lambda i: problem.trains[i].ready)
    return reduce(problem).timetable(order)
