"""An import that is under review: what was read, the user's choices, and what they make."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import streamlit as st

from strsp2.base.errors import Fault, InputError
from strsp2.io.cells.durations import read_margin
from strsp2.io.files.original import Original
from strsp2.io.files.sources import Upload
from strsp2.io.importing import FEED, import_published, read_whole_file
from strsp2.io.inference.building import Imported
from strsp2.io.inference.options import ImportOptions
from strsp2.io.published.reading import Published, Sheets
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.ui.drafts import store, texts
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.stored import SavedReview
from strsp2.ui.drafts.tables import Reading
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.titles import line_title, upload_title

_REVIEW = "import"

Ends = tuple[str, str]  # A segment, by its stations.


@dataclass(frozen=True)
class Import:
    """`read` is the timetable, or why there is none. `sheets` are those of tables that could be
    opened. `own` is the user's line with its margins, unless that has faults."""

    files: tuple[Upload, ...]
    options: ImportOptions
    read: Published | tuple[Fault, ...]
    sheets: Sheets | None
    own: Problem | None
    token: str = field(default_factory=store.new_id)

    @classmethod
    def of(cls, files: tuple[Upload, ...], options: ImportOptions | None = None) -> "Import":
        options, sheets = options or ImportOptions(), None
        read: Published | tuple[Fault, ...] | None
        try:
            read = read_whole_file(files, options)
            if read is None:
                sheets = Sheets(files, options.encoding, options.leave_out, options.read_as)
                read = sheets.published()
        except InputError as error:
            read = error.faults
        return cls(files, options, read, sheets, _workspace().draft.tables.track.problem)

    @property
    def name(self) -> str:
        return ", ".join(file.name for file in self.files)

    @property
    def is_table(self) -> bool:
        """Whether it is neither a feed nor an editor's file, as far as can be told."""
        return self.sheets is not None or not isinstance(self.read, Published)

    @property
    def is_feed(self) -> bool:
        return isinstance(self.read, Published) and self.read.shape == FEED

    @property
    def imported(self) -> Imported | None:
        return self._built if isinstance(self._built, Imported) else None

    @property
    def reading(self) -> Reading:
        built = self._built
        return Reading(built.problem, ()) if isinstance(built, Imported) else Reading(None, built)

    @cached_property
    def _built(self) -> Imported | tuple[Fault, ...]:
        if not isinstance(self.read, Published):
            return self.read
        own = self.own if self.options.keep_line else None
        try:
            imported = import_published(self.read, self.options, own.line if own else None)
            made = imported.problem
            problem = replace(own or made, line=made.line, trains=made.trains, notices=made.notices)
        except InputError as error:
            return error.faults
        return imported._replace(problem=problem)

    def choosing(self, **changes: Any) -> "Import":
        return replace(self, options=replace(self.options, **changes))

    def read_again(self, **changes: Any) -> "Import":
        """With changes to the options by which its files are read."""
        return Import.of(self.files, replace(self.options, **changes))

    def with_loops(self, names: Sequence[str]) -> "Import":
        """Only where `names` differs from the line so far is the inference overruled."""
        changed = set(self.loops) ^ set(names)
        tracks = {name: 2 if name in names else 1 for name in changed}
        return self.choosing(tracks={**self.options.tracks, **tracks})

    def with_double_track(self, segments: Sequence[Ends]) -> "Import":
        changed = set(self.double_segments) ^ set(segments)
        kept = [each for each in self.options.double_track if {*each[:2]} not in map(set, changed)]
        return self.choosing(double_track=[*kept, *([*ends, ends in segments] for ends in changed)])

    @property
    def loops(self) -> list[str]:
        """Those at listed stations."""
        if self.imported is None:
            return []
        line = self.imported.problem.line
        return [
            n for n in self.imported.listing.stations[1:-1] if line.is_loop(line.point_named(n))
        ]

    @property
    def double_segments(self) -> list[Ends]:
        """Between listed stations."""
        if self.imported is None:
            return []
        line, pairs = self.imported.problem.line, pairwise(self.imported.listing.stations)
        return [ends for ends in pairs if line.segments[line.point_named(ends[0])].double_track]

    def taken_into(self, draft: Draft, imported: Imported) -> Draft:
        """The published times become the plan. Colours that the user has chosen stay."""
        problem, note = imported.problem, " ".join(imported.problem.notices)
        if self.options.keep_line:
            tables = draft.tables.with_trains(problem)
            if imported.season.kinds:
                kinds, calendar = imported.season.kinds, imported.season.calendar
                season = replace(tables.season, kinds=kinds, calendar=calendar)
                tables = replace(tables, **texts.of_season(season))
            tables = tables.with_line(problem.line) if self.options.token_working else tables
            draft = replace(draft, tables=tables, note=note, plan={}, service_trains=())
        else:
            draft = draft.replaced_by(problem, self._title(problem.line), note, {}, imported.season)
        styles = {kind: {"colour": colour} for kind, colour in imported.colours.items()}
        is_editors = not (self.is_table or self.is_feed)
        original = Original(self.files[0], self.options.to_json()) if is_editors else None
        return replace(draft, styles={**styles, **draft.styles}, original=original)

    def _title(self, line: Line) -> str:
        """Two files are named after their directions, which says nothing of the line."""
        if self.is_feed:
            dates = filter(None, (self.options.day, self.options.until))
            return f"{line_title(line)}, {' to '.join(dates)}"
        return line_title(line) if self.files[1:] else upload_title(self.name, line)


def review(pending: Import | None) -> None:
    """The Trains page shows this import in place of its editors, until it is taken or dropped."""
    saved = SavedReview(pending.files, {"options": pending.options.to_json()}) if pending else None
    _workspace().keep_review(saved)
    st.session_state[_REVIEW] = saved, pending


def under_review() -> Import | None:
    """After a reload, it is read again from what the workspace has kept. One that this version
    cannot make sense of starts afresh from its files."""
    saved = _workspace().review
    known, pending = st.session_state.get(_REVIEW, (None, None))
    if saved is None:
        return None
    if known is not saved:
        pending = None
        with suppress(KeyError, TypeError, ValueError):
            pending = Import.of(saved.files, _stored_options(saved.choices))
        pending = pending or Import.of(saved.files)
    own = _workspace().draft.tables.track.problem
    pending = pending if pending.own == own else replace(pending, own=own)
    st.session_state[_REVIEW] = saved, pending
    return pending


def _stored_options(saved: Mapping[str, Any]) -> ImportOptions:
    """Up to format 3, a draft kept them in two parts."""
    if "options" in saved:
        return ImportOptions.from_json(saved["options"])
    source, choices = dict(saved["source"]), dict(saved["choices"])
    source["leave_out"], choices["without_groups"] = (
        source.pop("unread"),
        choices.pop("without_kinds"),
    )
    choices["tolerance"] = read_margin(choices["tolerance"], "Tolerance")
    return ImportOptions.from_json(source | choices | {"day": source["day"] or choices["day"]})


def _workspace() -> Workspace:
    workspace: Workspace = st.session_state.workspace
    return workspace
