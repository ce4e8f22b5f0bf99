"""The one account of a day's movements. Every sheet, and the feed, is built from it alone."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from strsp2.io.exports.crossings import Crossings, crossings_of
from strsp2.railway.checking.checker import check
from strsp2.railway.line import Line
from strsp2.railway.printed_times import is_booked_stop, printed_visits
from strsp2.railway.problem import Problem
from strsp2.railway.services.sets import set_names
from strsp2.railway.timetable import Run, Timetable, Visit
from strsp2.railway.train import Call, Train

_NOT_FIT = "NOT FIT TO RUN: it has conflicts"


class PublicTimes(NamedTuple):
    arrival: int
    departure: int


class Movement(NamedTuple):
    """A train at a point, at the times that staff are given.

    It has no arrival at its origin and no departure at its destination. `public` is None unless
    passengers may get on and off. `notes` are for staff: the call's own, and why it stops where it
    would have passed.
    """

    point: int
    arrival: int | None
    departure: int | None
    passes: bool
    estimated: bool
    public: PublicTimes | None
    crossings: Crossings
    notes: tuple[str, ...]


class Working(NamedTuple):
    """One train's movements, the `set` that works it, and the train that this set `forms` next."""

    train: Train
    origin: str
    destination: str
    movements: tuple[Movement, ...]
    set: str
    forms: str

    @property
    def departure(self) -> int:
        return self.movements[0].departure or 0

    @property
    def arrival(self) -> int:
        return self.movements[-1].arrival or 0

    @property
    def notes(self) -> list[str]:
        return list(filter(None, (self.train.note, "" if self.train.public else "not public")))

    @property
    def public_stops(self) -> dict[int, PublicTimes]:
        """By point, in its order. With a single one, nobody could travel by it."""
        stops = {each.point: each.public for each in self.movements if each.public}
        return stops if len(stops) > 1 else {}


@dataclass(frozen=True)
class Account:
    """A timetable as it is issued: under a `title`, for a `kind` of day and for some `days`."""

    timetable: Timetable
    title: str = ""
    days: str = ""
    kind: str = ""
    issued: date = field(default_factory=date.today)

    @property
    def problem(self) -> Problem:
        return self.timetable.problem

    @property
    def line(self) -> Line:
        return self.timetable.problem.line

    @property
    def applies(self) -> str:
        return " · ".join(filter(None, (self.kind, self.days)))

    @property
    def date_of_issue(self) -> str:
        return f"Issued {self.issued.day} {self.issued:%B %Y}"

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What must stand above the times, unless they are a plan that can be run."""
        now = self.problem.now
        as_of = [] if now is None else [f"Replanned as of {self.problem.time_text(now)}"]
        return (_NOT_FIT, *as_of) if check(self.timetable, 1) else tuple(as_of)

    @cached_property
    def workings(self) -> dict[str, Working]:
        """By train name, in order of departure."""
        return {run.train.name: self.working(run) for run in self.timetable.runs}

    @cached_property
    def duties(self) -> dict[str, list[Working]]:
        """By set. Where the sets are unknown, all workings are under ""."""
        duties: dict[str, list[Working]] = {}
        for working in self.workings.values():
            duties.setdefault(working.set, []).append(working)
        return duties

    def working(self, run: Run) -> Working:
        origin, destination = (self.line.points[point] for point in run.journey.route)
        links = self._sets.get(run.train.name, ""), self._forms.get(run.train.name, "")
        return Working(run.train, origin, destination, tuple(self._movements(run)), *links)

    def _movements(self, run: Run) -> Iterator[Movement]:
        train, step = run.train, self.problem.time_step
        calls = {call.station: call for call in train.calls}
        added = {h.point: f"{train.name} {h.words(self.problem)}" for h in run.holds if h.lost}
        for visit, printed in zip(run.visits, printed_visits(run, step), strict=True):
            point, call = visit.point, calls.get(self.line.points[visit.point])
            is_inside = point not in run.journey.route
            is_public = train.public and (call is None or call.public)
            is_public = is_public and is_booked_stop(run, visit, call)
            yield Movement(
                *printed,
                passes=run.passes(point),
                estimated=call.estimated if call else is_inside and bool(calls),
                public=_in_whole_minutes(visit) if is_public else None,
                crossings=self._crossings.get((train.name, point), {}),
                notes=tuple(filter(None, (*_notes_of(call, run, point), added.get(point)))),
            )

    @cached_property
    def _crossings(self) -> dict[tuple[str, int], Crossings]:
        return crossings_of(self.timetable)

    @cached_property
    def _sets(self) -> dict[str, str]:
        return set_names(self.problem)

    @cached_property
    def _forms(self) -> dict[str, str]:
        return {train.after: train.name for train in self.problem.trains}


def _notes_of(call: Call | None, run: Run, point: int) -> Iterator[str]:
    if call:
        yield call.note
        if run.train.public and not call.public and not run.passes(point):
            yield "no public stop"


def _in_whole_minutes(visit: Visit) -> PublicTimes:
    """A departure is rounded down. An arrival is rounded up, but never past the departure."""
    up = [] if visit.arrival is None else [visit.arrival + -visit.arrival % 60]
    down = [] if visit.departure is None else [visit.departure - visit.departure % 60]
    times = up + down
    return PublicTimes(min(times), times[-1])
