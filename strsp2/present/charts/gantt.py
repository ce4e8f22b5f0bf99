"""The Gantt chart of the reduced problem: the machine, and each job from release to due."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from strsp2.base.times import format_duration, format_time
from strsp2.planning import machines
from strsp2.planning.machines import Job, Reduction
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.paths import MOST_DETAILED
from strsp2.present.charts.stack import Panel, Trace
from strsp2.present.charts.style import (
    DIRECTION_COLOURS,
    GREY,
    direction_name,
    faint,
    hatched,
    lanes,
    text,
    with_gaps,
)
from strsp2.railway.timetable import Timetable

_MOST_NAMED, _MOST_LANES = 30, 12


def gantt(reduction: Reduction, timetable: Timetable, axis: TimeAxis) -> Panel:
    """Short lists get a row a job. Longer ones share rows, and show the jobs around the window."""
    jobs = machines.jobs(reduction, timetable)
    middle = int(np.searchsorted([job.start for job in jobs], sum(axis.window) / 2))
    first = max(0, min(middle - MOST_DETAILED // 2, len(jobs) - MOST_DETAILED))
    jobs = jobs[first : first + MOST_DETAILED]
    rows, names = {job: row for row, job in enumerate(jobs)}, [text(j.train.name, 24) for j in jobs]
    if len(jobs) > _MOST_NAMED:
        by_release = sorted(jobs, key=lambda job: job.release)
        spans = ((job.release, max(job.end, job.due or 0)) for job in by_release)
        rows = dict(zip(by_release, lanes(spans, _MOST_LANES), strict=True))
        names = ["Jobs"]
    count = max(rows.values(), default=0) + 1
    y_axis = {
        "range": [count - 0.4, -2.5],
        "tickvals": [-1.6, *range(len(names))],
        "ticktext": ["<b>Machine</b>", *names],
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "automargin": False,
    }
    title = f"One machine: {text(reduction.problem.line.segment_name(reduction.segment))}"
    traces = [*_machine(jobs, axis), *_job_rows(rows, axis)]
    return Panel(title, (23 if count <= _MOST_LANES else 17) * (count + 2), y_axis, traces)


def _bars(
    axis: TimeAxis, spans: Sequence[tuple[int, int]], rows: Sequence[float], size: float
) -> Trace:
    return {
        "type": "bar",
        "x": axis.at([(start + end) / 2 for start, end in spans]),
        "width": axis.width([end - start for start, end in spans]),
        "base": [row - size / 2 for row in rows],
        "y": [size] * len(spans),
    }


def _machine(jobs: Sequence[Job], axis: TimeAxis) -> Iterator[Trace]:
    """After a job comes the setup for the next, and then any idle time."""
    setups = [(a.end, a.end + b.setup) for a, b in pairwise(jobs) if b.setup]
    idle = [(a.end + b.setup, b.start) for a, b in pairwise(jobs) if a.end + b.setup < b.start]
    for name, spans, marker in (
        ("Setup", setups, hatched("x")),
        ("Idle", idle, {"color": faint(GREY, 0.2)}),
    ):
        hover = [f"{name}: {format_duration(end - start)}" for start, end in spans]
        bars = _bars(axis, spans, [-1.6] * len(spans), 1.3)
        yield bars | {"name": name, "marker": marker, "hovertext": hover}
    yield from _jobs(dict.fromkeys(jobs, -1.6), axis, 1.3)


def _job_rows(rows: dict[Job, int], axis: TimeAxis) -> Iterator[Trace]:
    yield {
        "mode": "lines",
        "x": axis.at(with_gaps((job.release, max(job.end, job.due or 0)) for job in rows)),
        "y": with_gaps((row, row) for row in rows.values()),
        "line": {"color": faint(GREY, 0.6), "width": 1},
    }
    yield from _jobs(dict(rows), axis, 0.42)
    marks = {
        ("Job released", "triangle-up", 0.3): {job: job.release for job in rows},
        ("Job due", "triangle-down-open", -0.36): {
            job: job.due for job in rows if job.due is not None
        },
    }
    for (name, symbol, offset), times in marks.items():
        yield {
            "name": name,
            "mode": "markers",
            "x": axis.at(list(times.values())),
            "y": [rows[job] + offset for job in times],
            "marker": {
                "symbol": symbol,
                "size": 8,
                "color": GREY,
                "line": {"width": 1.5, "color": GREY},
            },
            "hovertext": [_story(job, axis) for job in times],
        }


def _jobs(rows: dict[Job, float], axis: TimeAxis, size: float) -> Iterator[Trace]:
    named = size > 1 and len(rows) <= _MOST_NAMED
    for direction, colour in DIRECTION_COLOURS.items():
        jobs = [job for job in rows if job.train.direction == direction]
        yield _bars(
            axis, [(job.start, job.end) for job in jobs], [rows[job] for job in jobs], size
        ) | {
            "name": direction_name(axis.problem.line, direction),
            "marker": {"color": colour, "line": {"color": "white", "width": 0.6}},
            "text": [text(job.train.name, 16) for job in jobs] if named else None,
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"color": "white", "size": 11},
            "hovertext": [_story(job, axis) for job in jobs],
        }


def _story(job: Job, axis: TimeAxis) -> str:
    times = {"Released": job.release, "Starts": job.start, "Ends": job.end, "Due": job.due}
    style = axis.problem.time_style
    lines = (
        f"{name} {format_time(time, style)}" for name, time in times.items() if time is not None
    )
    return "<br>".join([f"<b>{text(job.train.name)}</b>", *lines])
