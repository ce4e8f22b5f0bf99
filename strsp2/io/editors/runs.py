"""What the editors have in common: from each train's times of day to its runs on one line."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.times import format_time
from strsp2.io.cells.clocks import HALF_DAY, next_at, parse_clock
from strsp2.io.files.sources import refuse
from strsp2.io.listing import (
    LONGEST_PAUSE_AWAY,
    Entry,
    ListedTrain,
    Listing,
    Omission,
    Working,
    as_journey,
    left_out,
    quoted,
)
from strsp2.railway.train import Call

SAVE_AGAIN = "Open it in its editor and save it again."
# A file may hold the trains of other lines and other days too.
MOST_TRAINS = 10 * limits.MAX_TRAINS


class Stop(NamedTuple):
    """A train's times of day at a station, which may be off the line. Either may be None. `row` is
    its place among the train's stations in the file.

    It is not `for_passengers` if the train passes, or stands there only to cross or to wait.
    """

    station: str
    row: int
    arrival: int | None = None
    departure: int | None = None
    for_passengers: bool = True

    @property
    def times(self) -> list[int]:
        return [time for time in (self.arrival, self.departure) if time is not None]


class Handover(NamedTuple):
    """A set that a train brings to a track, or that it takes from there if it `leaves`."""

    station: str
    track: str
    time: int
    leaves: bool
    train: int


class Runs:
    """Collects the trains of one line, each under a number that tells it from the file's others.

    A train that calls off the line, and comes back having missed more than `most_missed` of its
    stations, has taken another route.
    """

    def __init__(self, file: str, stations: Sequence[str], most_missed: int = 0) -> None:
        if len(stations) < 2:
            raise refuse(file, "has no line of two stations or more. Add them in its editor.")
        self.file, self.stations, self._most_missed = file, tuple(stations), most_missed
        self._point = {name: point for point, name in enumerate(stations)}
        self._trains: list[ListedTrain] = []
        self._omissions: list[Omission] = []
        self._calls, self._count_by_days = 0, Counter[tuple[str, ...]]()
        self._ends: dict[int, tuple[Handover, Handover]] = {}
        self._by_day: dict[str, list[int]] = {}
        self._run_through: set[str] = set()

    def add(
        self,
        number: int,
        name: str,
        stops: Sequence[Stop],
        day_begins: int = 0,
        kind: str = "",
        days: tuple[str, ...] = (),
    ) -> None:
        """`stops` are in order of travel, and `kind` is its type."""
        self._note_ends(number, stops, day_begins, days)
        runs = [run for part in self._parts(stops, day_begins) for run in self._one_way(part)]
        self._calls += sum(map(len, runs))
        self._count_by_days[days] += len(runs)
        if self._calls > limits.MAX_CALLS or self._count_by_days[days] > limits.MAX_TRAINS:
            limit = f"{limits.MAX_TRAINS:,} trains a day, or {limits.MAX_CALLS:,} calls"
            raise refuse(self.file, f"is over the limit of {limit}. Remove some trains.")
        if not runs:
            self.leave_out(name, "without times at two stations of the line", days)
        elif back := next(filter(None, map(_goes_back, runs)), None):
            self.leave_out(f"{name} ({back})".lstrip(), "whose times run backwards", days)
        else:
            self._trains += self._listed(
                number, ListedTrain(name, (), kind, days=days), runs, stops
            )

    def _listed(
        self, number: int, train: ListedTrain, runs: list[list[Stop]], stops: Sequence[Stop]
    ) -> list[ListedTrain]:
        """A train for each run, with the time that it is under way off the line."""
        starts, ends = self._ends[number]
        leaves, arrives = runs[0][0].times[-1], runs[-1][-1].times[0]
        before = 0 if starts.station in self._point else (leaves - starts.time) % limits.DAY
        beyond = 0 if ends.station in self._point else (ends.time - arrives) % limits.DAY
        # Its days count from where it is on the line.
        self._ends[number] = (
            starts._replace(time=leaves - before),
            ends._replace(time=arrives + beyond),
        )
        away = [0 if a[-1] == b[0] else b[0].times[-1] - a[-1].times[0] for a, b in pairwise(runs)]
        return [
            replace(
                train,
                calls=_calls(run),
                entries=tuple(Entry(s.station, number, s.row) for s in _rows_of(run, stops)),
                before=before if run is runs[0] else 0,
                beyond=seconds,
            )
            for run, seconds in zip(runs, [*away, beyond], strict=True)
        ]

    def leave_out(self, name: str, why: str, days: tuple[str, ...] = ()) -> None:
        self._omissions.append(Omission(name, why, days))

    def listing(
        self,
        notices: Iterable[str | None],
        workings: Iterable[Working],
        stations: Iterable[str],
        **known: Any,
    ) -> Listing:
        """`stations` are all that the file has. What is `known` goes to the `Listing`."""
        if not self._trains:
            ends = f'"{self.stations[0]}" to "{self.stations[-1]}"'
            message = f"has no train that runs on the line from {ends}. Add one in its editor."
            raise refuse(self.file, " ".join([message, *left_out(self._omissions)]))
        elsewhere = tuple(name for name in dict.fromkeys(stations) if name not in self._point)
        said = list(filter(None, notices))
        if elsewhere:
            said.append(
                f'Of the network, the line from "{self.stations[0]}" to "{self.stations[-1]}" was '
                f"read. To take {quoted(elsewhere)}, choose other ends."
            )
        stated = list(workings)
        turns = list(self._turns_off_the_line(set(elsewhere) - self._run_through, stated))
        if termini := dict.fromkeys(self._ends[turn.first][1].station for turn in turns):
            said.append(
                f"A train that ends off the line, at {quoted(termini)}, was taken to come back as "
                "the next train from there."
            )
        return Listing(
            self.stations,
            tuple(self._trains),
            notices=tuple(said),
            workings=(*filter(self._is_within_a_day, stated), *turns),
            omissions=tuple(self._omissions),
            elsewhere=elsewhere,
            **known,
        )

    def _note_ends(
        self, number: int, stops: Sequence[Stop], day_begins: int, days: tuple[str, ...]
    ) -> None:
        if timed := [stop for stop in stops if stop.times]:
            first, last = timed[0], timed[-1]
            starts = next_at(first.times[-1], day_begins)
            self._ends[number] = (
                Handover(first.station, "", starts, True, number),
                Handover(last.station, "", next_at(last.times[0], starts), False, number),
            )
            self._run_through |= {stop.station for stop in stops} - {first.station, last.station}
            for day in days or [""]:
                self._by_day.setdefault(day, []).append(number)

    def _is_within_a_day(self, working: Working) -> bool:
        first, then = self._ends.get(working.first), self._ends.get(working.then)
        return bool(first and then and first[1].time <= then[0].time)

    def _turns_off_the_line(self, termini: set[str], stated: list[Working]) -> Iterator[Working]:
        """At the end of a branch, the train that leaves soon after one has come is the same set."""
        unlinked = {train.entries[0].train for train in self._trains}
        unlinked -= {number for working in stated for number in working[:2]}
        for day, numbers in self._by_day.items():
            there = (end for n in numbers for end in self._ends[n] if end.station in termini)
            for comes, leaves in turnarounds(there):
                pair = {comes.train, leaves.train}
                if leaves.time - comes.time <= LONGEST_PAUSE_AWAY and pair <= unlinked:
                    yield Working(comes.train, leaves.train, (day,) if day else ())

    def _parts(self, stops: Sequence[Stop], day_begins: int) -> Iterator[list[Stop]]:
        """The timed stops on their days, for as long as the train stays on the line."""
        part, was_away, earliest = list[Stop](), False, day_begins
        for stop in stops:
            if stop.station not in self._point:
                was_away = True
            elif stop.times:
                if part and was_away and self._has_left(part[-1], stop):
                    yield part
                    part, earliest = [], part[-1].times[-1]
                if not part and stop.departure is not None:
                    stop = stop._replace(arrival=None)
                stop = _on_its_day(stop, earliest)
                earliest, was_away = stop.times[-1] - HALF_DAY, False
                if part and part[-1].station == stop.station:  # As at a junction listed twice.
                    stop = stop._replace(arrival=part.pop().times[0], departure=stop.times[-1])
                part.append(stop)
        yield part

    def _has_left(self, last: Stop, stop: Stop) -> bool:
        distance = abs(self._point[stop.station] - self._point[last.station])
        return distance == 0 or distance - 1 > self._most_missed

    def _one_way(self, stops: list[Stop]) -> Iterator[list[Stop]]:
        """Where the train reverses, both runs have the stop."""
        points, first = [self._point[stop.station] for stop in stops], 0
        for at in range(1, len(stops)):
            is_last = at == len(stops) - 1
            if is_last or (points[at] > points[at - 1]) != (points[at + 1] > points[at]):
                yield stops[first : at + 1]
                first = at


def check_count(file: str, trains: int) -> None:
    if trains > MOST_TRAINS:
        raise refuse(file, f"is over the limit of {MOST_TRAINS:,} trains. Remove some.")


def read_clock(file: str, train: str, station: str, text: str) -> int:
    clock = parse_clock(text)
    if clock is None or clock.date or clock.seconds > limits.MAX_TIME:
        message = f'this is not a time, for train "{train}" at "{station}". Write it as 06:30.'
        raise InputError(Fault(message, file, value=text))
    return int(clock.seconds)


def turnarounds(handovers: Iterable[Handover]) -> Iterator[tuple[Handover, Handover]]:
    """Each train that brings a set to a track, with the one that leaves from there next."""
    for first, second in pairwise(sorted(handovers)):
        is_same_track = (first.station, first.track) == (second.station, second.track)
        if is_same_track and second.leaves and not first.leaves:
            yield first, second


def _rows_of(run: list[Stop], stops: Sequence[Stop]) -> list[Stop]:
    """The train's stops from the first of one run to its last, with or without times."""
    rows = [stop.row for stop in stops]
    first, last = rows.index(run[0].row), rows.index(run[-1].row)
    while first and stops[first - 1].station == run[0].station:
        first -= 1
    return [stop for stop in stops[first : last + 1] if stop.station]


def _on_its_day(stop: Stop, earliest: int) -> Stop:
    arrival = None if stop.arrival is None else next_at(stop.arrival, earliest)
    earliest = earliest if arrival is None else arrival - HALF_DAY
    departure = None if stop.departure is None else next_at(stop.departure, earliest)
    return stop._replace(arrival=arrival, departure=departure)


def _goes_back(run: list[Stop]) -> str | None:
    """Where it first does."""
    latest = 0
    for stop in run:
        for time in stop.times:
            if time < latest:
                return f"{format_time(time)} at {stop.station}"
            latest = time
    return None


def _calls(run: list[Stop]) -> tuple[Call, ...]:
    return as_journey(
        [Call(s.station, s.arrival, s.departure, None if s.for_passengers else 0) for s in run]
    )
