"""Moving a train's other times along with one that was typed."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.base.limits import DAY
from strsp2.base.times import format_duration
from strsp2.io.cells.typed import read_time
from strsp2.railway.problem import Problem
from strsp2.railway.running.journey import journey_of
from strsp2.railway.train import Train
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText, Record, field_of
from strsp2.ui.drafts.note import Edit, Followed, Offer, counted

_TIMES = ("arrival", "departure")


class _FirstCall(NamedTuple):
    station: str
    time: str


def follow_first_calls(edit: Edit, draft: Draft) -> Followed:
    """A train that was ready for its first call still is when that call is moved or removed."""
    tables = draft.tables
    if tables.calls == edit.before.tables.calls:
        return Followed(draft)
    before, after = (_first_calls(each.calls) for each in (edit.before.tables, tables))
    ready = tables.trains.column_for("ready")

    def moved(train: Record) -> Record:
        was, now = before.get(train["train"]), after.get(train["train"])
        if not (was and now and now.time and was.time == train[ready]):
            return train
        return train | {ready: now.time} if now.station in (was.station, train["from"]) else train

    trains = tables.trains.with_records(map(moved, tables.trains.records()))
    if trains == tables.trains:
        return Followed(draft)
    followed = replace(draft, tables=replace(tables, trains=trains))
    return Followed(followed, "A train is ready for its first call.")


def follow_ready_times(edit: Edit, draft: Draft) -> Followed:
    """Calls hold a train back, so they and its due time follow a ready time before them.

    A later one is a delay, except as far as it takes back such a move in the same run of edits.
    """
    tables, after = draft.tables, draft.tables.season_problem
    if after is None or tables.trains == edit.before.tables.trains:
        return Followed(draft)
    start = edit.start.tables.season_problem
    before = edit.before.tables.season_problem or start
    was_ready = {train.name: train.ready for train in before.trains} if before else {}
    day = edit.before.tables.reading.problem or after
    left = {name for name, j in zip(day.index, day.journeys, strict=True) if j.legs[0].begun}
    moves, late, remarks = {}, {}, []
    for train in after.trains:
        if not train.calls or was_ready.get(train.name, train.ready) == train.ready:
            continue
        if train.name in left:
            remarks.append(f"{train.name} has left, so its calls stay.")
            continue
        first = latest = _first_departure(train, after)
        if start and train.name in start.index:
            latest = max(first, _first_departure(start.trains[start.index[train.name]], start))
        moves[train.name] = min(train.ready, latest) - first
        if train.ready > latest:
            late[train.name] = train.ready - latest
    try:
        tables = tables.changed(partial(_all_moved, seconds=moves))
    except InputError as error:
        return Followed(draft, remark=f"The calls stay as they were. {error.faults[0]}")
    offers = []
    if late:
        remarks.append(f"Ready after the first call, and so running late: {counted(late)}.")
        move = partial(tables.changed, partial(_all_moved, seconds=late))
        offers.append(Offer("Move the calls and the due time too", move))
    followed = replace(draft, tables=tables)
    return Followed(followed, "Calls move with the ready time.", " ".join(remarks), tuple(offers))


def offer_to_move_calls(edit: Edit, draft: Draft) -> Followed:
    """One typed time does not fit its train's others. A later one may take the later times along,
    and an earlier one the earlier times."""
    before = edit.before.tables
    problem, old, new = before.season_problem, before.calls.filled(), draft.tables.calls.filled()
    if problem is None or len(old.rows) != len(new.rows) or draft.tables.season_problem:
        return Followed(draft)
    changes = [
        (row, header, text)
        for row, (was, now) in enumerate(zip(old.records(), new.records(), strict=True))
        for header, text in now.items()
        if text != was[header]
    ]
    names = list(map(tidy_text, old.column("train")))
    try:
        ((row, header, text),) = changes
        train = problem.trains[problem.index[names[row]]]
        times = _times(train)
        at = 2 * names[:row].count(train.name) + _TIMES.index(field_of(header))
        if (time := times[at]) is None:
            return Followed(draft)
        seconds = read_time(text, header, problem, after=time - DAY // 2) - time
        moved = _moved(train, range(at, len(times)) if seconds > 0 else range(at + 1), seconds)
    except (ValueError, LookupError):  # More than one cell was changed, or it is no time.
        return Followed(draft)
    side = "later" if seconds > 0 else "earlier"
    offer = Offer(
        f"Move the {side} calls too, by {format_duration(abs(seconds))}",
        lambda: before.changed(partial(_with_trains, changed={train.name: moved})),
    )
    return Followed(
        draft, remark=f"That does not fit the other calls of {train.name}.", offers=(offer,)
    )


def _first_calls(calls: EditorText) -> dict[str, _FirstCall]:
    departure = calls.column_for("departure")
    return {c["train"]: _FirstCall(c["station"], c[departure]) for c in reversed(calls.records())}


def _first_departure(train: Train, problem: Problem) -> int:
    return journey_of(replace(train, ready=0), problem.line).ready


def _times(train: Train) -> list[int | None]:
    """Each call's arrival and then its departure."""
    return [time for call in train.calls for time in (call.arrival, call.departure)]


def _all_moved(problem: Problem, seconds: Mapping[str, int]) -> Problem:
    """By train, how far all its calls move. Ready times stay."""
    changed = {
        train.name: replace(_moved(train, range(2 * len(train.calls)), by), ready=train.ready)
        for train in problem.trains
        if (by := seconds.get(train.name))
    }
    return _with_trains(problem, changed)


def _with_trains(problem: Problem, changed: Mapping[str, Train]) -> Problem:
    """Each train takes only its times from the changed one, as its links differ by kind of day."""
    if not changed:
        return problem
    trains = [
        replace(train, calls=new.calls, ready=new.ready, due=new.due)
        for train in problem.trains
        for new in [changed.get(train.name, train)]
    ]
    return replace(problem, trains=trains)


def _moved(train: Train, which: range, seconds: int) -> Train:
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
    return replace(train, calls=calls, ready=min(train.ready, calls[0].leaves), due=due)
