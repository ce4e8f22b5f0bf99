"""The day's train sets: linking them, and each one's day."""

from dataclasses import replace

import streamlit as st

from strsp2.io.cells.durations import read_margin
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.sets import MOST_SETS, sets_chart
from strsp2.present.charts.stack import stack
from strsp2.present.sets import counted_sets, overfull_notes, set_notes
from strsp2.railway.problem import Problem
from strsp2.railway.services.sets import linked, sets_of, unlinked
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import figure_width, show_chart
from strsp2.ui.widgets.messages import show_to_do

_FEEDBACK = Feedback("sets")
_TURNAROUND = "Least turnaround"


def show_sets(workspace: Workspace) -> None:
    """Closed, it costs no chart."""
    problem = workspace.draft.tables.reading.problem
    if problem is None or not problem.trains:
        return
    expander = st.expander("Sets", icon=":material/link:", key="sets", on_change="rerun")
    if not expander.open:
        return
    is_linked = any(train.after for train in problem.trains)
    with expander:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input(_TURNAROUND, "5 min", key="least-turnaround", width=150)
            kinds, alike = sorted({train.type for train in problem.trains}), list[str]()
            if len({(train.type, train.length_m) for train in problem.trains}) > 1:
                alike = st.multiselect(
                    "Types that share their sets",
                    kinds,
                    format_func=lambda kind: kind or "No type",
                    placeholder="None",
                    width=300,
                )
            st.button(
                "Link the sets",
                help="The fewest sets of each type that can work the trains at their wanted times. "
                "The links that there are stay, and no set is left on a track that a train needs.",
                on_click=_link,
                args=(workspace, problem, alike),
            )
            if is_linked:
                args = unlinked(problem), "unlinking the sets"
                st.button("Unlink all", type="tertiary", on_click=workspace.apply, args=args)
        _FEEDBACK.show()
        if is_linked:
            _show_days(Timetable.at_ready_times(problem))


def _show_days(wanted: Timetable) -> None:
    count, axis = len(sets_of(wanted.problem)), TimeAxis.around([wanted])
    cut = f" The first {MOST_SETS} are drawn." if count > MOST_SETS else ""
    st.markdown(f"**{counted_sets(count)}**, at the trains' wanted times.{cut}")
    axis = replace(axis, window=axis.whole)
    show_chart(stack([sets_chart(wanted, axis, figure_width())], axis, slider=False), "sets-chart")
    show_to_do("To run the same day again, these sets must be moved:", set_notes(wanted))


def _link(workspace: Workspace, problem: Problem, alike: list[str]) -> None:
    with _FEEDBACK.attempt():
        turnaround = read_margin(st.session_state["least-turnaround"], _TURNAROUND)
        after = linked(problem, turnaround, alike)
        links = len(sets_of(problem)) - len(sets_of(after))
        if links:
            workspace.apply(after, "linking the sets")
        said = f"New links: {links:,}." if links else "No more trains can be linked."
        _FEEDBACK.confirm(said, overfull_notes(after))
