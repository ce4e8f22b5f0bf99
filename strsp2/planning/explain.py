"""In words: why one train is late, what a change did, and whether the line copes."""

from strsp2.base.times import format_duration, format_time
from strsp2.planning.capacity import HOUR, peak_hour
from strsp2.railway.objectives import Objective
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train

_MOST_LINKS = 4


def story(timetable: Timetable, name: str) -> str:
    """The train's journey, then the chain of trains that hold it up."""
    runs = {run.train.name: run for run in timetable.runs}
    run, style = runs[name], timetable.problem.time_style
    ready, leaves, arrives = (
        format_time(t, style) for t in (run.train.ready, run.departure, run.arrival)
    )
    verdict = f", {format_duration(run.tardiness)} late" if run.tardiness else ""
    sentences = [
        f"{name} is ready at {ready}, leaves at {leaves} and arrives at {arrives}{verdict}."
    ]
    if run.tardiness > max(0, run.wait):
        unavoidable = format_duration(run.tardiness - run.wait)
        sentences.append(f"It would be {unavoidable} late even with the line to itself.")
    for link in range(_MOST_LINKS):
        subject = run.train.name if link else "It"
        sentences.append(f"{subject} {timetable.reason(run) or 'leaves as soon as it is ready'}.")
        if not isinstance(run.waits_for, Train):
            break
        run = runs[run.waits_for.name]
    return " ".join(sentences)


def demand(problem: Problem) -> tuple[bool, str]:
    """Whether the busiest hour asks too much of the line, and why."""
    peak = peak_hour(problem)
    if peak is None:
        return False, "There are no trains."
    start = format_time(peak.start, problem.time_style)
    trains = "one train" if peak.trains == 1 else f"{peak.trains:,} trains"
    busiest = f"The busiest hour, from {start}, brings {trains}."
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


def effect(goal: Objective, before: Timetable, after: Timetable) -> str:
    """What a change to the problem did to the objective that both were solved for."""
    old, new = (goal.format(goal.score(each), each.problem) for each in (before, after))
    changes = "; ".join(differences(before.problem, after.problem)) or "nothing yet"
    return (
        f"{goal.measure} goes from {old} to {new}, both solved for “{goal.label}”. "
        f"Changed since the baseline: {changes}."
    )


def differences(before: Problem, after: Problem) -> list[str]:
    old, new = ({train.name: train for train in problem.trains} for problem in (before, after))
    counts = {
        "trains added": len(new.keys() - old.keys()),
        "trains removed": len(old.keys() - new.keys()),
        "trains changed": sum(old[name] != new[name] for name in old.keys() & new.keys()),
        "closures added": len(set(after.closures) - set(before.closures)),
        "closures removed": len(set(before.closures) - set(after.closures)),
    }
    found = [f"{what}: {count:,}" for what, count in counts.items() if count]
    segments = len(before.line.segments), len(after.line.segments)
    if segments[0] != segments[1]:
        found.append("segments: {} → {}".format(*segments))
    elif before.line != after.line:
        found.append("the line was edited")
    for what in ("clearance", "crossing_margin"):
        was, now = (format_duration(getattr(problem, what)) for problem in (before, after))
        if was != now:
            found.append(f"{what.replace('_', ' ')}: {was} → {now}")
    return found
