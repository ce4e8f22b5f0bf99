"""What a change did, in words and tables: which trains moved, and what was edited."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_duration
from strsp2.planning.comparing.differences import Difference, Move
from strsp2.present.tables import change_text, relevant_objectives
from strsp2.railway.line import UNLIMITED, Line
from strsp2.railway.objectives import Objective
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Run, Timetable

_MOST_NAMED = 3
_SETTINGS = {
    "clearance": "clearance",
    "crossing_margin": "crossing margin",
    "max_wait": "longest wait",
    "time_step": "time step",
}


def who_gained_and_lost(before: Timetable, after: Timetable) -> str:
    """By each train's arrival at its destination."""
    moves, added, removed = Difference.between(before, after)
    sentences = [
        *_shifts([move for move in moves if move.seconds > 0], "lose"),
        *_shifts([move for move in moves if move.seconds < 0], "gain"),
        *_retimed([move.after.train.name for move in moves if not move.seconds]),
    ]
    nobody = "No other train moves." if added or removed else "No train moves."
    return " ".join([*_newcomers(added, after), *(sentences or [nobody])])


def _newcomers(runs: Sequence[Run], timetable: Timetable) -> Iterator[str]:
    wait = sum(run.wait for run in runs)
    if len(runs) == 1:
        leaves = timetable.problem.time_text(runs[0].departure)
        waits = f"waits {format_duration(wait)} in all" if wait else "need not wait"
        yield f"{runs[0].train.name} leaves at {leaves}, and {waits}."
    elif runs:
        yield f"The {len(runs):,} new trains wait {format_duration(wait)} in all."


def _shifts(moves: Sequence[Move], verb: str) -> Iterator[str]:
    """Train names often end in a number, so a word or a bracket parts each from its time."""
    sizes = [(move.after.train.name, format_duration(abs(move.seconds))) for move in moves]
    if len(moves) > _MOST_NAMED:
        total = format_duration(abs(sum(move.seconds for move in moves)))
        most = " and ".join(f"{name} ({size})" for name, size in sizes[:2])
        yield f"{len(moves):,} trains {verb} {total} in all, most of all {most}."
    elif moves:
        told = zip(sizes, map(_lateness, moves), strict=True)
        yield ", ".join(f"{name} {verb}s {size}{late}" for (name, size), late in told) + "."


def _lateness(move: Move) -> str:
    """A train may have had time to spare, or been late already. Then the page has two figures."""
    late = move.after.tardiness
    return "" if late in (0, move.seconds) else f" ({format_duration(late)} after its due time)"


def _retimed(names: Sequence[str]) -> Iterator[str]:
    if len(names) > 1:
        yield f"{len(names):,} trains have other times on the way, but arrive as before."
    elif names:
        yield f"{names[0]} has other times on the way, but arrives as before."


def moves_frame(moves: Sequence[Move], problem: Problem) -> pd.DataFrame:
    def shift(seconds: int) -> str:
        size = f"{format_duration(abs(seconds))} {'later' if seconds > 0 else 'earlier'}"
        return size if seconds else "on the way only"

    def late(seconds: int) -> str:
        return f"{format_duration(seconds)} late" if seconds else "on time"

    rows = [
        [
            move.after.train.name,
            shift(move.seconds),
            " → ".join(problem.time_text(run.departure) for run in move),
            " → ".join(problem.time_text(run.arrival) for run in move),
            " → ".join(late(run.tardiness) for run in move),
        ]
        for move in moves
    ]
    frame = pd.DataFrame(rows, columns=["Train", "Moves", "Departure", "Arrival", "Arrives"])
    return frame if problem.line.loops else frame.drop(columns="Arrival")


def before_and_after_frame(before: Timetable, after: Timetable) -> pd.DataFrame:
    problem, columns = after.problem, {" ": ["Before", "After", "Change"]}
    for goal in relevant_objectives(before.problem, problem):
        old, new = goal.score(before), goal.score(after)
        columns[goal.measure] = [
            *(goal.format(score, problem) for score in (old, new)),
            change_text(goal, new - old, problem),
        ]
    return pd.DataFrame(columns)


def effect(goal: Objective, before: Timetable, after: Timetable) -> str:
    """What a change to the problem did to the objective that both were solved for."""
    old, new = (goal.format(goal.score(each), each.problem) for each in (before, after))
    changes = "; ".join(edits(before.problem, after.problem)) or "nothing yet"
    return (
        f"{goal.measure} goes from {old} to {new}, both solved for “{goal.label}”. "
        f"Changed since the baseline: {with_full_stop(changes)}"
    )


def is_another_railway(before: Line, after: Line) -> bool:
    """Whether most of the stations are others, and not just under new names."""
    shared = len({*before.points} & {*after.points})
    return (
        2 * shared < min(len({*line.points}) for line in (before, after))
        and before.segments != after.segments
    )


def edits(before: Problem, after: Problem) -> list[str]:
    old, new = ({train.name: train for train in problem.trains} for problem in (before, after))
    counts = {
        "trains added": len(new.keys() - old.keys()),
        "trains removed": len(old.keys() - new.keys()),
        "trains changed": sum(old[name] != new[name] for name in old.keys() & new.keys()),
        "closures added": len(set(after.closures) - set(before.closures)),
        "closures removed": len(set(before.closures) - set(after.closures)),
    }
    found = _line_edits(before.line, after.line)
    found += [f"{what}: {count:,}" for what, count in counts.items() if count]
    for what, label in _SETTINGS.items():
        values = (getattr(problem, what) for problem in (before, after))
        was, now = ("none" if value is None else format_duration(value) for value in values)
        if was != now:
            found.append(f"{label}: {was} → {now}")
    return found


def _line_edits(before: Line, after: Line) -> list[str]:
    if len(before.segments) != len(after.segments):
        return [f"segments: {len(before.segments)} → {len(after.segments)}"]
    told = "station_tracks", "double_track", "loop_length_m", "signal"
    undone = [
        replace(new, **{name: getattr(old, name) for name in told})
        for old, new in zip(before.segments, after.segments, strict=True)
    ]
    rest = replace(
        after, segments=undone, from_tracks=before.from_tracks, to_tracks=before.to_tracks
    )
    return [*_track_edits(before, after), *(["the line was edited"] if rest != before else [])]


def _track_edits(before: Line, after: Line) -> Iterator[str]:
    for name, *tracks in zip(after.points, before.tracks, after.tracks, strict=True):
        was, now = ("unlimited" if count == UNLIMITED else count for count in tracks)
        if was != now:
            yield f"tracks at {name}: {was} → {now}"
    for name, one, other in zip(after.points, before.stations, after.stations, strict=True):
        if one.loop_length_m != other.loop_length_m:
            lengths = (
                f"{s.loop_length_m:,g} m" if s.loop_length_m else "any" for s in (one, other)
            )
            yield f"length of {name}: {' → '.join(lengths)}"
        if one.signal != other.signal:
            yield f"{'a' if other.signal else 'no'} signal at {name}"
    for at, (old, new) in enumerate(zip(before.segments, after.segments, strict=True)):
        if old.double_track != new.double_track:
            kind = "double" if new.double_track else "single"
            yield f"{after.segment_name(at)}: now {kind} track"
