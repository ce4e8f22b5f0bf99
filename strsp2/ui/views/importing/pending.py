"""An import that is under review: what was read, the user's corrections, and what they make."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

from strsp2.base.errors import Fault, InputError
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import read_margin
from strsp2.io.files.sources import Upload
from strsp2.io.gtfs.section import DEFAULT_TOLERANCE
from strsp2.io.published.building import build_problem
from strsp2.io.published.corrections import Corrections
from strsp2.io.published.reading import Published, read_published
from strsp2.io.published.trains import Group
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.ui.drafts import store
from strsp2.ui.drafts.draft import Draft, Reading, Tables
from strsp2.ui.widgets.titles import line_title, upload_title

TOLERANCE = format_minutes_seconds(DEFAULT_TOLERANCE)

Ends = tuple[str, str]  # A segment, by its stations.


@dataclass(frozen=True)
class Source:
    """Tables, and how to read them. `unread` names stations and trains to be passed over."""

    files: tuple[Upload, ...]
    encoding: str | None = None
    unread: tuple[str, ...] = ()


@dataclass(frozen=True)
class Import:
    """`read` is the timetable, or why there is none. A feed has a `day` and no `source`."""

    name: str
    read: Published | tuple[Fault, ...]
    source: Source | None = None
    day: str = ""
    tolerance: str = TOLERANCE
    corrections: Corrections = field(default_factory=Corrections)
    without_kinds: frozenset[Group] = frozenset()
    token: str = field(default_factory=store.new_id)

    @classmethod
    def of(cls, source: Source) -> "Import":
        name = ", ".join(file.name for file in source.files)
        try:
            return cls(name, read_published(source.files, source.encoding, source.unread), source)
        except InputError as error:
            return cls(name, error.faults, source)

    @cached_property
    def reading(self) -> Reading:
        if not isinstance(self.read, Published):
            return Reading(None, self.read)
        of_kinds = (train for kind in self.without_kinds for train in kind.trains)
        unwanted = {*self.corrections.without_trains, *of_kinds}
        try:
            tolerance = read_margin(self.tolerance, "Tolerance")
            corrections = replace(self.corrections, without_trains=unwanted)
            return Reading(build_problem(self.read.listing, corrections, tolerance), ())
        except InputError as error:
            return Reading(None, error.faults)

    def corrected(self, **changes: Any) -> "Import":
        return replace(self, corrections=replace(self.corrections, **changes))

    def with_loops(self, line: Line, names: Sequence[str]) -> "Import":
        """Only where `names` differs from the `line` so far is the inference overruled."""
        changed = set(loop_names(line)) ^ set(names)
        tracks = {name: 2 if name in names else 1 for name in changed}
        return self.corrected(tracks={**self.corrections.tracks, **tracks})

    def with_double_track(self, line: Line, segments: Sequence[Ends]) -> "Import":
        changed = set(double_segments(line)) ^ set(segments)
        double = {(min(ends), max(ends)): ends in segments for ends in changed}
        return self.corrected(double_track={**self.corrections.double_track, **double})

    def title(self, line: Line) -> str:
        """Two files are named after their directions, which says nothing of the line."""
        if self.source and len(self.source.files) == 1:
            return upload_title(self.name, line)
        return ", ".join(filter(None, (line_title(line), self.day)))


def loop_names(line: Line) -> list[str]:
    return [line.points[point] for point in line.loops]


def double_segments(line: Line) -> list[Ends]:
    pairs = zip(pairwise(line.points), line.segments, strict=True)
    return [ends for ends, segment in pairs if segment.double_track]


def imported(draft: Draft, problem: Problem, title: str) -> Draft:
    """The published times become the plan."""
    note = " ".join(problem.notices)
    return replace(draft, tables=Tables.of(problem), title=title, note=note, plan={})
