"""How much of the loops' limits a bound takes into account: at first none, then what it must."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.line.network import ARRIVAL, NEVER, STANDING, UNDER_WAY, Network
from strsp2.solvers.line.search.data import MEMORY, WATCH

# Trains that differ little meet the same trouble a little earlier or later.
WATCH_MARGIN, MEMORY_MARGIN = 600, 120


class Overflow(NamedTuple):
    """A spell in which a loop has a train too many, and when that train `sets_off` for it."""

    loop: int
    sets_off: int
    since: int
    until: int


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Loops fill only during `watches`. Holding a train back for that can cause conflicts in the
    past, and those count only within `memories`."""

    watches: Records = field(default_factory=lambda: np.empty(0, WATCH))
    memories: Records = field(default_factory=lambda: np.empty(0, MEMORY))

    def against(self, network: Network, times: Ints, raises: Records) -> "Relaxation":
        """A tighter one, given the times that this one allowed and the raises that led to them.

        If it hid no conflict in those times, it comes back as it is.
        """
        spells = list(overflows(network, times))
        if tighter := self._watching(spells):
            return tighter
        late = raises[raises["was"] < raises["now"]]
        forgotten = [
            (section, was - MEMORY_MARGIN, now + MEMORY_MARGIN)
            for _, leg, was, _, now in late.tolist()
            for section in _around(network, leg)
            if not _covers(self.memories, section, was, now)
        ]
        if forgotten:
            return Relaxation(self.watches, np.append(self.memories, np.array(forgotten, MEMORY)))
        # Holding a train back can also overfill a loop whose watch has ended by then.
        last = int(late["now"].max(initial=-NEVER))
        return self._watching([s._replace(until=max(s.until, last)) for s in spells]) or self

    def _watching(self, spells: list[Overflow]) -> "Relaxation | None":
        """None if they are all watched already."""
        unwatched = [
            (loop, min(sets_off, since - WATCH_MARGIN), until + WATCH_MARGIN)
            for loop, sets_off, since, until in spells
            if not _covers(self.watches, loop, sets_off, until)
        ]
        watches = np.append(self.watches, np.array(unwatched, WATCH))
        return Relaxation(watches, self.memories) if unwatched else None


def overflows(network: Network, times: Ints) -> Iterator[Overflow]:
    legs, runs = network.legs, times < NEVER
    start, arrives = legs["start"], times + legs["duration"]
    begins, ends = runs & (start != UNDER_WAY), runs & (legs["keeps"] == 0)
    comes = np.select([start == ARRIVAL, start == STANDING], [np.roll(arrives, 1), -NEVER], times)
    place = np.append(legs["origin"][begins], legs["target"][ends])
    taken = np.append(comes[begins], arrives[ends])
    sets_off = np.append(np.where(start == ARRIVAL, np.roll(times, 1), times)[begins], times[ends])
    freed = np.append(times[begins], arrives[ends]) + network.track_margin
    for loop in np.flatnonzero(network.tracks).tolist():
        tracks, stays = network.tracks[loop], np.flatnonzero(place == loop)
        comers = stays[np.argsort(taken[stays])][tracks:]
        room = np.sort(freed[stays])[:-tracks]
        for at in np.flatnonzero(taken[comers] < room):
            yield Overflow(loop, int(sets_off[comers[at]]), int(taken[comers[at]]), int(room[at]))


def _covers(spans: Records, place: int, since: int, until: int) -> bool:
    return any(at == place and start <= since and until < end for at, start, end in spans.tolist())


def _around(network: Network, leg: int) -> range:
    """The leg's section, and that in which the longer stay at its origin has consequences."""
    origin = network.legs["origin"][leg]
    if network.tracks[origin]:
        return range(max(0, origin - 1), min(origin + 1, len(network.sections)))
    return range(network.legs["section"][leg], network.legs["section"][leg] + 1)
