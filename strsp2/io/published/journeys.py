"""The journeys among the rows of one train in a list of stops.

One number may serve both directions, or several days. The rows need not be in order of travel:
they may be sorted by station or by time.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from strsp2.base.limits import DAY
from strsp2.io.published.page import Cell, Cells


class ListedCall(NamedTuple):
    """`cells` has one for each column of times, filled or not."""

    station: str
    cells: tuple[Cell, ...]
    row: Cells

    @property
    def time(self) -> Cell:
        return next(cell for cell in self.cells if cell.times)

    @property
    def filled(self) -> tuple[bool, ...]:
        return tuple(bool(cell.times) for cell in self.cells)

    def with_time(self, which: int) -> "ListedCall":
        """With only its first time or its last."""
        timed = sorted((cell for cell in self.cells if cell.times), key=self.time.until)
        return self._replace(cells=(timed[which],))


Calls = list[ListedCall]
Links = Counter[frozenset[str]]  # How often two stations are in rows next to each other.


def journeys(trains: Mapping[str, Calls]) -> Iterator[tuple[str, Calls]]:
    pairs = (pair for calls in trains.values() for pair in pairwise(calls))
    links = Counter(frozenset((first.station, second.station)) for first, second in pairs)
    for name, calls in trains.items():
        if calls:
            yield from ((name, journey) for journey in _in_order(calls, links))


def _in_order(calls: Calls, links: Links) -> list[Calls]:
    found = list(_cut(calls, links))
    if all(journey[1:] and not min(_steps_each_way(journey)) for journey in found):
        return found
    together = all(b.time.row - a.time.row < 2 for a, b in pairwise(calls))
    if together and all(_steps_each_way(journey)[1] <= 1 for journey in found):
        return found  # One time is wrong, and sorting would hide it.
    by_time = sorted(calls, key=lambda call: call.time.seconds % DAY)
    pauses = [
        (call.time.seconds - by_time[at - 1].time.seconds) % DAY for at, call in enumerate(by_time)
    ]
    first = pauses.index(max(pauses))
    return list(_cut(by_time[first:] + by_time[:first], links))


def _steps_each_way(calls: Calls) -> tuple[int, int]:
    """How often the time goes on from one row to the next, and how often back."""
    steps = [first.time.until(second.time) for first, second in pairwise(calls)]
    return sum(step > 0 for step in steps), sum(step < 0 for step in steps)


def _cut(calls: Calls, links: Links) -> Iterator[Calls]:
    """Where the stations come round again. One alone, and then new ones, is a second station of
    that name."""
    journey: Calls = []
    seen: set[str] = set()
    for at, call in enumerate(calls):
        if call.station in seen and call.station != journey[-1].station:
            ahead = next((c.station for c in calls[at:] if c.station != call.station), None)
            if ahead is None or ahead in seen:
                ended, journey = _parted([*journey, call], ahead, links)
                yield ended
                seen = {each.station for each in journey}
                continue
        journey.append(call)
        seen.add(call.station)
    yield journey


def _parted(calls: Calls, ahead: str | None, links: Links) -> tuple[Calls, Calls]:
    """The journey that has ended, and the start of the next, which has come to one of its stations
    with the last call and goes on to `ahead`."""
    names = [call.station for call in calls]
    before = max(at for at, name in enumerate(names[:-1]) if name == names[-1])
    turns_back = ahead is None or names.index(ahead) < before

    def is_break(at: int) -> bool:
        """Whether a row with an arrival only is followed by one with a departure only."""
        ends, starts = calls[at - 1].filled, calls[at].filled
        return ends != starts == calls[0].filled and sum(ends) == sum(starts)

    def pause(first: Cell, second: Cell) -> int:
        return (second.seconds - first.seconds) % DAY

    def merit(at: int) -> tuple[bool, bool, int, int]:
        link = frozenset(names[at - 1 : at + 1])
        rarity = 0 if turns_back or len(link) == 1 else -links[link]
        return (
            is_break(at),
            turns_back and len(link) == 1,
            rarity,
            pause(calls[at - 1].time, calls[at].time),
        )

    cut = max(range(before + 1, len(calls)), key=merit)
    # Where all rows but the last have a departure only, one such is no sign of a new start.
    starts_anew = is_break(cut) and any(all(call.filled) for call in calls)
    if not turns_back or starts_anew or names[cut - 1] == names[cut]:
        return calls[:cut], calls[cut:]
    # It turns at a station that has one row: the one at which it stands longest, or else the last.
    stands = {
        at: pause(calls[at].with_time(0).time, calls[at].with_time(-1).time)
        for at in range(before + 1, len(calls) - 1)
    }
    turn = max(reversed(stands), key=stands.__getitem__)
    return [*calls[:turn], calls[turn].with_time(0)], [
        calls[turn].with_time(-1),
        *calls[turn + 1 :],
    ]
