"""A file's lines, which may meet at junctions, and the one way along them that is read."""

from collections import deque
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import tidy_text
from strsp2.io.files.sources import refuse
from strsp2.io.listing import distinct, station_called

# A file may hold branches and other lines besides the one that is read.
MOST_STATIONS = 5 * limits.MAX_SEGMENTS


def station_names(file: str, names: Sequence[str], unique: bool = True) -> list[str]:
    """Tidied, and with a name for each station that has none."""
    if len(names) > MOST_STATIONS:
        raise refuse(file, f"is over the limit of {MOST_STATIONS:,} stations. Remove some.")
    found = [tidy_text(name) or f"Station {number}" for number, name in enumerate(names, 1)]
    return distinct(found) if unique else found


def way_between(lines: Sequence[Sequence[str]], ends: Sequence[str]) -> Sequence[str]:
    """The first line that has all of `ends`, or else the way between them past the fewest stations.

    >>> way_between(["ABCD", "BXY"], "YC")
    ['Y', 'X', 'B', 'C']
    """
    stations = list(dict.fromkeys(name for line in lines for name in line))
    ends = [station_called(name, stations) for name in ends if stations]
    for line in lines:
        if set(ends) <= set(line):
            return line
    neighbours: dict[str, list[str]] = {name: [] for name in stations}
    for one, other in (pair for line in lines for pair in pairwise(line)):
        neighbours[one].append(other)
        neighbours[other].append(one)
    origin, destination = ends
    ways = deque([[origin]])
    while ways:
        way = ways.popleft()
        if way[-1] == destination:
            return way
        ways += [[*way, station] for station in neighbours.pop(way[-1], ())]
    raise InputError(f'No track leads from "{origin}" to "{destination}". Choose other ends.')


def kilometres_along(
    way: Sequence[str], lines: Sequence[Mapping[str, float]]
) -> Mapping[str, float]:
    """Each line counts its own, so a way over several is counted anew."""
    if whole := next((line for line in lines if line.keys() >= set(way)), None):
        return whole
    lengths = {
        frozenset((one, other)): abs(line[other] - line[one])
        for line in lines
        for one, other in pairwise(line)
    }
    steps = [lengths[pair] for pair in map(frozenset, pairwise(way)) if pair in lengths]
    marks = list(accumulate(steps, initial=0.0))
    return dict(zip(way, marks, strict=True)) if len(marks) == len(way) else {}
