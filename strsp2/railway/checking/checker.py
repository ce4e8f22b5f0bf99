"""A replay of the railway's rules, segment by segment.

It states the rules on its own, so that a mistake in `claims` or in an engine cannot hide here.
Like them it trusts `problem.journeys` for each train's own times.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_duration
from strsp2.railway.checking.occupation import ABSENT, Occupation
from strsp2.railway.route import OUT
from strsp2.railway.running.journey import Leg, real_times
from strsp2.railway.timetable import Timetable

Kind = Literal[
    "early",
    "closure",
    "opposing",
    "following",
    "full",
    "turnaround",
    "wait",
    "step",
    "past",
    "stop",
    "entry",
    "length",
]


@dataclass(frozen=True)
class Conflict:
    """A broken rule: `trains` (names, by departure) break it from `start` to `end`.

    `seconds` is how much later the last of them must go to mend it (for a wait, how much earlier).
    `segment` is the index of the segment where it happens; for a train's own faults, the first on
    its way from there. `point` is the loop or end at which it happens, if not on the open line.
    """

    kind: Kind
    trains: tuple[str, ...]
    segment: int
    start: int
    end: int
    seconds: int
    message: str
    point: int | None = None


def check(timetable: Timetable, limit: int | None = None) -> list[Conflict]:
    """The conflicts in `timetable` in order of departure, at most `limit` of them.

    An empty list means that the timetable is valid. Each pair of trains is listed once a section.
    """
    if not timetable.problem.trains:
        return []
    return list(islice(_Replay(timetable).conflicts(), limit))


class _Replay(Occupation):
    def __init__(self, timetable: Timetable) -> None:
        super().__init__(timetable)
        problem, self.line = self.problem, self.problem.line
        self.trains, self.arrivals = problem.trains, timetable.arrivals
        self.leaves = timetable.leaves
        self.cleared = self.clears_block + problem.clearance
        self.line_free = self.quits + problem.clearance + problem.crossing_margin
        self.double = np.array(list(map(self.line.is_double, range(len(self.line.sections)))))
        self.line_free[:, self.double] = -ABSENT
        # Runs that have begun keep the order in which they left, and on a tie that of their names.
        rows = np.arange(len(self.trains))
        if problem.now is not None:
            rows = np.array(sorted(range(len(rows)), key=lambda row: self.trains[row].name))
        turns = np.where(self.left < ABSENT, self.left - ABSENT, self.departs)
        self.order = rows[np.argsort(turns[rows], axis=0, kind="stable")]
        ends = self.line.route(OUT)
        self.stays_at = {
            point: self.stays(point)
            for point in (ends.origin, *self.line.loops, ends.destination)
            if self.line.tracks[point] < len(self.trains)
        }

    def conflicts(self) -> Iterator[Conflict]:
        without_track = set(self._without_track())
        suspects = self._alone() | self._with_earlier_trains()
        for j, point in without_track:
            suspects[j, self._leg_at(j, point).section] = True
        found = defaultdict(list)
        for j, leg, conflict in chain(self._impossible_holds(), self._entries_too_close()):
            suspects[j, leg.section] = True
            found[j, leg.section].append(conflict)
        rows, sections = np.nonzero(suspects)
        by_time = np.argsort(self.departs[rows, sections], kind="stable")
        for j, section in zip(rows[by_time].tolist(), sections[by_time].tolist(), strict=True):
            leg = next(leg for leg in self.problem.journeys[j].legs if leg.section == section)
            yield from self._not_as_reported(j, leg) if leg.begun else self._on_its_own(j, leg)
            yield from found.get((j, section), ())
            if not leg.ended:
                yield from self._pairs(j, leg)
            for point in leg.route:
                if (j, point) in without_track and self._leg_at(j, point) is leg:
                    yield self._full(j, leg, point)
            yield from self._turnaround(j, leg)
            yield from self._too_long(j, leg)

    def _alone(self) -> NDArray[np.bool_]:
        """By train and section, whether a rule of its own may be broken."""
        off_step = (self.departs % self.problem.time_step > 0) & (self.departs < ABSENT)
        suspect = (self.departs < self.free) | off_step | (self.ended & (self.departs > self.free))
        for closure in self.problem.closures:
            suspect |= (self.takes < closure.end) & (closure.start < self.quits)
        for j, train in enumerate(self.trains):
            if train.after or self.problem.longest_wait(train) is not None:
                legs = self.problem.journeys[j].legs
                suspect[j, legs[0].section] |= any(self._turnaround(j, legs[0]))
                suspect[j, legs[-1].section] |= any(self._too_long(j, legs[-1]))
        return suspect

    def _with_earlier_trains(self) -> NDArray[np.bool_]:
        """By train and section, whether an earlier train is in its way. No pair is tried."""
        sections, segments = np.arange(self.order.shape[1]), np.arange(len(self.section_of))
        in_sections, in_segments = (self.order, sections), (self.by_segment(self.order), segments)
        departs, line_free = self.departs[in_sections], self.line_free[in_sections]
        enters, cleared = self.needs_block[in_segments], self.cleared[in_segments]
        starts = [section.origin for section in self.line.sections]
        needs_line = self.takes[in_sections] - self.approach[in_sections]
        found = np.zeros(departs.shape, dtype=bool)
        found[1:] = (departs[1:] <= np.maximum.accumulate(departs)[:-1]) & (departs[1:] < ABSENT)
        for way in (self.outward[self.order], ~self.outward[self.order]):
            blocked = np.maximum.accumulate(np.where(self.by_segment(way), cleared, -ABSENT))
            too_close = np.logical_or.reduceat(enters[1:] < blocked[:-1], starts, axis=1)
            found[1:] |= way[1:] & too_close
            found |= ~way & (needs_line < np.maximum.accumulate(np.where(way, line_free, -ABSENT)))
        suspect = np.empty_like(found)
        suspect[in_sections] = found
        return suspect

    def _without_track(self) -> Iterator[tuple[int, int]]:
        """Each train and loop at which it finds no track."""
        for point, (since, until) in self.stays_at.items():
            tracks, order = self.line.tracks[point], np.argsort(since, kind="stable")
            comes, frees = since[order][tracks:], np.sort(until)[:-tracks]
            for j in order[tracks:][(comes < frees) & (comes < ABSENT)].tolist():
                yield j, point

    def _impossible_holds(self) -> Iterator[tuple[int, Leg, Conflict]]:
        """Holds that are too short for a stop, and holds of long trains in short loops."""
        journeys = self.problem.journeys if self.line.loops else ()
        shapes = {journey.legs for journey in journeys}
        special = {s for s in shapes if any(g.starting or g.braking or g.too_long for g in s)}
        for j, journey in enumerate(journeys):
            for before, leg in pairwise(journey.legs if journey.legs in special else ()):
                free = int(self.arrives[j, before.section]) + leg.stop
                hold, lost = int(self.departs[j, leg.section]) - free, before.braking + leg.starting
                name, point = self.trains[j].name, leg.route.origin
                station = self.line.points[point]
                if leg.too_long and hold > 0:
                    lengths = self.trains[j].length_m, self.line.stations[point].loop_length_m
                    text = (
                        f"{name} is held at {station} for {format_duration(hold)}, but it is "
                        f"{lengths[0]:,g} m long and the loop only {lengths[1]:,g} m. "
                        "Hold it at a loop that it fits."
                    )
                    yield j, leg, self._at_point("length", [j], leg, point, free, free + hold, text)
                elif not leg.begun and 0 < hold <= lost:
                    leaves = self._real(j, leg)[0]
                    soonest = self.problem.on_step(free + before.braking + 1)
                    text = (
                        f"{self._leaving(j, leg)}, so it is held for less than it takes to stop. "
                        f"It can pass at {self._at(free)}, or stop until {self._at(soonest)}."
                    )
                    yield j, leg, self._at_point("stop", [j], leg, point, leaves, soonest, text)

    def _entries_too_close(self) -> Iterator[tuple[int, Leg, Conflict]]:
        """Arrivals at a loop too soon after one from its other side."""
        gaps = {point: gap for point in self.line.loops if (gap := self.line.entry_gap(point))}
        arrivals = [
            (leg.arrival(int(self.departs[j, leg.section])), j, leg)
            for j, journey in enumerate(self.problem.journeys if gaps else ())
            for leg in journey.legs
            if leg.route.destination in gaps
        ]
        # By loop and direction, the arrival that keeps the other side shut longest.
        last: dict[tuple[int, bool], tuple[int, int, Leg]] = {}
        for time, j, leg in sorted(arrivals, key=lambda each: each[:2]):
            point, outward = leg.route.destination, bool(self.outward[j])
            opens, i, other = last.get((point, not outward), (time, j, leg))
            if time < opens and not leg.has_come:
                text = (
                    f"{self.trains[j].name} enters {self.line.points[point]} at "
                    f"{self._at(self._real(j, leg)[1])}, and {self.trains[i].name} from the other "
                    f"side at {self._at(self._real(i, other)[1])}. For the entry gap of "
                    f"{format_duration(gaps[point])} it must come {format_duration(opens - time)} "
                    "later."
                )
                yield j, leg, self._at_point("entry", [i, j], leg, point, time, opens, text)
            own = time + leg.braking + gaps[point], j, leg
            last[point, outward] = max(last.get((point, outward), own), own, key=lambda e: e[0])

    def _real(self, j: int, leg: Leg) -> tuple[int, int]:
        """Its departure and arrival as people see them."""
        legs = self.problem.journeys[j].legs
        departure, arrival = real_times(legs, self.leaves[j])[legs.index(leg)]
        return int(self.departs[j, leg.section]) if leg.begun else departure, arrival

    def _leg_at(self, j: int, point: int) -> Leg:
        """The leg that brings a train to a loop, or that starts there."""
        return next(leg for leg in self.problem.journeys[j].legs if point in leg.route)

    def _not_as_reported(self, j: int, leg: Leg) -> Iterator[Conflict]:
        arrives = int(self.arrives[j, leg.section])
        reported = int(self.free[j, leg.section]) + leg.duration
        if arrives < reported or (leg.ended and arrives > reported):
            point = leg.route.destination
            fact = "it arrived at" if leg.ended else "it cannot arrive before"
            text = (
                f"{self.trains[j].name} reaches {self.line.points[point]} at {self._at(arrives)}, "
                f"but by its reports {fact} {self._at(reported)}."
            )
            start, end = sorted((arrives, reported))
            yield self._at_point("past", [j], leg, point, start, end, text)

    def _on_its_own(self, j: int, leg: Leg) -> Iterator[Conflict]:
        """What a run that has not begun must keep, whatever the other trains do."""
        yield from self._early(j, leg)
        leaves, step = int(self.departs[j, leg.section]), self.problem.time_step
        if short := -leaves % step:
            text = f"{self._leaving(j, leg)}, between two time steps of {format_duration(step)}."
            yield self._at_point("step", [j], leg, leg.route.origin, leaves, leaves + short, text)
        yield from self._closed(j, leg)

    def _early(self, j: int, leg: Leg) -> Iterator[Conflict]:
        leaves, free = int(self.departs[j, leg.section]), int(self.free[j, leg.section])
        if leaves < free:
            journey, why = self.problem.journeys[j], "it is ready"
            if leg is not journey.legs[0]:
                wanted = free == journey.earliest[journey.legs.index(leg)]
                why = "its time there" if wanted else "it has arrived and made its least stop"
            if self.problem.now is not None and leaves < self.problem.now:
                why = "it can: it has not left by now"
            text = f"{self._leaving(j, leg)}, {format_duration(free - leaves)} before {why}."
            yield self._at_point("early", [j], leg, leg.route.origin, leaves, free, text)

    def _closed(self, j: int, leg: Leg) -> Iterator[Conflict]:
        for closure in self.problem.closures:
            shut = closure.segments(self.line)
            segments = [segment for segment in leg.route.segments if segment in shut]
            if not segments:
                continue
            enters, leaves = int(self.enters[j, segments[0]]), int(self.clears[j, segments[-1]])
            if enters < closure.end and closure.start < leaves:
                start, end = max(enters, closure.start), min(leaves, closure.end)
                place = "on the line"
                if self.line.loops or len(shut) < len(self.line.segments):
                    ends = min(segments), max(segments) + 1
                    place = "between {} and {}".format(*(self.line.points[end] for end in ends))
                name, short = self.trains[j].name, closure.end - enters
                text = (
                    f"{name} is {place} for {format_duration(end - start)} of the "
                    f"closure from {self._at(closure.start)} to {self._at(closure.end)}."
                )
                yield Conflict("closure", (name,), segments[0], start, end, short, text)

    def _pairs(self, j: int, leg: Leg) -> Iterator[Conflict]:
        order, span = self.order[:, leg.section], slice(min(leg.route), max(leg.route))
        earlier, margin = order[: int(np.argmax(order == j))], self.problem.crossing_margin + 1
        frees = self.quits[earlier, leg.section] + self.problem.clearance + margin
        departs, needs = self.departs[:, leg.section], self.takes[j, leg.section] - leg.approach
        for i in earlier[frees > needs].tolist():
            # No two trains enter a section in one instant, even if one takes no time to run.
            short = int(departs[i] + 1 - departs[j])
            if self.outward[i] == self.outward[j]:
                yield from self._following(i, j, leg, span, short)
            elif not self.double[leg.section]:
                short = max(short, int(self.line_free[i, leg.section] - needs))
                if short > 0:
                    yield self._opposing(i, j, leg, span, short)

    def _opposing(self, i: int, j: int, leg: Leg, span: slice, short: int) -> Conflict:
        first, second = self.trains[i].name, self.trains[j].name
        other = next(g for g in self.problem.journeys[i].legs if g.section == leg.section)
        leaves, arrives = self._real(j, leg)[0], self._real(i, other)[1]
        shared = self.clears[[i, j], span].min(axis=0) - self.enters[[i, j], span].max(axis=0)
        segment = span.start + int(shared.argmax())
        text = f"{self._leaving(j, leg)}, "
        if leaves < arrives:
            text += with_full_stop(
                f"but {first} only arrives there at {self._at(arrives)}: they would meet in "
                f"{self.line.segment_name(segment)}"
            )
        elif other.overhang is not None and leaves < self.quits[i, leg.section]:
            text += f"but {first} is too long for the loop, and still stands in its way."
        else:
            margin = "its approach time" if short <= leg.approach else "the safety margin"
            if short <= other.braking + leg.starting:
                margin = "the time that is kept for braking and starting"
            text += f"inside {margin} after {first} arrives at {self._at(arrives)}."
        text += f" It must leave {format_duration(short)} later."
        return Conflict("opposing", (first, second), segment, leaves, leaves + short, short, text)

    def _following(self, i: int, j: int, leg: Leg, span: slice, short: int) -> Iterator[Conflict]:
        shortfall = self.cleared[i, span] - self.needs_block[j, span]
        segment, short = span.start + int(shortfall.argmax()), max(short, int(shortfall.max()))
        if short > 0:
            names, needs = (
                (self.trains[i].name, self.trains[j].name),
                int(self.needs_block[j, segment]),
            )
            verb = "approaches" if needs < self.departs[j, leg.section] else "enters"
            text = (
                f"{names[1]} {verb} {self.line.block_name(segment)} at {self._at(needs)}, "
                f"but {names[0]} only clears it at {self._at(needs + short)}. "
                f"It must {'arrive' if leg.begun else 'leave'} {format_duration(short)} later."
            )
            yield Conflict("following", names, segment, needs, needs + short, short, text)

    def _full(self, j: int, leg: Leg, point: int) -> Conflict:
        since, until = self.stays_at[point]
        order, comes, tracks = (
            np.argsort(since, kind="stable"),
            int(since[j]),
            self.line.tracks[point],
        )
        earlier = order[: int(np.argmax(order == j))]
        there = earlier[until[earlier] > comes]
        frees = int(np.sort(until[there])[-tracks])
        room = "one track is" if tracks == 1 else f"{tracks} tracks are"
        text = (
            f"{self.trains[j].name} needs a track at {self.line.points[point]} at "
            f"{self._at(comes)}, but its {room} taken by "
            f"{', '.join(self.trains[i].name for i in there[:8])} until {self._at(frees)}."
        )
        return self._at_point("full", [*there.tolist(), j], leg, point, comes, frees, text)

    def _turnaround(self, j: int, leg: Leg) -> Iterator[Conflict]:
        train, leaves = self.trains[j], int(self.departs[j, leg.section])
        if train.after and not leg.begun and leg is self.problem.journeys[j].legs[0]:
            i = self.problem.index[train.after]
            ready = self.arrivals[i] + train.turnaround
            if leaves < ready:
                text = (
                    f"{self._leaving(j, leg)}, but its set arrives with {train.after} at "
                    f"{self._at(self.arrivals[i])} and is only ready at {self._at(ready)}."
                )
                yield self._at_point(
                    "turnaround", [i, j], leg, leg.route.origin, leaves, ready, text
                )

    def _too_long(self, j: int, leg: Leg) -> Iterator[Conflict]:
        journey, most = self.problem.journeys[j], self.problem.longest_wait(self.trains[j])
        wait = self.arrivals[j] - journey.arrival
        if most is not None and wait > most and leg is journey.legs[-1]:
            limit = f"its longest wait is {format_duration(most)}"
            limit = "it is pinned" if self.trains[j].is_pinned else limit
            text = f"{self.trains[j].name} waits {format_duration(wait)} in all, but {limit}."
            span = journey.arrival + most, self.arrivals[j]
            yield self._at_point("wait", [j], leg, leg.route.destination, *span, text)

    def _at_point(
        self, kind: Kind, rows: list[int], leg: Leg, point: int, start: int, end: int, text: str
    ) -> Conflict:
        names = tuple(self.trains[row].name for row in rows)
        segment = leg.route.segments[0 if point == leg.route.origin else -1]
        return Conflict(kind, names, segment, start, end, end - start, text, point)

    def _leaving(self, j: int, leg: Leg) -> str:
        station, time = self.line.points[leg.route.origin], self._real(j, leg)[0]
        return f"{self.trains[j].name} leaves {station} at {self._at(time)}"

    def _at(self, seconds: int) -> str:
        return self.problem.time_text(seconds)
