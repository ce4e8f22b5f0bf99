"""How a timetable stands up to delays: each drawn day is run in the planned order, and solved."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from strsp2.base.errors import InputError
from strsp2.planning.delays.delayed_days import DelayedDays
from strsp2.planning.delays.estimates import Estimate
from strsp2.planning.solving.cores import Stop
from strsp2.planning.solving.planned_order import PlannedOrder
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train

_LATE = OBJECTIVES["late_trains"]
# Where one train waits for an opposing one: at a loop on both their ways, or where either ends.
_CROSSINGS = ("cross", "arrive", "entry")


class Crossing(NamedTuple):
    """Two opposing trains, in alphabetical order, and the station where they are to meet."""

    station: str
    first: str
    second: str


class DelayedDay(NamedTuple):
    """The share of trains on time, and the seconds of delay that trains passed on in all."""

    on_time: float
    passed_on: int


class Figures(NamedTuple):
    """The means of a `DelayedDay`'s figures."""

    on_time: Estimate
    passed_on: Estimate


class _BothWays(NamedTuple):
    order_kept: DelayedDay
    solved: DelayedDay
    is_proven: bool
    causes: Counter[str | Crossing]


@dataclass
class Robustness:
    """What the days did to one timetable.

    Solving knows every delay in advance, so it is the best case: no controller can pass on less.
    """

    timetable: Timetable
    _order_kept: list[DelayedDay] = field(default_factory=list, repr=False)
    _solved: list[DelayedDay] = field(default_factory=list, repr=False)
    _causes: Counter[str | Crossing] = field(default_factory=Counter, repr=False)

    @property
    def days(self) -> int:
        return len(self._solved)

    @property
    def order_kept(self) -> Figures:
        return Figures(*map(Estimate.of, zip(*self._order_kept, strict=True)))

    @property
    def solved(self) -> Figures:
        return Figures(*map(Estimate.of, zip(*self._solved, strict=True)))

    @property
    def trains(self) -> dict[str, float]:
        """The seconds a day that each train passes on with the order kept, most first."""
        return self._daily(str)

    @property
    def crossings(self) -> dict[Crossing, float]:
        """The part of those seconds that is passed on at each crossing, most first."""
        return self._daily(Crossing)

    def change_from(self, other: "Robustness") -> tuple[Figures, Figures]:
        """Its figures less the other's, on the same days: with the order kept, and solved."""
        return _change(other._order_kept, self._order_kept), _change(other._solved, self._solved)

    def _daily(self, kind: type) -> dict[Any, float]:
        causes = self._causes.most_common()
        return {cause: sum_ / self.days for cause, sum_ in causes if isinstance(cause, kind)}

    def _add(self, both: _BothWays) -> None:
        self._order_kept.append(both.order_kept)
        self._solved.append(both.solved)
        self._causes.update(both.causes)


@dataclass
class DelayStudy:
    """By name, how each timetable stood up to the same days.

    On `unproven` of them a solve ran out of time, so the best case may be better still.
    """

    settings: DelayedDays
    timetables: dict[str, Robustness]
    unproven: int = 0

    @property
    def days(self) -> int:
        """How many were run. That is fewer than were asked for if the study was stopped."""
        return next(iter(self.timetables.values())).days

    def to_dict(self) -> dict[str, Any]:
        """For JSON. Delays are in seconds a day, and changes are from the first timetable."""
        first = next(iter(self.timetables.values()))
        rows = [_row(name, each, first) for name, each in self.timetables.items() if each.days]
        return {
            "days": self.days,
            "unproven_days": self.unproven,
            "seed": self.settings.seed,
            "timetables": rows,
        }


def study_delays(
    timetables: Timetable | Mapping[str, Timetable],
    days: DelayedDays | None = None,
    *,
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[int], None] | None = None,
) -> DelayStudy:
    """Run one timetable, or several by name, through the same delayed days, on all cores.

    Each is taken as issued: no train leaves before its printed time, a late one may cut a stop
    that was only for a crossing, and longest waits are lifted. `on_progress` is told how many
    days are done. If `should_stop` ends it, it holds the days that were finished.
    """
    days = days or DelayedDays()
    named = {"Timetable": timetables} if isinstance(timetables, Timetable) else timetables
    if not (isinstance(named, Mapping) and {*map(type, named.values())} == {Timetable}):
        raise InputError("Give a Timetable, such as a result's `timetable`, or several by name.")
    days.check_types(*(timetable.problem for timetable in named.values()))
    return run_study(named, days, should_stop or (lambda: False), on_progress)


