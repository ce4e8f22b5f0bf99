"""An import that is under review: what was read, the user's choices, and what they make."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import streamlit as st

from strsp2.base.errors import Fault, InputError
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import read_margin
from strsp2.io.files.sources import Upload
from strsp2.io.importing import Choice, read_whole_file
from strsp2.io.inference.building import Imported, build_problem
from strsp2.io.inference.corrections import Corrections
from strsp2.io.listing import DEFAULT_TOLERANCE
from strsp2.io.published.reading import Published, Sheets
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.ui.drafts import store
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.tables import Reading
from strsp2.ui.drafts.workspace import SavedReview, Workspace
from strsp2.ui.widgets.titles import line_title, upload_title

TOLERANCE = format_minutes_seconds(DEFAULT_TOLERANCE)
_REVIEW = "import"

Ends = tuple[str, str]  # A segment, by its stations.


@dataclass(frozen=True)
class Source:
    """Files, and how to read them. `unread` names what is to be passed over in tables, as
    `--leave-out` does. The rest is for a feed, whose `day` is written YYYY-MM-DD."""

    files: tuple[Upload, ...]
    encoding: str | None = None
    unread: Sequence[str] = ()
    origin: str | None = None
    destination: str | None = None
    day: str = ""
    buses: bool = False


@dataclass(frozen=True)
class Choices:
    """The user's corrections, in plain JSON values. `without_kinds` has headings with a value
    each, and `double_track` two stations with whether it lies between them."""

    tolerance: str = TOLERANCE
    day: str = ""
    without_trains: Sequence[str] = ()
    without_stations: Sequence[str] = ()
    without_kinds: Sequence[Sequence[str]] = ()
    reverse: bool = False
    tracks: dict[str, int] = field(default_factory=dict)
    double_track: Sequence[Sequence[Any]] = ()
    off: Sequence[str] = ()
    token_working: bool = False
    keep_line: bool = False


class _Built(NamedTuple):
    imported: Imported | None
    faults: tuple[Fault, ...] = ()


@dataclass(frozen=True)
class Import:
    """`read` is the timetable, or why there is none. `sheets` are those of tables that could be
    opened. `own` is the user's line with its margins, unless that has faults."""

    source: Source
    read: Published | tuple[Fault, ...]
    sheets: Sheets | None
    own: Problem | None
    choices: Choices = field(default_factory=Choices)
    token: str = field(default_factory=store.new_id)

    @classmethod
    def of(cls, source: Source, choices: Choices | None = None) -> "Import":
        day = date.fromisoformat(source.day) if source.day else None
        choice = Choice(source.origin, source.destination, day, (), source.buses, source.encoding)
        sheets = None
        read: Published | tuple[Fault, ...] | None
        try:
            read = read_whole_file(source.files, choice)
            if read is None:
                sheets = Sheets(source.files, source.encoding, source.unread)
                read = sheets.published()
        except InputError as error:
            read = error.faults
        own = _workspace().draft.tables.track.problem
        return cls(source, read, sheets, own, choices or Choices())

    @property
    def name(self) -> str:
        return ", ".join(file.name for file in self.source.files)

    @property
    def is_table(self) -> bool:
        """Whether it is neither a feed nor an editor's file, as far as can be told."""
        return self.sheets is not None or not isinstance(self.read, Published)

    @property
    def imported(self) -> Imported | None:
        return self._built.imported

    @property
    def reading(self) -> Reading:
        return Reading(self.imported.problem if self.imported else None, self._built.faults)

    @cached_property
    def _built(self) -> _Built:
        if not isinstance(self.read, Published):
            return _Built(None, self.read)
        own = self.own if self.choices.keep_line else None
        try:
            tolerance = read_margin(self.choices.tolerance, "Tolerance")
            corrections = self._corrections(self.read, own.line if own else None)
            imported = build_problem(self.read.listing, corrections, tolerance)
            if own:
                made = imported.problem
                problem = replace(own, line=made.line, trains=made.trains, notices=made.notices)
                imported = imported._replace(problem=problem)
        except InputError as error:
            return _Built(None, error.faults)
        return _Built(imported)

    def _corrections(self, read: Published, line: Line | None) -> Corrections:
        made = self.choices
        kinds = [g for g in read.listing.groups if [g.heading, g.value] in made.without_kinds]
        return Corrections(
            {*made.without_trains, *(train for kind in kinds for train in kind.trains)},
            made.without_stations,
            made.reverse,
            made.tracks,
            {(first, second): is_double for first, second, is_double in made.double_track},
            made.day,
            made.off,
            made.token_working,
            line,
        )

    def choosing(self, **changes: Any) -> "Import":
        return replace(self, choices=replace(self.choices, **changes))

    def read_again(self, **changes: Any) -> "Import":
        """With these changes to its source, and the same choices."""
        return Import.of(replace(self.source, **changes), self.choices)

    def with_loops(self, names: Sequence[str]) -> "Import":
        """Only where `names` differs from the line so far is the inference overruled."""
        changed = set(self.loops) ^ set(names)
        tracks = {name: 2 if name in names else 1 for name in changed}
        return self.choosing(tracks=self.choices.tracks | tracks)

    def with_double_track(self, segments: Sequence[Ends]) -> "Import":
        changed = set(self.double_segments) ^ set(segments)
        kept = [each for each in self.choices.double_track if {*each[:2]} not in map(set, changed)]
        return self.choosing(double_track=[*kept, *([*ends, ends in segments] for ends in changed)])

    @property
    def loops(self) -> list[str]:
        """Those at listed stations."""
        if self.imported is None:
            return []
        line = self.imported.problem.line
        return [n for n in self.imported.stations[1:-1] if line.is_loop(line.point_named(n))]

    @property
    def double_segments(self) -> list[Ends]:
        """Between listed stations."""
        if self.imported is None:
            return []
        line, pairs = self.imported.problem.line, pairwise(self.imported.stations)
        return [ends for ends in pairs if line.segments[line.point_named(ends[0])].double_track]

    def taken_into(self, draft: Draft, imported: Imported) -> Draft:
        """The published times become the plan. Colours that the user has chosen stay."""
        problem, note = imported.problem, " ".join(imported.problem.notices)
        if self.choices.keep_line:
            tables = draft.tables.with_trains(problem)
            tables = tables.with_line(problem.line) if self.choices.token_working else tables
            draft = replace(draft, tables=tables, note=note, plan={}, service_trains=())
        else:
            draft = draft.replaced_by(problem, self._title(problem.line), note, plan={})
        styles = {kind: {"colour": colour} for kind, colour in imported.colours.items()}
        return replace(draft, styles={**styles, **draft.styles})

    def _title(self, line: Line) -> str:
        """Two files are named after their directions, which says nothing of the line."""
        if len(self.source.files) == 1 and not self.source.day:
            return upload_title(self.name, line)
        return ", ".join(filter(None, (line_title(line), self.source.day)))


def review(pending: Import | None) -> None:
    """The Trains page shows this import in place of its editors, until it is taken or dropped."""
    saved = None
    if pending:
        source = {name: value for name, value in vars(pending.source).items() if name != "files"}
        saved = SavedReview(
            pending.source.files, {"source": source, "choices": asdict(pending.choices)}
        )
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
            source = Source(saved.files, **saved.choices["source"])
            pending = Import.of(source, Choices(**saved.choices["choices"]))
        pending = pending or Import.of(Source(saved.files))
    own = _workspace().draft.tables.track.problem
    pending = pending if pending.own == own else replace(pending, own=own)
    st.session_state[_REVIEW] = saved, pending
    return pending


def _workspace() -> Workspace:
    workspace: Workspace = st.session_state.workspace
    return workspace
