"""Moved."""

from collections.abc import Iterator, Sequence

from strsp2.base.times import format_duration, format_time
from strsp2.planning.tightening import outlier as outlier
from strsp2.railway.timetable import Run, Timetable

_MOST_NAMED = 3


def who_gained_and_lost(before: Timetable, after: Timetable) -> str:
    """By each train's arrival at its destination."""
    old = {run.train.name: run for run in before.runs}
    kept = [(old[run.train.name], run) for run in after.runs if run.train.name in old]
    shifts = sorted(
        ((new.train.name, new.arrival - was.arrival) for was, new in kept),
        key=lambda shift: -abs(shift[1]),
    )
    moves = [
        *_named([shift for shift in shifts if shift[1] > 0], "lose"),
        *_named([shift for shift in shifts if shift[1] < 0], "gain"),
    ]
    rerouted = [
        new.train.name
        for was, new in kept
        if was.arrival == new.arrival and was.visits != new.visits
    ]
    if rerouted[1:]:
        moves.append(f"{len(rerouted):,} trains have other times on the way, but arrive as before.")
    elif rerouted:
        moves.append(f"{rerouted[0]} has other times on the way, but arrives as before.")
    newcomers = list(_newcomers([run for run in after.runs if run.train.name not in old], after))
    others = "other " if len(kept) != len(old) or newcomers else ""
    return " ".join(newcomers + (moves or [f"No {others}train moves."]))


def _newcomers(runs: Sequence[Run], timetable: Timetable) -> Iterator[str]:
    wait = sum(run.wait for run in runs)
    if len(runs) == 1:
        leaves = format_time(runs[0].departure, timetable.problem.time_style)
        waits = f"waits {format_duration(wait)} in all" if wait else "need not wait"
        yield f"{runs[0].train.name} leaves at {leaves}, and {waits}."
    elif runs:
        yield f"The {len(runs):,} new trains wait {format_duration(wait)} in all."


def _named(shifts: Sequence[tuple[str, int]], verb: str) -> Iterator[str]:
    """Train names often end in a number, so a word or a bracket parts each from its time."""
    sizes = [(name, format_duration(abs(seconds))) for name, seconds in shifts]
    if len(shifts) > _MOST_NAMED:
        total = format_duration(abs(sum(seconds for _, seconds in shifts)))
        most = " and ".join(f"{name} ({size})" for name, size in sizes[:2])
        yield f"{len(shifts):,} trains {verb} {total} in all, most of all {most}."
    elif shifts:
        yield ", ".join(f"{name} {verb}s {size}" for name, size in sizes) + "."
