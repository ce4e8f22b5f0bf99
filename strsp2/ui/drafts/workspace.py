"""One browser tab's draft, with its undo history and its place on disk."""

import secrets
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any, NamedTuple

from strsp2.io.files.sources import Upload
from strsp2.io.samples import Sample, samples
from strsp2.io.scenario.file import Scenario
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Plan
from strsp2.ui.drafts import draft_format, store
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.draft_format import Step
from strsp2.ui.drafts.following import followed, with_spoilt_kinds
from strsp2.ui.drafts.note import Edit, Note
from strsp2.ui.solving.background import JobPool

_UNDO_STEPS = 10
_DAMAGED = OSError, ValueError, KeyError, TypeError
_CAUGHT_UP = Note(("This work was changed in another tab, and this one has caught up.",))


def sample_draft(sample: Sample) -> Draft:
    plan: Plan | None = {} if sample.published else None
    problem, services = sample.read(), sample.read_services()
    made = tuple(problem.index) if services else ()
    scenario = Scenario(problem, sample.title, plan=plan, services=services, service_trains=made)
    scenario = replace(scenario, hold_at_origin=True, season=sample.read_season())
    return Draft.of(scenario, sample.description)


class SavedReview(NamedTuple):
    """An import under review: its files, and the user's choices as plain JSON."""

    files: tuple[Upload, ...]
    choices: dict[str, Any]


