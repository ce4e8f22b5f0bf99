"""Random runs of the editors' and the graph's changes, with the promises checked after each."""

from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest

from strsp2 import Closure, InputError, NoTimetable, Timetable, first_come_first_served
from strsp2.io.files.sources import Upload
from strsp2.io.samples import samples
from strsp2.io.scenario.file import read_scenario, write_scenario
from strsp2.railway.changes import line_changes, replanning, train_changes
from strsp2.railway.line import Family
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.tables import LINE_PARTS
from strsp2.ui.drafts.workspace import Workspace, sample_draft

STEPS = 16


def typed(workspace, random):
    """Type into a cell, add a row or delete one. Return the table and the column."""
    tables = workspace.draft.tables
    stations, trains = tables.line.column("to"), tables.trains.column("train")
    kind = random.choice(tables.stations.line.types or [""])
    clock = f"{random.randrange(5, 12):02}:{random.randrange(60):02}"
    table, column, text = random.choice(
        [
            *[("line", "run_time", str(random.randrange(2, 15)))] * 3,
            (
                "line",
                f"run_time[{kind}]" if kind else "run_time_back",
                str(random.randrange(2, 25)),
            ),
            ("line", "run_time", "slow"),
            ("line", "stop", random.choice(["", "0:30", "2"])),
            ("line", "starting", random.choice(["", "1"])),
            ("line", "station_tracks", random.choice(["", "2", "3"])),
            ("line", "to", random.choice([*stations, *(f"Place {clock}",) * len(stations)])),
            ("line", "add", ""),
            ("line", "delete", ""),
            ("trains", "train", random.choice([random.choice(trains or ["A"]), f"No {clock}"])),
            ("trains", tables.trains.column_for("ready"), clock),
            ("trains", "type", kind),
            ("trains", "delete", ""),
            ("calls", "delete", ""),
        ]
    )
    grid = getattr(tables, table)
    rows = grid.records()
    if len(rows) < 2:
        return None
    if column == "add":
        rows.append({"to": f"End {clock}", "run_time": "5"})
    elif column == "delete":
        del rows[random.choice([-1, random.randrange(len(rows))])]
    else:
        rows[random.randrange(len(rows))][column] = text
    workspace.edit_tables(**{table: grid.with_records(rows)})
    return table, column


def with_a_tool(workspace, random):
    draft, line = workspace.draft, workspace.draft.tables.valid_line
    tools = [
        lambda: line_changes.split_segment(line, random.randrange(len(line.segments))),
        lambda: line_changes.add_type(line, f"type {random.randrange(99)}", 130),
        lambda: line_changes.remove_type(line, random.choice(line.types or [""])),
    ]
    tables = draft.tables.with_line(random.choice(tools)())
    workspace.change(replace(draft, tables=tables), "a tool", LINE_PARTS)
    return "line", "tool"


def beside_the_graph(workspace, random):
    problem = workspace.draft.tables.reading.problem
    shown, train = first_come_first_served(problem), random.choice(problem.trains)
    changes = [
        lambda: replanning.delayed(shown, train.name, 600),
        lambda: train_changes.adopted(shown),
        lambda: train_changes.pinned(shown, [train.name]),
        lambda: train_changes.cancelled(problem, train.name),
        lambda: train_changes.copied(problem, train.name, train.ready + 5400),
        lambda: train_changes.closed(problem, Closure(train.ready + 600, train.ready + 1800)),
        lambda: replanning.from_now(shown, max(problem.now or 0, train.ready + 300)),
        lambda: replanning.whole_day(problem),
    ]
    workspace.apply(random.choice(changes)(), "a change beside the graph")