def run_study(
    named: Mapping[str, Timetable],
    days: DelayedDays,
    should_stop: Stop,
    on_progress: Callable[[int], None] | None,
    best_case: bool = True,
) -> DelayStudy:
    """Without `best_case` no day is solved, and the planned order stands for that too."""
    plans = [days.issued(timetable) for timetable in named.values()]
    study = DelayStudy(days, {name: Robustness(each) for name, each in named.items()})
    orders = [PlannedOrder(plan) for plan in plans]
    for ways in days.each_day(
        partial(_run_day, days, best_case), orders, plans[0].problem, should_stop
    ):
        for robustness, both in zip(study.timetables.values(), ways, strict=True):
            robustness._add(both)
        study.unproven += not all(both.is_proven for both in ways)
        if on_progress:
            on_progress(study.days)
    return study


def _run_day(
    days: DelayedDays, best_case: bool, order: PlannedOrder, day: int, stop: Stop
) -> _BothWays:
    kept = order.run(days.problem(order.problem, day))
    order_kept, causes = _day(kept), Counter[str | Crossing]()
    if not (order_kept.passed_on and best_case):
        return _BothWays(order_kept, order_kept, True, causes)
    for cause, seconds in _causes(kept):
        causes[cause] += seconds
    solved, is_proven = _best_case(days, kept, stop)
    return _BothWays(order_kept, solved, is_proven, causes)


def _best_case(days: DelayedDays, kept: Timetable, stop: Stop) -> tuple[DelayedDay, bool]:
    """Timetables that pass on the least delay can differ in the trains that are on time, and which
    of them a search finds may depend on its speed. So that share is solved for too. The longest
    wait keeps it from parking a late train for hours, and rules none of those timetables out."""
    problem = kept.problem
    least = days.solved(problem, "total_completion", stop, kept)
    on_time, passed_on = _day(least.timetable)
    is_proven = least.optimal
    if _LATE.value(least.timetable) > _LATE.floor(problem):
        limited = replace(problem, max_wait=passed_on)
        start = Timetable.of_legs(limited, least.timetable.leaves)
        fewest = days.solved(limited, _LATE.name, stop, start)
        on_time, is_proven = _day(fewest.timetable).on_time, is_proven and fewest.optimal
    return DelayedDay(on_time, passed_on), is_proven


def _day(timetable: Timetable) -> DelayedDay:
    return DelayedDay(1 - int(_LATE.value(timetable)) / len(timetable.waits), sum(timetable.waits))


def _causes(timetable: Timetable) -> Iterator[tuple[str | Crossing, int]]:
    """What a train loses by its destination is shared among its holds, by what each costs."""
    points = timetable.problem.line.points
    for run in (run for run in timetable.runs if run.wait):
        held = sum(hold.cost for hold in run.holds)
        for hold in run.holds:
            if isinstance(hold.cause, Train):
                share = round(run.wait * hold.cost / held)
                yield hold.cause.name, share
                if hold.kind in _CROSSINGS:
                    first, second = sorted([run.train.name, hold.cause.name])
                    yield Crossing(points[hold.point], first, second), share


def _change(before: list[DelayedDay], after: list[DelayedDay]) -> Figures:
    columns = (zip(*days, strict=True) for days in (before, after))
    return Figures(*map(Estimate.of_change, *columns))


def _row(name: str, each: Robustness, first: Robustness) -> dict[str, Any]:
    row: dict[str, Any] = {
        "name": name,
        "order_kept": _plain(each.order_kept),
        "solved": _plain(each.solved),
        "trains": [{"train": train, "passed_on": mean} for train, mean in each.trains.items()],
        "crossings": [
            {"station": station, "trains": trains, "passed_on": mean}
            for (station, *trains), mean in each.crossings.items()
        ],
    }
    if each is not first:
        order_kept, solved = map(_plain, each.change_from(first))
        row["change"] = {"order_kept": order_kept, "solved": solved}
    return row


def _plain(figures: Figures) -> dict[str, Any]:
    return {name: estimate.to_dict() for name, estimate in figures._asdict().items()}
