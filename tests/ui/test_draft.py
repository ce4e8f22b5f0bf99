"""The draft with whole lines: its stored formats, changes from outside, and names that follow."""

import json
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from strsp2 import Closure, Line, Problem, Scenario, Segment, Train
from strsp2.io.cells.table import Table
from strsp2.io.samples import samples
from strsp2.io.scenario.file import Baseline
from strsp2.railway.changes.line_changes import with_tracks
from strsp2.railway.reports import Report
from strsp2.railway.services.service import Service
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Call
from strsp2.ui.drafts import draft_format, store
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace, sample_draft
from strsp2.ui.widgets.extras import shown
from tests.support.files import ODD_NAMES

FIXTURES = Path(__file__).parents[1] / "fixtures"
LINE = Line(
    [
        Segment(240, station_tracks=2, double_track=True, stop=30),
        Segment(180, stop=20),
        Segment(300),
    ],
    ["Alby", "Mill", "Heath", "Cove"],
)
CALLS = [Call("Cove", None, 21_900), Call("Mill", 22_400, 22_600, 60, True), Call("Alby", 22_900)]
WHOLE = Problem(
    LINE,
    [
        Train("Out", 1, 21_600, 22_500, destination="Mill", max_wait=0),
        Train("Back", 2, 21_900, calls=CALLS),
        Train("On", 1, 22_800, origin="Mill", after="Out", turnaround=300),
    ],
    [Closure(25_200, 27_000, "Mill", "Heath")],
    max_wait=1800,
)
WORKED = Scenario(
    Problem(
        Line(
            [
                Segment(
                    240, station_tracks=2, approach=45, type_approaches={"goods": 90}, sidings=False
                ),
                Segment(180, signal=False, stop=30, type_stops={"goods": 0}),
                Segment(300),
            ],
            LINE.points,
            to_tracks=1,
        ),
        [Train("1A01", 1, 21_600), Train("1A02", 2, 22_800, after="1A01", turnaround=300)],
        time_step=30,
        now=21_900,
        reports=[Report("1A01", "Alby", None, 21_630), Report("1A01", "Mill", 21_870, 22_200)],
    ),
    "Gala",
    working_title="Steam gala",
    days="Sundays only",
    styles={"goods": {"colour": "#805020", "dash": "dot"}},
    delays={"goods": {"chance": 60, "mean": 900}},
    services=(Service("Shuttle", 3600, "Mill", "Cove", number="1A01"),),
    service_trains=("1A01", "1A02"),
)


def opened(content):
    store.folder().mkdir(parents=True)
    (store.folder() / f"{'a' * 32}.json").write_text(content)
    workspace = Workspace("a" * 32)
    assert workspace.load_problem is None
    return workspace


def working_on(problem, plan=None):
    workspace = Workspace()
    workspace.replace(Draft.of(Scenario(problem, plan=plan)), "a test")
    return workspace


def type_in(workspace, table, row, **cells):
    text = getattr(workspace.draft.tables, table)
    records = [*text.records(), {}][: max(row + 1, len(text.rows))]
    records[row] |= cells
    workspace.edit_tables(**{table: text.with_records(records)})


def delete(workspace, table, row):
    text = getattr(workspace.draft.tables, table)
    workspace.edit_tables(**{table: text._replace(rows=text.rows[:row] + text.rows[row + 1 :])})


def problem_in(workspace):
    problem, faults = workspace.draft.tables.reading
    assert faults == ()
    return problem


def test_a_format_1_draft_opens_whole_and_is_saved_again():
    workspace = opened((FIXTURES / "draft-format-1.json").read_text())
    draft = workspace.draft
    assert (draft.title, draft.plan["007"], shown(draft)) == ("Monday", 23_460, {"closures"})
    assert (draft.baseline.objective, draft.baseline.timetable.departures) == ("makespan", (23400,))
    assert [(f.row, f.column) for f in draft.tables.reading.faults] == [(3, "From"), (3, "Ready")]
    assert draft.tables.trains.column("from") == ["Alby", "Börde", ""]
    delete(workspace, "trains", 2)
    again = Workspace(workspace.draft_id)
    problem = problem_in(again)
    assert [(t.name, t.direction, t.ready, t.type) for t in problem.trains] == [
        ("007", 1, 23_400, ""),
        ("Güter", 2, 90_000, "freight"),
    ]
    assert problem.line.segments[0].type_times == {"freight": (400, 420)}
    assert (problem.closures, problem.clearance) == ((Closure(43_200, 46_800),), 30)
    assert (again.draft.baseline, again.draft.plan) == (draft.baseline, draft.plan)
    labels = [step.label for step in again.undo_steps]
    assert labels == ["opening Monday.json", "the edits in Trains"]
    again.undo()
    again.undo()
    assert again.draft == replace(sample_draft(samples()["teaching"]), hold_at_origin=False)


