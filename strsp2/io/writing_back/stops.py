"""A train as an editor's file has it, and how a plan's times go in among its own."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, Protocol

from strsp2.io.cells.clocks import clock_step, following
from strsp2.io.editors.runs import Stop
from strsp2.io.listing import Entry
from strsp2.railway.train import Call, Train

Slot = tuple[int, int]  # A stop, and 0 for its arrival or 1 for its departure.
Days = Collection[str]
NEW = -1  # The row of a stop that the file does not have yet.


class Document(Protocol):
    """A train is known by the number that its entries have, and its stops are in order of travel.
    `days` are those of the file on which a change holds; none if it has no service days."""

    notices: list[str]

    def stops(self, train: int) -> list[Stop]:
        """Wherever it runs, with or without times. The stations need not be named."""

    def change(self, train: int, stops: Sequence[Stop], days: Days) -> None:
        """Rows that are not among `stops` are emptied. With no stops, the train is taken out."""

    def add(self, like: int, name: str, stops: Sequence[Stop], days: Days) -> None:
        """Where it can, a stop has the row of the train that it is `like`."""

    def text(self) -> str: ...


class Planned(NamedTuple):
    """A train at the stations that both the file and the plan have. Its times are `firm` where it
    has a call, stands or passes a loop. The others are only shared out between those."""

    train: Train
    times: dict[str, tuple[int | None, int | None]]
    calls: dict[str, Call]
    firm: set[str]
    other_stops: list[str]

    @property
    def start(self) -> int:
        return next(iter(self.times.values()))[1] or 0

    def serves(self, station: str) -> bool:
        call, (arrival, departure) = self.calls.get(station), self.times.get(station, (0, 0))
        return call.public and call.stop != 0 if call else arrival != departure


def stops_like(new: Planned, way: Sequence[str], model: Mapping[str, Stop]) -> Iterator[Stop]:
    """At each station on its `way`. With no calls, it stops and is timed where the `model` is."""
    for name in way:
        theirs = model.get(name, Stop(name, NEW, for_passengers=False))
        is_end, follows = name in (way[0], way[-1]), not new.calls and bool(theirs.times)
        is_timed = name in new.times and (name in new.firm or is_end or follows)
        arrival, departure = new.times[name] if is_timed else (None, None)
        arrival = None if name == way[0] or (arrival == departure and not is_end) else arrival
        serves = is_end or new.serves(name) or (follows and theirs.for_passengers)
        yield Stop(name, theirs.row, arrival, None if name == way[-1] else departure, serves)


def with_runs(
    stops: list[Stop], runs: Sequence[tuple[Sequence[Entry], Planned | None]]
) -> list[Stop]:
    """One of the file's trains with the times of its runs. A run that is not `Planned` stays."""
    names = {entry.row: entry.station for entries, _ in runs for entry in entries}
    stops = [stop._replace(station=names.get(stop.row, "")) for stop in stops]
    for entries, now in runs:
        for first, second in pairwise(entries):
            if now and {first.station, second.station} <= now.times.keys():
                at = _place(stops, second)
                stops[at:at] = _between(first.station, second.station, now)
    timed, wanted = [at for at, stop in enumerate(stops) if stop.times], {}
    for entries, now in runs:
        span = range(_place(stops, entries[0]), _place(stops, entries[-1]) + 1)
        for name, group in groupby(span, lambda at: stops[at].station):
            places = list(group)
            old = [time for at in places for time in stops[at].times]
            if now and name in now.times and (old or name in now.firm):
                arrival, departure = now.times[name]
            elif old and not now:
                arrival = None if span[0] in places else old[0]
                departure = None if span[-1] in places else old[-1]
            else:
                continue
            # Where one number goes on as another, each has only its own half of the stop.
            if arrival is not None and places[0] != timed[0]:
                wanted[places[0], 0] = arrival
            if departure is not None and places[-1] != timed[-1]:
                wanted[places[-1], 1] = departure
    return _retimed(stops, wanted)


def _place(stops: list[Stop], entry: Entry) -> int:
    return [stop.row for stop in stops].index(entry.row)


def _between(first: str, second: str, now: Planned) -> list[Stop]:
    """The stops that the plan needs where the file goes from one station straight to another."""
    names = list(now.times)
    missed = names[names.index(first) + 1 : names.index(second)]
    return [Stop(n, NEW, for_passengers=now.serves(n)) for n in missed if n in now.firm]


def _retimed(stops: Sequence[Stop], wanted: Mapping[Slot, int]) -> list[Stop]:
    """With the `wanted` times. Others, as on another line, move only as they must: later after a
    time that is later, and earlier before one that is earlier. The stand before the train starts
    and that after it ends keep their length."""
    old, latest = {}, 0
    for at, stop in enumerate(stops):
        for side, time in enumerate(stop.times[:1] + stop.times[-1:]):
            old[at, side] = latest = following(time, latest)
    moves = {slot: clock_step(old[slot], time) for slot, time in wanted.items() if slot in old}
    for (at, side), other in ((min(old), 1), (max(old), 0)):
        if (at, other) in moves:
            moves.setdefault((at, side), moves[at, other])
    new = {slot: old[slot] + move for slot, move in moves.items()} | dict(wanted)
    for slot in old.keys() - new.keys():
        before = max((other for other in moves if other < slot), default=None)
        after = min((other for other in moves if other > slot), default=None)
        move = min(0, moves[after]) if after else 0
        new[slot] = old[slot] + (max(move, moves[before]) if before else move)
        new[slot] = min(new[slot], old[after] + moves[after]) if after else new[slot]
    return [_with_times(stop, new.get((at, 0)), new.get((at, 1))) for at, stop in enumerate(stops)]


def _with_times(stop: Stop, arrival: int | None, departure: int | None) -> Stop:
    """One time does for both, unless the file gave two."""
    if not is_changed(arrival, departure):
        arrival = None if stop.arrival is None else arrival
        departure = None if stop.departure is None and arrival is not None else departure
    return stop._replace(arrival=arrival, departure=departure)


def is_changed(old: int | None, new: int | None) -> bool:
    """The file has times of day, and the plan counts on after midnight."""
    return old != new if old is None or new is None else bool(clock_step(old, new))
