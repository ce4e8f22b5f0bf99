"""The loops and the double track that a timetable shows by where its trains meet."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from strsp2.io.published.paths import Meeting, Path, RunTimes
from strsp2.railway.route import DIRECTIONS

# Meetings between stations are double track if there are this many, or fewer for few trains.
_OFTEN, _SHARE_OF_TRAINS = 3, 0.05
_SHORT_STOP = 60


class Track(NamedTuple):
    """`loops` has the points, and `double` the segments. The meetings that are `unplaced` can be at
    no loop, and in those that are `hidden` a train must arrive earlier than the source says."""

    loops: set[int]
    double: set[int]
    unplaced: list[Meeting]
    hidden: list[Meeting]


def find_track(
    paths: Sequence[Path],
    meetings: Sequence[Meeting],
    times: RunTimes,
    given_loops: Mapping[int, bool],
    given_double: Mapping[int, bool],
) -> Track:
    """What the user has given stands. Only published times count, and never an estimate."""
    last = len(times[DIRECTIONS[0]])
    termini = {0, last, *(point for path in paths for point in path.route)}
    on_open_line = [m for m in meetings if m.is_crossing and not (m.points or m.is_guessed)]
    waits = [(meeting, _hidden_wait(meeting, times)) for meeting in on_open_line]
    at_points = [(m, point) for m in meetings for point in m.published_at]
    firm = termini | {p for m, p in at_points if not m.is_crossing or m.stand(p) > _SHORT_STOP}
    firm |= {point for point, is_loop in given_loops.items() if is_loop}
    between = Counter(meeting.segments[0] for meeting, point in waits if point is None)
    crossings = {point for _, point in (*at_points, *waits) if point is not None}
    double = set(_double_track(between, paths, firm, firm | crossings))
    double = {at for at in range(last) if given_double.get(at, at in double)}
    edges = {point for point in range(1, last) if (point - 1 in double) != (point in double)}
    loops = termini | edges | {point for point, is_loop in given_loops.items() if is_loop}
    barred = {point for point, is_loop in given_loops.items() if not is_loop} - loops
    hidden = {m: p for m, p in waits if p is not None and m.segments[0] not in double}
    loops |= set(hidden.values()) - barred
    single = [m for m in meetings if not double.intersection(m.segments) and m not in hidden]
    unplaced = []
    for meeting in sorted(single, key=lambda m: (not m.published_at, len(m.points))):
        if not loops.intersection(meeting.published_at or meeting.points):
            point = _likeliest_point(meeting, barred)
            if point is None:
                unplaced.append(meeting)
            else:
                loops.add(point)
    unplaced = [meeting for meeting in unplaced if not loops.intersection(meeting.points)]
    return Track(loops - {0, last}, double, unplaced, list(hidden))


def _hidden_wait(meeting: Meeting, times: RunTimes) -> int | None:
    """Where a table gives departures only, a train that waits to cross seems to be still on its
    way. It shows by taking longer than trains do there, and by leaving after the other arrives."""
    segment = meeting.segments[0]
    quickest = min(times[way][segment] for way in DIRECTIONS)
    for path, other in (meeting.paths, meeting.paths[::-1]):
        near, far = (point for point in path.stays if point in (segment, segment + 1))
        stay, theirs = path.stays[far], other.stays[far]
        only_departs = stay.published and not stay.length and far != path.route.destination
        arrives = path.stays[near].last + quickest
        if only_departs and path.stays[near].published and arrives <= theirs.last:
            return far
    return None


def _double_track(
    between: Counter[int], paths: Sequence[Path], firm: set[int], loops: set[int]
) -> Iterator[int]:
    """From one firm loop to the next, if trains often meet between the stations there. Double track
    reaches from the first such segment to the last, and on to where trains are seen to cross."""
    for low, high in pairwise(sorted(firm)):
        segments = [segment for segment in range(low, high) if between[segment]]
        trains = sum(low in path.stays and high in path.stays for path in paths)
        count = sum(between[segment] for segment in segments)
        if count >= max(_OFTEN, _SHARE_OF_TRAINS * trains) or count >= max(2, trains / 3):
            first = max(point for point in loops if point <= segments[0])
            yield from range(first, min(point for point in loops if point > segments[-1]))


def _likeliest_point(meeting: Meeting, barred: set[int]) -> int | None:
    """For trains that meet at no known loop: where one of them stands longest, or else at the only
    point there is. If neither has a time at any of several points, there is no telling."""
    points = [point for point in meeting.published_at or meeting.points if point not in barred]
    timed = [p for p in points if any(path.stays[p].published for path in meeting.paths)]

    def merit(point: int) -> tuple[int, int]:
        first, second = (p.shared_out.get(point, p.stays[point].last) for p in meeting.paths)
        return meeting.stand(point), -abs(first - second)

    return points[0] if len(points) == 1 else max(timed, key=merit, default=None)