def test_directions_typed_in_format_1_keep_their_meaning_even_on_a_faulty_line():
    saved = json.loads((FIXTURES / "draft-format-1.json").read_text())
    tables = saved["draft"]["tables"]
    tables["line"][1][0][2] = "slow"
    for row, typed in zip(tables["trains"][1], ["to Alby", "1", "1->3"], strict=True):
        row[1] = typed
    trains = opened(json.dumps(saved)).draft.tables.trains
    assert trains.column("from")[:2] == ["Börde", "Alby"]


def test_a_format_2_draft_opens_whole():
    workspace = opened((FIXTURES / "draft-format-2.json").read_text())
    draft = workspace.draft
    assert problem_in(workspace) == WHOLE
    assert draft.plan == {"Back": {"Cove": 21_900, "Mill": 22_700}}
    assert draft.baseline == Baseline(Timetable.planned(WHOLE, draft.plan), "makespan")
    assert draft.extras == {"calls"}
    workspace.redo()
    assert problem_in(workspace).line.tracks[1] == 3


def test_a_format_3_draft_opens_whole():
    workspace = opened((FIXTURES / "draft-format-3.json").read_text())
    assert replace(workspace.draft.scenario(problem_in(workspace)), made_from="") == WORKED
    assert workspace.review.choices == {"tolerance": "5"}


@pytest.mark.parametrize(
    "name",
    [
        "working_title",
        "days",
        "styles",
        "delays",
        "service_trains",
        "line",
        "reports",
        "services",
        "time_step",
        "now",
        "to_tracks",
    ],
)
def test_each_addition_is_stored_and_read_again(name):
    plain, worked = Draft.of(Scenario(WHOLE)), Draft.of(WORKED)
    if hasattr(plain, name):
        draft = replace(plain, **{name: getattr(worked, name)})
    else:
        draft = replace(plain, tables=replace(plain.tables, **{name: getattr(worked.tables, name)}))
    history = [draft_format.Step("a change", draft)]
    stored = json.loads(json.dumps(draft_format.to_json(plain, history, [])))
    assert draft_format.from_json(stored) == (plain, history, [])


def test_reports_and_services_follow_a_renamed_station_or_train():
    workspace = Workspace()
    workspace.replace(Draft.of(WORKED), "a test")
    type_in(workspace, "line", 0, to="Mühle")
    type_in(workspace, "trains", 0, train="First")
    scenario = workspace.draft.scenario(problem_in(workspace))
    assert scenario.problem.reports[1] == Report("First", "Mühle", 21_870, 22_200)
    assert (scenario.services[0].origin, scenario.service_trains) == ("Mühle", ("1A02",))
    delete(workspace, "trains", 0)
    assert (problem_in(workspace).reports, workspace.draft.service_trains) == ((), ("1A02",))


def test_a_faulty_service_does_not_block_the_day_and_outlasts_a_change_of_it():
    workspace = Workspace()
    workspace.replace(Draft.of(WORKED), "a test")
    type_in(workspace, "services", 0, every="often")
    workspace.apply(replace(problem_in(workspace), now=None, reports=()), "the whole day")
    (fault,) = workspace.draft.tables.read_services[1]
    assert (fault.column, fault.value, problem_in(workspace).now) == ("Every", "often", None)


@pytest.mark.parametrize(
    ("name", "typed", "title"),
    [
        ("to_tracks", "few", "Tracks at the end"),
        ("time_step", "7 s", "Time step"),
        ("now", "soon", "Now"),
    ],
)
def test_a_fault_in_a_field_names_that_field(name, typed, title):
    (fault,) = replace(Draft.of(WORKED).tables, **{name: typed}).reading.faults
    assert (fault.file, fault.row, fault.value) == (title, None, typed)


@pytest.mark.parametrize("ends", [*pairwise(ODD_NAMES), "21", "AA", "-x"])
def test_the_way_that_a_train_runs_is_kept_whatever_the_stations_are_called(ends):
    problem = Problem(Line([60], list(ends)), [Train("a", 2), Train("b", 1), Train("c", 2)])
    assert Tables.of(problem).reading.problem == problem


