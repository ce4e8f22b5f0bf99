"""Which track a leg needs and when, and from that the gaps between two trains.

Every margin is added here and nowhere else. Only the checker states these rules again.
"""

from collections.abc import Iterable
from operator import sub
from typing import NamedTuple

from strsp2.railway.running.journey import Leg

# From a time, until but not including another.
Span = tuple[int, int]


class Claim(NamedTuple):
    """In seconds from a leg's time.

    It `needs` each block from some time, and later `frees` it for a train that follows. An
    opposing train may have the section from `until`. It `arrives` at the loop ahead, which a train
    may enter from the other side from `entry_until`; that is None where there is no entry gap.
    """

    needs: tuple[int, ...]
    frees: tuple[int, ...]
    until: int
    arrives: int
    entry_until: int | None

    @property
    def lead(self) -> int:
        """How long before its time it needs the section."""
        return -self.needs[0]


def claim_of(leg: Leg, clearance: int = 0, crossing_margin: int = 0) -> Claim:
    inner = leg.blocks[:-1]
    frees = tuple(time + clearance for time in (*inner, _leaves_section(leg, clearance)))
    entry_until = leg.duration + leg.braking + leg.entry_gap if leg.entry_gap else None
    needs = -leg.approach - leg.starting, *inner
    return Claim(needs, frees, frees[-1] + crossing_margin, leg.duration, entry_until)


def _leaves_section(leg: Leg, clearance: int) -> int:
    """A train that would pass the loop ahead takes the section as if it stopped there. One that
    is too long for that loop is still in the section in the instant when it leaves the loop."""
    if leg.overhang is None:
        return leg.duration + leg.braking
    return leg.duration + leg.overhang + (0 if clearance else 1)


def following_gap(first: Claim, second: Claim) -> int:
    """The least time between two legs through a section in the same direction."""
    return max(1, *map(sub, first.frees, second.needs))


def opposing_gap(first: Claim, second: Claim) -> int:
    """The least time from a leg on single track until one from the other end."""
    return max(1, first.until + second.lead)


def entry_gap(first: Claim, second: Claim) -> int | None:
    """The least time from a leg towards a loop until one from its other side, which may be
    negative. None if the loop has no entry gap for them."""
    if first.entry_until is None or second.entry_until is None:
        return None
    return first.entry_until - second.arrives


def reach(claims: Iterable[Claim]) -> int:
    """A time longer than every following or opposing gap among these claims on one section."""
    claims = list(claims)
    until = max((claim.until for claim in claims), default=0)
    return until + max((claim.lead for claim in claims), default=0) + 1


def track_margin(clearance: int) -> int:
    """How long a train keeps its track after it has left: never 0, so no two swap places."""
    return max(clearance, 1)


def barred_departures(
    leg: Leg, closures: Iterable[tuple[Span, range]], clearance: int = 0
) -> list[Span]:
    """When a leg cannot begin, in order and disjoint. A closure is a span and its segments."""
    if leg.begun:
        return []
    enters = -leg.starting, *leg.enters[1:]
    clears = *leg.clears[:-1], _leaves_section(leg, clearance)
    spans = []
    for (start, end), shut in closures:
        inside = [at for at, segment in enumerate(leg.route.segments) if segment in shut]
        if inside:
            spans.append((start - clears[inside[-1]] + 1, end - enters[inside[0]]))
    return joined(spans)


def joined(spans: Iterable[Span]) -> list[Span]:
    """The same times, in order and disjoint."""
    found: list[Span] = []
    for since, until in sorted(spans):
        if found and since <= found[-1][1]:
            found[-1] = found[-1][0], max(until, found[-1][1])
        elif since < until:
            found.append((since, until))
    return found
