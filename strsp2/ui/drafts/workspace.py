"""One browser tab's draft, with its undo history and its place on disk."""

import secrets
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from strsp2.io.files.sources import Upload
from strsp2.io.samples import Sample, samples
from strsp2.io.scenario.file import Scenario
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Plan
from strsp2.ui.drafts import draft_format, references, store
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.draft_format import Step
from strsp2.ui.solving.background import JobPool

_UNDO_STEPS = 10


def sample_draft(sample: Sample) -> Draft:
    plan: Plan | None = {} if sample.published else None
    problem, services = sample.read(), sample.read_services()
    made = tuple(problem.index) if services else ()
    scenario = Scenario(problem, sample.title, plan=plan, services=services, service_trains=made)
    return Draft.of(scenario, sample.description)


class SavedReview(NamedTuple):
    """An import under review: its files, and the user's choices as plain JSON."""

    files: tuple[Upload, ...]
    choices: dict[str, Any]


class Workspace:
    """`draft_id` is None until there is something to save.

    `generation` changes whenever the draft is replaced rather than edited. Widgets put it in their
    keys, so that they start afresh; being random, it also disowns those of a server that has gone.
    """

    def __init__(self, draft_id: str | None = None) -> None:
        self.draft_id: str | None = None
        self.revision: str | None = None
        self.undo_steps: list[Step] = []
        self.redo_steps: list[Step] = []
        self.generation = secrets.token_hex(4)
        self.jobs = JobPool()
        self.load_problem: str | None = None
        self.save_problem: str | None = None
        self.forked_from: str | None = None
        self.review: SavedReview | None = None
        self._review_files: list[tuple[str, str]] = []  # Each one's name, and its id on disk.
        self.draft = sample_draft(next(iter(samples().values())))
        if draft_id is not None:
            self._load(draft_id)

    def edit(self, **changes: Any) -> None:
        """Change a setting. Nothing can be redone after it, as that would drop the change."""
        self.draft, self.redo_steps = replace(self.draft, **changes), []
        self._save()

    def edit_tables(self, **changes: Any) -> None:
        """Change one table or field. What refers to a renamed station or train follows it.

        Undo takes back a run of edits in one table or field together.
        """
        name, last = next(iter(changes)), self.undo_steps[-1] if self.undo_steps else None
        label = f"the edits in {(TABLES.get(name) or FIELDS[name]).title}"
        if not (last and (last.label == label or last.draft is self.draft)):
            self.remember(label)
        self.draft = references.edited(self.draft, replace(self.draft.tables, **changes))
        self.redo_steps = []
        self._save()

    def replace(self, draft: Draft, label: str) -> None:
        """A change that can be undone. `label` completes "Undo …"."""
        self.remember(label)
        self.switch_to(draft)

    def apply(self, problem: Problem, label: str) -> None:
        """Replace the problem, undoably. What it does not change stays as it was typed."""
        self.replace(replace(self.draft, tables=self.draft.tables.with_problem(problem)), label)

    def remember(self, label: str) -> None:
        """Let Undo come back to the draft as it is now."""
        self.undo_steps = [*self.undo_steps, Step(label, self.draft)][-_UNDO_STEPS:]
        self.redo_steps = []

    def keep_review(self, review: SavedReview | None) -> None:
        """It lasts through a reload or a restart, but is no part of the undo history."""
        if not (review and self.review and review.files == self.review.files):
            self._review_files = []
        self.review = review
        self._save()

    def undo(self) -> None:
        self._step(self.undo_steps, self.redo_steps)

    def redo(self) -> None:
        self._step(self.redo_steps, self.undo_steps)

    def _step(self, source: list[Step], target: list[Step]) -> None:
        if source:
            label, draft = source.pop()
            target.append(Step(label, self.draft))
            self.switch_to(draft)

    def switch_to(self, draft: Draft) -> None:
        """Replace the draft without a new undo step."""
        self.draft, self.generation = draft, secrets.token_hex(4)
        self._save()

    def _load(self, draft_id: str) -> None:
        """A draft that cannot be read is left as it is on disk."""
        try:
            saved, revision = store.load(draft_id)
            self.draft, undo, redo = draft_format.from_json(saved)
        except FileNotFoundError:
            self.load_problem = f"it is not there; drafts are kept for {store.KEPT_DAYS} days"
        except (OSError, ValueError, KeyError, TypeError) as error:
            self.load_problem = str(error)
        else:
            self.draft_id, self.revision = draft_id, revision
            self.undo_steps, self.redo_steps = undo, redo
            # Without a review, or once its files have been cleaned up, the draft opens alone.
            with suppress(OSError, ValueError, KeyError, TypeError):
                listed, choices = saved["review"]["files"], saved["review"]["choices"]
                files = tuple(Upload(name, store.kept_file(file_id)) for name, file_id in listed)
                self.review = SavedReview(files, choices)

    def _save(self) -> None:
        """If another tab has saved this draft meanwhile, carry on in a copy, so both are kept."""
        content = draft_format.to_json(self.draft, self.undo_steps, self.redo_steps)
        draft_id = self.draft_id or store.new_id()
        try:
            if self.review:
                content["review"] = self._review_json(self.review)
            self.revision = store.save(draft_id, content, self.revision)
        except store.Overtaken:
            self.forked_from, self.draft_id, self.revision = draft_id, None, None
            self._save()
        except OSError as error:
            self.save_problem = error.strerror or str(error)
        else:
            self.draft_id, self.save_problem, self.load_problem = draft_id, None, None

    def _review_json(self, review: SavedReview) -> dict[str, Any]:
        """The files may be large, so they are stored only once."""
        if not self._review_files:
            self._review_files = [(file.name, store.keep_file(file.data)) for file in review.files]
        return {"files": self._review_files, "choices": review.choices}
