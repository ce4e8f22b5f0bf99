"""Everything that is handed out for a season: the sheets of each kind of day, and the feed."""

import gc
import io
import re
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from functools import cached_property

from strsp2.base.errors import InputError
from strsp2.base.fields import listed, unused_name
from strsp2.io.exports.feed import Feed
from strsp2.io.exports.formats import DUTY, STATION, WORKING, has_calls
from strsp2.io.exports.movements import Account
from strsp2.io.exports.public_timetable import calendar_table, public_tables
from strsp2.io.exports.workbook import workbook
from strsp2.io.scenario.file import Scenario
from strsp2.present.sheets import public_page, sheet_page
from strsp2.railway.changes.replanning import whole_day
from strsp2.railway.checking.checker import check
from strsp2.railway.problem import Problem
from strsp2.railway.season.kinds import kinds_of, on_day
from strsp2.railway.timetable import Timetable

FEED = "gtfs.zip"
_LONGEST_IN_A_FILE_NAME = 40


class Publication:
    """Of the plan, that is, the wanted times. `scenario` has the trains of every kind of day."""

    def __init__(self, scenario: Scenario) -> None:
        problem = whole_day(scenario.problem)
        title = scenario.working_title or scenario.title
        self.season, self.kinds = scenario.season, kinds_of(problem, scenario.season)
        plan = scenario.plan or {}
        self.days = [
            Account(Timetable.planned(on_day(problem, kind), plan), title, scenario.days, kind)
            for kind in self.kinds or [""]
        ]
        self._every_day = replace(self.days[0], kind="")  # Heads the calendar.

    @cached_property
    def refusals(self) -> list[str]:
        """A sentence for each kind of day that has conflicts."""
        sentences = []
        for day in self.days:
            if conflicts := check(day.timetable, 100):
                trains = listed(list(dict.fromkeys(t for c in conflicts for t in c.trains)), 6)
                plan = f'The plan for "{day.kind}"' if day.kind else "The plan"
                sentences.append(f"{plan} has conflicts, of {trains}. {conflicts[0].message}")
        return sentences

    @cached_property
    def feed(self) -> Feed:
        return Feed(self.season, self.days)

    @property
    def notices(self) -> list[str]:
        """What the user may not expect of the files."""
        notices = [without_margins(self.days[0].problem)]
        if idle := [day.kind or "any day" for day in self.days if not day.problem.trains]:
            notices.append(f"There are no trains, and so no sheets, for {listed(idle)}.")
        if lacking := self.feed.lacking:
            notices.append(f"There is no {FEED}, as the feed lacks {'; '.join(lacking)}.")
        elif undated := [kind for kind in self.kinds if kind not in self.season.dates.values()]:
            notices.append(f"The calendar has no date for {listed(undated)}, so nor has the feed.")
        return list(filter(None, notices))

    def files(self) -> dict[str, bytes]:
        """By name. The feed is left out if it lacks anything.

        Raises `InputError` while any kind of day has a conflict.
        """
        if self.refusals:
            raise InputError(self.refusals)
        files, used = {}, set[str]()
        for day in (day for day in self.days if day.workings):
            for sheet in (WORKING, STATION, DUTY):
                name = _file_name(f"{day.kind[:_LONGEST_IN_A_FILE_NAME]} {sheet.title}", used)
                with _collecting_afterwards():
                    tables = sheet.tables(day)
                    files[f"{name}.html"] = sheet_page(tables)
                    files[f"{name}.xlsx"] = workbook(tables)
        dates = self._public_dates
        tables = [calendar_table(self._every_day, dates, self.kinds)] if dates else []
        tables += [table for day in self.days for table in public_tables(day)]
        files["public-timetable.html"] = self.public_page()
        files["public-timetable.xlsx"] = workbook(tables)
        return files if self.feed.lacking else files | {FEED: zipped(self.feed.files())}

    def public_page(self) -> bytes:
        return public_page(self._every_day, self.days, self._public_dates)

    @property
    def _public_dates(self) -> dict[date, str]:
        public = {kind for kinds in self.feed.kinds.values() for kind in kinds}
        return {day: kind for day, kind in self.season.dates.items() if kind in public}

    def as_zip(self) -> bytes:
        return zipped(self.files())


def zipped(files: Mapping[str, bytes]) -> bytes:
    """With no dates in it, so that the same files give the same bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def without_margins(problem: Problem) -> str:
    """What it means for a whole line to have no margins and no losses at all; else ""."""
    line, kinds = problem.line, ("", *problem.line.types)
    at_loops = (line.entry_gap(p) or line.approach(p, kind) for p in line.loops for kind in kinds)
    if problem.clearance or problem.crossing_margin or line.has_losses or any(at_loops):
        return ""
    return _WITHOUT_MARGINS if has_calls(problem) else ""


_WITHOUT_MARGINS = (
    "These times have no margins, and stopping costs nothing: a train may enter a section in the "
    "second that another leaves it, and gets away from a stand at full speed. For times that a "
    "driver can keep, give the line a clearance, a crossing margin, or starting and braking times."
)


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """Python's collector would go over a long sheet's cells again and again while they are made,
    which takes a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _file_name(words: str, used: set[str]) -> str:
    used.add(name := unused_name("-".join(re.findall(r"\w+", words.casefold())), used))
    return name
