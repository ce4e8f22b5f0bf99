"""What is handed out of a run: its times as they are printed, and which stops are booked."""

from math import gcd

from strsp2.railway.running.journey import is_listed_stop
from strsp2.railway.timetable import Run, Visit
from strsp2.railway.train import Call


def printed_visits(run: Run, time_step: int) -> list[Visit]:
    """With a time step, a time at a halt is rounded down, so that nobody misses the train."""
    unit = gcd(time_step, 60)

    def printed(time: int | None) -> int | None:
        return None if time is None else max(left, time - time % unit)

    visits, left = [], run.departure
    for point, arrival, departure in run.visits:
        if run.line.is_loop(point):
            left = departure or left
        else:
            arrival, departure = printed(arrival), printed(departure)
        visits.append(Visit(point, arrival, departure))
    return visits


def is_booked_stop(run: Run, visit: Visit, call: Call | None) -> bool:
    """Whether it would stop there on an open line too. `call` is its call there, if it has one."""
    if visit.point in run.journey.route:
        return True
    if call:
        return is_listed_stop(call) or (call.leaves > call.arrives and not call.estimated)
    if run.line.is_loop(visit.point):
        return any(leg.stop for leg in run.journey.legs if leg.route.origin == visit.point)
    return visit.arrival != visit.departure
