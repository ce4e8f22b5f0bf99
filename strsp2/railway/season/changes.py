"""Adding, renaming and removing a kind of day. Each raises `InputError` for a bad name."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from strsp2.base.errors import InputError
from strsp2.base.fields import CLOSED, EVERY_DAY, includes_kind, kinds_in, tidy_text
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.season.calendar import Season
from strsp2.railway.season.kinds import kind_named, kinds_of, on_day, without_lost_links
from strsp2.railway.services.service import Service
from strsp2.railway.train import Train

T = TypeVar("T", Train, Closure, Service)


class WholeSeason(NamedTuple):
    """All that can name a kind of day."""

    problem: Problem
    season: Season
    services: Sequence[Service] = ()

    @property
    def kinds(self) -> tuple[str, ...]:
        return kinds_of(self.problem, self.season, self.services)


def add_kind(whole: WholeSeason, name: str, like: str = "") -> WholeSeason:
    """It shares the trains, links, closures and services of the kind that it is `like`.

    In any case it has those that run on all days.
    """
    name = _new_name(name, whole.kinds)
    season = replace(whole.season, kinds=[*whole.kinds, name])
    if like:
        model = kind_named(like, whole.kinds)
        whole = _with_kinds(whole, model, [model, name])
    return whole._replace(season=season)


def rename_kind(whole: WholeSeason, old: str, new: str) -> WholeSeason:
    old = kind_named(old, whole.kinds)
    new = _new_name(new, [kind for kind in whole.kinds if kind != old])
    calendar = [
        replace(period, kind=new) if includes_kind([period.kind], old) else period
        for period in whole.season.calendar
    ]
    kinds = [new if kind == old else kind for kind in whole.kinds]
    season = replace(whole.season, kinds=kinds, calendar=calendar)
    return _with_kinds(whole, old, [new])._replace(season=season)


def remove_kind(whole: WholeSeason, name: str) -> WholeSeason:
    """Its rows of the calendar go with it, and so does whatever runs on no other kind.

    But the last kind of all becomes an ordinary day.
    """
    name = kind_named(name, whole.kinds)
    calendar = [p for p in whole.season.calendar if not includes_kind([p.kind], name)]
    kinds = [kind for kind in whole.kinds if kind != name]
    season = replace(whole.season, kinds=kinds, calendar=calendar)
    if kinds:
        return _with_kinds(whole, name, [])._replace(season=season)
    day = on_day(whole.problem, name)
    trains, closures = _on_all_days(day.trains), _on_all_days(day.closures)
    day = replace(day, trains=trains, closures=closures)
    return WholeSeason(day, season, tuple(_on_all_days(whole.services)))


def _on_all_days(records: Sequence[T]) -> list[T]:
    return [replace(each, days=()) for each in records]


def _new_name(name: str, taken: Sequence[str]) -> str:
    name = tidy_text(name)
    if not name:
        raise InputError("A kind of day needs a name, such as Green or Sundays. Give it one.")
    if kinds_in(name) != (name,):
        raise InputError(f'"{name}" has a comma, which stands between two kinds. Leave it out.')
    if name.casefold() in {CLOSED, *EVERY_DAY}:
        raise InputError(f'"{name}" has a meaning of its own in the tables. Choose another name.')
    if name.casefold() in map(str.casefold, taken):
        raise InputError(f'There is a kind of day "{name}" already. Choose another name.')
    return name


def _with_kinds(whole: WholeSeason, old: str, new: Sequence[str]) -> WholeSeason:
    """Wherever a train, a closure or a service names the `old` kind, it names the `new` ones."""

    def spread(kind: str) -> Sequence[str]:
        return new if includes_kind([kind], old) else [kind]

    problem = whole.problem
    trains = [
        replace(t, after_on={new: name for k, name in t.after_on.items() for new in spread(k)})
        if t.after_on
        else t
        for t in _with_days(problem.trains, spread)
    ]
    names = {train.name for train in trains}
    problem = replace(
        problem,
        trains=without_lost_links(trains),
        closures=_with_days(problem.closures, spread),
        reports=[report for report in problem.reports if report.train in names],
    )
    return whole._replace(problem=problem, services=tuple(_with_days(whole.services, spread)))


def _with_days(records: Sequence[T], spread: Callable[[str], Sequence[str]]) -> list[T]:
    """One that is left with no days goes: with none it would run on all."""
    kept = []
    for each in records:
        days = tuple(new for kind in each.days for new in spread(kind))
        if days or not each.days:
            kept.append(each if days == each.days else replace(each, days=days))
    return kept