class Workspace:
    """`draft_id` is None until there is something to save.

    `generation` changes whenever the draft is replaced rather than edited. Widgets put it in their
    keys, so that they start afresh; being random, it also disowns those of a server that has gone.
    `note` tells what the latest edit changed besides. `last_edit` is the revision that this tab
    last wrote, and `edited_at` the time of any tab's latest edit.
    """

    def __init__(self, draft_id: str | None = None) -> None:
        self.draft_id: str | None = None
        self.revision: str | None = None
        self.last_edit: str | None = None
        self.edited_at: float | None = None
        self.undo_steps: list[Step] = []
        self.redo_steps: list[Step] = []
        self.generation = secrets.token_hex(4)
        self.note = Note()
        self.jobs = JobPool()
        self.load_problem: str | None = None
        self.save_problem: str | None = None
        self.forked_from: str | None = None
        self.review: SavedReview | None = None
        self._review_files: list[tuple[str, str]] = []  # Each one's name, and its id on disk.
        self.draft = sample_draft(next(iter(samples().values())))
        if draft_id is not None:
            self.open(draft_id)

    @property
    def kind_of_day(self) -> str:
        return self.draft.tables.kind_of_day

    def choose_kind(self, kind: str) -> None:
        self.generation = secrets.token_hex(4)
        self.keep(tables=self.draft.tables.on_kind(kind))

    def edit(self, **changes: Any) -> None:
        """Change a setting. Nothing can be redone after it, as that would drop the change."""
        self.catch_up()
        draft = replace(self.draft, **changes)
        if draft != self.draft:
            self.redo_steps = []
        self.draft = draft
        self._save()

    def keep(self, **changes: Any) -> None:
        """Store what a page has worked out. It is no edit, and gives way to another tab's."""
        self.draft = replace(self.draft, **changes)
        if self.draft_id is not None:
            with suppress(OSError, store.Overtaken):
                store.save(self.draft_id, self._content(), self.revision, is_edit=False)

    def edit_tables(self, **changes: Any) -> None:
        """The user has typed in one table or field. What was made from it follows.

        Undo takes back a run of edits in one table or field together.
        """
        self.catch_up(
            lambda new: all(
                getattr(new.tables, n) == getattr(self.draft.tables, n) for n in changes
            )
        )
        name, last = next(iter(changes)), self.undo_steps[-1] if self.undo_steps else None
        part = TABLES.get(name) or FIELDS.get(name)
        label = f"the edits in {part.title if part else name}"
        if not (last and (last.label == label or last.draft == self.draft)):
            self.remember(label)
        edit = Edit(self.draft, self.undo_steps[-1].draft, is_typed=True)
        typed = replace(self.draft, tables=replace(self.draft.tables, **changes))
        self.draft, note = followed(edit, typed, changes)
        self.note = with_spoilt_kinds(note, edit.before, self.draft)
        self.redo_steps = []
        self._save()

    def change(self, draft: Draft, label: str, touched: Collection[str]) -> None:
        """Replace the `touched` tables or fields, undoably. What was made from them follows."""
        draft, note = followed(Edit(self.draft, self.draft, is_typed=False), draft, touched)
        self.replace(draft, label, note)

    def apply(self, problem: Problem, label: str, **settings: Any) -> None:
        """Replace the problem, undoably. If its line is another, the calls follow that."""
        tables = self.draft.tables.with_problem(problem)
        draft = replace(self.draft, tables=tables, **settings)
        if problem.line == self.draft.tables.valid_line:
            self.replace(draft, label)
        else:
            self.change(draft, label, (*TABLES, *FIELDS, *settings))

    def replace(self, draft: Draft, label: str, note: Note | None = None) -> None:
        """A change that can be undone, and that nothing follows. `label` completes "Undo …"."""
        draft = self._on_latest(draft)
        self.remember(label)
        self.switch_to(draft, with_spoilt_kinds(note or Note(), self.draft, draft))

    def remember(self, label: str) -> None:
        """Let Undo come back to the draft as it is now."""
        self.undo_steps = [*self.undo_steps, Step(label, self.draft)][-_UNDO_STEPS:]
        self.redo_steps = []

    def catch_up(self, is_safe: Callable[[Draft], bool] = lambda _: True) -> bool:
        """Take on what another tab has saved meanwhile, if anything, and return whether it had."""
        if self.draft_id is None or self.save_problem:
            return False
        with suppress(*_DAMAGED):
            if store.revision_of(self.draft_id) != self.revision:
                saved, _ = store.load(self.draft_id)
                draft, undo, redo = draft_format.from_json(saved)
                if is_safe(draft):
                    if draft.tables == self.draft.tables:
                        draft = replace(draft, tables=self.draft.tables)
                    else:
                        self.generation = secrets.token_hex(4)
                        kind = (draft if draft.tables.now else self.draft).tables.chosen_kind
                        draft = replace(draft, tables=draft.tables.on_kind(kind))
                    self.note = self.note if draft == self.draft else _CAUGHT_UP
                    self._take(saved, draft, undo, redo)
                    return True
        return False

    def _on_latest(self, draft: Draft) -> Draft:
        """`draft` with what another tab has changed meanwhile, unless both changed one thing."""
        base = self.draft
        names = [each.name for each in fields(Draft)]
        ours = {name for name in names if getattr(draft, name) != getattr(base, name)}
        contested = {each.name for each in fields(Draft) if each.compare} & ours | {"tables"}
        if not self.catch_up(
            lambda new: all(getattr(new, n) == getattr(base, n) for n in contested)
        ):
            return draft
        return replace(self.draft, **{name: getattr(draft, name) for name in ours})

    def keep_review(self, review: SavedReview | None) -> None:
        """It lasts through a reload or a restart, but is no part of the undo history."""
        self.catch_up()
        if not (review and self.review and review.files == self.review.files):
            self._review_files = []
        self.review = review
        self._save()

    def undo(self) -> None:
        if not self.catch_up():
            self._step(self.undo_steps, self.redo_steps)

    def redo(self) -> None:
        if not self.catch_up():
            self._step(self.redo_steps, self.undo_steps)

    def _step(self, source: list[Step], target: list[Step]) -> None:
        if source:
            label, draft = source.pop()
            target.append(Step(label, self.draft))
            self.switch_to(draft.with_orders_of(self.draft))

    def switch_to(self, draft: Draft, note: Note | None = None) -> None:
        """Replace the draft without a new undo step."""
        self.draft, self.generation, self.note = draft, secrets.token_hex(4), note or Note()
        self._save()

    def open(self, draft_id: str) -> None:
        """A draft that cannot be read is left as it is on disk."""
        try:
            saved, _ = store.load(draft_id)
            self._take(saved, *draft_format.from_json(saved))
        except FileNotFoundError:
            self.load_problem = f"it is not there; drafts are kept for {store.KEPT_DAYS} days"
        except _DAMAGED as error:
            self.load_problem = str(error)
        else:
            self.draft_id, self.generation = draft_id, secrets.token_hex(4)
            self.note, self.last_edit, self.forked_from, self.load_problem = (
                Note(),
                None,
                None,
                None,
            )

    def _take(
        self, saved: dict[str, Any], draft: Draft, undo: list[Step], redo: list[Step]
    ) -> None:
        self.draft, self.undo_steps, self.redo_steps = draft, undo, redo
        self.revision, self.edited_at = saved["revision"], saved.get("edited_at")
        self.review, self._review_files = None, []
        # Without a review, or once its files have been cleaned up, the draft opens alone.
        with suppress(*_DAMAGED):
            listed, choices = saved["review"]["files"], saved["review"]["choices"]
            files = tuple(Upload(name, store.kept_file(file_id)) for name, file_id in listed)
            self.review = SavedReview(files, choices)

    def _save(self) -> None:
        """If another tab has saved this draft meanwhile, carry on in a copy, so both are kept."""
        draft_id, self.edited_at = self.draft_id or store.new_id(), time.time()
        try:
            self.revision = self.last_edit = store.save(draft_id, self._content(), self.revision)
        except store.Overtaken:
            self.forked_from, self.draft_id, self.revision = draft_id, None, None
            self._save()
        except OSError as error:
            self.save_problem = error.strerror or str(error)
        else:
            self.draft_id, self.save_problem, self.load_problem = draft_id, None, None

    def _content(self) -> dict[str, Any]:
        content = draft_format.to_json(self.draft, self.undo_steps, self.redo_steps)
        review = {"review": self._review_json(self.review)} if self.review else {}
        return content | review | {"edited_at": self.edited_at}

    def _review_json(self, review: SavedReview) -> dict[str, Any]:
        """The files may be large, so they are stored only once."""
        if not self._review_files:
            self._review_files = [(file.name, store.keep_file(file.data)) for file in review.files]
        return {"files": self._review_files, "choices": review.choices}
