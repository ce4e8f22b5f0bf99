"""Reports of where trains have been, and the past that follows from them."""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import Fields, listed
from strsp2.base.times import format_time
from strsp2.railway.running.journey import Journey, Leg

if TYPE_CHECKING:
    from strsp2.railway.problem import Problem


@dataclass(frozen=True)
class Report:
    """A train's times at a loop or an end. One before `now` is a fact; others, "no sooner than"."""

    train: str
    station: str
    arrival: int | None = None
    departure: int | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f'Report of "{self.train}" at "{self.station}"', self.train)
        fields.text("train")
        fields.text("station")
        fields.optional_seconds("arrival")
        fields.optional_seconds("departure")
        if self.arrival is None and self.departure is None:
            fields.fault("departure", None, "give an arrival, a departure or both")
        fields.finish()


def behind_the_past(problem: "Problem") -> list[list[int]]:
    """By train and leg, its earliest departure that keeps its gaps behind the runs that ended.

    Those may have broken the rules, so the last of them need not be the one that counts.
    """
    earliest = [list(journey.earliest) for journey in problem.journeys]
    if problem.now is None:
        return earliest
    by_section = defaultdict(list)
    for train, journey in enumerate(problem.journeys):
        for at, leg in enumerate(journey.legs):
            turn = problem.now if leg.left is None else leg.left, problem.trains[train].name
            by_section[leg.section].append((turn, train, at, leg))
    for users in by_section.values():
        ended: list[tuple[int, Leg]] = []  # by arrival
        for _, train, at, leg in sorted(users, key=lambda user: user[0]):
            times = earliest[train]
            if leg.ended:
                insort(ended, (times[at] + leg.duration, leg), key=lambda each: each[0])
            longest = problem.clearance + problem.crossing_margin + leg.approach + 1
            for arrived, other in () if leg.ended else reversed(ended):
                if arrived + longest <= times[at]:
                    break
                if gap := problem.headway(other, leg):
                    times[at] = max(times[at], arrived - other.duration + gap)
    return earliest


class _Reported(NamedTuple):
    """One time of the report at `position`. `step` is 2k as leg k begins, and 2k + 1 as it ends."""

    step: int
    time: int
    position: int


