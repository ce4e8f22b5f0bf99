"""The page that makes the case for a change, and the chart of the sets."""

from dataclasses import replace

from strsp2 import Line, Problem, Timetable, Train
from strsp2.present.case import case_frame, case_page
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.sets import sets_chart
from strsp2.railway.changes.line_changes import add_type
from strsp2.railway.services.sets import linked

LINE = add_type(Line([300, 300], ["<b>West", "Mill", "East"]), "new", 50)
SHUTTLES = Problem(LINE, [Train(f"R-E 1051{n}", 1 + n % 2, 1800 * n) for n in range(24)])


def test_a_type_is_compared_with_the_one_that_replaced_it_and_names_stay_text():
    line = LINE.with_station(1, station_tracks=2)
    faster = Problem(line, [replace(train, type="new") for train in SHUTTLES.trains])
    before, after = map(Timetable.at_ready_times, (SHUTTLES, faster))
    frame = case_frame(before, after)
    assert frame.to_numpy().tolist()[1:3] == [
        ["Journey, <b>West – East", "10 min", "5 min", "−5 min"],
        ["Sets", "1", "1", "none"],
    ]
    page = case_page("<i>Ours", "Gala", before, after, frame, "As assumed.", {}).decode()
    body = page[page.index("<body>") :]
    assert "tracks at Mill: 1 → 2" in body and "As assumed." in body and "Gala · Issued" in body
    assert "<i>Ours" not in page and "<b>West" not in body


def test_short_trains_names_stand_beside_their_bars_and_apart():
    wanted = Timetable.at_ready_times(linked(SHUTTLES, 300))
    axis = TimeAxis.around([wanted])
    *_, names = sets_chart(wanted, replace(axis, window=axis.whole), 1200).traces
    assert names["text"] == [train.name for train in SHUTTLES.trains]
    assert names["y"][:3] == [-0.3, 0.3, -0.3]
