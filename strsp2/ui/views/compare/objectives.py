"""Every objective's timetable, scored on every measure."""

from collections.abc import Sequence

import streamlit as st

from strsp2.base.errors import NoTimetable
from strsp2.base.times import format_duration
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.workbook import write_workbook
from strsp2.io.tables.results import comparison_sheet
from strsp2.planning.comparing.comparison import PLAN, Entry, references, yardstick
from strsp2.planning.comparing.differences import Difference
from strsp2.planning.solving.dispatcher import dispatch_rule
from strsp2.present.charts.measures import LONGEST_WAIT, Measure
from strsp2.present.comparison import finding, merged, scores_frame, without_timetable
from strsp2.present.differences import moves_frame
from strsp2.present.tables import relevant_objectives
from strsp2.railway.checking.checker import check
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.progress import Snapshot, show_progress, solved
from strsp2.ui.views.timetable.longest_waits import show_clash
from strsp2.ui.views.timetable.plan import current_plan
from strsp2.ui.widgets.graphs import is_narrow, show_graphs, view_controls
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import show_table

_BEST = "background-color: rgba(46, 160, 67, 0.2); font-weight: 600"
# The weighted sums are the slow ones on a jammed line, so they go last.
IN_ORDER = sorted(OBJECTIVES, key=lambda name: OBJECTIVES[name].weighted)


def show_objectives(workspace: Workspace, problem: Problem) -> None:
    snapshot = solved(workspace, problem, IN_ORDER)
    entries = entries_of(snapshot)
    plan = current_plan(workspace, problem)
    others = references(problem, plan)
    with st.container():
        if entries:
            so_far = "So far: " if snapshot.running else ""
            said = finding(entries, yardstick(problem, plan))
            st.info(so_far + said, icon=":material/lightbulb:")
        else:
            show_clash(workspace, problem, snapshot.failure)
    show_progress(workspace, snapshot)
    everything = entries + others
    _scores(merged(everything), problem)
    with st.container():
        if entries and snapshot.failure:
            st.caption(_out_of_time(snapshot))
    with st.container(horizontal=True, wrap=is_narrow()):
        notes = "★ marks the best in each column. “=” joins names for one and the same timetable."
        notes += f"  \n{dispatch_rule(problem)} {without_timetable(others, problem)}"
        st.caption(notes, width="content" if is_narrow() else "stretch")
        sheet = comparison_sheet(everything, problem)
        download("CSV", lambda: write_csv(sheet), "comparison.csv")
        download("XLSX", lambda: write_workbook({"Comparison": sheet}), "comparison.xlsx")
    if everything:
        _side_by_side(workspace, everything, others, bool(entries or snapshot.running))


def entries_of(snapshot: Snapshot) -> list[Entry]:
    by_name = {result.objective: result for result in snapshot.results}
    return [Entry.of(by_name[name]) for name in OBJECTIVES if name in by_name]


def _out_of_time(snapshot: Snapshot) -> str:
    pairs = zip(snapshot.solves, snapshot.outcomes, strict=True)
    names = [solve.objective for solve, outcome in pairs if isinstance(outcome, NoTimetable)]
    labels = ", ".join(f"“{OBJECTIVES[name].label}”" for name in names)
    return f"No timetable was found in time for {labels}."


def _scores(entries: Sequence[Entry], problem: Problem) -> None:
    goals = relevant_objectives(problem)
    frame = scores_frame(entries, goals)
    frame[LONGEST_WAIT.title] = [LONGEST_WAIT.format(entry.longest_wait) for entry in entries]
    if any(for_sets := [sum(entry.timetable.waits_for_sets) for entry in entries]):
        after = list(frame).index(OBJECTIVES["total_completion"].measure) + 1
        frame.insert(after, "of which for their own sets", list(map(format_duration, for_sets)))
    styles = frame.map(lambda _: "")
    for measure in (*(Measure.scored_by(goal, problem) for goal in goals), LONGEST_WAIT):
        best = min((measure.of(entry) for entry in entries if entry.valid), default=None)
        wins = [entry.valid and measure.of(entry) == best for entry in entries]
        frame.loc[wins, measure.title] += " ★"
        styles.loc[wins, measure.title] = _BEST
    # Unlike a dataframe, a table wraps a long row of names.
    st.container(key="scores").table(
        frame.style.apply(lambda _: styles, axis=None), hide_index=True
    )


def _side_by_side(
    workspace: Workspace, entries: Sequence[Entry], others: Sequence[Entry], solvable: bool
) -> None:
    st.subheader("Side by side", anchor=False)
    by_label = {entry.label: entry for entry in entries}
    labels = [goal.label for goal in OBJECTIVES.values()] + [entry.label for entry in others]
    first = next((entry for entry in others if entry.label == PLAN), entries[-1])
    # Two equal graphs would show nothing, so another objective stands in for a twin.
    differing = [e.label for e in entries if e.timetable.leaves != first.timetable.leaves]
    second = OBJECTIVES[workspace.draft.objective].label
    if second in by_label and second not in differing:
        second = next(iter(differing), second)
    if not solvable:
        labels, second = list(by_label), others[0].label
    picked = st.multiselect(
        "Timetables to draw",
        labels,
        [first.label, second],
        key=f"drawn-{len(others)}-{second}",
        max_selections=4,
        label_visibility="collapsed",
        placeholder="Choose up to four timetables",
    )
    chosen = [by_label[label] for label in picked if label in by_label]
    if not chosen:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([entry.timetable for entry in chosen])
    graphs = [
        view.graph(e.timetable, e.label, [] if e.valid else check(e.timetable, 2000), share=0.72)
        for e in chosen
    ]
    show_graphs(graphs, "train-graphs")
    for entry in chosen[1:]:
        show_moves(chosen[0], entry)


def show_moves(before: Entry, after: Entry) -> None:
    moved, problem = (
        Difference.between(before.timetable, after.timetable).moves,
        after.timetable.problem,
    )
    count = f"{len(moved):,} of {len(problem.trains):,}"
    st.markdown(f"**Trains that move** from “{before.label}” to “{after.label}”: {count}")
    if moved:
        show_table(moves_frame(moved, problem), most_rows=8)
