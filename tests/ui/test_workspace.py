import errno
import os
from dataclasses import replace

import pytest

from strsp2.io.files.sources import Upload
from strsp2.ui.drafts import store
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.stored import SavedReview
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.editor import apply_edits

HALF_FILLED = {"train": "half", "ready": "soon"}


def add_row(workspace, row):
    trains = workspace.draft.tables.trains
    workspace.edit_tables(trains=trains.with_records([*trains.records(), row]))


def test_a_half_filled_row_is_pointed_out_kept_and_saved():
    workspace = Workspace()
    add_row(workspace, {})
    assert len(workspace.draft.tables.reading.problem.trains) == 10
    add_row(workspace, HALF_FILLED)
    faults = workspace.draft.tables.reading.faults
    assert [(f.row, f.column) for f in faults] == [(12, "From"), (12, "Ready")]
    assert Workspace(workspace.draft_id).draft == workspace.draft


def test_nothing_is_stored_until_something_changes(data_folder):
    assert Workspace().draft_id is None
    assert not data_folder.exists()


def test_undo_survives_a_reload_and_redo_brings_later_edits_back():
    workspace = Workspace()
    first = workspace.draft
    workspace.replace(replace(first, title="second"), "a change")
    workspace.edit(title="edited since")
    reloaded = Workspace(workspace.draft_id)
    reloaded.undo()
    assert reloaded.draft == first
    reloaded.redo()
    assert reloaded.draft.title == "edited since"


@pytest.mark.parametrize(
    "edit", [lambda w: add_row(w, HALF_FILLED), lambda w: w.edit(objective="makespan")]
)
def test_an_edit_after_undo_is_not_dropped_by_redo(edit):
    workspace = Workspace()
    workspace.replace(replace(workspace.draft, title="delayed"), "a delay")
    workspace.undo()
    edit(workspace)
    edited = workspace.draft
    assert Workspace(workspace.draft_id).redo_steps == []
    workspace.redo()
    assert workspace.draft == edited


def test_undo_takes_back_the_edits_in_a_table_before_the_change_that_they_follow():
    workspace = Workspace()
    workspace.replace(replace(workspace.draft, title="delayed"), "a delay")
    delayed = workspace.draft
    for _ in range(2):
        add_row(workspace, HALF_FILLED)
    assert [step.label for step in workspace.undo_steps] == ["a delay", "the edits in Trains"]
    workspace.undo()
    assert workspace.draft == delayed


def test_an_import_under_review_survives_a_reload_and_is_no_part_of_undo():
    workspace, review = Workspace(), SavedReview((Upload("a.csv", b"\xff;"),), {"turn": True})
    workspace.replace(replace(workspace.draft, title="mine"), "a change")
    workspace.keep_review(review)
    reloaded = Workspace(workspace.draft_id)
    reloaded.undo()
    assert Workspace(workspace.draft_id).review == review
    for path in store.folder().glob("*.upload"):
        os.utime(path, (0, 0))
    store.clean_up()
    later = Workspace(workspace.draft_id)
    assert (later.review, later.load_problem, len(later.redo_steps)) == (None, None, 1)


def two_tabs():
    one = Workspace()
    one.edit(title="shared")
    return one, Workspace(one.draft_id)


def test_two_tabs_that_change_one_table_both_keep_their_work():
    one, two = two_tabs()
    for tab in (one, two):
        add_row(tab, {"train": str(id(tab))})
    assert (one.forked_from, two.forked_from) == (None, one.draft_id)
    for tab in (one, two):
        assert Workspace(tab.draft_id).draft.tables.trains.column("train")[-1] == str(id(tab))


def test_two_tabs_that_change_different_things_stay_on_one_draft():
    one, two = two_tabs()
    add_row(one, HALF_FILLED)
    two.edit(objective="makespan")
    one.replace(replace(one.draft, title="from one"), "a change")
    two.edit_tables(clearance="1")
    assert one.catch_up()
    assert (one.draft, one.draft_id) == (two.draft, two.draft_id)
    assert (one.draft.title, one.draft.objective) == ("from one", "makespan")
    assert (one.draft.tables.trains.column("train")[-1], one.draft.tables.clearance) == (
        "half",
        "1",
    )
    assert "another tab" in one.note.sentences[0]


def test_what_a_page_keeps_neither_overtakes_another_tab_nor_overwrites_its_work():
    one, two = two_tabs()
    one.keep(lineage="kept")
    add_row(two, HALF_FILLED)
    one.keep(lineage="late")
    assert (two.forked_from, Workspace(one.draft_id).draft) == (None, two.draft)


@pytest.mark.parametrize("draft_id", ["../../secret", "A" * 32, "b" * 32, ""])
def test_an_id_that_is_no_drafts_gives_the_sample_and_a_reason(draft_id):
    workspace = Workspace(draft_id)
    assert workspace.draft_id is None
    assert workspace.load_problem


@pytest.mark.parametrize(
    "content", ["{", '{"format": 5, "revision": "x"}', '{"format":1,"revision":1}']
)
def test_an_unreadable_draft_is_never_overwritten(content):
    path = store.folder() / f"{'c' * 32}.json"
    path.parent.mkdir(parents=True)
    path.write_text(content)
    workspace = Workspace("c" * 32)
    assert workspace.load_problem
    workspace.edit(title="new")
    assert path.read_text() == content


def test_a_full_disk_keeps_the_last_save_and_the_work_in_memory(monkeypatch):
    workspace = Workspace()
    workspace.edit(title="saved")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        workspace.edit(title="unsaved")
    assert (workspace.draft.title, workspace.save_problem) == ("unsaved", "No space left on device")
    assert Workspace(workspace.draft_id).draft.title == "saved"
    assert len(list(store.folder().iterdir())) == 1
    workspace.edit(title="saved again")
    assert (workspace.save_problem, workspace.forked_from) == (None, None)


def test_only_old_drafts_are_cleaned_up():
    old, new = Workspace(), Workspace()
    for workspace in (old, new):
        workspace.edit(title="x")
    other = store.folder() / "notes.json"
    other.touch()
    for path in (store.folder() / f"{old.draft_id}.json", other):
        os.utime(path, (0, 0))
    store.clean_up()
    assert {path.stem for path in store.folder().iterdir()} == {new.draft_id, "notes"}


def test_an_edit_record_applies_to_the_frozen_table():
    base = EditorText(("a", "b"), (("1", "2"), ("3", "4"), ("5", "6")))
    record = {
        "edited_rows": {"2": {"a": None}},
        "deleted_rows": [0],
        "added_rows": [{"b": "7"}, {}],
    }
    assert apply_edits(base, record).rows == (("3", "4"), ("", "6"), ("", "7"), ("", ""))


def test_a_box_that_is_ticked_by_default_writes_only_its_no():
    base = EditorText(("signal", "double_track"), (("", ""), ("no", "yes")))
    edits = {0: {"signal": False, "double_track": True}, 1: {"signal": True, "double_track": False}}
    record = {"edited_rows": edits, "deleted_rows": [], "added_rows": []}
    assert apply_edits(base, record, {"signal"}).rows == (("no", "yes"), ("", ""))
