"""How much of the loops' rules a bound takes into account: at first none, then what it must."""

from collections.abc import Iterable, Iterator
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
    """Loops fill only during `watches`. Holding a train back, for that or for a stop rule, can
    cause conflicts in the past. Those count only within `memories`, and so does a short hold
    after a leg that has left."""

    watches: Records = field(default_factory=lambda: np.empty(0, WATCH))
    memories: Records = field(default_factory=lambda: np.empty(0, MEMORY))

    def against(self, network: Network, times: Ints, delays: Records) -> "Relaxation":
        """A tighter one, given the times that this one allowed and the delays that led to them.

        If it hid no conflict in those times, it comes back as it is.
        """
        spells = list(overflows(network, times))
        tighter = self._watching(spells)._remembering(_short_holds(network, times, delays))
        if tighter is not self:
            return tighter
        late = delays[delays["was"] < delays["now"]]
        if (tighter := self._remembering(_upset(network, late))) is not self:
            return tighter
        # Holding a train back can also overfill a loop whose watch has ended by then.
        last = int(late["now"].max(initial=-NEVER))
        return self._watching([s._replace(until=max(s.until, last)) for s in spells])

    def _watching(self, spells: list[Overflow]) -> "Relaxation":
        unwatched = [
            (loop, min(sets_off, since - WATCH_MARGIN), until + WATCH_MARGIN)
            for loop, sets_off, since, until in spells
            if not _covers(self.watches, loop, sets_off, until)
        ]
        watches = np.append(self.watches, np.array(unwatched, WATCH))
        return Relaxation(watches, self.memories) if unwatched else self

    def _remembering(self, spans: Iterable[tuple[int, int, int]]) -> "Relaxation":
        forgotten = [
            (section, since - MEMORY_MARGIN, until + MEMORY_MARGIN)
            for section, since, until in spans
            if not _covers(self.memories, section, since, until)
        ]
        memories = np.append(self.memories, np.array(forgotten, MEMORY))
        return Relaxation(self.watches, memories) if forgotten else self


def overflows(network: Network, times: Ints) -> Iterator[Overflow]:
    legs, runs = network.legs, times < NEVER
    start, arrives = legs["start"], network.arrivals(times)
    begins, ends = runs & (start != UNDER_WAY), runs & (legs["keeps"] == 0)
    comes = np.select(
        [start == ARRIVAL, start == STANDING],
        [np.roll(times + legs["takes_track"], 1), -NEVER],
        times,
    )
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


def _short_holds(network: Network, times: Ints, delays: Records) -> Iterator[tuple[int, int, int]]:
    """The memories in which each hold that is too short would have been seen."""
    legs = network.legs
    holds = times - np.roll(times + legs["lag"], 1)
    for leg in np.flatnonzero((holds > 0) & (holds < legs["least_hold"]) & (times < NEVER)):
        own = delays[
            (legs["set"][delays["leg"]] == legs["set"][leg]) & (delays["was"] <= times[leg])
        ]
        yield legs["section"][leg - 1], times[leg - 1], own["now"].max(initial=times[leg - 1])


def _upset(network: Network, late: Records) -> Iterator[tuple[int, int, int]]:
    """The memories in which the conflicts that these delays in the past cause would be seen."""
    legs = network.legs
    for _, leg, was, _, now in late.tolist():
        origin = legs["origin"][leg]
        if network.tracks[origin]:  # It stays longer there.
            yield from (
                (s, was, now) for s in (origin - 1, origin) if 0 <= s < len(network.sections)
            )
        while was < now:
            yield legs["section"][leg], was, now
            if legs["lag"][leg] < 0 or not network.has_stop_rules:
                break
            leg, was = leg + 1, was + legs["lag"][leg]
