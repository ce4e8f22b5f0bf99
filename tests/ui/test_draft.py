"""The draft with whole lines: its stored formats, changes from outside, and names that follow."""

import json
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest

from strsp2 import Closure, Line, Problem, Scenario, Segment, Train
from strsp2.io.scenario import Baseline
from strsp2.railway.line_changes import with_tracks
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Call
from strsp2.ui.drafts import store
from strsp2.ui.drafts.draft import Draft, Tables
from strsp2.ui.drafts.workspace import Workspace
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
    assert (draft.title, draft.plan["007"], shown(draft)) == ("Monday", 23_460, set())
    assert (draft.baseline.objective, draft.baseline.timetable.departures) == ("makespan", (23400,))
    assert [(f.row, f.column) for f in draft.tables.reading.faults] == [(3, "from"), (3, "ready")]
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
    assert [step.label for step in again.undo_steps] == ["opening Monday.json"]
    again.undo()
    assert again.draft == Workspace().draft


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


@pytest.mark.parametrize("ends", [*pairwise(ODD_NAMES), "21", "AA", "-x"])
def test_the_way_that_a_train_runs_is_kept_whatever_the_stations_are_called(ends):
    problem = Problem(Line([60], list(ends)), [Train("a", 2), Train("b", 1), Train("c", 2)])
    assert Tables.of(problem).reading.problem == problem


def test_a_changed_problem_is_one_step_and_leaves_the_rest_as_typed():
    workspace = working_on(WHOLE)
    type_in(workspace, "trains", 0, ready="6h00", type="railcar")
    type_in(workspace, "line", 0, run_time="240 s")
    typed = workspace.draft
    out, *rest = WHOLE.trains
    changed = replace(WHOLE, trains=[*rest, replace(out, weight=4)], max_wait=None)
    workspace.apply(changed, "changing Out")
    tables = workspace.draft.tables
    assert (problem_in(workspace), tables.line) == (changed, typed.tables.line)
    assert tables.trains.rows[2][3:7] == ("6h00", "06:15", "4", "railcar")
    workspace.undo()
    assert workspace.draft == typed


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
    assert (on.after, list(stopper.calls)) == ("", CALLS)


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
