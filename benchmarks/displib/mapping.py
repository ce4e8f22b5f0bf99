"""A DISPLIB problem as a line with trains, and a timetable of those as DISPLIB's events.

Our rules are the stricter: a train waits only at a loop, and a track stays taken for a second after
it. So only the timetable's order is kept, and each event is then as early as DISPLIB's rules allow.
"""

import heapq
from collections import defaultdict
from itertools import pairwise

from benchmarks.displib.layout import Layout, NotALine, Stage, stages_of
from benchmarks.displib.rules import Event, Instance, resources
from strsp2 import Call, Problem, Timetable, Train

_NO_STOP, _SHORTEST_RUN = Stage(frozenset(), 0, 0), Stage(frozenset(), 0, 1)


class Trip:
    """The part of a train's path that is on the main line, which is `path[first : last + 1]`.

    `stages` has stations and sections in turn, with `points` for the stations. It is lengthened by
    runs that take no time to speak of, so that it begins and ends at a loop or an end.
    """

    def __init__(self, layout: Layout, path: list[Stage], first: int, last: int) -> None:
        self.layout, self.path, self.first, self.last = layout, path, first, last
        stages = path[first : last + 1]
        points = [layout.points[stage.place] for stage in stages if stage.place in layout.points]
        self._lead = 0
        if stages[0].place not in layout.stations:
            inward = 2 * points[0] - points[1] if len(points) > 1 else None
            points.insert(
                0, layout.beyond(points[0], stages[0].place) if inward is None else inward
            )
            stages, self._lead = [_NO_STOP, *stages], 1
        while layout.tracks[points[0]] == 1:
            points.insert(0, 2 * points[0] - points[1])
            stages, self._lead = [_NO_STOP, _SHORTEST_RUN, *stages], self._lead + 2
        while layout.tracks[points[-1]] == 1:
            points.append(2 * points[-1] - points[-2])
            stages += _SHORTEST_RUN, _NO_STOP
        self.stages, self.points = stages, points

    @classmethod
    def of(cls, layout: Layout, path: list[Stage]) -> "Trip | None":
        """None if it runs through no section of the main line."""
        on_line = [at for at, stage in enumerate(path) if stage.place in layout.points]
        if not on_line or (len(on_line) == 1 and not _starts_on_line(layout, path)):
            return None
        return cls(layout, path, 1 if _starts_on_line(layout, path) else on_line[0], on_line[-1])

    def train(self, name: str, threshold: int, weight: int) -> Train:
        """`threshold` is for the end of the path, so the due time allows for what is left of it."""
        starts, calls = self._unhindered(), []
        for at, point in enumerate(self.points):
            arrival, departure = starts[2 * at] if at else None, [*starts, None][2 * at + 1]
            calls.append(Call(str(point), arrival, departure, self.stages[2 * at].duration))
        added = starts[-1] - starts[self._lead + self.last - self.first]
        due = threshold + added - sum(stage.duration for stage in self.path[self.last :])
        direction = 1 if self.points[0] < self.points[1] else 2
        return Train(name, direction, starts[1], due, weight, calls=calls)

    def _unhindered(self) -> list[int]:
        """When each stage starts. A train leaves a loop so late that it never waits on the way."""
        stages, starts = self.stages, [self.stages[0].earliest]
        loops = [2 * at for at, point in enumerate(self.points) if self.layout.tracks[point] != 1]
        for loop, next_loop in pairwise(loops):
            leaves, offsets = starts[-1] + stages[loop].duration, [0]
            for at in range(loop + 1, next_loop + 1):
                leaves = max(leaves, stages[at].earliest - offsets[-1])
                offsets.append(offsets[-1] + max(stages[at].duration, at % 2))
            starts += [leaves + offset for offset in offsets[:-1]]
        return starts

    def starts(self, times: list[int]) -> list[int]:
        """For the whole path, from the train's departures and arrivals in turn. It reaches the main
        line just in time, and leaves it at once."""
        starts = [times[0], *times][self._lead : self._lead + self.last - self.first + 1]
        for stage in self.path[self.first - 1 : 0 : -1]:
            starts.insert(0, starts[0] - max(1, stage.duration))
        return [0, *starts, *[starts[-1]] * (len(self.path) - 1 - self.last)]


