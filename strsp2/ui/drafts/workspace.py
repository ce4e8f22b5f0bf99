"""One browser tab's work: the ways to change its draft, and to take a change back."""

import secrets
from collections.abc import Collection
from dataclasses import replace
from operator import attrgetter
from typing import Any

from strsp2.io.samples import Sample, samples
from strsp2.io.scenario.file import Scenario
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Plan
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.draft_format import Step
from strsp2.ui.drafts.following import followed, with_spoilt_kinds
from strsp2.ui.drafts.note import Edit, Note
from strsp2.ui.drafts.stored import StoredDraft
from strsp2.ui.solving.background import JobPool

_UNDO_STEPS = 10


def sample_draft(sample: Sample) -> Draft:
    plan: Plan | None = {} if sample.published else None
    problem, services = sample.read(), sample.read_services()
    made = tuple(problem.index) if services else ()
    scenario = Scenario(problem, sample.title, plan=plan, services=services, service_trains=made)
    scenario = replace(scenario, hold_at_origin=True, season=sample.read_season())
    return Draft.of(scenario, sample.description)


class Workspace(StoredDraft):
    """Every change to the draft goes through one of these methods."""

    def __init__(self, draft_id: str | None = None) -> None:
        super().__init__(sample_draft(next(iter(samples().values()))))
        self.jobs = JobPool()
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

    def edit_tables(self, **changes: Any) -> None:
        """The user has typed in one table or field. What was made from it follows.

        Undo takes back a run of edits in one table or field together.
        """
        edited = attrgetter(*changes)
        self.catch_up(lambda new: edited(new.tables) == edited(self.draft.tables))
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
