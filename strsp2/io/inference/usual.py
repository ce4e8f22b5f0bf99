"""The running times and stops of an imported line, which serve the trains that are added to it.

Each is what most trains of a type have, once their hidden waits are known. So a regular service
can run on the line as it was published.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product
from statistics import median_low
from typing import Any

from strsp2.io.inference.paths import MINUTE, Path, in_proportion
from strsp2.io.inference.running import SHORTEST_RUN
from strsp2.io.inference.timing import Stays
from strsp2.io.listing import Listing, StatedRun
from strsp2.railway.line import Family, Line
from strsp2.railway.route import DIRECTIONS, Route
from strsp2.railway.running.journey import is_listed_stop

# A stop that is printed with one time lasts this long, which comes out of the run before it.
_SHORTEST_STOP = 30
# Where trains never stop but to meet another, what is longer than this is waiting.
_LONGEST_STOP_TO_MEET = 5 * MINUTE
_WHOLE_LINE = -1  # In place of a segment.


class _Samples:
    """Seconds that trains take, by their type and direction, and by segment or point."""

    def __init__(self) -> None:
        self._own: dict[tuple[Family, int], list[int]] = defaultdict(list)
        self._any_type: dict[tuple[int, int], list[int]] = defaultdict(list)

    def add(self, family: Family, place: int, seconds: int) -> None:
        self._own[family, place].append(seconds)
        self._any_type[family.direction, place].append(seconds)

    def at(self, family: Family, place: int) -> list[int]:
        """Where all trains have a type, a train without one goes by them all."""
        found = self._own[family, place]
        return found if found or family.type else self._any_type[family.direction, place]

    def usual(self, family: Family, place: int) -> int | None:
        found = self.at(family, place)
        return median_low(found) if found else None


def with_usual_times(
    line: Line,
    listing: Listing,
    timed: Sequence[tuple[Path, Stays]],
    meeting: Mapping[int, set[int]],
) -> Line:
    """`meeting` has, by loop, the places in `timed` of the trains that are there with another."""
    kinds = dict.fromkeys(["", *(train.type for train in listing.trains)])
    line = _with_losses(line, listing, kinds)
    runs, stands, stands_alone = _Samples(), _Samples(), _Samples()
    for at, (path, stays) in enumerate(timed):
        family = Family(path.train.type, path.route.direction)
        taken = dict(_runs(line, path, stays))
        for place, seconds in taken.items():
            runs.add(family, place, seconds)
        if len(taken) == len(line.segments):
            runs.add(family, _WHOLE_LINE, sum(taken.values()))
        for point in path.route.points[1:-1]:
            stands.add(family, point, _stop(path, point))
            if at not in meeting.get(point, ()):
                stands_alone.add(family, point, _stop(path, point))
    times = {
        kind: [_running_times(line, listing, runs, Family(kind, way)) for way in DIRECTIONS]
        for kind in kinds
    }
    segments = []
    for at, segment in enumerate(line.segments):
        stops = {kind: _usual_stop(kind, at + 1, stands, stands_alone) for kind in kinds}
        by_type = {kind: (one[at], other[at]) for kind, (one, other) in times.items()}
        (out, back), stop = by_type.pop(""), stops[""] or 0
        segments.append(
            replace(
                segment,
                run_time=out,
                run_time_back=back,
                type_times=by_type,
                stop=stop or None,
                type_stops={kind: s for kind, s in stops.items() if s is not None and s != stop},
            )
        )
    return replace(line, segments=segments)


def _stop(path: Path, point: int) -> int:
    """How long the source has the train stop there for its own sake."""
    call = path.calls.get(point)
    if call is None or call.stop == 0:
        return 0
    return call.leaves - call.arrives or (_SHORTEST_STOP if is_listed_stop(call) else 0)


def _usual_stop(kind: str, point: int, stands: _Samples, stands_alone: _Samples) -> int | None:
    """A line has one stop for both directions, so it is the shorter of the two."""
    found = []
    for family in (Family(kind, way) for way in DIRECTIONS):
        usual, alone = stands.usual(family, point), stands_alone.usual(family, point)
        if usual is not None:
            found.append(min(usual, _LONGEST_STOP_TO_MEET if alone is None else alone))
    return min(found, default=None)


def _runs(line: Line, path: Path, stays: Stays) -> Iterator[tuple[int, int]]:
    """What the train takes in each segment, from pass to pass if the line has losses."""
    kind, stays = path.train.type, dict(stays)
    if any(call.estimated for call in path.calls.values()):  # They moved freely, to no real time.
        stays = {point: (call.arrives, call.leaves) for point, call in path.calls.items()}
    for first, last in list(pairwise(stays)):
        passes = in_proportion(line, kind, Route(first, last), stays[first][1], stays[last][0])
        stays |= {point: (time, time) for point, time in passes.items()}
    stops = {p for p, (arrives, leaves) in stays.items() if leaves > arrives or _stop(path, p)}
    for near, far in pairwise(path.route.points):
        segment, (arrives, leaves) = min(near, far), stays[far]
        seconds = arrives - stays[near][1]
        if arrives == leaves and far not in path.route:
            seconds -= _stop(path, far)
        if near in stops or near in path.route:
            seconds -= line.starting(segment, kind)
        if far in stops or far in path.route:
            seconds -= line.braking(segment, kind)
        yield segment, seconds


def _running_times(line: Line, listing: Listing, runs: _Samples, family: Family) -> list[int]:
    """By segment. Where no such train runs, it keeps its pace against the times of `line`."""
    rough = [segment.time(family) for segment in line.segments]
    usual = {at: runs.usual(family, at) for at in range(len(rough))}
    known = {at: time for at, time in usual.items() if time is not None}
    pace = sum(known.values()) / sum(rough[at] for at in known) if known else 1
    times = [known.get(at, round(pace * time)) for at, time in enumerate(rough)]
    _add_slack(times, runs, family)
    _lengthen_the_shortest(line, times)
    for part, stated in _stated(line, listing, family.type):
        if part.direction == family.direction:
            passes = [0, *in_proportion(line, "", part, 0, stated.run).values(), stated.run]
            for at, (near, far) in zip(part.segments, pairwise(passes), strict=True):
                times[at] = max(1, far - near)
    return times


def _add_slack(times: list[int], runs: _Samples, family: Family) -> None:
    """Where each train has its slack in other segments, no median holds it. So as much as the usual
    train has from end to end goes where the trains differ, to the least slow first."""
    lacks = (runs.usual(family, _WHOLE_LINE) or 0) - sum(times)
    slower = []
    for at, time in enumerate(times):
        taken = runs.at(family, at)
        if taken.count(time) <= len(taken) / 2:
            slower += [(seconds - time, at, seconds) for seconds in taken]
    for _, at, seconds in sorted(slower):
        more = max(0, min(lacks, seconds - times[at]))
        times[at], lacks = times[at] + more, lacks - more


def _lengthen_the_shortest(line: Line, times: list[int]) -> None:
    """Two halts can have the same printed minute. The rest of the section makes up for it."""
    for section in line.sections:
        for at in section.segments:
            lacks, longest = SHORTEST_RUN - times[at], max(section.segments, key=times.__getitem__)
            if lacks > 0:
                times[longest] = max(SHORTEST_RUN, times[longest] - lacks)
                times[at] = SHORTEST_RUN


def _stated(line: Line, listing: Listing, kind: str) -> Iterator[tuple[Route, StatedRun]]:
    ruler = listing.rulers.get(kind, {})
    for ends in (*pairwise(listing.stations), *pairwise(listing.stations[::-1])):
        if ends in ruler:
            yield Route(*map(line.point_named, ends)), ruler[ends]


def _with_losses(line: Line, listing: Listing, kinds: Iterable[str]) -> Line:
    """A line has one loss for both directions, so it is the greater of the two."""
    segments = list(line.segments)
    for kind in kinds:
        for part, stated in _stated(line, listing, kind):
            for at, name in product(part.segments, ("starting", "braking")):
                by_type = getattr(segments[at], f"type_{name}s")
                known = by_type.get(kind) if kind else getattr(segments[at], name)
                loss = max(getattr(stated, name), known or 0)
                changes: dict[str, Any] = (
                    {f"type_{name}s": {**by_type, kind: loss}} if kind else {name: loss}
                )
                segments[at] = replace(segments[at], **changes)
    return replace(line, segments=segments)