class Past:
    """`journeys` are the `planned` ones as the reports leave them, and from `now` on.

    Raises `InputError` if the reports of one train cannot be true.
    """

    def __init__(self, problem: "Problem", now: int, planned: Sequence[Journey]) -> None:
        self.problem, self.now, self.journeys = problem, now, list(planned)
        self.passed_over: list[Fault] = []
        self._reported: dict[int, list[_Reported]] = defaultdict(list)
        if faults := [*self._read_reports(), *self._times_out_of_order()]:
            raise InputError(faults)
        successors = {train.after: at for at, train in enumerate(problem.trains) if train.after}
        for first in (at for at, train in enumerate(problem.trains) if not train.after):
            at: int | None = first
            set_arrives = 0
            while at is not None:
                self.journeys[at] = self._journey(at, set_arrives)
                set_arrives = self.journeys[at].arrival
                at = successors.get(problem.trains[at].name)

    def _read_reports(self) -> Iterator[Fault]:
        problem, seen = self.problem, set()
        for position, report in enumerate(problem.reports):
            if report.train not in problem.index:
                yield self._fault(position, "there is no such train. Correct the name.")
            elif (report.train, report.station) in seen:
                yield self._fault(position, "it is given twice. Put both times in one report.")
            else:
                seen.add((report.train, report.station))
                try:
                    self._read(position, problem.line.point_named(report.station))
                except InputError as error:
                    yield self._fault(position, str(error))

    def _read(self, position: int, point: int) -> None:
        report = self.problem.reports[position]
        train = self.problem.index[report.train]
        reported, legs = self._reported[train], self.journeys[train].legs
        points = [point for leg in legs for point in leg.route]
        if point not in points:
            self._pass_over(position, "it is not at a loop or an end on the train's way")
            return
        steps = {step % 2: step for step, each in enumerate(points) if each == point}
        for is_arrival, time in enumerate((report.departure, report.arrival)):
            if time is not None and is_arrival in steps:
                reported.append(_Reported(steps[is_arrival], time, position))
            elif time is not None:
                what = "starts there, and has no arrival" if is_arrival else "ends there"
                self._pass_over(position, f"the train {what}")

    def _times_out_of_order(self) -> Iterator[Fault]:
        """Nothing comes later than a fact further on the train's way."""
        for reported in self._reported.values():
            reported.sort()
            for at, fact in enumerate(reported):
                latest = max(reported[: at + 1], key=lambda each: each.time)
                if fact.time < min(self.now, latest.time):
                    reason = (
                        f"it {self._words(fact)}, before it {self._words(latest)}. "
                        "Correct one of the times."
                    )
                    yield self._fault(fact.position, reason)
                    break

    def _journey(self, train: int, set_arrives: int) -> Journey:
        route, planned, _ = self.journeys[train]
        reported = {each.step: each.time for each in self._reported.get(train, ())}
        legs, earliest = [], []
        arrives = self.problem.trains[train].ready
        for leg, (left, arrives) in zip(planned, self._begun(train, set_arrives), strict=False):
            legs.append(replace(leg, stop=0, approach=0, left=left, ended=arrives < self.now))
            earliest.append(arrives - leg.duration)
        for each in self._reported.get(train, ()):
            if each.step % 2 and each.step > 2 * len(legs):
                self._pass_over(each.position, "its arrival is that of a run which has not begun")
        for at, leg in enumerate(planned[len(legs) :], len(legs)):
            not_before = max(self.now, reported.get(2 * at, 0))
            legs.append(leg)
            earliest.append(max(self._departure(leg, arrives), self.problem.on_step(not_before)))
            arrives = earliest[-1] + leg.duration
        return Journey(route, tuple(legs), tuple(earliest))

    def _begun(self, train: int, set_arrives: int) -> list[tuple[int, int]]:
        """The departure and arrival of each run that has begun."""
        own, legs = self.problem.trains[train], self.journeys[train].legs
        reported = {each.step: each.time for each in self._reported.get(train, ())}
        # Departures and arrivals in turn: as reported, or else unhindered.
        times: list[int] = []
        arrives = max(own.ready, set_arrives + own.turnaround if own.after else 0)
        for at, leg in enumerate(legs):
            leaves = reported.get(2 * at, self._departure(leg, arrives))
            arrives = reported.get(2 * at + 1, leaves + leg.duration)
            times += [leaves, arrives]
        known = reported if train in self._reported else dict(enumerate(times))
        last_fact = max((step for step, time in known.items() if time < self.now), default=-1)
        # What is not reported happened as much sooner as the facts after it need.
        for step in reversed(range(last_fact)):
            if step not in reported:
                leg = legs[(step + 1) // 2]
                latest = times[step + 1] - (leg.stop if step % 2 else leg.duration)
                before = max((time for at, time in reported.items() if at < step), default=0)
                if step % 2 and step - 1 in reported:
                    latest = times[step + 1]
                times[step] = min(times[step], max(latest, before))
        return [(times[step], times[step + 1]) for step in range(0, last_fact + 1, 2)]

    def _departure(self, leg: Leg, arrives: int) -> int:
        return self.problem.on_step(max(leg.booked, arrives + leg.stop))

    def impossible(self) -> Iterator[Fault]:
        """Where trains, taken together, cannot be where the reports have them."""
        problem, line = self.problem, self.problem.line
        under_way: dict[int, dict[int, int]] = defaultdict(dict)  # by section and direction
        for train, journey in enumerate(self.journeys):
            for leg in journey.legs:
                if leg.begun and not leg.ended and not line.is_double(leg.section):
                    under_way[leg.section][leg.route.direction] = train
        for section, trains in under_way.items():
            if len(trains) > 1:
                where = f"are under way towards each other in {line.section_name(section)}"
                yield self._together(list(trains.values()), where)
        standing = defaultdict(list)
        for point, arriving, _ in problem.stays:
            if arriving and self.journeys[arriving.train].legs[arriving.leg].ended:
                standing[point].append(arriving.train)
        for point, there in standing.items():
            if len(there) > line.tracks[point]:
                room = "one track" if line.tracks[point] == 1 else f"{line.tracks[point]} tracks"
                yield self._together(there, f"stand at {line.points[point]}, which has {room}")

    def _together(self, trains: Sequence[int], where: str) -> Fault:
        names = [self.problem.trains[train].name for train in trains]
        silent = [name for name in names if self.problem.index[name] not in self._reported]
        remedy = "Correct their reports."
        if silent:
            remedy = (
                f"Reports are missing for {listed(silent)}, and a train without any is taken to "
                "have run unhindered. Report where each train is."
            )
        message = f"At {self._at(self.now)}, {listed(names)} {where}. {remedy}"
        return Fault(message, train=names[-1], field="reports")

    def _pass_over(self, position: int, reason: str) -> None:
        self.passed_over.append(self._fault(position, f"{reason}, so that is passed over."))

    def _fault(self, position: int, reason: str) -> Fault:
        report = self.problem.reports[position]
        fault = Fault(reason, train=report.train, field="reports", position=position)
        return fault.about(f'Report of "{report.train}" at "{report.station}"')

    def _words(self, reported: _Reported) -> str:
        verb = "reaches" if reported.step % 2 else "leaves"
        station = self.problem.reports[reported.position].station
        return f'{verb} "{station}" at {self._at(reported.time)}'

    def _at(self, time: int) -> str:
        return format_time(time, self.problem.time_style)
