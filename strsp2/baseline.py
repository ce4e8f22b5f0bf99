"""Timetables that nobody optimised, to hold the others against."""

from dataclasses import replace

import numpy as np

from strsp2.model import Problem
from strsp2.reduction import reduce
from strsp2.timetable import Timetable


def first_come_first_served(problem: Problem) -> Timetable:
    """Send the trains in the order they become ready; on a tie, in the order of the list."""
    order = sorted(range(len(problem.trains)), key=lambda i: problem.trains[i].ready)
    return reduce(problem).timetable(order)


def made_workable(plan: Timetable) -> Timetable:
    """The plan's order, with each train held back just as long as the rules demand."""
    reduction = reduce(plan.problem)
    machine = reduction.machine
    held = replace(machine, release=np.maximum(machine.release, reduction.starts(plan)))
    order = sorted(range(machine.size), key=plan.departures.__getitem__)
    return replace(reduction, machine=held).timetable(order)