def unasked(before, after, table, column):
    """A word that the note must hold for each thing that changed untouched, told from the model."""
    old, new = before.tables.season_problem, after.tables.season_problem
    if before.plan != after.plan:
        yield "plan"
    if old.closures != new.closures:
        yield "closure"
    if before.tables.read_services[0] != after.tables.read_services[0]:
        yield "service"
    if table != "calls" and [c for t in old.trains for c in t.calls] != [
        c for t in new.trains for c in t.calls
    ]:
        yield "call"
    if table != "line" and old.line != new.line:
        yield "the line itself, which nothing else may change"
    for train in (train for train in new.trains if train.name in old.index):
        was = old.trains[old.index[train.name]]
        for field, word in (("ready", "ready"), ("due", "due"), ("after", "after"), ("type",) * 2):
            is_touched = table == "trains" and column.startswith(field)
            if getattr(train, field) != getattr(was, field) and not is_touched:
                yield word


def unaffected(old, new):
    """Trains whose running time has changed on the line, but not on their way."""
    for train, was, now in zip(new.trains, old.journeys, new.journeys, strict=True):
        if any(leg.begun for leg in now.legs) or new.time_step > 1:
            continue
        then, later = (
            sum(
                line.segments[at].time(Family(train.type, train.direction))
                for at in now.route.segments
            )
            for line in (old.line, new.line)
        )
        if later > then and (was.earliest, was.arrival) == (now.earliest, now.arrival):
            yield train.name


def check_the_note(workspace, before, table, column):
    after, said = workspace.draft, " ".join(workspace.note.sentences).lower()
    old, new = before.tables.reading.problem, after.tables.reading.problem
    if old is None or new is None:
        return
    assert [word for word in unasked(before, after, table, column) if word not in said] == []
    if column.startswith("run_time") and old.line != new.line and new.trains:
        assert list(unaffected(old, new)) == []
        times = [Timetable.at_ready_times(problem) for problem in (old, new)]
        assert said or (times[0].leaves, times[0].arrivals) != (times[1].leaves, times[1].arrivals)


def meaning(problem):
    """A train's end of the line may be named or left out."""
    if problem is None:
        return None
    trains = [replace(train, origin="", destination="") for train in problem.trains]
    routes = [journey.route for journey in problem.journeys]
    return replace(problem, trains=[], reports=()), trains, routes, problem.reports


def check_saving(workspace):
    draft, reloaded = workspace.draft, Workspace(workspace.draft_id).draft
    assert reloaded == draft
    problem = draft.tables.reading.problem
    assert meaning(reloaded.tables.reading.problem) == meaning(problem)
    if not draft.tables.faults:
        file = Upload("saved.json", write_scenario(draft.scenario(problem)))
        assert meaning(Draft.of(read_scenario(file)).tables.reading.problem) == meaning(problem)


def walk(sample, seed, steps=STEPS):
    random, workspace = Random(f"{sample} {seed}"), Workspace()
    workspace.replace(sample_draft(samples()[sample]), "loading it")
    undone, faulty = workspace.draft, 0
    for _ in range(steps):
        if kinds := workspace.draft.tables.all_kinds if not workspace.draft.tables.now else ():
            workspace.choose_kind(random.choice(kinds))
        before, last_step = workspace.draft, workspace.undo_steps[-1]
        problem = before.tables.reading.problem
        ways = [typed] * 5 + ([with_a_tool, *[beside_the_graph] * 3] if problem else [])
        with suppress(InputError, NoTimetable):
            if touched := random.choice(ways if problem and problem.trains else [typed])(
                workspace, random
            ):
                check_the_note(workspace, before, *touched)
        check_saving(workspace)
        if workspace.undo_steps[-1] is not last_step:
            undone = before
        if workspace.draft == before:
            continue
        after = workspace.draft
        workspace.undo()
        assert workspace.draft == undone
        # A user would not go on for long with a fault in the tables.
        faulty = 0 if after.tables.reading.problem else faulty + 1
        if faulty < 2:
            workspace.redo()
            assert workspace.draft == after
        else:
            workspace.replace(workspace.draft, "a fresh step")


@pytest.mark.parametrize("sample", ["teaching", "loops", "brasov", "services", "heritage", "ore"])
def test_every_change_is_told_takes_effect_and_can_be_undone_and_saved(sample):
    walk(sample, seed=0)
