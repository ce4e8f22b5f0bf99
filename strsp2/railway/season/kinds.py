"""One problem holds the trains of a whole season. Each kind of day is an ordinary problem."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import includes_kind, kinds_in, listed
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.season.calendar import Season
from strsp2.railway.services.service import Service
from strsp2.railway.train import Train

_NO_SEASON = Season()


def runs_on(each: Train | Closure | Service, kind: str) -> bool:
    """With no `kind`, all do."""
    return not kind or includes_kind(each.days, kind)


def kinds_of(
    problem: Problem, season: Season = _NO_SEASON, services: Sequence[Service] = ()
) -> tuple[str, ...]:
    """Every kind that is named anywhere, those of the season first."""
    return kinds_named([*problem.trains, *problem.closures, *services], season)


def kinds_named(
    records: Sequence[Train | Closure | Service], season: Season = _NO_SEASON
) -> tuple[str, ...]:
    """Raises `InputError` if there are too many."""
    days = dict.fromkeys(kind for each in records for kind in each.days)
    links = dict.fromkeys(k for each in records if isinstance(each, Train) for k in each.after_on)
    kinds = kinds_in([*season.named_kinds, *days, *links])
    if len(kinds) > limits.MAX_KINDS:
        raise InputError(
            f"{len(kinds):,} kinds of day ({listed(kinds, 4)}) are over the limit of "
            f'{limits.MAX_KINDS}. Use fewer, or rename a column "days" that means otherwise.'
        )
    return kinds


def kind_named(name: str, kinds: Sequence[str]) -> str:
    """The one of `kinds` that is meant, whatever its case. Raises `InputError` for any other."""
    for kind in kinds:
        if kinds_in(str(name).casefold()) == (kind.casefold(),):
            return kind
    remedy = f"Choose one of {listed(kinds, limits.MAX_KINDS)}." if kinds else _HOW_TO_NAME
    raise InputError(f'There is no kind of day "{name}". {remedy}')


_HOW_TO_NAME = 'Name the kinds of each train in a column "days".'


def on_day(problem: Problem, kind: str) -> Problem:
    """The trains, closures and reports of one kind of day, with that day's links in `after`.

    With no `kind`, all trains run together.
    """
    if not kind:
        return problem
    running = [train for train in problem.trains if runs_on(train, kind)]
    names = {train.name for train in running}
    return replace(
        problem,
        trains=[_as_it_runs(train, kind, names) for train in running],
        closures=[closure for closure in problem.closures if runs_on(closure, kind)],
        reports=[report for report in problem.reports if report.train in names],
    )


def _as_it_runs(train: Train, kind: str, running: set[str]) -> Train:
    after = train.after_in(kind) if train.after_in(kind) in running else ""
    if after == train.after and not train.after_on:
        return train
    return replace(train, after=after, after_on={}, turnaround=train.turnaround if after else 0)


def with_day(problem: Problem, kind: str, day: Problem, kinds: Sequence[str] = ()) -> Problem:
    """The whole season, with the changes that led from `on_day(problem, kind)` to `day`.

    A train has the same times on all its days, but a changed link holds on this kind only. A new
    train or closure is of this kind only, and one that is gone keeps the others of `kinds`. The
    line and the margins are the day's. The time now and the reports stay the season's.
    """
    if not kind:
        return day
    kinds = kinds_in([*kinds, *kinds_of(problem)])
    changed, running = {train.name: train for train in day.trains}, set(day.index)
    trains = []
    for train in problem.trains:
        if not runs_on(train, kind):
            if train.name in changed:
                raise InputError(
                    f'Another kind of day has a train "{train.name}". Rename this one.'
                )
            trains.append(train)
        elif train.name in changed:
            before = _as_it_runs(train, kind, running)
            trains.append(_changed(train, before, changed.pop(train.name), kind))
        elif days := _other_days(train, kind, kinds):
            trains.append(replace(train, days=days))
    trains += [replace(train, days=[kind]) for train in changed.values()]
    closures = []
    for closure in problem.closures:
        if closure in day.closures or not runs_on(closure, kind):
            closures.append(closure)
        elif days := _other_days(closure, kind, kinds):
            closures.append(replace(closure, days=days))
    closures += [replace(c, days=[kind]) for c in day.closures if c not in problem.closures]
    names = {train.name for train in trains}
    return replace(
        day,
        trains=with_one_successor(without_lost_links(trains)),
        closures=closures,
        now=problem.now,
        reports=[report for report in problem.reports if report.train in names],
    )


def _other_days(each: Train | Closure | Service, kind: str, kinds: Sequence[str]) -> list[str]:
    """Its kinds of day but for this one."""
    return [other for other in each.days or kinds if other.casefold() != kind.casefold()]


def _changed(train: Train, before: Train, after: Train, kind: str) -> Train:
    if after == before:
        return train
    names = Train.__dataclass_fields__
    changes: dict[str, Any] = {
        name: getattr(after, name)
        for name in names
        if getattr(after, name) != getattr(before, name)
    }
    if "after" in changes:
        links = {k: name for k, name in train.after_on.items() if k.casefold() != kind.casefold()}
        if len(train.days) != 1:
            link = changes.pop("after")
            links |= {} if link == train.after else {kind: link}
            # Its other days share the turnaround, so the longer of the two holds.
            if train.after or links.keys() - {kind}:
                changes["turnaround"] = max(train.turnaround, after.turnaround)
        changes["after_on"] = links
    return replace(train, **changes)


def without_lost_links(trains: Sequence[Train]) -> list[Train]:
    """No train comes after one that is not in the list."""
    names, kept = {"", *(train.name for train in trains)}, []
    for train in trains:
        if not names >= {train.after, *train.after_on.values()}:
            after = train.after if train.after in names else ""
            links = {kind: name if name in names else "" for kind, name in train.after_on.items()}
            links = links if after else _filled(links)
            turnaround = train.turnaround if after or links else 0
            train = replace(train, after=after, after_on=links, turnaround=turnaround)
        kept.append(train)
    return kept


def _filled(links: dict[str, str]) -> dict[str, str]:
    return {kind: name for kind, name in links.items() if name}


def with_one_successor(trains: Sequence[Train]) -> list[Train]:
    """Where trains of different days come after the same train, only one has it in `after`.

    The others have it in `after_on`, since all trains together must be a problem too.
    """
    keeps: dict[str, Train] = {}
    for train in sorted(trains, key=lambda train: bool(train.days)):
        keeps.setdefault(train.after, train)
    return [
        replace(t, after="", after_on=_filled({kind: t.after_in(kind) for kind in t.days}))
        if t.after and t.days and keeps[t.after] is not t
        else t
        for t in trains
    ]
