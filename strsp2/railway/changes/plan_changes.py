"""Changes to the user's own plan. The plan that comes of one may have conflicts."""

from strsp2.base.errors import InputError
from strsp2.base.times import format_time
from strsp2.railway.changes.train_changes import shifted
from strsp2.railway.running.journey import real_times
from strsp2.railway.timetable import Timetable


def moved(plan: Timetable, name: str, point: int, time: int) -> Timetable:
    """The train leaves this loop at `time`, and all its later times move by as much.

    To leave its origin before it is ready, it is given earlier times of its own, and so the new
    plan is for a changed problem. On the way it cannot leave sooner than its own times allow.
    """
    problem, at = plan.problem, plan.problem.index[name]
    journey = problem.journeys[at]
    times = [departure for departure, _ in real_times(journey.legs, plan.leaves[at])]
    leg = [each.route.origin for each in journey.legs].index(point)
    seconds = problem.on_step(time) - times[leg]
    new_times = (*times[:leg], *(each + seconds for each in times[leg:]))
    if leg > 0:
        arrival = journey.legs[leg - 1].arrival(plan.leaves[at][leg - 1])
        earliest = max(arrival + journey.legs[leg].stop, journey.earliest[leg])
        if new_times[leg] < earliest:
            raise InputError(
                f'{name} cannot leave "{problem.line.points[point]}" before '
                f"{format_time(earliest, problem.time_style)}. Give a later time, or move it "
                "from where it starts."
            )
    elif new_times[0] < journey.ready:
        problem = shifted(problem, name, new_times[0] - journey.ready)
    departures, onward = list(plan.departures), list(plan.onward or [()] * len(plan.departures))
    departures[at], onward[at] = new_times[0], new_times[1:]
    return Timetable(problem, departures, onward)
