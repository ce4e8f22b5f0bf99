"""Where a train goes. Direction 1 leads away from station 1, and direction 2 towards it."""

from typing import NamedTuple

OUT, BACK = DIRECTIONS = 1, 2  # leaves station 1; leaves station 2


def along(direction: int) -> slice:
    """Turns a list from station 1 into the order in which a train meets it, and back again."""
    return slice(None, None, 1 if direction == OUT else -1)


class Route(NamedTuple):
    """Two points of a line, which are numbered from 0 at station 1."""

    origin: int
    destination: int

    @property
    def direction(self) -> int:
        return OUT if self.origin < self.destination else BACK

    @property
    def points(self) -> range:
        """Every point on the way, both ends included, in the order in which they are met."""
        return range(min(self), max(self) + 1)[along(self.direction)]

    @property
    def segments(self) -> range:
        """The segments on the way, in the order in which they are met."""
        return range(min(self), max(self))[along(self.direction)]
