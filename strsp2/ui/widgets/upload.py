"""Uploading or pasting a table: reading it into the draft, and saying what was understood."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from strsp2.base.errors import Fault, InputError
from strsp2.io.cells.field import Layout
from strsp2.io.cells.outline import ReadOptions
from strsp2.io.cells.table import Table
from strsp2.io.files.sources import TABLE_KINDS, Upload
from strsp2.io.files.workbook import is_workbook
from strsp2.ui.drafts import store
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.following import followed
from strsp2.ui.drafts.note import Edit, Note
from strsp2.ui.drafts.tables import LINE_PARTS
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.corrections import Corrections
from strsp2.ui.widgets.inputs import uploader
from strsp2.ui.widgets.messages import literal, show_faults, show_notices

# Reads the table into the draft. It may return anything if it leaves faults in the table.
Apply = Callable[[Table, Draft], Draft]


@dataclass(frozen=True)
class _Attempt:
    """The latest reading of an upload. It is shown for as long as `draft` is the current one.

    `before` is the draft that the upload replaced, once any reading of it has.
    """

    file: Upload
    options: ReadOptions
    table: Table | None
    faults: tuple[Fault, ...]
    before: Draft | None
    draft: Draft
    token: str


@dataclass(frozen=True)
class TableUpload:
    workspace: Workspace
    layout: Layout
    apply: Apply

    def file_picker(self, label: str) -> None:
        uploader(f"{label} ({TABLE_KINDS})", self.layout.title, self.read)

    def paste_box(self, take: Callable[[Upload], None] | None = None) -> None:
        """`take` gets the pasted text in place of `read`."""
        read = take or self.read
        key = f"{self.layout.title}-pasted"
        with st.form(f"{key}-form", border=False):
            st.text_area(
                "Paste cells from a spreadsheet, with their header row", key=key, height=120
            )
            st.form_submit_button(
                "Read the pasted table",
                on_click=lambda: read(Upload("pasted text", st.session_state[key].encode())),
            )

    def report(self, next_steps: Callable[[], None] | None = None) -> None:
        """Show how the latest upload was read, if it is still of interest.

        If it was taken, `next_steps` draws where to go from here.
        """
        attempt: _Attempt | None = st.session_state.get(self._key)
        if attempt is None or not self._is_current(attempt):
            return
        table, name = attempt.table, literal(attempt.file.name)
        show_faults(f"{name} was not read, and nothing has changed.", attempt.faults)
        if table and not attempt.faults:
            count, items = len(table.rows), self.layout.items
            st.success(f"Read {count:,} {items[:-1] if count == 1 else items} from {name}.")
            if next_steps:
                next_steps()
        show_notices("Please check these assumptions:", table.notices if table else ())
        is_open = bool(attempt.faults) or attempt.options != ReadOptions()
        with st.expander("Correct how it was read", expanded=is_open):
            if table:
                st.caption(literal(table.summary()))
            self._corrections(attempt)

    def refused(self) -> Upload | None:
        """The latest upload, if it has just been refused."""
        attempt: _Attempt | None = st.session_state.get(self._key)
        return attempt.file if attempt and attempt.faults and self._is_current(attempt) else None

    def forget(self) -> None:
        st.session_state.pop(self._key, None)

    @property
    def _key(self) -> str:
        return f"{self.layout.title}-attempt"

    def _is_current(self, attempt: _Attempt) -> bool:
        return self.workspace.draft == attempt.draft

    def read(
        self, file: Upload, options: ReadOptions | None = None, before: Draft | None = None
    ) -> None:
        """With `before`, this reading takes the place of an earlier one, in the same undo step."""
        options, table, faults = options or ReadOptions(), None, tuple[Fault, ...]()
        base = draft = self.workspace.draft if before is None else before
        note, name = Note(), self.layout.title
        try:
            table = Table.open(file, self.layout, options)
            changed = self.apply(table, base)
            table.require_valid()
            if not table.rows:
                remedy = "Add its rows below the header, or choose another file."
                raise InputError(Fault(f"it has no {self.layout.items}. {remedy}", file.name))
            edit = Edit(base, base, is_typed=False)
            draft, note = followed(edit, changed, LINE_PARTS if name == "line" else [name])
        except InputError as error:
            faults = error.faults
        if before is not None:
            self.workspace.switch_to(draft, note)
        elif not faults:
            before = base
            self.workspace.replace(draft, f"reading {file.name}", note)
        attempt = _Attempt(file, options, table, faults, before, draft, store.new_id())
        st.session_state[self._key] = attempt

    def _corrections(self, attempt: _Attempt) -> None:
        def reread(options: ReadOptions) -> None:
            if st.session_state.get(self._key) is attempt and self._is_current(attempt):
                self.read(attempt.file, options, attempt.before)

        corrections = Corrections(attempt.options, attempt.token, reread)
        with st.container(horizontal=True):
            if attempt.table:
                corrections.for_columns(attempt.table, self.workspace.draft.tables.valid_line)
                corrections.for_layout(attempt.table)
            if not is_workbook(attempt.file):
                corrections.for_encoding()
