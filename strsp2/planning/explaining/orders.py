"""What a controller must do differently from the printed plan, to run a timetable."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal, NamedTuple

from strsp2.railway.changes.replanning import Approach, approaches_to_closures, printed_plan
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.running.movement import running_line
from strsp2.railway.timetable import Run, Timetable

OrderKind = Literal["stop", "closure", "cancelled", "extra", "precedence", "hold", "withdrawal"]


class Movement(NamedTuple):
    """A train's arrival at a loop or an end, or its departure from there."""

    train: str
    station: str
    is_arrival: bool
    time: int

    def time_in(self, timetable: Timetable) -> int | None:
        """None if that timetable has no such movement."""
        line = timetable.problem.line
        for run in (run for run in timetable.runs if run.train.name == self.train):
            for point, arrival, departure in run.visits:
                if line.is_loop(point) and line.points[point] == self.station:
                    return arrival if self.is_arrival else departure
        return None


class Booking(NamedTuple):
    """A train of the printed plan, remembered so that it can be missed."""

    train: str
    origin: str
    departure: int
    destination: str
    arrival: int


@dataclass(frozen=True)
class Order:
    """It can still be given at `station` at `time`.

    It is carried out once the movements that it `awaits` have happened, or when it `lapses`. An
    order of precedence sends the first of its `trains` through `sections` before the second.
    """

    time: int
    station: str
    trains: tuple[str, ...]
    text: str
    kind: OrderKind
    awaits: tuple[Movement, ...] = ()
    lapses: int | None = None
    sections: tuple[int, ...] = ()

    def is_carried_out(self, timetable: Timetable) -> bool:
        now = timetable.problem.now or 0
        if self.lapses is not None and self.lapses <= now:
            return True
        # The movement of a train or at a station that is gone counts as made when it was due.
        times = (movement.time_in(timetable) or movement.time for movement in self.awaits)
        return bool(self.awaits) and all(time < now for time in times)

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("time", "station", "trains", "text")}


def bookings(timetable: Timetable) -> tuple[Booking, ...]:
    points = timetable.problem.line.points

    def booking(run: Run) -> Booking:
        origin, destination = (points[point] for point in run.journey.route)
        return Booking(run.train.name, origin, run.departure, destination, run.arrival)

    return tuple(map(booking, printed_plan(timetable.problem).runs))


def orders(timetable: Timetable, booked: Sequence[Booking] = ()) -> list[Order]:
    """In order of time, but a train that runs towards a closed track comes first.

    Cancelled and extra trains are named if the trains that were `booked` are given. Nothing is
    said of what has happened by `now`, nor of a train that is merely late.
    """
    problem = timetable.problem
    runs, planned = (
        {run.train.name: run for run in each.runs} for each in (timetable, printed_plan(problem))
    )
    found = [
        *(_stop(approach, problem) for approach in approaches_to_closures(timetable)),
        *(_closure(closure, problem) for closure in problem.closures),
        *(_cancelled(each, problem) for each in booked if each.train not in runs),
        *(
            _extra(runs[name], problem)
            for name in runs.keys() - {b.train for b in booked}
            if booked
        ),
        *_holds(runs, planned, problem),
        *_changes_of_order(runs, planned, problem.now or 0),
    ]
    to_give = {order for order in found if not order.is_carried_out(timetable)}
    return sorted(to_give, key=lambda o: (o.kind != "stop", o.time, o.station, o.trains, o.text))


def closed_track(closure: Closure, problem: Problem) -> str:
    segments, points = closure.segments(problem.line), problem.line.points
    return f"the line between {points[segments[0]]} and {points[segments[-1] + 1]}"


def _movement(run: Run, point: int, is_arrival: bool) -> Movement:
    """Where it starts, its departure stands for its arrival."""
    _, arrival, departure = next(visit for visit in run.visits if visit.point == point)
    is_arrival = is_arrival and arrival is not None
    time = arrival if is_arrival else departure
    return Movement(run.train.name, run.line.points[point], is_arrival, time or 0)


def _stop(approach: Approach, problem: Problem) -> Order:
    run, closure, now = approach.run, approach.closure, problem.now or 0
    name, ahead = run.train.name, approach.leg.route.destination
    text = (
        f"Stop {name}, which is under way: {closed_track(closure, problem)} is closed until "
        f"{problem.time_text(closure.end)}"
    )
    station = problem.line.points[approach.point if approach.is_short_of_it else ahead]
    return Order(now, station, (name,), text, "stop", (_movement(run, ahead, True),), closure.end)


def _closure(closure: Closure, problem: Problem) -> Order:
    start, end = map(problem.time_text, (closure.start, closure.end))
    text = f"Close {closed_track(closure, problem)} from {start} until {end}"
    station = problem.line.points[closure.segments(problem.line)[0]]
    time = max(closure.start, problem.now or 0)
    return Order(time, station, (), text, "closure", lapses=closure.end)


