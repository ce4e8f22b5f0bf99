"""In words: why one train is late, and whether the line copes."""

from collections.abc import Sequence

from strsp2.base.times import format_duration, format_time
from strsp2.planning.capacity import HOUR, peak_hours
from strsp2.railway.holds import Hold
from strsp2.railway.journey import on_time
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Run, Timetable
from strsp2.railway.train import Train

_MOST_LINKS, _MOST_HOLDS = 3, 4


def story(timetable: Timetable, name: str) -> str:
    """The train's journey and its holds, then a line for each train behind the longest."""
    runs, problem = {run.train.name: run for run in timetable.runs}, timetable.problem
    run = runs[name]
    sentences = [_journey(run, problem)]
    if run.tardiness > max(0, run.wait):
        unavoidable = format_duration(run.tardiness - run.wait)
        sentences.append(f"It would be {unavoidable} late even with the line to itself.")
    sentences.append(f"It {_holds(run, run.holds, problem)}.")
    if (made_up := sum(map(_length, run.holds)) - run.wait) > 0:
        sentences.append(f"It makes up {format_duration(made_up)} of that by shorter stops.")
    lines, holds, told = [" ".join(sentences)], run.holds, {name}
    for _ in range(_MOST_LINKS):
        longest = max(holds, key=_length, default=None)
        if not (longest and isinstance(longest.cause, Train)) or longest.cause.name in told:
            break
        run = runs[longest.cause.name]
        told.add(run.train.name)
        # What holds that train after this one has left explains nothing here.
        holds = tuple(hold for hold in run.holds if hold.end <= longest.end)
        lines.append(f"{run.train.name} {_holds(run, holds, problem)}.")
    return "\n".join(lines)


def _journey(run: Run, problem: Problem) -> str:
    ready, leaves, arrives = (
        format_time(t, problem.time_style) for t in (run.journey.ready, run.departure, run.arrival)
    )
    verdict = f", {format_duration(run.tardiness)} late" if run.tardiness else ""
    origin, destination = (problem.line.points[point] for point in run.journey.route)
    way = f"leaves at {leaves} and arrives at {arrives}"
    if problem.line.loops:
        way = f"leaves {origin} at {leaves} and reaches {destination} at {arrives}"
    if behind := run.journey.ready - on_time(run.train, problem.line).ready:
        ready += f" ({format_duration(behind)} behind its time)"
    return f"{run.train.name} is ready at {ready}, {way}{verdict}."


def _holds(run: Run, holds: Sequence[Hold], problem: Problem) -> str:
    if not holds:
        if run.train.max_wait == 0:
            return "is pinned to its path"
        if not problem.line.loops:
            return "leaves as soon as it is ready"
        return "is not held before that" if run.holds else "is not held anywhere"
    longest = sorted(holds, key=_length, reverse=True)[:_MOST_HOLDS]
    words = ", then ".join(hold.words(problem) for hold in holds if hold in longest)
    return words if len(holds) == len(longest) else f"is held {len(holds)} times; it {words}"


def _length(hold: Hold) -> int:
    return hold.end - hold.start


def demand(problem: Problem) -> tuple[bool, str]:
    """Whether the busiest hour asks too much of any section, and why."""
    peaks = peak_hours(problem)
    if not peaks:
        return False, "There are no trains."
    section = max(peaks, key=lambda at: (peaks[at].grouped > HOUR, peaks[at].in_turn))
    peak, place = peaks[section], ""
    if problem.line.loops:
        place = f" to {problem.line.section_name(section)}"
    start = format_time(peak.start, problem.time_style)
    trains = "one train" if peak.trains == 1 else f"{peak.trains:,} trains"
    busiest = f"The busiest hour, from {start}, brings {trains}{place}."
    if peak.grouped > HOUR:
        return True, (
            f"Demand exceeds capacity. {busiest} Even in one group each way they need the line "
            f"for {format_duration(peak.grouped)}, so a queue builds up."
        )
    if peak.in_turn > HOUR:
        return True, (
            f"Demand exceeds capacity unless trains run in groups. {busiest} First come, first "
            f"served, they need the line for {format_duration(peak.in_turn)}."
        )
    return False, f"{busiest} The line can carry that."
