"""A line, the trains that want it, and the gaps they must keep.

Every time is whole seconds from 00:00 of the first day. Each class checks its fields and raises
`InputError` with every fault it finds.
"""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, wraps
from typing import Any, TypeVar, cast, get_args

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import Fields
from strsp2.base.limits import HOUR
from strsp2.base.times import TimeStyle, format_time
from strsp2.railway.line import Family, Line
from strsp2.railway.past import Facts, Past
from strsp2.railway.reports import Report
from strsp2.railway.route import OUT, along
from strsp2.railway.running import claims, movement
from strsp2.railway.running.claims import Claim, Span
from strsp2.railway.running.journey import Journey, Leg, journey_of, journeys_of, rounded_up
from strsp2.railway.running.movement import Stay
from strsp2.railway.train import Train
from strsp2.railway.train_faults import train_faults

_Method = TypeVar("_Method", bound=Callable[..., Any])


def remembered(method: _Method) -> _Method:
    """Keeps what is worked out from a problem in that problem, so that it goes when that does."""
    name = f"_{method.__name__}"

    @wraps(method)
    def answer(problem: "Problem", *given: Hashable, **named: Hashable) -> Any:
        key = (*given, *named.items()) if named else given
        try:
            return problem.__dict__[name][key]
        except KeyError:
            known = problem.__dict__.setdefault(name, {})
        return known.setdefault(key, method(problem, *given, **named))

    return cast(_Method, answer)


@dataclass(frozen=True)
class Closure:
    """No train is on the line from `start` until `end`. It may arrive at start or leave at end.

    Only the segments between the two named points are shut; by default these are the two ends.
    In a season it applies on the kinds of day in `days`, or on all.
    """

    start: int
    end: int
    from_point: str = ""
    to_point: str = ""
    days: Sequence[str] = ()

    def __post_init__(self) -> None:
        fields = Fields(self, "Closure")
        fields.seconds("start")
        fields.seconds("end")
        fields.text("from_point")
        fields.text("to_point")
        fields.kinds_of_day("days")
        if not fields.faults and self.end <= self.start:
            fields.refuse("end", "a closure must end after it starts. Give a later end.")
        fields.finish()

    def segments(self, line: Line) -> range:
        """The segments that it shuts. Raises `InputError` if its points do not fit the line."""
        ends = zip((self.from_point, self.to_point), line.route(OUT), strict=True)
        low, high = sorted(line.point_named(name) if name else end for name, end in ends)
        if low == high:
            raise InputError(f'it begins and ends at "{line.points[low]}". Give two points.')
        return range(low, high)


