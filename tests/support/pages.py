"""The pages under AppTest, and the gestures that the tests make on them."""

import json
from pathlib import Path

from streamlit.testing.v1 import AppTest

from strsp2 import Scenario
from strsp2.io.samples import samples
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers import warmup
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.workspace import Workspace, sample_draft
from strsp2.ui.solving.background import give_a_moment
from strsp2.ui.solving.progress import asked_for

ROOT = Path(__file__).parents[2]


def run(app):
    app.run()
    assert not app.exception
    return app


def solve_all(workspace):
    problem = workspace.draft.tables.reading.problem
    give_a_moment(asked_for(workspace, problem, list(OBJECTIVES), 60), 60)


def open_page(page, problem=None):
    """On the eight trains of the teaching sample, unless there is a `problem`.

    Every solve is done beforehand, so that the page is complete however slow the machine.
    """
    warmup.load()
    workspace = Workspace()
    workspace.draft = sample_draft(samples()["teaching"])
    if problem is not None:
        workspace.replace(Draft.of(Scenario(problem)), "a test")
    solve_all(workspace)
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state.workspace = workspace
    return run(run(app).switch_page(f"pages/{page}.py"))


def open_editor(page, work):
    """The Trains or the Line page, on a problem or the sample of that name. Nothing is solved."""
    workspace = Workspace()
    is_sample = isinstance(work, str)
    workspace.draft = sample_draft(samples()[work]) if is_sample else Draft.of(Scenario(work))
    app = AppTest.from_file(ROOT / f"pages/{page}.py", default_timeout=60)
    app.session_state.workspace = workspace
    return run(app)


def problem_in(app):
    return app.session_state.workspace.draft.tables.reading.problem


def labelled(widgets, label):
    return next(widget for widget in widgets if label in widget.label)


def click(app, label):
    labelled(app.button, label).click()
    return run(app)


def upload(app, label, data, name="upload.csv"):
    return upload_all(app, label, {name: data})


def upload_all(app, label, files):
    data = {name: c.encode() if isinstance(c, str) else c for name, c in files.items()}
    chosen = [(name, content, "text/plain") for name, content in data.items()]
    labelled(app.file_uploader, label).set_value(chosen if chosen[1:] else chosen[0])
    return run(app)


def choose(app, widgets, label, value):
    labelled(widgets, label).set_value(value)
    return run(app)


def type_in(app, table, row, **cells):
    """A row below those that the grid began with is a new one."""

    def typed(record, rows):
        if row < rows:
            record["edited_rows"][row] = record["edited_rows"].get(row, {}) | cells
        else:
            record["added_rows"] += [{}] * (row - rows + 1 - len(record["added_rows"]))
            record["added_rows"][row - rows] = record["added_rows"][row - rows] | cells

    return _edit_grid(app, table, typed)


def delete_row(app, table, row):
    return _edit_grid(app, table, lambda record, _: record["deleted_rows"].append(row))


def _edit_grid(app, table, edit):
    """AppTest cannot edit a grid, so this reports an edit as the browser would."""
    key = f"{table}-editor-{app.session_state[f'{table}-frozen'].token}"
    (grid,) = (each for each in app.dataframe if each.proto.id.endswith(key))
    record = {name: edits.copy() for name, edits in app.session_state[key].items()}
    edit(record, len(grid.value))
    states = app._tree.get_widget_states()
    states.widgets.add(id=grid.proto.id, string_value=json.dumps(record))
    app._run(states)
    assert not app.exception
    return app


def text(elements):
    return "\n".join(element.value for element in elements)
