"""The past that follows from reports, and how each train would run alone from now on."""

from bisect import insort
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import listed
from strsp2.base.sentences import with_full_stop
from strsp2.base.times import TimeStyle, format_time
from strsp2.railway.line import Line
from strsp2.railway.reports import Report
from strsp2.railway.route import Route
from strsp2.railway.running.claims import Claim
from strsp2.railway.running.journey import Journey, Leg, losses, rounded_up
from strsp2.railway.running.movement import Stay
from strsp2.railway.train import Train


class Facts(NamedTuple):
    """What the past is worked out from."""

    line: Line
    trains: Sequence[Train]
    reports: Sequence[Report]
    time_step: int
    time_style: TimeStyle


class _Reported(NamedTuple):
    """One time of the report at `position`. `step` is 2k as leg k begins, and 2k + 1 as it ends."""

    step: int
    time: int
    position: int


class Past:
    """`journeys` are the `planned` ones as the reports leave them, and from `now` on.

    Raises `InputError` if the reports of one train cannot be true.
    """

    def __init__(self, facts: Facts, now: int, planned: Sequence[Journey]) -> None:
        self.facts, self.now, self.journeys = facts, now, list(planned)
        self._index = {train.name: at for at, train in enumerate(facts.trains)}
        self.passed_over: list[Fault] = []
        self._reported: dict[int, list[_Reported]] = defaultdict(list)
        if faults := [*self._read_reports(), *self._times_out_of_order()]:
            raise InputError(faults)
        successors = {train.after: at for at, train in enumerate(facts.trains) if train.after}
        for first in (at for at, train in enumerate(facts.trains) if not train.after):
            at: int | None = first
            set_arrives = 0
            while at is not None:
                self.journeys[at] = self._journey(at, set_arrives)
                set_arrives = self.journeys[at].arrival
                at = successors.get(facts.trains[at].name)

    def _read_reports(self) -> Iterator[Fault]:
        facts, seen = self.facts, set()
        for position, report in enumerate(facts.reports):
            if report.train not in self._index:
                yield self._fault(position, "there is no such train. Correct the name.")
            elif (report.train, report.station) in seen:
                yield self._fault(position, "it is given twice. Put both times in one report.")
            else:
                seen.add((report.train, report.station))
                try:
                    self._read(position, facts.line.point_named(report.station))
                except InputError as error:
                    yield self._fault(position, str(error))

    def _read(self, position: int, point: int) -> None:
        report = self.facts.reports[position]
        train = self._index[report.train]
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
        route, legs = self.journeys[train].route, list(self.journeys[train].legs)
        reported = {each.step: each.time for each in self._reported.get(train, ())}
        begun = self._begun(train, legs, set_arrives)
        for each in self._reported.get(train, ()):
            if each.step % 2 and each.step > 2 * len(begun):
                self._pass_over(each.position, "its arrival is that of a run which has not begun")
        earliest = [leg.time_for(arrival) for leg, (_, arrival) in zip(legs, begun, strict=False)]
        arrives = begun[-1][1] if begun else self.facts.trains[train].ready
        for at, not_before in enumerate(self._not_before(legs, reported, len(begun)), len(begun)):
            has_begun = 0 < at == len(begun)  # the run that brings it here
            if self._has_to_stop(legs, at, arrives, not_before):
                braking = self._add_stop(train, legs, at)
                if has_begun and 2 * at - 1 in reported:  # A reported arrival has its braking.
                    earliest[-1] -= braking
                else:
                    arrives += braking
                if arrives >= self.now and not legs[at].too_long:
                    legs[at] = replace(legs[at], stop=1 if has_begun else self._on_step(1))
            if has_begun:
                begun[-1] = begun[-1][0], arrives
            earliest.append(max(self._departure(legs[at], arrives), self._on_step(not_before)))
            if has_begun and (legs[at].too_long or legs[at].least_hold):
                # It cannot wait in the loop, so it waits outside.
                earliest[at - 1] += earliest[at] - legs[at].stop - arrives
            arrives = legs[at].arrival(earliest[at])
        for at, (left, arrival) in enumerate(begun):
            goes_on = begun[at + 1][0] if at + 1 < len(begun) else None
            legs[at] = self._as_run(legs[at], left, arrival, goes_on)
        return Journey(route, tuple(legs), tuple(earliest))

    def _not_before(self, legs: Sequence[Leg], reported: dict[int, int], first: int) -> list[int]:
        """For each leg from `first` on. A long train waits out a delay before a short loop."""
        times = [max(self.now, reported.get(2 * at, 0)) for at in range(len(legs))]
        for at in reversed(range(first + 1, len(legs))):
            if legs[at].too_long:
                sooner = times[at] - legs[at].stop - legs[at - 1].duration
                times[at - 1] = max(times[at - 1], sooner)
        return times[first:]

    def _has_to_stop(self, legs: Sequence[Leg], at: int, arrives: int, not_before: int) -> bool:
        """Whether a train that would pass a loop comes too soon to do so."""
        if legs[at].too_long:
            return legs[at].passes and arrives < self.now
        is_early = legs[at].booked > arrives + legs[at - 1].braking
        return legs[at].least_hold > 0 and (not_before > arrives or is_early)

    def _add_stop(self, train: int, legs: list[Leg], at: int) -> int:
        """Make the losses of a stop before leg `at` part of the runs. Returns the braking time."""
        line, kind, step = self.facts.line, self.facts.trains[train].type, self.facts.time_step
        _, braking = losses(line, legs[at - 1].route, kind, step)
        starting, _ = losses(line, legs[at].route, kind, step)
        legs[at - 1] = replace(legs[at - 1].lengthened(at_end=braking), braking=0)
        legs[at] = replace(legs[at].lengthened(starting), passes=False, starting=0, least_hold=0)
        return braking

    def _as_run(self, leg: Leg, left: int, arrival: int, goes_on: int | None) -> Leg:
        """A leg that has begun. `goes_on` is when the next one began, if it has."""
        leg = replace(leg, left=left, stop=0, approach=0, starting=0, least_hold=0, too_long=False)
        if arrival >= self.now:
            return leg
        if leg.overhang is not None and goes_on is None:
            return replace(leg, arrived=arrival, entry_gap=0)
        overhang = None if leg.overhang is None or goes_on is None else goes_on - arrival
        return replace(leg, ended=True, overhang=overhang)

    def _begun(self, train: int, legs: list[Leg], set_arrives: int) -> list[tuple[int, int]]:
        """The departure and arrival of each run that has begun. `legs` get the stops it made."""
        own = self.facts.trains[train]
        reported = {each.step: each.time for each in self._reported.get(train, ())}
        # Departures and arrivals in turn: as reported, or else unhindered.
        times: list[int] = []
        arrives = max(own.ready, set_arrives + own.turnaround if own.after else 0)
        for at in range(len(legs)):
            leaves = reported.get(2 * at, self._departure(legs[at], arrives))
            if legs[at].passes and reported.get(2 * at, self.now) < self.now:
                # Without a reported arrival, it may just have passed a little late.
                is_known = 2 * at - 1 in reported
                if leaves > arrives + (0 if is_known else legs[at - 1].braking):
                    braking = self._add_stop(train, legs, at)
                    times[-1] += 0 if is_known else braking
            arrives = reported.get(2 * at + 1, leaves + legs[at].duration)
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
        return self._on_step(max(leg.booked, arrives + leg.stop))

    def _on_step(self, time: int) -> int:
        return rounded_up(time, self.facts.time_step)

    def earliest(
        self, claim: Callable[[Leg], Claim], headway: Callable[[Leg, Leg], int]
    ) -> list[list[int]]:
        """By train and leg, its earliest time that keeps its gaps behind the runs that ended.

        Those may have broken the rules, so the last of them need not be the one that counts.
        """
        earliest, by_section = self._behind_past_arrivals(), defaultdict(list)
        for train, journey in enumerate(self.journeys):
            for at, leg in enumerate(journey.legs):
                turn = self.now if leg.left is None else leg.left, self.facts.trains[train].name
                by_section[leg.section].append((turn, train, at, leg))
        for users in by_section.values():
            ended: list[tuple[int, int, Leg]] = []  # by when they free the section
            for _, train, at, leg in sorted(users, key=lambda user: user[0]):
                times = earliest[train]
                if leg.ended:
                    own = times[at] + claim(leg).until, times[at], leg
                    insort(ended, own, key=lambda each: each[0])
                for until, time, other in () if leg.ended else reversed(ended):
                    if until + claim(leg).lead < times[at]:
                        break
                    if gap := headway(other, leg):
                        times[at] = max(times[at], time + gap)
        return earliest

    def _behind_past_arrivals(self) -> list[list[int]]:
        """By train and leg, its earliest time that keeps the entry gap behind past arrivals."""
        earliest, came = [list(each.earliest) for each in self.journeys], dict[Route, int]()
        for _, legs, times in self.journeys:
            for leg, time in zip(legs, times, strict=True):
                if leg.has_come:
                    came[leg.route] = max(leg.arrival(time) + leg.braking, came.get(leg.route, 0))
        for journey, soonest in zip(self.journeys, earliest, strict=True):
            for at, leg in enumerate(journey.legs):
                for route, arrival in came.items() if leg.entry_gap and not leg.ended else ():
                    if route.destination == leg.route.destination and route != leg.route:
                        soonest[at] = max(soonest[at], leg.time_for(arrival + leg.entry_gap))
        return earliest

    def impossible(self, stays: Iterable[Stay]) -> Iterator[Fault]:
        """Where trains, taken together, cannot be where the reports have them."""
        line = self.facts.line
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
        for point, arriving, _ in stays:
            if arriving and self.journeys[arriving.train].legs[arriving.leg].has_come:
                standing[point].append(arriving.train)
        for point, there in standing.items():
            if len(there) > line.tracks[point]:
                room = "one track" if line.tracks[point] == 1 else f"{line.tracks[point]} tracks"
                yield self._together(there, f"stand at {line.points[point]}, which has {room}")

    def _together(self, trains: Sequence[int], where: str) -> Fault:
        names = [self.facts.trains[train].name for train in trains]
        silent = [name for name in names if self._index[name] not in self._reported]
        remedy = "Correct their reports."
        if silent:
            remedy = (
                f"Reports are missing for {listed(silent)}, and a train without any is taken to "
                "have run unhindered. Report where each train is."
            )
        fact = with_full_stop(f"At {self._at(self.now)}, {listed(names)} {where}")
        return Fault(f"{fact} {remedy}", train=names[-1], field="reports")

    def _pass_over(self, position: int, reason: str) -> None:
        self.passed_over.append(self._fault(position, f"{reason}, so that is passed over."))

    def _fault(self, position: int, reason: str) -> Fault:
        report = self.facts.reports[position]
        fault = Fault(reason, train=report.train, field="reports", position=position)
        return fault.about(f'Report of "{report.train}" at "{report.station}"')

    def _words(self, reported: _Reported) -> str:
        verb = "reaches" if reported.step % 2 else "leaves"
        station = self.facts.reports[reported.position].station
        return f'{verb} "{station}" at {self._at(reported.time)}'

    def _at(self, time: int) -> str:
        return format_time(time, self.facts.time_style)
