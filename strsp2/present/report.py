"""One HTML file with the timetable, which opens offline and prints in black and white."""

from collections.abc import Iterator
from dataclasses import replace
from html import escape
from itertools import pairwise
from math import ceil

from strsp2.base.limits import HOUR
from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_duration
from strsp2.io.exports.movements import Account
from strsp2.io.exports.working_timetable import working_tables
from strsp2.planning.comparing.comparison import Entry
from strsp2.present import sheets
from strsp2.present.charts.axes import Span, TimeAxis
from strsp2.present.charts.pens import Styles
from strsp2.present.charts.stack import stack
from strsp2.present.charts.train_graph import TrainGraph
from strsp2.present.comparison import scores_frame
from strsp2.present.paper import PAGE_PIXELS, chart, chart_script, document, element, table
from strsp2.present.sets import set_notes
from strsp2.present.tables import line_frame, relevant_objectives, timetable_frame
from strsp2.railway.checking.checker import check
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.services.sets import set_numbers
from strsp2.railway.timetable import Timetable

_TRAINS_IN_STRIP, _TRAINS_IN_STRIP_WITH_LOOPS, _MOST_STRIPS = 22, 14, 40
_MOST_CONFLICTS = 200
# The heights of a strip at which two fit on a page, and one.
_HALF_PAGE, _WHOLE_PAGE = 250, 540


def report(
    shown: Entry, title: str = "", days: str = "", kind: str = "", styles: Styles | None = None
) -> bytes:
    """The graph and the working timetable come first, as those are what staff need."""
    timetable, problem = shown.timetable, shown.timetable.problem
    account = Account(timetable, title, days, kind)
    caption = title, account.applies, *account.warnings, account.date_of_issue
    body = [
        element("h1", title or "Timetable"),
        element("p", _summary(shown, title, account.applies)),
        *_graphs(timetable, styles or {}, " · ".join(filter(None, caption))),
        *sheets.sections(working_tables(account), PAGE_PIXELS),
        element("p", " ".join(set_notes(timetable)) if set_numbers(problem) else ""),
        element("h2", "Key figures"),
        table(scores_frame([shown], relevant_objectives(problem))),
        element("h2", "Trains"),
        table(timetable_frame(timetable)),
        element("h2", "Line"),
        f'<div class="wide">{table(line_frame(problem.line))}</div>',
        element("p", f"Times are minutes:seconds. {rules_in_force(problem)} Made with strsp2."),
    ]
    head = sheets.STYLE + chart_script()
    return document(title or "Timetable", body, head)


def _summary(shown: Entry, title: str, days: str) -> str:
    problem = shown.timetable.problem
    ends = " – ".join(map(problem.line.origin, DIRECTIONS))
    trains = f"{len(problem.trains):,} trains{_set_count(problem)}"
    facts = f"{trains if ends in title else f'{ends}, {trains}'}. {shown.label}: {shown.status}."
    return f"{with_full_stop(days)} {facts}" if days else facts


def _set_count(problem: Problem) -> str:
    count = max(set_numbers(problem).values(), default=0)
    return {0: "", 1: " worked by one set"}.get(count, f" worked by {count:,} sets")


def _graphs(timetable: Timetable, styles: Styles, caption: str) -> Iterator[str]:
    axis, line = TimeAxis.around([timetable]), timetable.problem.line
    conflicts = check(timetable, _MOST_CONFLICTS)
    needed = max(38 * len(line.sections), 18 * len(line.segments))
    strips = [replace(axis, window=window) for window in _strips(timetable, axis.whole)]
    height = _WHOLE_PAGE if needed > _HALF_PAGE or len(strips) == 1 else _HALF_PAGE
    for strip in (strip for strip in strips if any(map(strip.shows, timetable.runs))):
        graph = TrainGraph(
            timetable,
            strip,
            conflicts=conflicts,
            blocks=False,
            height=height,
            width=PAGE_PIXELS,
            cropped=True,
            styles=styles,
            on_paper=True,
        )
        drawn = chart(stack([graph.panel()], strip, slider=False), PAGE_PIXELS)
        yield f"<figure>{drawn}<figcaption>{escape(caption)}</figcaption></figure>"


def _strips(timetable: Timetable, day: Span) -> list[Span]:
    """Equal parts of the day with a readable number of trains, in whole hours if they are long."""
    in_strip = _TRAINS_IN_STRIP_WITH_LOOPS if timetable.problem.line.loops else _TRAINS_IN_STRIP
    if len(timetable.runs) < _TRAINS_IN_STRIP:
        return [day]
    count = min(_MOST_STRIPS, len(timetable.runs) // in_strip + 1)
    first = min(min(run.journey.ready, run.departure) for run in timetable.runs)
    last = max(timetable.arrivals)
    unit = HOUR if last - first >= count * HOUR else 60
    first -= first % unit
    length = unit * ceil((last - first) / count / unit)
    # A short remainder gets no strip of its own.
    starts = [first, *range(first + length, last - length // 5, length)]
    return list(pairwise([*starts, max(last, starts[-1] + length)]))


def rules_in_force(problem: Problem) -> str:
    lengths = {
        "Clearance": problem.clearance,
        "crossing margin": problem.crossing_margin,
        "time step": problem.time_step if problem.time_step > 1 else None,
        "longest wait": problem.max_wait,
    }
    rules = [
        f"{name} {format_duration(time)}" for name, time in lengths.items() if time is not None
    ]
    closed = ", ".join(_closure(span, problem) for span in problem.closed_spans)
    return f"{'; '.join(rules)}; closures: {closed or 'none'}."


def _closure(span: Closure, problem: Problem) -> str:
    when = " to ".join(problem.time_text(time) for time in (span.start, span.end))
    shut, points = span.segments(problem.line), problem.line.points
    if len(shut) == len(problem.line.segments):
        return when
    return f"{when} ({points[shut.start]} – {points[shut.stop]})"
