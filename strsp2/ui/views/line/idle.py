"""Settings of the line that can have no effect as things stand, each with the reason."""

from collections.abc import Iterator

from strsp2.base.fields import listed
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.note import counted

_LINK = "Press Link the sets on the Trains page, or make the day from a service."


def idle_settings(problem: Problem) -> Iterator[str]:
    line, stations = problem.line, problem.line.stations
    inside = range(1, len(line.segments))
    turning = {
        journey.route.origin
        for train, journey in zip(problem.trains, problem.journeys, strict=True)
        if train.after or any(train.after_on.values())
    }
    # Trains that no turnaround links come from a depot and go to one, and so keep no track.
    limited = [p for p in range(len(line.points)) if line.is_loop(p) and not line.has_sidings(p)]
    if problem.trains and (idle := [line.points[p] for p in limited if p not in turning]):
        yield (
            f"At {counted(idle, 'stations')}, no set turns round, and only one that does would "
            f"keep its track. {_LINK}"
        )
    for point in (point for point in inside if not line.is_loop(point)):
        station = stations[point]
        settings = {
            "approach": station.approach or any(station.type_approaches.values()),
            "entry gap": station.entry_gap,
            "loop length": station.loop_length_m,
            "lack of sidings": not station.sidings,
        }
        if given := [name for name, value in settings.items() if value]:
            yield f"{line.points[point]} has no loop, so its {listed(given)} cannot count."
    last = line.segments[-1]
    if last.stop or any(last.type_stops.values()):
        yield f"No train stops on its way at {line.points[-1]}, as the line ends there."
    has_lengths = any(train.length_m for train in problem.trains)
    if problem.trains and not has_lengths and any(stations[p].loop_length_m for p in line.loops):
        yield "No train has a length, so each fits every loop. Give lengths on the Trains page."
