"""From services on a line to arrays, and from the times that were found back to departures."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from strsp2.railway.line import UNLIMITED
from strsp2.railway.running.journey import Leg
from strsp2.railway.services.hours import Group, Hours, together
from strsp2.railway.services.pattern import Pattern, Series, Working
from strsp2.railway.services.service import Service, Specification
from strsp2.solvers.arrays import Ints
from strsp2.solvers.pattern.task import (
    MIDNIGHT,
    SERIES,
    STATION,
    STAY,
    WINDOW,
    Limit,
    Task,
    closed_matrix,
)

# The fields of one of the task's records.
Row = tuple[int, ...]
# How many times within an interval `other_minutes` tries.
_MINUTES_TRIED = 60


class RoundTrip(NamedTuple):
    """A set's way out and back. It leaves on `legs[k]` at event `start + k`, and again at `end`."""

    service: Service
    hours: Hours
    interval: int
    start: int
    legs: tuple[Leg, ...]
    # Whether it turns round where it starts, and half-way. If not, it runs on beyond the stretch.
    turns: tuple[bool, bool]

    @property
    def back(self) -> int:
        return self.start + len(self.legs) // 2

    @property
    def end(self) -> int:
        return self.start + len(self.legs)

    def leg(self, event: int) -> Leg:
        return self.legs[event - self.start]

    def stands(self, event: int) -> int:
        """The least seconds between the arrival before this event, and the event."""
        at_origin, at_destination = self.service.turnarounds
        if event == self.end:
            return at_origin
        return at_destination if event == self.back else self.leg(event).stop

    def turns_at(self, event: int) -> bool:
        return (event == self.end and self.turns[0]) or (event == self.back and self.turns[1])