def test_a_changed_problem_is_one_step_and_leaves_the_line_and_unknown_types_as_typed():
    workspace = working_on(WHOLE)
    type_in(workspace, "trains", 0, ready="6h00", type="railcar")
    type_in(workspace, "line", 0, run_time="240 s")
    typed = workspace.draft
    out, *rest = WHOLE.trains
    changed = replace(WHOLE, trains=[*rest, replace(out, weight=4)], max_wait=None)
    workspace.apply(changed, "changing Out")
    tables = workspace.draft.tables
    assert (problem_in(workspace), tables.line) == (changed, typed.tables.line)
    assert [tables.trains.column(name)[2] for name in ("weight", "type")] == ["4", "railcar"]
    workspace.undo()
    assert workspace.draft == typed


def test_a_changed_problem_does_not_pass_through_the_readers(monkeypatch):
    workspace = Workspace()
    workspace.replace(Draft.of(WORKED), "a test")
    delayed = replace(problem_in(workspace), now=21_960)
    assert workspace.draft.tables.faults == ()
    monkeypatch.delattr(Table, "__init__")
    workspace.apply(delayed, "moving the time on")
    tables = workspace.draft.tables
    assert (tables.reading.problem, tables.faults, tables.now) == (delayed, (), "06:06")


def test_typed_text_gives_way_where_it_would_come_to_mean_something_else():
    workspace = working_on(WHOLE)
    type_in(workspace, "trains", 1, ready="")
    trains = [replace(train, calls=()) for train in WHOLE.trains]
    workspace.apply(replace(WHOLE, trains=trains), "dropping the calls")
    assert problem_in(workspace).trains[1].ready == 21_900


def test_everything_follows_a_renamed_station_or_train():
    workspace = working_on(WHOLE, {"Back": {"Mill": 22_700}})
    type_in(workspace, "line", 0, to="Mühle")
    workspace.edit_tables(station_1="Aby")
    for row, name in [(0, "First"), (1, ""), (1, "Return")]:
        type_in(workspace, "trains", row, train=name)
    problem = problem_in(workspace)
    first, back, on = problem.trains
    assert [call.station for call in back.calls] == ["Cove", "Mühle", "Aby"]
    assert (first.destination, on.after, problem.closures[0].from_point) == (
        "Mühle",
        "First",
        "Mühle",
    )
    assert workspace.draft.plan == {"Return": {"Mühle": 22_700}}


def test_a_deleted_train_or_station_takes_its_calls_along():
    stopper = Train("Stopper", 2, 21_900, calls=[CALLS[0], Call("Heath", 22_200), *CALLS[1:]])
    workspace = working_on(replace(WHOLE, trains=[*WHOLE.trains, stopper], closures=()))
    delete(workspace, "trains", 1)
    delete(workspace, "trains", 0)
    delete(workspace, "line", 1)
    on, stopper = problem_in(workspace).trains
    # The segment of 180 s has gone with its station.
    times = [(call.station, call.leaves) for call in stopper.calls]
    assert (on.after, times) == ("", [("Cove", 21_900), ("Mill", 22_420), ("Alby", 22_720)])


def test_trains_still_run_from_end_to_end_when_the_line_grows_or_its_ends_swap_names():
    workspace = working_on(Problem(Line([60], ["A", "B"]), [Train("x", 1), Train("y", 2)]))
    type_in(workspace, "line", 1, to="C")
    type_in(workspace, "line", 1, run_time="2")
    workspace.edit_tables(station_1="C")
    type_in(workspace, "line", 1, to="A")
    assert problem_in(workspace).trains == (Train("x", 1), Train("y", 2))
    type_in(workspace, "line", 0, station_tracks="2")
    assert workspace.draft.tables.trains.column("to") == ["A", "C"]
    assert problem_in(workspace).line == with_tracks(Line([60, 120], "CBA"), 1, 2)


def test_a_train_stays_ready_for_its_first_call_unless_it_is_running_late():
    workspace = working_on(WHOLE)
    type_in(workspace, "calls", 0, departure="06:01")
    assert problem_in(workspace).trains[1].ready == 21_660
    type_in(workspace, "trains", 1, ready="06:20")
    type_in(workspace, "calls", 0, departure="06:02")
    assert problem_in(workspace).trains[1].ready == 22_800
