"""The case for a change, on one A4 page: before and after, and what that rests on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from strsp2.base.fields import listed
from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_duration
from strsp2.io.exports.movements import Account
from strsp2.planning.delays.study import DelayStudy
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.present.charts.pens import Styles, type_name
from strsp2.present.charts.stack import stack
from strsp2.present.charts.train_graph import TrainGraph, together
from strsp2.present.delays import with_margin
from strsp2.present.differences import edits
from strsp2.present.paper import PORTRAIT_PIXELS, chart, chart_script, document, element, table
from strsp2.present.report import rules_in_force
from strsp2.railway.changes.train_changes import adopted
from strsp2.railway.line import Line
from strsp2.railway.objectives import Objective
from strsp2.railway.services.service import DEFAULT_TURNAROUND
from strsp2.railway.services.sets import linked, sets_of
from strsp2.railway.timetable import Timetable

# More would not fit on the page.
_MOST_JOURNEYS, _MOST_CHANGES, _MOST_LETTERS = 4, 8, 330
_GRAPH_PIXELS = 200
_STYLE = (
    "<style>p { font-size: 10px; margin: 3px 0; } h2 { font-size: 13px; margin: 8px 0 0; }</style>"
)


def case_frame(
    before: Timetable, after: Timetable, study: DelayStudy | None = None
) -> pd.DataFrame:
    """`study` is of these two timetables, in this order."""
    both = before, after
    rows = [
        _row("Trains a day", [len(each.runs) for each in both]),
        *_journey_rows(before, after),
        _row("Sets", [_sets(each) for each in both]),
        _row("Total waiting", [sum(each.waits) for each in both], is_time=True),
    ]
    if any(for_sets := [sum(each.waits_for_sets) for each in both]):
        rows.append(_row("of which for their own sets", for_sets, is_time=True))
    if study and study.days:
        old, new = study.timetables.values()
        figures = [with_margin(each.order_kept.passed_on) for each in (old, new)]
        change = with_margin(new.change_from(old)[0].passed_on, is_change=True)
        rows.append(["Delay passed on, a day", *figures, change])
    return pd.DataFrame(rows, columns=[" ", "Before", "After", "Change"])


def assumptions(goal: Objective, study: DelayStudy | None) -> str:
    text = (
        f"Both timetables are solved for “{goal.label}”. A journey time is the mean of a type's "
        "trains, both ways, between the two stations that most of them serve. Sets are the fewest "
        "that can work the trains, each of one type, with the links that are given and otherwise "
        f"{format_duration(DEFAULT_TURNAROUND)} to turn round."
    )
    if not (study and study.days):
        return text
    days = study.settings
    starts = {
        kind: f"{s.chance:g}% by a mean of {format_duration(s.mean)}"
        for kind, s in days.late_starts.items()
    }
    late = listed([f"{start} ({type_name(kind)})" for kind, start in starts.items()], 4)
    if len(set(starts.values())) == 1:
        late = next(iter(starts.values()))
    return (
        f"{text} Delay passed on is what trains lose to other trains with the planned order kept, "
        f"over {study.days:,} days on which trains start late: {late}. ± is the margin at 95%."
    )


def case_page(
    title: str,
    kind_of_day: str,
    before: Timetable,
    after: Timetable,
    frame: pd.DataFrame,
    notes: str,
    styles: Styles,
) -> bytes:
    """`frame` is that of `case_frame`, and `notes` says what it rests on."""
    changes = listed(edits(before.problem, after.problem) or ["nothing"], _MOST_CHANGES)
    old, new = (rules_in_force(each.problem) for each in (before, after))
    rules = new if old == new else f"Before: {old} After: {new}"
    line, marks = after.problem.line, _changed_points(before.problem.line, after.problem.line)
    axis = TimeAxis.around([before, after], width=PORTRAIT_PIXELS)
    paper: dict[str, Any] = {"height": _GRAPH_PIXELS, "width": PORTRAIT_PIXELS, "styles": styles}
    graphs = [
        TrainGraph(each, axis, label, blocks=False, cropped=True, on_paper=True, **paper)
        for label, each in (("Before", before), ("After", after))
    ]
    both = stack([graph.panel() for graph in together(graphs)], axis, slider=False)
    # On so narrow a page the legend can take two rows.
    both.update_layout(margin_t=both.layout.margin.t + 16, legend_font_size=10)
    heading = f"{_cut(title, 45)}: before and after" if title else "Before and after"
    body = [
        element("h1", heading),
        element("p", " · ".join(filter(None, (kind_of_day, Account(after).date_of_issue)))),
        element("p", with_full_stop(f"Changed: {_cut(changes)}")),
        table(frame),
        element("h2", "The line afterwards"),
        chart(line_diagram(line, None, marks, PORTRAIT_PIXELS, timed=False), PORTRAIT_PIXELS),
        chart(both, PORTRAIT_PIXELS),
        element("h2", "Assumptions"),
        element("p", f"{notes} {_cut(rules)} Made with strsp2."),
    ]
    return document(heading, body, _STYLE + chart_script(), landscape=False)


def _cut(text: str, most: int = _MOST_LETTERS) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _row(name: str, figures: Sequence[int | None], is_time: bool = False) -> list[str]:
    def shown(figure: int | None) -> str:
        return "–" if figure is None else format_duration(figure) if is_time else f"{figure:,}"

    (old, new), change = figures, ""
    if old is not None and new is not None:
        change = "none" if old == new else ("+" if new > old else "−") + shown(abs(new - old))
    return [name, shown(old), shown(new), change]


def _journey_rows(before: Timetable, after: Timetable) -> Iterator[list[str]]:
    """For the commonest types, each between its commonest two stations. The types that only one
    timetable has share a row, as one may have replaced the other."""
    old, new = ({train.type for train in each.problem.trains} for each in (before, after))
    times = defaultdict[tuple[str, ...], tuple[list[int], list[int]]](lambda: ([], []))
    for at, timetable in enumerate((before, after)):
        for run in timetable.runs:
            kinds = {run.train.type} if run.train.type in old & new else old ^ new
            ends = (run.line.points[point] for point in sorted(run.journey.route))
            name = "/".join(sorted(map(type_name, kinds)))
            times[name, *ends][at].append(run.arrival - run.departure)
    commonest = dict[str, tuple[str, ...]]()
    for key in sorted(times, key=lambda key: (not all(times[key]), -sum(map(len, times[key])))):
        commonest.setdefault(key[0], key)
    for name, first, last in list(commonest.values())[:_MOST_JOURNEYS]:
        means = [round(fmean(each)) if each else None for each in times[name, first, last]]
        of = f" ({_cut(name, 20)})" if len(commonest) > 1 else ""
        yield _row(f"Journey{of}, {_cut(first, 20)} – {_cut(last, 20)}", means, is_time=True)


def _sets(timetable: Timetable) -> int:
    return len(sets_of(linked(adopted(timetable), DEFAULT_TURNAROUND)))


def _changed_points(before: Line, after: Line) -> dict[int, str]:
    old = dict(zip(before.points, before.stations, strict=True))
    pairs = enumerate(zip(after.points, after.stations, strict=True))
    return {
        at: "Changed" if name in old else "New" for at, (name, new) in pairs if old.get(name) != new
    }
