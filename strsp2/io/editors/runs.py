"""What the editors have in common: from each train's times of day to its runs on one line."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text, unused_name
from strsp2.base.times import format_time
from strsp2.io.cells.clocks import HALF_DAY, next_at, parse_clock
from strsp2.io.files.sources import refuse
from strsp2.io.listing import ListedTrain, Listing, as_journey, quoted
from strsp2.railway.train import Call

SAVE_AGAIN = "Open it in its editor and save it again."
# A file may hold branches and other lines besides the one that is read.
MOST_STATIONS = 5 * limits.MAX_SEGMENTS
T = TypeVar("T", bound=Hashable)


class Stop(NamedTuple):
    """A train's times of day at a station, which may be off the line. Either may be None.

    It is not `for_passengers` if the train passes, or stands there only to cross or to wait.
    """

    station: str
    arrival: int | None = None
    departure: int | None = None
    for_passengers: bool = True

    @property
    def times(self) -> list[int]:
        return [time for time in (self.arrival, self.departure) if time is not None]


class Runs:
    """Collects the trains of one line.

    A train that calls off the line, and comes back having missed more than `most_missed` of its
    stations, has taken another route.
    """

    def __init__(self, file: str, stations: Sequence[str], most_missed: int = 0) -> None:
        if len(stations) < 2:
            raise refuse(file, "has no line of two stations or more. Add them in its editor.")
        self.file, self.stations, self._most_missed = file, tuple(stations), most_missed
        self._point = {name: point for point, name in enumerate(stations)}
        self._trains: list[ListedTrain] = []
        self._left_out: dict[str, list[str]] = {}
        self._calls = 0

    def add(self, name: str, stops: Sequence[Stop], day_begins: int = 0, **known: Any) -> None:
        """`stops` are in order of travel. What is `known` goes to each `ListedTrain`."""
        parts = list(self._parts(stops, day_begins))
        runs = [run for part in parts for run in self._one_way(part)]
        self._calls += sum(map(len, runs))
        if self._calls > limits.MAX_CALLS:
            message = f"is over the limit of {limits.MAX_CALLS:,} calls. Remove some trains."
            raise refuse(self.file, message)
        if not runs:
            self.leave_out(name, "without times at two stations of the line")
        elif back := next(filter(None, map(_goes_back, runs)), None):
            self.leave_out(f"{name} ({back})".lstrip(), "whose times run backwards")
        else:
            if runs[1:] and not known.get("set"):
                known["set"] = f"train {len(self._trains)}"
            self._trains += [ListedTrain(name, _calls(run), **known) for run in runs]

    def leave_out(self, name: str, why: str) -> None:
        self._left_out.setdefault(why, []).append(name or "unnamed")

    def listing(self, notices: Iterable[str | None], **known: Any) -> Listing:
        left_out = [f"Left out trains {why}: {quoted(n)}." for why, n in self._left_out.items()]
        if not self._trains:
            ends = f'"{self.stations[0]}" to "{self.stations[-1]}"'
            message = f"has no train that runs on the line from {ends}. Add one in its editor."
            raise refuse(self.file, " ".join([message, *left_out]))
        said = *filter(None, notices), *left_out
        return Listing(self.stations, tuple(self._trains), notices=said, **known)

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


def station_names(file: str, names: Sequence[str], unique: bool = True) -> list[str]:
    """Tidied, and with a name for each station that has none."""
    if len(names) > MOST_STATIONS:
        raise refuse(file, f"is over the limit of {MOST_STATIONS:,} stations. Remove some.")
    found = [tidy_text(name) or f"Station {number}" for number, name in enumerate(names, 1)]
    used: dict[str, None] = {}
    for name in found if unique else ():
        used[unused_name(name, used)] = None
    return list(used) or found


def read_clock(file: str, train: str, station: str, text: str) -> int:
    clock = parse_clock(text)
    if clock is None or clock.date or clock.seconds > limits.MAX_TIME:
        message = f'this is not a time, for train "{train}" at "{station}". Write it as 06:30.'
        raise InputError(Fault(message, file, value=text))
    return int(clock.seconds)


def sets_by_links(links: Iterable[tuple[T, T]]) -> dict[T, str]:
    """For each train that is linked to another, a name that all those of its set share."""
    members: dict[T, list[T]] = {}
    for pair in links:
        small, large = sorted((members.setdefault(train, [train]) for train in pair), key=len)
        if small is not large:
            large += small
            members |= dict.fromkeys(small, large)
    return {train: f"set of {own[0]}" for train, own in members.items()}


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
