"""A tab's draft and its undo history, kept in step with the disk and so with other tabs."""

import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any, NamedTuple

from strsp2.io.files.sources import Upload
from strsp2.ui.drafts import draft_format, store
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.draft_format import Step
from strsp2.ui.drafts.note import Note

_DAMAGED = OSError, ValueError, KeyError, TypeError
_CAUGHT_UP = Note(("This work was changed in another tab, and this one has caught up.",))


class SavedReview(NamedTuple):
    """An import under review: its files, and the user's choices as plain JSON."""

    files: tuple[Upload, ...]
    choices: dict[str, Any]


class StoredDraft:
    """`draft_id` is None until there is something to save.

    `generation` changes whenever the draft is replaced rather than edited. Widgets put it in their
    keys, so that they start afresh; being random, it also disowns those of a server that has gone.
    `note` tells what the latest edit changed besides. `last_edit` is the revision that this tab
    last wrote, and `edited_at` the time of any tab's latest edit.
    """

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.undo_steps: list[Step] = []
        self.redo_steps: list[Step] = []
        self.generation = secrets.token_hex(4)
        self.note = Note()
        self.draft_id: str | None = None
        self.revision: str | None = None
        self.last_edit: str | None = None
        self.edited_at: float | None = None
        self.load_problem: str | None = None
        self.save_problem: str | None = None
        self.forked_from: str | None = None
        self.review: SavedReview | None = None
        self._review_files: list[tuple[str, str]] = []  # Each one's name, and its id on disk.

    def keep(self, **changes: Any) -> None:
        """Store what a page has worked out. It is no edit, and gives way to another tab's."""
        self.draft = replace(self.draft, **changes)
        if self.draft_id is not None:
            with suppress(OSError, store.Overtaken):
                store.save(self.draft_id, self._content(), self.revision, is_edit=False)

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
        ours = [
            each for each in fields(Draft) if getattr(draft, each.name) != getattr(base, each.name)
        ]
        contested = attrgetter("tables", *(each.name for each in ours if each.compare))
        if not self.catch_up(lambda new: contested(new) == contested(base)):
            return draft
        return replace(self.draft, **{each.name: getattr(draft, each.name) for each in ours})

    def keep_review(self, review: SavedReview | None) -> None:
        """It lasts through a reload or a restart, but is no part of the undo history."""
        self.catch_up()
        if not (review and self.review and review.files == self.review.files):
            self._review_files = []
        self.review = review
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
            self.last_edit = self.forked_from = self.load_problem = None
            self.note = Note()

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
