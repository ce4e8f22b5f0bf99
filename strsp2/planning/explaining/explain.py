"""In words: why one train is late, and whether the line copes."""

from collections.abc import Iterator, Sequence

from strsp2.base.limits import HOUR
from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_duration
from strsp2.planning.explaining.capacity import peak_hours
from strsp2.railway.changes.replanning import whereabouts
from strsp2.railway.checking.checker import Conflict
from strsp2.railway.problem import Problem
from strsp2.railway.running.holds import Hold
from strsp2.railway.running.journey import on_time
from strsp2.railway.timetable import Run, Timetable
from strsp2.railway.train import Train

_MOST_LINKS, _MOST_HOLDS = 3, 4


def story(timetable: Timetable, name: str, conflicts: Sequence[Conflict] = ()) -> str:
    """The train's journey and its holds, then a line for each train behind the longest.

    If it has any of the timetable's `conflicts`, those follow instead.
    """
    runs, problem = {run.train.name: run for run in timetable.runs}, timetable.problem
    run = runs[name]
    own = [conflict.message for conflict in conflicts if name in conflict.trains]
    sentences = [_journey(run, problem)]
    if run.tardiness > max(0, run.wait) and not run.journey.legs[-1].ended:
        unavoidable = format_duration(run.tardiness - run.wait)
        sentences.append(f"It would be {unavoidable} late even with the line to itself.")
    if run.holds:
        sentences.append(with_full_stop(f"It {_holds(run.holds, problem)}"))
    elif not (own or run.journey.legs[-1].ended):
        sentences.append(f"It {_not_held(run, problem)}.")
    if run.holds and (made_up := sum(hold.cost for hold in run.holds) - run.wait) > 0:
        sentences.append(f"It makes up {format_duration(made_up)} of that by shorter stops.")
    rest = own[:_MOST_LINKS] or _holds_behind(run, runs, problem)
    return "\n".join([" ".join(sentences), *rest])


def _holds_behind(run: Run, runs: dict[str, Run], problem: Problem) -> Iterator[str]:
    """What holds the train that causes its longest hold, and so on."""
    holds, told = run.holds, {run.train.name}
    for _ in range(_MOST_LINKS):
        longest = max(holds, key=lambda hold: hold.length, default=None)
        if not (longest and isinstance(longest.cause, Train)) or longest.cause.name in told:
            return
        run = runs[longest.cause.name]
        told.add(run.train.name)
        # What holds that train after this one has left explains nothing here.
        holds = tuple(hold for hold in run.holds if hold.end <= longest.end)
        if holds:
            yield with_full_stop(f"{run.train.name} {_holds(holds, problem)}")
        elif run.train.is_pinned:
            yield f"{run.train.name} {_not_held(run, problem)}."


def _journey(run: Run, problem: Problem) -> str:
    name, legs = run.train.name, run.journey.legs
    ready, leaves, arrives = map(problem.time_text, (run.journey.ready, run.departure, run.arrival))
    verdict = f", {format_duration(run.tardiness)} after its due time" if run.tardiness else ""
    origin, destination = (problem.line.points[point] for point in run.journey.route)
    if legs[-1].ended:
        return f"{name} left {origin} at {leaves} and reached {destination} at {arrives}{verdict}."
    if legs[0].begun:
        return (
            f"{name} left {origin} at {leaves}, {whereabouts(problem, name)}, "
            f"and reaches {destination} at {arrives}{verdict}."
        )
    way = f"leaves at {leaves} and arrives at {arrives}"
    if problem.line.loops:
        way = f"leaves {origin} at {leaves} and reaches {destination} at {arrives}"
    if behind := run.journey.ready - on_time(run.train, problem.line, problem.time_step).ready:
        ready += f" ({format_duration(behind)} behind its time)"
    return f"{name} is ready at {ready}, {way}{verdict}."


def _not_held(run: Run, problem: Problem) -> str:
    if run.train.is_pinned:
        return "is pinned to its path"
    if run.journey.legs[0].begun:
        return "is not held from now on"
    return "is not held anywhere" if problem.line.loops else "leaves as soon as it is ready"


def _holds(holds: Sequence[Hold], problem: Problem) -> str:
    longest = sorted(holds, key=lambda hold: hold.length, reverse=True)[:_MOST_HOLDS]
    words = ", then ".join(hold.words(problem) for hold in holds if hold in longest)
    return words if len(holds) == len(longest) else f"is held {len(holds)} times; it {words}"


def demand(problem: Problem) -> tuple[bool, str]:
    """Whether the busiest hour asks too much of any section, and why."""
    peaks = peak_hours(problem)
    if not peaks:
        return False, "There are no trains."
    section = max(peaks, key=lambda at: (peaks[at].grouped > HOUR, peaks[at].in_turn))
    peak, place = peaks[section], ""
    if problem.line.loops:
        place = f" to {problem.line.section_name(section)}"
    start = problem.time_text(peak.start)
    trains = "one train" if peak.trains == 1 else f"{peak.trains:,} trains"
    busiest = with_full_stop(f"The busiest hour, from {start}, brings {trains}{place}")
    if max(peak.grouped, peak.in_turn) <= HOUR:
        return False, f"{busiest} The line can carry that."
    if peak.grouped > HOUR:
        return True, (
            f"Demand exceeds capacity. {busiest} Even in one group each way they need the line "
            f"for {format_duration(peak.grouped)}, so a queue builds up."
        )
    return True, (
        f"Demand exceeds capacity unless trains run in groups. {busiest} First come, first "
        f"served, they need the line for {format_duration(peak.in_turn)}."
    )