@dataclass(frozen=True)
class Problem:
    """Everything that decides a timetable. A closure may be given as a (start, end) pair.

    `time_style` and `first_day` only say how to show times. `notices` is what the reader assumed;
    it plays no part in comparing problems. `max_wait` limits the waiting of each train that has no
    limit of its own. Departures from loops and ends are multiples of `time_step`. With a time
    `now` the past is fixed, as the `reports` tell it.
    """

    line: Line
    trains: Sequence[Train]
    closures: Sequence[Closure] = ()
    clearance: int = 0
    crossing_margin: int = 0
    time_style: TimeStyle = "clock"
    first_day: date | None = None
    notices: Sequence[str] = field(default=(), compare=False)
    max_wait: int | None = None
    time_step: int = 1
    now: int | None = None
    reports: Sequence[Report] = ()

    def __post_init__(self) -> None:
        fields = Fields(self, "Problem")
        fields.store("trains", tuple(self.trains))
        fields.store("notices", tuple(self.notices))
        closures = (c if isinstance(c, Closure) else Closure(*c) for c in self.closures or ())
        fields.store("closures", tuple(closures))
        if not isinstance(self.line, Line) or not all(isinstance(t, Train) for t in self.trains):
            raise InputError("A Problem takes a Line and then a list of Train objects.")
        fields.seconds("clearance")
        fields.seconds("crossing_margin")
        fields.optional_seconds("max_wait")
        self._check_step_and_now(fields)
        if self.time_style not in get_args(TimeStyle):
            fields.fault("time_style", self.time_style, "use clock, minutes or seconds")
        day = self.first_day
        if day is not None and not (type(day) is date and 1900 < day.year < 9000):
            fields.fault("first_day", day, "give a date after 1900, or none")
        fields.count("trains", len(self.trains), limits.MAX_TRAINS)
        fields.count("closures", len(self.closures), limits.MAX_CLOSURES)
        fields.count("calls", sum(len(train.calls) for train in self.trains), limits.MAX_CALLS)
        fields.finish()
        fields.faults.extend(self._closure_faults())
        fields.faults.extend(train_faults(self.trains, self.line, self._planned))
        fields.finish()
        legs = sum(len(journey.legs) for journey in self._planned if isinstance(journey, Journey))
        fields.count("runs of a train through a section", legs, limits.MAX_LEGS)
        fields.finish()
        if self._past:
            fields.faults.extend(self._past.impossible(self.stays))
            fields.finish()
        self._check_cost_range()

    def _check_step_and_now(self, fields: Fields) -> None:
        step = 1 if self.time_step is None else self.time_step
        fields.store("time_step", fields.whole("time_step", step, least=1))
        if isinstance(self.time_step, int) and self.time_step > 0 and HOUR % self.time_step:
            remedy = "give seconds that divide an hour, such as 15, 30 or 60"
            fields.fault("time_step", self.time_step, remedy)
        fields.optional_seconds("now")
        fields.store("reports", tuple(self.reports or ()))
        fields.count("reports", len(self.reports), limits.MAX_LEGS + limits.MAX_TRAINS)
        if not all(isinstance(report, Report) for report in self.reports):
            fields.fault("reports", self.reports[:3], "give a list of Report objects")
        elif self.reports and self.now is None:
            reason = "There are reports, but no time now. Give that time, or leave the reports out."
            fields.faults.append(Fault(reason, field="now"))

    @cached_property
    def journeys(self) -> tuple[Journey, ...]:
        """How each train would run alone. With a time `now`, that is from its reports on."""
        return cast(
            tuple[Journey, ...], tuple(self._past.journeys if self._past else self._planned)
        )

    @cached_property
    def _planned(self) -> tuple[Journey | Fault, ...]:
        return tuple(journeys_of(self.trains, self.line, self.time_step))

    @cached_property
    def _past(self) -> Past | None:
        planned = cast(tuple[Journey, ...], self._planned)
        facts = self.line, self.trains, self.reports, self.time_step, self.time_style
        return None if self.now is None else Past(Facts(*facts), self.now, planned)

    def behind_the_past(self) -> list[list[int]]:
        """By train and leg, its earliest time that keeps its gaps behind what has happened."""
        if self._past:
            return self._past.earliest(self.claim, self.headway)
        return [list(journey.earliest) for journey in self.journeys]

    @property
    def passed_over(self) -> Sequence[Fault]:
        """The reports that have no effect, each with the reason."""
        return self._past.passed_over if self._past else ()

    def time_text(self, seconds: int) -> str:
        """A point in time for people. With a time step it is 12:25½, as on the printed page."""
        return format_time(seconds, self.time_style, fractions=self.time_step > 1)

    def on_step(self, seconds: int) -> int:
        """Rounded up to a whole number of time steps."""
        return rounded_up(seconds, self.time_step)

    @cached_property
    def index(self) -> dict[str, int]:
        """Each train's place in `trains`, by name."""
        return {train.name: at for at, train in enumerate(self.trains)}

    @cached_property
    def takes_over(self) -> tuple[int | None, ...]:
        """For each train, the one whose set it has to wait for: none, once it has left."""
        pairs = zip(self.trains, self.journeys, strict=True)
        return tuple(None if j.legs[0].begun else self.index.get(t.after) for t, j in pairs)

    @cached_property
    def hands_over(self) -> tuple[int | None, ...]:
        """For each train, the one that waits for its set."""
        successors = {before: at for at, before in enumerate(self.takes_over)}
        return tuple(map(successors.get, range(len(self.trains))))

    @cached_property
    def stays(self) -> tuple[Stay, ...]:
        """Who needs a track, wherever there could be too few."""
        stays = movement.stays_of(self.journeys, self.takes_over, self.line)
        return tuple(stay for stay in stays if self.can_fill(stay.point))

    def can_fill(self, point: int) -> bool:
        return self.line.tracks[point] < len(self.trains)

    @property
    def is_one_machine(self) -> bool:
        """Whether it uses nothing but what the paper's reduction to one machine covers."""
        return not self.beyond_one_machine

    @cached_property
    def beyond_one_machine(self) -> tuple[str, ...]:
        """What it uses that the reduction to one machine cannot express, in words."""
        line, trains, whole = self.line, self.trains, range(len(self.line.segments))
        kinds = {train.type for train in trains} | {""}
        waits = {self.longest_wait(train) for train in trains if not train.is_pinned} - {None}
        found = {
            "trains that go on from one section to the next, by loops that can fill": line.loops,
            "ends with few tracks": line.from_tracks or line.to_tracks,
            "double track": any(segment.double_track for segment in line.segments),
            "stops on the way": any(line.stop(point, kind) for point in whole for kind in kinds),
            "trains with times of their own": any(train.calls for train in trains),
            "closures of part of the line": any(c.segments(line) != whole for c in self.closures),
            "pinned trains": any(train.is_pinned for train in trains),
            "longest waits": waits,
            "turnarounds": any(train.after for train in trains),
            "a time step": self.time_step > 1,
            "replanning from a time now": self.now is not None,
        }
        return tuple(words for words, is_used in found.items() if is_used)

    def longest_wait(self, train: Train) -> int | None:
        return self.max_wait if train.max_wait is None else train.max_wait

    @property
    def track_margin(self) -> int:
        """How long a train keeps its track in a loop after it has left."""
        return claims.track_margin(self.clearance)

    @cached_property
    def families(self) -> tuple[Family, ...]:
        """The families that have trains, by type and then direction."""
        return tuple(sorted({train.family for train in self.trains}))

    @cached_property
    def weight_unit(self) -> Decimal:
        """The largest weight of which all the trains' weights are whole multiples."""
        scale = 10**limits.WEIGHT_DECIMALS
        weights = {train.weight for train in self.trains}
        return Decimal(math.gcd(*(int(weight * scale) for weight in weights)) or scale) / scale

    @cached_property
    def closed_spans(self) -> tuple[Closure, ...]:
        """The closures in order of time. Those of one place that overlap or touch are joined."""
        spans: list[Closure] = []
        latest: dict[range, int] = {}
        for closure in sorted(self.closures, key=lambda c: c.start):
            at = latest.get(closure.segments(self.line))
            if at is not None and closure.start <= spans[at].end:
                spans[at] = replace(spans[at], end=max(spans[at].end, closure.end))
            else:
                latest[closure.segments(self.line)] = len(spans)
                spans.append(closure)
        return tuple(spans)

    @cached_property
    def shut(self) -> list[tuple[Span, range]]:
        """Each of the `closed_spans` as its times and its segments."""
        return [((each.start, each.end), each.segments(self.line)) for each in self.closed_spans]

    def gap(self, first: Family, second: Family) -> int:
        """The least time from one departure to the next, in the section that needs the longest.

        These gaps obey the triangle inequality, so on one section an order fixes the timetable.
        """
        return max(map(self.headway, self.legs(first), self.legs(second)))

    @remembered
    def legs(self, family: Family, length_m: float | None = None) -> tuple[Leg, ...]:
        """The legs of a train that runs the whole line at the line's times, by section."""
        train = Train("any", family.direction, type=family.type, length_m=length_m)
        return journey_of(train, self.line, self.time_step).legs[along(family.direction)]

    @remembered
    def claim(self, leg: Leg) -> Claim:
        """Which track the leg needs and when, with this problem's margins."""
        return claims.claim_of(leg, self.clearance, self.crossing_margin)

    @remembered
    def headway(self, first: Leg, second: Leg) -> int:
        """The least time between two departures into one section; 0 if they never meet."""
        if first.route == second.route:
            return claims.following_gap(self.claim(first), self.claim(second))
        if self.line.is_double(first.section):
            return 0
        return claims.opposing_gap(self.claim(first), self.claim(second))

    def entry_headway(self, first: Leg, second: Leg) -> int | None:
        """The least time between two legs that come to one loop from its two sides, if any."""
        if first.route.destination != second.route.destination or first.route == second.route:
            return None
        return claims.entry_gap(self.claim(first), self.claim(second))

    @remembered
    def barred(self, leg: Leg) -> Sequence[Span]:
        """The departures on this leg that would meet a closure, in order and disjoint."""
        return claims.barred_departures(leg, self._shut_in(leg.section), self.clearance)

    @remembered
    def _shut_in(self, section: int) -> list[tuple[Span, range]]:
        segments = set(self.line.sections[section].segments)
        return [(span, shut) for span, shut in self.shut if not segments.isdisjoint(shut)]

    def open_from(self, leg: Leg, time: int) -> int:
        """The first departure on this leg, from `time` on, that is on the step and not barred."""
        if leg.begun:
            return time
        time = self.on_step(time)
        for since, until in self.barred(leg) if self.closures else ():
            if since <= time < until:
                time = self.on_step(until)
        return time

    def _closure_faults(self) -> Iterator[Fault]:
        for at, closure in enumerate(self.closures):
            try:
                closure.segments(self.line)
            except InputError as error:
                subject = f"The closure from {self.time_text(closure.start)}"
                yield error.faults[0].about(subject, field="closures", position=at)

    def _time_to_itself(self, journey: Journey) -> int:
        """No less than a train takes the line for, if nothing else may use it meanwhile."""
        extra = (
            claims.reach([self.claim(leg)]) - leg.duration + leg.entry_gap + leg.least_hold
            for leg in journey.legs
        )
        return journey.arrival - journey.ready + sum(extra) + len(journey.legs) * self.time_step

    def _check_cost_range(self) -> None:
        turnaround = max((train.turnaround for train in self.trains), default=0)
        shapes = {journey.legs: journey for journey in self.journeys}.values()
        step = turnaround + max(map(self._time_to_itself, shapes), default=0)
        horizon = limits.MAX_TIME + len(self.trains) * step
        cost = horizon * sum(train.weight for train in self.trains) / self.weight_unit
        if cost > limits.MAX_COST or (horizon > limits.MAX_LINE_TIME and not self.is_one_machine):
            raise InputError(
                "The running times and weights together are too large to add up exactly: "
                "check the unit of the running times, or use smaller weights."
            )