def _starts_on_line(layout: Layout, path: list[Stage]) -> bool:
    """Whether it begins with a section that leads to the main line."""
    return path[1].place not in layout.stations and path[2].place in layout.points


class Mapping:
    """What runs on a branch is left out of `problem`, and takes its turn as it comes."""

    def __init__(self, instance: Instance) -> None:
        self._operations = instance["trains"]
        self._paths = [_reachable(stages_of(operations)) for operations in self._operations]
        self._layout = layout = Layout(self._paths)
        terms = {term["train"]: term for term in instance["objective"]}
        if len(terms) != len(self._paths) or not all(map(self._is_lateness, instance["objective"])):
            raise NotALine("it charges for more than each train's lateness at its end")
        self._trips = [Trip.of(layout, path) for path in self._paths]
        trains = [
            trip.train(str(number), terms[number]["threshold"], terms[number]["coeff"])
            for number, trip in enumerate(self._trips)
            if trip
        ]
        self.problem = Problem(layout.line, trains)

    def events(self, timetable: Timetable) -> list[Event]:
        """The trains move in the timetable's order. One whose next place is full lets others by."""
        turns, events = self._turns(timetable), list[Event]()
        queue, blocked = [(own[0], train, 0) for train, own in enumerate(turns)], []
        free_from: dict[str, int | None] = defaultdict(int)  # None while a train is on the track
        may_move, holds = [0] * len(turns), [""] * len(turns)
        heapq.heapify(queue)
        while queue:
            move = _, train, at = heapq.heappop(queue)
            stage = self._paths[train][at]
            earliest, options = max(stage.earliest, may_move[train]), []
            for operation in stage.operations:
                track = "".join(resources(self._operations[train][operation]))
                if (free := free_from[track] if track else 0) is not None:
                    # Of two tracks that are free in time, the one freed last leaves the other over.
                    options.append((max(earliest, free), -free, operation, track))
            if not options:
                blocked.append(move)
                continue
            time, _, operation, track = min(options)
            events.append({"time": time, "train": train, "operation": operation})
            free_from[holds[train]], free_from[track] = time, None
            may_move[train], holds[train] = time + stage.duration, track
            if at + 1 < len(turns[train]):
                blocked.append((turns[train][at + 1], train, at + 1))
            while blocked:
                heapq.heappush(queue, blocked.pop())
        return sorted(events, key=lambda event: event["time"])

    def _turns(self, timetable: Timetable) -> list[list[tuple[int, bool]]]:
        """By train and stage, its place in the order: by time, and then arrivals first."""
        runs, turns = {run.train.name: run for run in timetable.runs}, []
        for number, (path, trip) in enumerate(zip(self._paths, self._trips, strict=True)):
            starts = [stage.earliest for stage in path]
            if trip:
                visits = runs[str(number)].visits
                starts = trip.starts([t for _, *times in visits for t in times if t is not None])
            departs = (stage.place not in self._layout.stations for stage in path)
            turns.append(list(zip(starts, departs, strict=True)))
        return turns

    def _is_lateness(self, term: dict[str, int]) -> bool:
        is_last = term["operation"] in self._paths[term["train"]][-1].operations
        return is_last and not term.get("increment")


def _reachable(path: list[Stage]) -> list[Stage]:
    """With no stage's earliest start before the train can be there."""
    reachable = path[:1]
    for stage in path[1:]:
        there = reachable[-1].earliest + reachable[-1].duration
        reachable.append(stage._replace(earliest=max(stage.earliest, there)))
    return reachable
