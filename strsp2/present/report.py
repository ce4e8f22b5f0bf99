"""One HTML file with the timetable, which opens offline and prints in black and white."""

from collections.abc import Iterator
from dataclasses import replace
from html import escape

import pandas as pd
from plotly.offline import get_plotlyjs

from strsp2.base.times import format_duration, format_time
from strsp2.io.exports.formats import has_calls
from strsp2.io.files.grid import cell_text
from strsp2.io.tables.line import line_sheet
from strsp2.planning.comparison import Entry, references
from strsp2.planning.dispatcher import dispatch_rule
from strsp2.planning.result import Result
from strsp2.present import working_tables
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.stack import stack
from strsp2.present.charts.train_graph import TrainGraph
from strsp2.present.comparison import finding, scores_frame
from strsp2.present.tables import relevant_objectives, timetable_frame
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Timetable

_TRAINS_IN_STRIP, _TRAINS_IN_STRIP_WITH_LOOPS, _MOST_STRIPS, _WIDTH = 22, 18, 40, 1000
_STYLE = f"""
body {{ font: 13px/1.4 system-ui, sans-serif; color: #000; background: #fff;
        width: {_WIDTH}px; margin: 24px auto; }}
h1 {{ margin-bottom: 0; }}
h2, h2 + p {{ break-after: avoid; }}
table {{ border-collapse: collapse; width: 100%; }}
th, td {{ text-align: left; padding: 2px 10px 2px 0; border-bottom: 1px solid #bbb; }}
td:not(:last-child) {{ white-space: nowrap; }}
tr, figure {{ break-inside: avoid; margin: 0; }}
@page {{ size: A4 landscape; margin: 12mm; }}
@media print {{ body {{ margin: 0; }} }}
"""


def report(title: str, result: Result) -> bytes:
    problem, goal = result.timetable.problem, OBJECTIVES[result.objective]
    entries = [Entry.of(result), *references(problem)]
    line = line_sheet(problem.line, as_text=True)
    segments = pd.DataFrame([map(cell_text, row) for row in line[1:]], columns=line[0])
    ends = " – ".join(problem.line.origin(way) for way in DIRECTIONS)
    body = [
        f"<h1>{escape(title or 'Timetable')}</h1>",
        _paragraph(f"{ends}, {len(problem.trains):,} trains. {goal.label}: {result.status}."),
        _table(scores_frame(entries, relevant_objectives(problem))),
        _paragraph(
            f"{finding(entries[:1], entries[-1], trade_off=False)} {dispatch_rule(problem)}"
        ),
        *_graphs(result.timetable),
        *(working_tables.working_tables(result.timetable) if has_calls(problem) else ()),
        "<h2>Timetable</h2>",
        _table(timetable_frame(result.timetable)),
        "<h2>Line</h2>",
        _table(segments.loc[:, (segments != "").any()]),
        _paragraph(f"Running times are minutes:seconds. {_rules(problem)}"),
        _paragraph(f"{goal.description} Method: {result.method}. Made with strsp2."),
    ]
    style = _STYLE + working_tables.STYLE
    head = (
        f'<meta charset="utf-8"><title>{escape(title or "Timetable")}</title>'
        f'<link rel="icon" href="data:,"><style>{style}</style><script>{get_plotlyjs()}</script>'
    )
    page = f'<html lang="en"><head>{head}</head><body>{"".join(body)}</body></html>'
    return f"<!doctype html>\n{page}".encode()


def _graphs(timetable: Timetable) -> Iterator[str]:
    """The day in strips of equal length. Slope tells the directions apart without colour."""
    axis = TimeAxis.around([timetable])
    line = timetable.problem.line
    in_strip = _TRAINS_IN_STRIP_WITH_LOOPS if line.loops else _TRAINS_IN_STRIP
    strips = min(_MOST_STRIPS, -(-len(timetable.runs) // in_strip))
    height = min(600, max(250, 38 * len(line.sections)))
    first, length = axis.whole[0], -((axis.whole[0] - axis.whole[1]) // max(1, strips))
    for start in range(first, first + strips * length, length):
        window = replace(axis, window=(start, start + length))
        if not any(map(window.shows, timetable.runs)):
            continue
        graph = TrainGraph(
            timetable, window, blocks=False, height=height, width=_WIDTH, cropped=True
        )
        figure = stack([graph.panel()], window, slider=False)
        figure.update_layout(template="simple_white", width=_WIDTH, font_color="black")
        figure.update_traces(textfont_color="black", hovertext=None)
        config = {"staticPlot": True, "typesetMath": False}
        yield f"<figure>{figure.to_html(config, full_html=False, include_plotlyjs=False)}</figure>"


def _rules(problem: Problem) -> str:
    closed = ", ".join(_closure(span, problem) for span in problem.closed_spans)
    limit = (
        "" if problem.max_wait is None else f"longest wait {format_duration(problem.max_wait)}; "
    )
    return (
        f"Clearance {format_duration(problem.clearance)}; crossing margin "
        f"{format_duration(problem.crossing_margin)}; {limit}closures: {closed or 'none'}."
    )


def _closure(span: Closure, problem: Problem) -> str:
    when = " to ".join(format_time(time, problem.time_style) for time in (span.start, span.end))
    shut, points = span.segments(problem.line), problem.line.points
    if len(shut) == len(problem.line.segments):
        return when
    return f"{when} ({points[shut.start]} – {points[shut.stop]})"


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _table(frame: pd.DataFrame) -> str:
    return frame.to_html(index=False, border=0, escape=True, justify="left")
