"""Moving a train's other times along with one that was typed."""

from dataclasses import replace
from typing import NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.base.limits import DAY
from strsp2.io.cells.typed import read_time
from strsp2.railway.changes.train_changes import amended
from strsp2.railway.problem import Problem
from strsp2.railway.running.journey import journey_of
from strsp2.railway.train import Train
from strsp2.ui.drafts.editor_text import EditorText, field_of
from strsp2.ui.drafts.tables import Tables

_TIMES = ("arrival", "departure")


class Move(NamedTuple):
    """In `problem`, times of this train are so many `seconds` later; if negative, earlier."""

    train: str
    seconds: int
    problem: Problem


def with_ready_times(before: Problem, after: Problem) -> list[Move]:
    """Calls hold a train back, so they and its due time follow a new ready time before them.

    Each move includes those before it. Raises `InputError` if a time would be out of range.
    """
    was_ready, moves = {train.name: train.ready for train in before.trains}, list[Move]()
    for train in after.trains:
        if train.calls and was_ready.get(train.name, train.ready) != train.ready:
            seconds = train.ready - _first_departure(train, after)
            if seconds < 0:
                problem = moves[-1].problem if moves else after
                moves.append(_move(problem, train, range(2 * len(train.calls)), seconds))
    return moves


def with_call(before: Tables, calls: EditorText) -> Move | None:
    """If one time of `calls` is new: a later one takes the train's later times along, and an
    earlier one its earlier times."""
    problem, old, new = before.reading.problem, before.calls.filled(), calls.filled()
    if problem is None or len(old.rows) != len(new.rows):
        return None
    changes = [
        (row, header, text)
        for row, (was, now) in enumerate(zip(old.records(), new.records(), strict=True))
        for header, text in now.items()
        if text != was[header]
    ]
    if len(changes) != 1 or field_of(changes[0][1]) not in _TIMES:
        return None
    ((row, header, text),) = changes
    names = list(map(tidy_text, old.column("train")))
    try:
        train = problem.trains[problem.index[names[row]]]
        times = _times(train)
        at = 2 * names[:row].count(train.name) + _TIMES.index(field_of(header))
        if (time := times[at]) is None:
            return None
        seconds = read_time(text, header, problem, after=time - DAY // 2) - time
        move = _move(
            problem, train, range(at, len(times)) if seconds > 0 else range(at + 1), seconds
        )
    except (InputError, LookupError):
        return None
    return move if seconds else None


def _first_departure(train: Train, problem: Problem) -> int:
    return journey_of(replace(train, ready=0), problem.line).ready


def _times(train: Train) -> list[int | None]:
    """Each call's arrival and then its departure."""
    return [time for call in train.calls for time in (call.arrival, call.departure)]


def _move(problem: Problem, train: Train, which: range, seconds: int) -> Move:
    """The due time goes with the last call, and the train is ready in time for the first."""
    times = [
        time + seconds if at in which and time is not None else time
        for at, time in enumerate(_times(train))
    ]
    pairs = zip(train.calls, times[::2], times[1::2], strict=True)
    calls = [
        replace(call, arrival=arrival, departure=departure) for call, arrival, departure in pairs
    ]
    due = train.due
    if due is not None and which.stop == len(times):
        due += seconds
    ready = min(train.ready, calls[0].leaves)
    return Move(
        train.name, seconds, amended(problem, train.name, calls=calls, ready=ready, due=due)
    )