def _cancelled(booking: Booking, problem: Problem) -> Order:
    name, origin, departure, destination, arrival = booking
    text = (
        f"{name}, the {problem.time_text(departure)} from {origin} to {destination}, does not run"
    )
    time = max(departure, problem.now or 0)
    return Order(time, origin, (name,), text, "cancelled", lapses=arrival)


def _extra(run: Run, problem: Problem) -> Order:
    """No printed plan has its times, so the order gives them."""
    way = [_movement(run, leg.route.origin, False) for leg in run.journey.legs]
    end = _movement(run, run.journey.route.destination, True)
    leaves = ", ".join(f"{each.station} at {problem.time_text(each.time)}" for each in way)
    text = (
        f"{run.train.name} runs as an extra train. It leaves {leaves}, and reaches {end.station} "
        f"at {problem.time_text(end.time)}"
    )
    at = next((each for each in way if each.time >= (problem.now or 0)), end)
    return Order(at.time, at.station, (run.train.name,), text, "extra", (end,))


def _holds(runs: dict[str, Run], planned: dict[str, Run], problem: Problem) -> Iterator[Order]:
    for name, run in runs.items():
        for hold in run.holds:
            until = _movement(run, hold.point, hold.kind == "outside")
            place = f"{'outside' if until.is_arrival else 'at'} {until.station}"
            text = f"Hold {name} {place} until {problem.time_text(until.time)}"
            is_added = problem.line.has_losses and planned[name].passes(hold.point)
            if is_added and not until.is_arrival:
                text += " (an added stop)"
            time = max(min(hold.start, until.time), problem.now or 0)
            yield Order(time, until.station, (name,), text, "hold", (until,))


def _changes_of_order(runs: dict[str, Run], planned: dict[str, Run], now: int) -> Iterator[Order]:
    """One order for each stretch of the line over which a train now goes before another."""
    for (first, second), sections in _now_ahead(runs, planned).items():
        legs = runs[first].journey.legs
        is_ahead = [leg.section in sections for leg in legs]
        for ahead, numbers in groupby(range(len(legs)), is_ahead.__getitem__):
            if ahead:
                stretch = list(numbers)
                was_at_start = _meet(planned[first], planned[second], legs[stretch[0]].route.origin)
                yield _precedence(runs[first], runs[second], stretch, now, was_at_start)


def _now_ahead(runs: dict[str, Run], planned: dict[str, Run]) -> dict[tuple[str, str], set[int]]:
    """For a train and one that the plan sends before it, the sections in which it goes first."""
    tracks = defaultdict(list)
    for name, run in runs.items():
        for leg, time, printed in zip(
            run.journey.legs, run.leaves, planned[name].leaves, strict=True
        ):
            tracks[running_line(leg, run.line)].append(
                (time if leg.left is None else leg.left, printed, name)
            )
    found = defaultdict(set)
    for (section, _), users in tracks.items():
        gone: list[tuple[int, str]] = []  # in the order of the plan
        for _, printed, name in sorted(users):
            turn = bisect_right(gone, printed, key=lambda each: each[0])
            for _, other in gone[turn:]:
                found[other, name].add(section)
            gone.insert(turn, (printed, name))
    return found


def _precedence(first: Run, second: Run, stretch: list[int], now: int, was_at_start: bool) -> Order:
    """`stretch` numbers the legs of `first`. The order goes to where that train has yet to leave,
    and once it has left them all, to where the other must wait for it."""
    names = one, other = first.train.name, second.train.name
    legs, points = [first.journey.legs[at] for at in stretch], first.line.points
    departures = [_movement(first, leg.route.origin, False) for leg in legs]
    end = legs[-1].route.destination
    here, there, arrival = departures[0].station, points[end], _movement(first, end, True)
    extent = "" if end == first.journey.route.destination else f", as far as {there}"
    awaits: tuple[Movement, ...]
    if first.train.direction == second.train.direction:
        text, awaits = f"{one} goes ahead of {other} from {here}{extent}", (departures[-1],)
    elif _meet(first, second, end):
        text = f"{one} and {other} cross at {there}" + (f", not at {here}" if was_at_start else "")
        awaits = arrival, _movement(second, end, True)
    else:
        text, awaits = f"{one} goes from {here} without waiting for {other}{extent}", (arrival,)
    to_come = ((each.time, each.station) for each in departures if each.time >= now)
    time, station = next(to_come, (now, there))
    sections = tuple(leg.section for leg in legs)
    return Order(time, station, names, text, "precedence", awaits, sections=sections)


def _meet(one: Run, other: Run, point: int) -> bool:
    """Whether both are there at once."""
    visits = [visit for run in (one, other) for visit in run.visits if visit.point == point]
    stays = [[time for time in visit[1:] if time is not None] for visit in visits]
    return max(map(min, stays)) <= min(map(max, stays))
