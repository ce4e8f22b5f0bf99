"""From a problem to the line engine's arrays, and from its times back to a timetable."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strsp2.railway.movement import Span
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.line.fitting import run_through
from strsp2.solvers.line.network import LEG, NEVER, SECTION, SPAN, Network
from strsp2.solvers.line.task import Demand


@dataclass(frozen=True, eq=False)
class Reduction:
    """The network's train t is `problem.trains[order[t]]`."""

    problem: Problem

    @cached_property
    def order(self) -> list[int]:
        """Each vehicle's trains in a row."""
        order = []
        for train in (at for at, before in enumerate(self.problem.takes_over) if before is None):
            order.append(train)
            while (successor := self.problem.hands_over[order[-1]]) is not None:
                order.append(successor)
        return order

    @cached_property
    def network(self) -> Network:
        problem, line = self.problem, self.problem.line
        legs, barred, blocks = self._legs()
        sections = np.zeros(len(line.sections), SECTION)
        sections["blocks"] = [len(section.segments) for section in line.sections]
        sections["double"] = [line.is_double(at) for at in range(len(sections))]
        longest_gap = legs["duration"] + problem.clearance + problem.crossing_margin + 1
        np.maximum.at(sections["reach"], legs["section"], longest_gap)
        users = np.bincount(legs["section"], minlength=len(sections))
        sections["legs_from"] = users.cumsum() - users
        loops = 0, *line.loops, len(line.segments)
        tracks = np.array([line.tracks[point] if problem.can_fill(point) else 0 for point in loops])
        margins = problem.clearance, problem.crossing_margin, problem.track_margin
        network = Network(legs, sections, barred, blocks, tracks, *margins)
        legs["earliest"] = run_through(network, legs["earliest"])
        return network

    @cached_property
    def demand(self) -> Demand:
        problem = self.problem
        trains = [problem.trains[at] for at in self.order]
        units = {w: int(w / problem.weight_unit) for w in {train.weight for train in trains}}
        waits = map(problem.longest_wait, trains)
        alone = np.array([problem.journeys[at].arrival for at in self.order])
        return Demand(
            due=np.array([NEVER if train.due is None else train.due for train in trains]),
            weight=np.array([units[train.weight] for train in trains]),
            deadline=np.minimum(NEVER, alone + [NEVER if wait is None else wait for wait in waits]),
            alone=alone,
        )

    def timetable(self, times: Ints) -> Timetable:
        flat, leaves, first = times.tolist(), [[0]] * len(self.order), 0
        for at in self.order:
            count = len(self.problem.journeys[at].legs)
            leaves[at], first = flat[first : first + count], first + count
        return Timetable.of_legs(self.problem, leaves)

    def times(self, timetable: Timetable) -> Ints:
        return np.array([time for at in self.order for time in timetable.leaves[at]], np.int64)

    def _legs(self) -> tuple[Records, Records, Ints]:
        """The network's `legs`, `barred` and `blocks`."""
        trains = [self.problem.trains[at] for at in self.order]
        journeys = [self.problem.journeys[at] for at in self.order]
        runs = [leg for journey in journeys for leg in journey.legs]
        counts = np.array([len(journey.legs) for journey in journeys])
        legs, last = np.zeros(len(runs), LEG), counts.cumsum() - 1
        legs["train"] = train = np.repeat(np.arange(len(trains)), counts)
        legs["first"], legs["last"] = (last - counts + 1)[train], last[train]
        legs["section"] = [leg.section for leg in runs]
        outward = np.array([j.route.origin < j.route.destination for j in journeys])[train]
        legs["origin"], legs["target"] = legs["section"] + ~outward, legs["section"] + outward
        legs["earliest"] = [time for journey in journeys for time in journey.earliest]

        barred, blocks, shared = list[Span](), list[int](), {}
        for leg in dict.fromkeys(runs):
            spans = self.problem.barred(leg)
            shared[leg] = leg.duration, len(blocks), len(barred), len(barred) + len(spans)
            barred += spans
            blocks += leg.clears
        legs[["duration", "blocks", "barred_from", "barred_to"]] = [shared[leg] for leg in runs]

        takes_over = np.array([bool(each.after) for each in trains])
        hands_over = np.append(takes_over[1:], False)
        legs["vehicle"] = (~takes_over).cumsum()[train] - 1
        stands = np.array([*(leg.stop for leg in runs[1:]), 0])
        stands[last[:-1]] = [each.turnaround for each in trains[1:]]
        legs["lag"] = legs["duration"] + stands
        legs["lag"][last[~hands_over]] = -1
        legs["elapsed"] = legs["lag"].cumsum() - legs["lag"]

        shapes = [(j.route, *((leg.stop, leg.clears) for leg in j.legs)) for j in journeys]
        numbers = {shape: number for number, shape in enumerate(shapes)}
        patterns = [numbers[shape] for shape in shapes]
        legs["pattern"] = np.where(takes_over | hands_over, -1, patterns)[train]
        return legs, np.array(barred, SPAN), np.array(blocks, np.int64)