class Reduction:
    """A `group` of services on a `stretch` of sections. Beyond it nothing hinders them.

    `limits` are those that may contradict the task's matrix, which is for the search to find.
    """

    def __init__(self, specification: Specification, group: Group, stretch: range) -> None:
        self.specification, self.problem = specification, specification.problem
        self.group, self.step = group, self.problem.time_step
        self.trips = list(self._round_trips(stretch))
        windows = [*self._gap_windows(), *self._hold_windows(), *self._clock_windows()]
        self.limits = [
            *self._longest_waits(),
            *self._off_the_line(),
            *self._room_for_headways(windows),
        ]
        stays, stations = self._stays()
        events = self.trips[-1].end + 1 if self.trips else 1
        self.task = Task(
            closed_matrix(events, [*self._running_limits(), *self._first_departures()]),
            np.array(windows, WINDOW),
            np.array(stays, STAY),
            np.array(stations, STATION),
            np.array(list(self._series()), SERIES),
        )

    def fewest_sets(self) -> list[int]:
        """For each service, if nothing is in its way."""
        return [-int(self.task.matrix[t.end, t.start] // t.interval) for t in self.trips]

    def with_sets(self, sharing: Sequence[int]) -> Iterator[Limit]:
        """The limits that give each service just so many sets."""
        for trip, sets in zip(self.trips, sharing, strict=True):
            yield trip.start, trip.end, sets * trip.interval
            yield trip.end, trip.start, -sets * trip.interval

    def with_spare(self, seconds: int) -> Iterator[Limit]:
        """The limits that leave so much to spare in every turnaround."""
        for trip in self.trips:
            for event in (trip.back, trip.end):
                least = trip.leg(event - 1).duration + trip.stands(event) + seconds
                yield event, event - 1, -self._steps(least)

    def spares(self, sharing: Sequence[int]) -> list[int]:
        """The seconds that the tightest turnaround could have to spare, in rising order."""
        pairs = zip(self.trips, sharing, strict=True)
        idle = min(sets * t.interval + self.task.matrix[t.end, t.start] for t, sets in pairs)
        roundings = {-least % self.step for t in self.trips for least in t.service.turnarounds}
        return sorted(k * self.step + extra for k in range(idle // 2 + 1) for extra in roundings)

    def other_minutes(self) -> Iterator[list[Limit]]:
        """Limits that set one service's start, or its turnaround half-way, to each time in turn."""
        for trip in self.trips:
            turn = trip.back - 1, trip.back, self._least_time_to(trip, trip.back), trip.interval
            start = MIDNIGHT, trip.start, 0, self.task.matrix[MIDNIGHT, trip.start] + 1
            for first, second, least, choices in (turn, start):
                for time in range(least, least + choices, -(-trip.interval // _MINUTES_TRIED)):
                    yield [(first, second, time), (second, first, -time)]

    def waiting(self, workings: Sequence[Working]) -> int:
        """As the task counts it."""
        waits = [series.wait // self.step for w in workings for series in (w.out, w.back)]
        return int(waits @ self.task.series["trains"])

    def pattern(self, times: Ints) -> Pattern:
        """Of the group alone. If no departure is fixed, its first service leaves at `first`."""
        seconds = (times - times[MIDNIGHT]) * self.step
        if not self._fixed_trips():
            seconds += self.problem.on_step(self.trips[0].service.first)
        workings = []
        for trip, at in zip(self.trips, self.group, strict=True):
            spans = (trip.start, trip.back), (trip.back, trip.end)
            out, back = (
                Series(legs, tuple(seconds[start:stop].tolist()))
                for legs, (start, stop) in zip(self.specification.legs[at], spans, strict=True)
            )
            workings.append(Working(trip.service, out, back))
        return Pattern(self.specification, tuple(workings))

    def _steps(self, seconds: int) -> int:
        return self.problem.on_step(seconds) // self.step

    def _round_trips(self, stretch: range) -> Iterator[RoundTrip]:
        start = MIDNIGHT + 1
        for at, hours in self.group.items():
            service, (out, back) = self.specification.services[at], self.specification.legs[at]
            if legs := tuple(leg for leg in (*out, *back) if leg.section in stretch):
                turns = out[0].section in stretch, back[0].section in stretch
                yield RoundTrip(service, hours, service.every // self.step, start, legs, turns)
                start += len(legs) + 1

    def _least_time_to(self, trip: RoundTrip, event: int) -> int:
        """From the event before."""
        return self._steps(trip.leg(event - 1).duration + trip.stands(event))

    def _least_hold(self, trip: RoundTrip, event: int) -> int:
        """If a train is held before this event at all: the time to stop and to start again."""
        return 0 if event in (trip.back, trip.end) else self._steps(trip.leg(event).least_hold)

    def _longest_hold(self, trip: RoundTrip, event: int) -> int:
        """A train that could lose a whole interval less would take the place of the one before."""
        if event not in (trip.back, trip.end) and trip.leg(event).too_long:
            return 0
        return self._least_hold(trip, event) + trip.interval - 1

    def _running_limits(self) -> Iterator[Limit]:
        for trip in self.trips:
            for event in range(trip.start + 1, trip.end + 1):
                least = self._least_time_to(trip, event)
                yield event, event - 1, -least
                yield event - 1, event, least + self._longest_hold(trip, event)

    def _hold_windows(self) -> Iterator[Row]:
        """A hold is 0, or from its least to its longest. With the longest as the period those are
        one window, whose end is also 0."""
        for trip in self.trips:
            for event in range(trip.start + 1, trip.end):
                if least := self._least_hold(trip, event):
                    low = self._least_time_to(trip, event) + least
                    longest = self._longest_hold(trip, event)
                    yield event - 1, event, low, longest - least, longest

    def _fixed_departures(self, trip: RoundTrip) -> Iterator[tuple[int, int]]:
        times = trip.service.leaves, trip.service.leaves_back
        for event, time, turns in zip((trip.start, trip.back), times, trip.turns, strict=True):
            if turns and time is not None:
                yield event, time // self.step

    def _fixed_trips(self) -> list[RoundTrip]:
        return [trip for trip in self.trips if any(self._fixed_departures(trip))]

    def _first_departures(self) -> Iterator[Limit]:
        """Any train of a service can stand for it, and free services can be moved together.

        Moving by `period` leaves the services so far as they were, and so the next one need only
        be tried at the times that this does not lead to.
        """
        period = math.lcm(*(trip.interval for trip in self._fixed_trips()))
        for trip in self.trips:
            yield trip.start, MIDNIGHT, 0
            yield MIDNIGHT, trip.start, math.gcd(period, trip.interval) - 1
            period = math.lcm(period, trip.interval)

    def _clock_windows(self) -> Iterator[Row]:
        for trip in self.trips:
            yield trip.start, trip.end, 0, 0, trip.interval
            for event, time in self._fixed_departures(trip):
                yield MIDNIGHT, event, time, 0, trip.interval

    def _gap_windows(self) -> Iterator[Row]:
        """For each two series in one section, or that enter one loop from its two sides."""
        runs = [(event, leg, t) for t in self.trips for event, leg in enumerate(t.legs, t.start)]
        runs.sort(key=lambda run: run[1].section)
        for (first, a, one), (second, b, other) in combinations(runs, 2):
            if (gaps := self.specification.gaps(a, b)) and one.hours.meets(other.hours):
                after, before = map(self._steps, gaps)
                period = math.gcd(one.interval, other.interval)
                yield first, second, after, period - before - after, period

    def _room_for_headways(self, windows: Sequence[Row]) -> Iterator[Limit]:
        """No window may be empty, and each series must be able to follow itself."""
        room = [width for _, _, _, width, _ in windows]
        for trip in self.trips:
            room += [
                trip.interval - self._steps(self.problem.headway(leg, leg)) for leg in trip.legs
            ]
        yield MIDNIGHT, MIDNIGHT, min(room, default=0)

    def _ends_of_series(self, trip: RoundTrip) -> Iterator[tuple[int, int, int]]:
        """The first and the last event of each series, and the least time between them."""
        for first, last in ((trip.start, trip.back - 1), (trip.back, trip.end - 1)):
            yield first, last, sum(self._least_time_to(trip, e + 1) for e in range(first, last))

    def _series(self) -> Iterator[Row]:
        cycle = math.lcm(*(trip.interval for trip in self.trips))
        for trip in self.trips:
            for ends in self._ends_of_series(trip):
                yield *ends, cycle // trip.interval

    def _longest_waits(self) -> Iterator[Limit]:
        for trip in self.trips:
            if trip.service.max_wait is not None:
                for first, last, least in self._ends_of_series(trip):
                    yield first, last, least + trip.service.max_wait // self.step

    def _off_the_line(self) -> Iterator[Limit]:
        """The last set must be back before a service begins that it is taken not to meet."""
        for trip in self.trips:
            if trip.hours.limit is not None and all(trip.turns):
                most = trip.hours.limit - trip.leg(trip.end - 1).duration
                yield trip.start, trip.end - 1, most // self.step

    def _stays(self) -> tuple[list[Row], list[Row]]:
        """The stays by station, and the stations at which there are any. A station counts once
        for each choice of services that are on the line together."""
        stays, stations, tracks = list[Row](), list[Row](), self.problem.line.tracks
        for services in together(dict(enumerate(trip.hours for trip in self.trips))):
            at_point = defaultdict[int, list[Row]](list)
            for trip in (self.trips[at] for at in services):
                for event in range(trip.start + 1, trip.end + 1):
                    point = trip.leg(event - 1).route.destination
                    if tracks[point] != UNLIMITED:
                        at_point[point] += self._stays_before(trip, event)
            for point, there in at_point.items():
                period = math.lcm(*(stay[-1] for stay in there))
                stations.append((tracks[point], len(stays), len(stays) + len(there), period))
                stays += there
        return stays, stations

    def _stays_before(self, trip: RoundTrip, event: int) -> Iterator[Row]:
        leg, margin = trip.leg(event - 1), self._steps(self.problem.track_margin)
        run, turns = self._steps(leg.duration), trip.turns_at(event)
        if turns and self.problem.line.has_sidings(leg.route.destination):
            yield event - 1, run, event - 1, run + margin, trip.interval
            yield event, 0, event, margin, trip.interval
        elif turns or event not in (trip.back, trip.end):
            yield event - 1, run, event, margin, trip.interval
