"""The Gantt chart of the reduced problem: the machines, and each job from release to due."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from strsp2.base.times import format_duration
from strsp2.planning.explaining.machines import Job, Schedule, busiest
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

_MOST_NAMED, _MOST_LANES, _MOST_JOBS = 30, 12, 1500


def gantt(
    schedules: Sequence[Schedule], axis: TimeAxis, narrow: bool = False, with_jobs: bool = True
) -> Panel:
    """A row a machine, and for a single machine `with_jobs` rows for its jobs too. `narrow` cuts
    names shorter."""
    if len(schedules) == 1:
        return _one_machine(schedules[0], axis, narrow, with_jobs)
    most, each = busiest(schedules), min(MOST_DETAILED, _MOST_JOBS // len(schedules))
    machines = {float(row): _near(s.jobs, axis, each) for row, s in enumerate(schedules)}
    short = [_short(schedule.name, 5 if narrow else 12) for schedule in schedules]
    names = [f"<b>★ {n}</b>" if s is most else n for s, n in zip(schedules, short, strict=True)]
    y_axis = rows_axis([len(names) - 0.45, -0.55], list(machines), names)
    pixels = (30 if len(names) <= _MOST_LANES else 17) * len(names)
    title = f"Gantt chart, a machine a section. ★ The busiest is {text(most.name)}"
    title = "Gantt chart. ★ Busiest" if narrow else title
    return Panel(title, pixels, y_axis, _machines(machines, axis, 0.74))


def _short(name: str, letters: int) -> str:
    """Both ends of a section must show."""
    return "".join(text(part, letters) for part in re.split("( [–→] )", name, maxsplit=1))


def _near(jobs: Sequence[Job], axis: TimeAxis, most: int) -> Sequence[Job]:
    middle = int(np.searchsorted([job.start for job in jobs], sum(axis.window) / 2))
    first = max(0, min(middle - most // 2, len(jobs) - most))
    return jobs[first : first + most]


def rows_axis(span: list[float], rows: Sequence[float], names: Sequence[str]) -> dict[str, Any]:
    plain = {"showgrid": False, "zeroline": False, "fixedrange": True, "automargin": False}
    return plain | {"range": span, "tickvals": rows, "ticktext": names}


def _one_machine(schedule: Schedule, axis: TimeAxis, narrow: bool, with_jobs: bool) -> Panel:
    """Short lists get a row a job. Longer ones share rows, and show the jobs around the window."""
    jobs = _near(schedule.jobs, axis, MOST_DETAILED)
    segment = text(axis.problem.line.segment_name(schedule.segment))
    title = "Gantt chart" if narrow else f"Gantt chart: {segment} as one machine"
    if not with_jobs:
        y_axis = rows_axis([0.55, -0.55], [0], ["<b>Machine</b>"])
        return Panel(title, 36, y_axis, _machines({0: jobs}, axis, 0.8))
    rows = {job: row for row, job in enumerate(jobs)}
    names = [text(job.train.name, 11 if narrow else 24) for job in jobs]
    if len(jobs) > _MOST_NAMED:
        by_release = sorted(jobs, key=lambda job: job.release)
        spans = ((job.release, max(job.end, job.due or 0)) for job in by_release)
        rows = dict(zip(by_release, lanes(spans, _MOST_LANES), strict=True))
        names = ["Jobs"]
    count = max(rows.values(), default=0) + 1
    y_axis = rows_axis([count - 0.4, -2.5], [-1.6, *range(len(names))], ["<b>Machine</b>", *names])
    traces = [*_machines({-1.6: jobs}, axis, 1.3), *_job_rows(rows, axis)]
    return Panel(title, (23 if count <= _MOST_LANES else 17) * (count + 2), y_axis, traces)


def bars(
    axis: TimeAxis, spans: Sequence[tuple[int, int]], rows: Sequence[float], size: float
) -> Trace:
    return {
        "type": "bar",
        "x": axis.at([(start + end) / 2 for start, end in spans]),
        "width": axis.width([end - start for start, end in spans]),
        "base": [row - size / 2 for row in rows],
        "y": [size] * len(spans),
    }


def names_inside(names: Sequence[str] | None) -> Trace:
    """What writes a name on each of a trace's `bars`."""
    return {
        "text": None if names is None else [text(name, 16) for name in names],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"color": "white", "size": 11},
    }


def _machines(rows: dict[float, Sequence[Job]], axis: TimeAxis, size: float) -> Iterator[Trace]:
    """After a job comes the setup for the next, and then any idle time."""
    pairs = [(a, b, row) for row, jobs in rows.items() for a, b in pairwise(jobs)]
    setups = [(a.end, a.end + b.setup, row) for a, b, row in pairs if b.setup]
    idle = [(a.end + b.setup, b.start, row) for a, b, row in pairs if a.end + b.setup < b.start]
    for name, spans, marker in (
        ("Setup", setups, hatched("x")),
        ("Idle", idle, {"color": faint(GREY, 0.2 if len(rows) == 1 else 0.1)}),
    ):
        hover = [f"{name}: {format_duration(end - start)}" for start, end, _ in spans]
        trace = bars(axis, [span[:2] for span in spans], [span[2] for span in spans], size)
        yield trace | {"name": name, "marker": marker, "hovertext": hover}
    placed = [(job, row) for row, jobs in rows.items() for job in jobs]
    yield from _jobs(placed, axis, size, named=len(placed) <= _MOST_NAMED)


def _job_rows(rows: dict[Job, int], axis: TimeAxis) -> Iterator[Trace]:
    yield {
        "mode": "lines",
        "x": axis.at(with_gaps((job.release, max(job.end, job.due or 0)) for job in rows)),
        "y": with_gaps((row, row) for row in rows.values()),
        "line": {"color": faint(GREY, 0.6), "width": 1},
    }
    yield from _jobs(list(rows.items()), axis, 0.42, named=False)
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


def _jobs(
    placed: Sequence[tuple[Job, float]], axis: TimeAxis, size: float, named: bool
) -> Iterator[Trace]:
    for direction, colour in DIRECTION_COLOURS.items():
        jobs = [job for job, _ in placed if job.train.direction == direction]
        rows = [row for job, row in placed if job.train.direction == direction]
        yield bars(axis, [(job.start, job.end) for job in jobs], rows, size) | {
            "name": direction_name(axis.problem.line, direction),
            "marker": {"color": colour, "line": {"color": "white", "width": 0.6}},
            **names_inside([job.train.name for job in jobs] if named else None),
            "hovertext": [_story(job, axis) for job in jobs],
        }


def _story(job: Job, axis: TimeAxis) -> str:
    times = {"Released": job.release, "Starts": job.start, "Ends": job.end, "Due": job.due}
    at = axis.problem.time_text
    lines = (f"{name} {at(time)}" for name, time in times.items() if time is not None)
    return "<br>".join([f"<b>{text(job.train.name)}</b>", *lines])
