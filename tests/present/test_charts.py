import json
import re

import numpy as np
import pytest

from strsp2 import Line, Problem, Segment, Timetable, Train, check, solve
from strsp2.planning.comparing.comparison import Entry
from strsp2.planning.explaining.machines import schedules
from strsp2.present.charts.axes import TimeAxis, positions
from strsp2.present.charts.gantt import gantt
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.present.charts.stack import stack
from strsp2.present.charts.train_graph import TrainGraph
from strsp2.present.report import report
from tests.support.charts import points, spans, traces
from tests.support.files import ODD_NAMES
from tests.support.problems import traffic

TRAINS = [Train("A", 1, 0), Train("B", 2, 60, due=900), Train("C", 2, 3000)]
SMALL = Problem(Line([120, 360, 120]), TRAINS, [(1500, 2100)], time_style="minutes")


def figure(timetable, **options):
    axis = TimeAxis.around([timetable])
    graph = TrainGraph(timetable, axis, **options).panel()
    return stack([graph, gantt(schedules(timetable), axis)], axis)


def test_the_graph_and_the_gantt_chart_show_the_timetable():
    chart = figure(solve(SMALL).timetable)
    assert points(traces(chart, "From Station 1")[0]) == [(0, 0), (2, 0.2), (8, 0.8), (10, 1)]
    assert [x for x, _ in points(traces(chart, "Waiting")[0])] == [1, 10, 10]
    assert points(traces(chart, "Late")[0]) == [(15, 0), (20, 0)]
    assert spans(traces(chart, "Closed", "bar")[0]) == [(25, 35)]
    assert spans(traces(chart, "From Station 2", "bar")[0]) == [(12, 18), (52, 58)]
    assert spans(traces(chart, "Setup", "bar")[0]) == [(8, 12)]
    assert spans(traces(chart, "Idle", "bar")[0]) == [(18, 52)]
    assert "waits 9 min for A to arrive" in chart.to_json()


def test_a_conflict_is_marked_where_the_lines_cross():
    plan = Timetable.at_ready_times(SMALL)
    assert points(traces(figure(plan, conflicts=check(plan)), "Conflict")[0]) == [(5.5, 0.55)]


def test_lengths_space_the_line_only_if_all_are_known():
    assert positions(Line([Segment(60, length_km=3), Segment(60, length_km=1)]))[1] == 0.75
    assert positions(Line([Segment(60, length_km=3), Segment(60)]))[1] == 0.5


@pytest.mark.parametrize("count", [170, 2000])
def test_many_trains_take_few_traces_and_open_on_a_readable_part(count):
    timetable = solve(traffic(count, 700, seed=1)).timetable
    chart, axis = figure(timetable), TimeAxis.around([timetable], "T7")
    assert len(chart.data) < 30
    assert not chart.layout.shapes
    lines = traces(chart, "From Station 1") + traces(chart, "From Station 2")
    assert sum(int(np.isnan(trace.y).sum()) for trace in lines) == count
    inside = [
        r.train.name for r in timetable.runs if axis.window[0] <= r.departure <= axis.window[1]
    ]
    assert "T7" in inside
    assert len(inside) < 35


def test_no_name_reaches_plotly_or_the_report_as_markup():
    line = Line(
        [Segment(60, name="<i>s</i>"), Segment(90, name="<i>t</i>")], ["<i>a", "<i>m", "<i>b"]
    )
    problem = Problem(line, [Train(name, 1 + i % 2, due=5) for i, name in enumerate(ODD_NAMES)])
    result = solve(problem)
    plan = Timetable.at_ready_times(problem)
    for chart in (figure(plan, conflicts=check(plan), title="<i>"), line_diagram(line, 1)):
        shown = str(json.loads(chart.to_json()))
        assert "&lt;i&gt;m" in shown
        assert not re.search("<i>|(?<!<b>)<b>x</b>|</script>", shown)
    page = report(Entry.of(result), "<i>title", "<i>days").decode()
    body = page[page.index("<body>") :]
    assert not re.search("<i>|<b>x</b>", body)
    assert "<td>&lt;b&gt;x&lt;/b&gt;</td>" in body


def test_the_report_draws_many_trains_that_are_through_in_seconds():
    trains = [Train(f"T{at}", 1 + at % 2, at // 2) for at in range(22)]
    result = solve(Problem(Line([Segment(1, double_track=True)]), trains))
    assert b"T21" in report(Entry.of(result))
