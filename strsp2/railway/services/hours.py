"""Which services are on the line together. Only those can hinder each other."""

import math
from collections.abc import Mapping
from typing import NamedTuple


class Hours(NamedTuple):
    """A service is on the line from `start` until a `round_trip` after `last`, on its `days`.

    `last` includes the margin that other trains keep behind it. No `days` means every kind of day.
    A search takes `round_trip` as given, and allows none longer than `limit`.
    """

    start: int
    last: int
    round_trip: int
    days: frozenset[str]
    limit: int | None = None

    @property
    def end(self) -> int:
        return self.last + self.round_trip

    def shares_a_day(self, other: "Hours") -> bool:
        return not (self.days and other.days and self.days.isdisjoint(other.days))

    def meets(self, other: "Hours") -> bool:
        return self.shares_a_day(other) and self.start < other.end and other.start < self.end


# Some services' hours, each under the service's place in the list.
Group = Mapping[int, Hours]


def together(group: Group) -> list[tuple[int, ...]]:
    """Each largest choice of services that are all on the line at one time, the earliest first."""
    kinds = sorted({kind for hours in group.values() for kind in hours.days}) or [""]
    found = dict.fromkeys(
        tuple(
            at
            for at, hours in group.items()
            if hours.start <= time < hours.end and (kind in hours.days or not hours.days)
        )
        for kind in kinds
        for time in sorted(hours.start for hours in group.values())
    )
    return [each for each in found if not any({*each} < {*other} for other in found)]


def independent(group: Group) -> list[Group]:
    """The smallest groups of which no two ever meet."""
    parts = list[set[int]]()
    for services in together(group):
        joined = set(services).union(*(part for part in parts if not part.isdisjoint(services)))
        parts = [*(part for part in parts if part.isdisjoint(joined)), joined]
    return [{at: group[at] for at in sorted(part)} for part in parts]


def room(group: Group, service: int) -> float:
    """The longest round trip with which it meets no more services than it does."""
    own = group[service]
    later = (each for each in group.values() if own.shares_a_day(each) and each.start >= own.end)
    return min((each.start - own.last for each in later), default=math.inf)
