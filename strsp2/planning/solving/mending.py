"""Making a plan with conflicts fit to run, by holding trains and by nothing else."""

from contextlib import suppress

from strsp2.base.errors import InputError, NoTimetable
from strsp2.base.fields import listed
from strsp2.planning.solving.found import times_of
from strsp2.planning.solving.solve import solve
from strsp2.planning.solving.yardsticks import made_workable
from strsp2.railway.changes.train_changes import adopted
from strsp2.railway.checking.checker import check
from strsp2.railway.timetable import Timetable

_SECONDS = 2


def mended(plan: Timetable) -> Timetable:
    """In the plan's order; if that holds a pinned train, the others give way to it instead.

    Raises `InputError` unless that leaves no conflict.
    """
    problem = plan.problem
    try:
        in_order = made_workable(plan)
    except NoTimetable as deadlock:
        raise InputError(f"{deadlock} Move one of them.") from None
    if not (conflicts := check(in_order, limit=1)):
        return in_order
    waits = zip(problem.trains, in_order.waits, strict=True)
    pins = [train.name for train, wait in waits if wait and train.is_pinned]
    if not pins:
        raise InputError(f"Holding trains cannot mend this plan. {conflicts[0].message}")
    # Adopted, the plan's times are the earliest that the search may give.
    with suppress(NoTimetable, InputError):
        found = solve(adopted(plan), time_limit=_SECONDS, compile_first=False, previous=in_order)
        round_the_pins = Timetable.planned(problem, times_of(found.timetable))
        if not check(round_the_pins, limit=1):
            return round_the_pins
    raise InputError(
        f"No way was found to mend this plan without holding {listed(pins)}, which "
        f"{'are' if pins[1:] else 'is'} pinned. Unpin a train, or move one."
    )
