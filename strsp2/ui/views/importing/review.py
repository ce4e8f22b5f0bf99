"""What was understood of a published timetable, to be corrected before it replaces anything."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import groupby, pairwise

import streamlit as st
from streamlit.errors import StreamlitAPIException

from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import read_margin
from strsp2.io.inference.building import Imported
from strsp2.io.inference.corrections import listed_trains
from strsp2.io.inference.days import days_heading
from strsp2.io.inference.options import INFERENCES
from strsp2.io.listing import Group, Listing, spelling
from strsp2.io.published.reading import Published
from strsp2.planning.season import plan_of
from strsp2.railway.route import DIRECTIONS
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.importing.controls import FEEDBACK, choosing, control, picker
from strsp2.ui.views.importing.pending import Import, review
from strsp2.ui.views.importing.sheet import show_reading
from strsp2.ui.views.line.track import show_track
from strsp2.ui.views.timetable.plan import show_conflicts
from strsp2.ui.widgets.heading import CHECK, TIMETABLE_VIEW
from strsp2.ui.widgets.messages import bullets, literal, show_faults

TOLERANCE_HINT = "A train is due this long after its published arrival: minutes, or min:s."


def show_review(
    workspace: Workspace, pending: Import, other_uses: Mapping[str, Callable[[], None]]
) -> None:
    """`other_uses` are buttons for what else the file may be."""
    imported, read = pending.imported, pending.read
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"Import {literal(pending.name[:70])}", anchor=False, width="content")
        st.caption("Nothing has been replaced yet.", width="content")
        st.space("stretch")
        for label, use in other_uses.items():
            st.button(label, on_click=use, type="tertiary")
        st.button("Cancel", on_click=review, args=(None,))
        if imported and st.button("Use this timetable", type="primary"):
            _accept(workspace, pending, imported)
    with st.container():
        show_faults("This cannot be imported as it is.", pending.reading.faults)
        FEEDBACK.show("That correction was not made.")
        if imported:
            show_track(imported.problem.line, "import-diagram")
    with st.container():
        if isinstance(read, Published):
            understood, controls = st.columns(2, gap="medium")
            with controls:
                _show_corrections(pending, read)
            if imported:
                notices = bullets(imported.problem.notices)
                understood.markdown(f"**{_summary(read, imported)}**\n{notices}")
    if pending.is_table:
        show_reading(pending)
    if imported:
        kinds = imported.season.kinds
        kind = st.selectbox("Kind of day to show", kinds, width=300) if kinds else ""
        show_conflicts(plan_of(imported.problem, kind))


def _summary(read: Published, imported: Imported) -> str:
    ways = [train.direction for train in imported.problem.trains]
    out, back = map(ways.count, DIRECTIONS)
    count = "1 train" if len(ways) == 1 else f"{len(ways):,} trains"
    stations = len(imported.listing.stations)
    return f"Read as {read.shape}: {stations} stations and {count} ({out:,} out, {back:,} back)."


def _accept(workspace: Workspace, pending: Import, imported: Imported) -> None:
    workspace.replace(pending.taken_into(workspace.draft, imported), f"importing {pending.name}")
    review(None)
    st.session_state[TIMETABLE_VIEW] = CHECK
    with suppress(StreamlitAPIException):  # Run without app.py, the page has no neighbours.
        st.switch_page("pages/timetable.py")
    st.rerun()


def _show_corrections(pending: Import, read: Published) -> None:
    made, listing = pending.options, read.listing
    if listing.elsewhere or (made.origin and not pending.is_feed):
        _show_ends(pending, listing)
    if not pending.is_feed:
        _show_days(pending, listing)
    for at, (heading, kinds) in enumerate(groupby(listing.groups, lambda kind: kind.heading)):
        _groups_picker(pending, heading, list(kinds), at)
    left, right = st.columns(2)
    with left:
        names = list(dict.fromkeys(train.name for train in listed_trains(listing, made)))
        picker(pending, "Leave out trains", names, made.without_trains, choosing("without_trains"))
    with right:
        unwanted, change = made.without_stations, choosing("without_stations")
        picker(pending, "Leave out stations", listing.stations, unwanted, change)
    if pending.imported:
        _show_inferences(pending, pending.imported)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        due = partial(st.text_input, "Tolerance", help=TOLERANCE_HINT, width=120)
        control(
            pending,
            due,
            "due",
            format_minutes_seconds(made.tolerance),
            lambda now, text: now.choosing(tolerance=read_margin(text, "Tolerance")),
        )
        if not made.keep_line:
            _switch(pending, "reverse", "Turn the line round")
        if made.keep_line or _is_on_own_line(pending, listing):
            hint = "Put the trains on the line that you have, with its loops, signals and margins."
            _switch(pending, "keep_line", "Keep my line", hint)
        if made.token_working or (pending.imported and pending.imported.suits_tokens):
            _switch(pending, "token_working", "Token working", "One train at a time between loops.")


def _show_days(pending: Import, listing: Listing) -> None:
    made, days = pending.options, listing.days
    values = [group.value for group in days_heading(listing.groups)]
    if days[1:] or values or made.kinds_of_day:
        control(
            pending,
            partial(st.toggle, "Take all service days, as kinds of day"),
            "kinds_of_day",
            made.kinds_of_day,
            lambda now, is_on: now.choosing(kinds_of_day=is_on, day=""),
        )
    if days[1:] and not made.kinds_of_day:
        box = partial(st.selectbox, "Service day", days)
        control(pending, box, "day", made.day or days[0], choosing("day"))
    if values and made.kinds_of_day:
        picker(pending, "These mean every day", values, made.every_day, choosing("every_day"))


def _show_ends(pending: Import, listing: Listing) -> None:
    """Of a network, any way between two stations can be taken."""
    line, made = listing.stations, pending.options
    ends = {"origin": made.origin or line[0], "destination": made.destination or line[-1]}
    for column, label, end in zip(st.columns(2), ("From", "To"), ends, strict=True):
        box = partial(column.selectbox, label, [*line, *listing.elsewhere])
        control(pending, box, end, ends[end], partial(_with_end, ends, end))


def _with_end(ends: dict[str, str], end: str, now: Import, station: str) -> Import:
    return now.read_again(**ends | {end: station})


def _show_inferences(pending: Import, imported: Imported) -> None:
    """Only those that were made, or have been switched off."""
    off = pending.options.off
    offered = [name for name in INFERENCES if name in imported.inferences or name in off]
    if offered:
        pills = partial(
            st.pills,
            "Explain clashes by",
            offered,
            selection_mode="multi",
            format_func=INFERENCES.get,
            help="Switch one off, and what it explains is shown as a conflict.",
        )
        control(
            pending,
            pills,
            "inferences",
            [name for name in offered if name not in off],
            lambda now, kept: now.choosing(off=[name for name in offered if name not in kept]),
        )
    if not pending.options.keep_line:
        picker(pending, "Loops", imported.listing.stations[1:-1], pending.loops, Import.with_loops)
        picker(
            pending,
            "Double track",
            list(pairwise(imported.listing.stations)),
            pending.double_segments,
            Import.with_double_track,
            format_func=" – ".join,
        )


def _is_on_own_line(pending: Import, listing: Listing) -> bool:
    points = pending.own.line.points if pending.own else ()
    return len({*map(spelling, points)} & {*map(spelling, listing.stations)}) > 1


def _switch(pending: Import, name: str, label: str, hint: str | None = None) -> None:
    toggle = partial(st.toggle, label, help=hint)
    control(pending, toggle, name, getattr(pending.options, name), choosing(name))


def _groups_picker(pending: Import, heading: str, kinds: list[Group], place: int) -> None:
    def change(now: Import, kept: list[int]) -> Import:
        others = [kind for kind in now.options.without_groups if kind[0] != heading]
        unwanted = [[heading, kind.value] for at, kind in enumerate(kinds) if at not in kept]
        return now.choosing(without_groups=others + unwanted)

    pills = partial(
        st.pills,
        f"Trains to take, by {literal(heading)}",
        range(len(kinds)),
        selection_mode="multi",
        format_func=lambda at: f"{literal(kinds[at].value)} ({len(kinds[at].trains):,})",
    )
    unwanted = pending.options.without_groups
    kept = [at for at, kind in enumerate(kinds) if [heading, kind.value] not in unwanted]
    control(pending, pills, f"kinds-{place}", kept, change)
