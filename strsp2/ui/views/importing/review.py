"""What was understood of a published timetable, to be corrected before it replaces anything."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise
from typing import Any

import streamlit as st
from streamlit.errors import StreamlitAPIException

from strsp2.base.errors import InputError
from strsp2.io.files.workbook import is_workbook
from strsp2.io.published.reading import Published
from strsp2.io.published.trains import Group
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.importing.pending import Import, Source, double_segments, imported, loop_names
from strsp2.ui.views.timetable.plan import show_conflicts
from strsp2.ui.widgets.corrections import ENCODINGS
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import show_chart
from strsp2.ui.widgets.heading import CHECK, TIMETABLE_VIEW
from strsp2.ui.widgets.inputs import uploader
from strsp2.ui.widgets.messages import bullets, literal, show_faults

TOLERANCE_HINT = "A train is due this long after its published arrival: minutes, or min:s."
_REVIEW = "import"
_FEEDBACK = Feedback("import")


def review(pending: Import | None) -> None:
    """The Trains page shows this import in place of its editors, until it is taken or dropped."""
    st.session_state[_REVIEW] = pending


def under_review() -> Import | None:
    pending: Import | None = st.session_state.get(_REVIEW)
    return pending


def show_review(
    workspace: Workspace, pending: Import, other_uses: Mapping[str, Callable[[], None]]
) -> None:
    """`other_uses` are buttons for what else the file may be."""
    problem, faults = pending.reading
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"Import {literal(pending.name[:70])}", anchor=False, width="content")
        st.caption("Nothing has been replaced yet.", width="content")
        st.space("stretch")
        for label, use in other_uses.items():
            st.button(label, on_click=use, type="tertiary")
        st.button("Cancel", on_click=review, args=(None,))
        if problem and st.button("Use this timetable", type="primary"):
            _accept(workspace, pending, problem)
    with st.container():
        show_faults("This cannot be imported as it is.", faults)
        _FEEDBACK.show("That correction was not made.")
        if problem:
            show_chart(line_diagram(problem.line, None), "import-diagram", toolbar=False)
    understood, controls = st.columns(2, gap="medium") if problem else (None, st.container())
    with controls:
        if isinstance(pending.read, Published):
            _corrections(pending, pending.read, problem.line if problem else None)
        if pending.source:
            _reading_options(pending, pending.source)
    if problem and understood and isinstance(pending.read, Published):
        understood.markdown(f"**{_summary(pending.read, problem)}**\n{bullets(problem.notices)}")
        show_conflicts(Timetable.at_ready_times(problem))


def _summary(read: Published, problem: Problem) -> str:
    ways = [train.direction for train in problem.trains]
    out, back = map(ways.count, DIRECTIONS)
    count = "1 train" if len(ways) == 1 else f"{len(ways):,} trains"
    stations = len(problem.line.points)
    return f"Read as {read.shape}: {stations} stations and {count} ({out:,} out, {back:,} back)."


def _accept(workspace: Workspace, pending: Import, problem: Problem) -> None:
    draft = imported(workspace.draft, problem, pending.title(problem.line))
    workspace.replace(draft, f"importing {pending.name}")
    review(None)
    st.session_state[TIMETABLE_VIEW] = CHECK
    with suppress(StreamlitAPIException):  # Run without app.py, the page has no neighbours.
        st.switch_page("pages/timetable.py")
    st.rerun()


def _corrections(pending: Import, read: Published, line: Line | None) -> None:
    listing, made = read.listing, pending.corrections
    for at, (heading, kinds) in enumerate(groupby(read.groups, lambda kind: kind.heading)):
        _kinds_picker(pending, heading, list(kinds), at)
    left, right = st.columns(2)
    with left:
        names = [train.name for train in listing.trains]
        _picker(pending, "Leave out trains", names, list(made.without_trains), _without("trains"))
    with right:
        unwanted = list(made.without_stations)
        _picker(pending, "Leave out stations", listing.stations, unwanted, _without("stations"))
    if line:
        loops = loop_names(line)
        _picker(pending, "Loops", line.points[1:-1], loops, lambda i, v: i.with_loops(line, v))
        _picker(
            pending,
            "Double track",
            list(pairwise(line.points)),
            double_segments(line),
            lambda now, segments: now.with_double_track(line, segments),
            format_func=" – ".join,
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        due = partial(st.text_input, "Tolerance", help=TOLERANCE_HINT, width=120)
        _control(pending, due, "due", pending.tolerance, lambda i, v: replace(i, tolerance=v))
        turn = partial(st.toggle, "Turn the line round")
        _control(pending, turn, "turn", made.reverse, lambda i, v: i.corrected(reverse=v))


def _kinds_picker(pending: Import, heading: str, kinds: list[Group], place: int) -> None:
    def change(now: Import, kept: list[int]) -> Import:
        unwanted = {kind for at, kind in enumerate(kinds) if at not in kept}
        return replace(now, without_kinds=now.without_kinds - set(kinds) | unwanted)

    pills = partial(
        st.pills,
        f"Trains to take, by {literal(heading)}",
        range(len(kinds)),
        selection_mode="multi",
        format_func=lambda at: f"{literal(kinds[at].value)} ({len(kinds[at].trains):,})",
    )
    kept = [at for at, kind in enumerate(kinds) if kind not in pending.without_kinds]
    _control(pending, pills, f"kinds-{place}", kept, change)


def _reading_options(pending: Import, source: Source) -> None:
    def reread(name: str) -> Callable[[Import, Any], Import]:
        return lambda _, value: Import.of(replace(source, **{name: value}))

    doubtful = not pending.reading.problem or source != Source(source.files)
    with st.expander("Add a file, or correct how it was read", expanded=doubtful):
        uploader(
            "Another file, such as the other direction",
            "import",
            lambda *more: _correct(pending, reread("files")(pending, (*source.files, *more))),
            several=True,
        )
        _picker(
            pending,
            "Stations and trains that are not to be read, such as those of a branch",
            source.unread,
            list(source.unread),
            lambda now, names: reread("unread")(now, tuple(names)),
            accept_new_options=True,
            placeholder="Type a name as the file has it",
        )
        if not all(map(is_workbook, source.files)):
            box = partial(st.selectbox, "Encoding", list(ENCODINGS), format_func=ENCODINGS.get)
            _control(
                pending,
                box,
                "encoding",
                source.encoding or "",
                lambda now, name: reread("encoding")(now, name or None),
            )


def _without(what: str) -> Callable[[Import, list[str]], Import]:
    return lambda now, names: now.corrected(**{f"without_{what}": names})


def _picker(
    pending: Import,
    label: str,
    choices: Sequence[Any],
    chosen: list[Any],
    change: Callable[[Import, Any], Import],
    **options: Any,
) -> None:
    widget = partial(st.multiselect, label, choices, wrap=True, **{"placeholder": "None"} | options)
    _control(pending, widget, label, chosen, change)


def _control(
    pending: Import,
    widget: Callable[..., object],
    name: str,
    value: object,
    change: Callable[[Import, Any], Import],
) -> None:
    key = f"import-{name}-{pending.token}"

    def on_change() -> None:
        now = under_review()
        if now and now.token == pending.token:
            _correct(now, change(now, st.session_state[key]))

    st.session_state[key] = value
    widget(key=key, on_change=on_change)


def _correct(now: Import, changed: Import) -> None:
    """A correction that would spoil a good import is refused, so there is always a way on."""
    with _FEEDBACK.attempt():
        if now.reading.problem and changed.reading.faults:
            raise InputError(changed.reading.faults)
        review(changed)
