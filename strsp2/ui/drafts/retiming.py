"""Calls follow the line's times. Where an edit leaves a train's times alone, the user is told."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from strsp2.base.errors import InputError
from strsp2.base.times import format_duration
from strsp2.io.tables.line import read_line
from strsp2.railway.changes.retiming import following_the_line, lengthened, retimed
from strsp2.railway.checking.checker import check
from strsp2.railway.line import BY_TYPE, Family, Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, DIRECTIONS
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.grid_table import LineTable
from strsp2.ui.drafts.note import Edit, Followed, Offer, counted
from strsp2.ui.drafts.references import point_names, point_positions
from strsp2.ui.drafts.tables import Tables

_TIMES = "run_time", "run_time_back", "stop", "starting", "braking", *BY_TYPE


def follow_the_line(edit: Edit, draft: Draft) -> Followed:
    """While the tables have faults, they remember the line for which the calls were timed."""
    before, tables = edit.before.tables, draft.tables
    if not before.timed_line and (tables.line == before.line or before.valid_line is None):
        return Followed(draft)
    waited = before.timed_line
    timed = EditorText(waited[0], waited[1:]) if waited else before.whole_line
    timed = timed.renamed(["from", "to"], _names(before, tables))
    if tables.reading.problem is None:
        waiting = replace(tables, timed_line=(timed.columns, *timed.rows))
        return Followed(replace(draft, tables=waiting))
    kept, old = replace(tables, timed_line=()) if waited else tables, read_line(LineTable(timed))
    if old is None:
        return Followed(replace(draft, tables=kept))
    try:
        tables = kept.changed(partial(following_the_line, old=old))
    except InputError as error:
        remark = f"The calls could not follow the line, and keep their times. {error.faults[0]}"
        return Followed(replace(draft, tables=kept), remark=remark)
    remarks, offers = [], []
    if tables is not kept:
        remarks += ["Due times stay.", *_pinned_clash(tables)]
        offers.append(Offer("Keep their times", lambda: kept))
    for remark, offer in (*_times_left_alone(tables, old), *_trains_left_short(tables, old)):
        remarks.append(remark)
        offers.append(offer)
    if not remarks and _is_without_effect(tables, old):
        remarks.append("This changes no train's times.")
    followed = replace(draft, tables=tables)
    return Followed(followed, "Calls follow the line.", " ".join(remarks), tuple(offers))


def remark_on_types(edit: Edit, draft: Draft) -> Followed:
    """A train has another type: by the user's hand, or because its own has left the line."""
    tables = draft.tables
    before, after = edit.before.tables.season_problem, tables.season_problem
    if before is None or after is None:
        return Followed(draft)
    was = {train.name: train.type for train in before.trains}
    retyped = [train for train in after.trains if was.get(train.name, train.type) != train.type]
    if called := [train.name for train in retyped if train.calls]:
        offer = Offer(
            "Retime from the line", lambda: tables.changed(partial(retimed, names=called))
        )
        remark = f"The calls of {counted(called)} keep their times, whatever the type."
        return Followed(draft, remark=remark, offers=(offer,))
    if not retyped or before.line.types == after.line.types:
        return Followed(draft)
    names = [train.name for train in retyped]
    now, then = (_journey_time(problem, names[0]) for problem in (after, before))
    remark = f"The type of {counted(names)} has changed: {names[0]} takes {now}"
    return Followed(draft, remark=f"{remark} instead of {then}.")


def remark_on_routes(edit: Edit, draft: Draft) -> Followed:
    """A train's times are its own, wherever the user makes it start or end."""
    before, after = edit.before.tables.season_problem, draft.tables.season_problem
    if before is None or after is None or before.line != after.line:
        return Followed(draft)
    routes = dict(zip(before.index, (journey.route for journey in before.journeys), strict=True))
    names = [
        train.name
        for train, journey in zip(after.trains, after.journeys, strict=True)
        if train.calls and routes.get(train.name, journey.route) != journey.route
    ]
    if not names:
        return Followed(draft)
    remark = (
        f"The ready time, due time and calls of {counted(names)} stay. Check that they still fit."
    )
    return Followed(draft, remark=remark)


def _journey_time(problem: Problem, name: str) -> str:
    journey = problem.journeys[problem.index[name]]
    return format_duration(journey.arrival - journey.ready)


def _names(before: Tables, after: Tables) -> dict[str, str]:
    """What each point is now called by the other tables."""
    old, new = (each.known_points or point_names(each.stations) for each in (before, after))
    pairs = zip(old, point_positions(before, after), strict=True)
    return {name: new[at] for name, at in pairs if at is not None and name != new[at]}


def _pinned_clash(tables: Tables) -> Iterator[str]:
    problem = tables.reading.problem
    pins = {train.name for train in problem.trains if train.is_pinned} if problem else set()
    if problem and pins:
        conflicts = check(Timetable.at_ready_times(problem))
        if clashing := [name for c in conflicts if pins >= set(c.trains) for name in c.trains]:
            yield f"Some pinned paths now clash: those of {counted(clashing)}."


def _times_left_alone(tables: Tables, old: Line) -> Iterator[tuple[str, Offer]]:
    """A time back, or a type's own time, does not follow the default running time."""
    problem = tables.season_problem
    if problem is None or problem.line.points != old.points:
        return
    in_use, segments, left = {train.type for train in problem.trains}, [], list[str]()
    for was, segment in zip(old.segments, problem.line.segments, strict=True):
        out, back = (segment.time(Family("", w)) - was.time(Family("", w)) for w in DIRECTIONS)
        if out and not back:
            back = out
            segment = replace(segment, run_time_back=max(1, was.time(Family("", BACK)) + back))
            left.append("Time back")
        times = dict(segment.type_times)
        for kind in (k for k in times if (out or back) and was.type_times.get(k) == times[k]):
            then, then_back = (was.time(Family(kind, way)) for way in DIRECTIONS)
            times[kind] = max(1, then + out), max(1, then_back + back)
            left += [f"the time of {kind}"] if kind in in_use else []
        segments.append(replace(segment, type_times=times))
    if left:
        line = replace(problem.line, segments=segments)

        def with_all_times(day: Problem) -> Problem:
            return following_the_line(replace(day, line=line), day.line)

        yield (
            f"Given apart, and so unchanged: {counted(left, 'times')}.",
            Offer("Change those by as much", lambda: tables.changed(with_all_times)),
        )


def _trains_left_short(tables: Tables, old: Line) -> Iterator[tuple[str, Offer]]:
    problem = tables.season_problem
    if problem is None or old.points[-1] not in problem.line.points[:-1]:
        return
    line, end = problem.line, problem.line.points.index(old.points[-1])
    if line.points[-1] not in old.points and any(end in each.route for each in problem.journeys):
        yield (
            f"No train runs beyond {old.points[-1]} yet.",
            Offer(
                f"Run them on to {line.points[-1]}",
                lambda: tables.changed(partial(lengthened, old_end=end)),
            ),
        )


def _is_without_effect(tables: Tables, old: Line) -> bool:
    """Whether the line's times have changed, and yet every train's are as they were."""
    problem = tables.reading.problem
    if problem is None or not problem.trains or problem.line.points != old.points:
        return False
    then, now = (
        [[getattr(each, name) for name in _TIMES] for each in line.segments]
        for line in (old, problem.line)
    )
    if then == now:
        return False
    try:
        earlier = replace(problem, line=old)
    except InputError:
        return False
    return all(
        (a.earliest, a.arrival) == (b.earliest, b.arrival)
        for a, b in zip(earlier.journeys, problem.journeys, strict=True)
    )
