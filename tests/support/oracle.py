"""Slow and obvious answers, from the segments' own times and none of the solvers' rules."""

from functools import cache

from strsp2 import Timetable


def occupation(problem, train, departure):
    """(enter, leave) for each segment, by index."""
    segments = list(enumerate(problem.line.segments))
    spans = {}
    for index, segment in segments if train.direction == 1 else reversed(segments):
        spans[index] = (departure, departure + segment.time(train.family))
        departure = spans[index][1]
    return spans


def arrival(problem, train, departure):
    return max(leave for _, leave in occupation(problem, train, departure).values())


def least_gap(problem, first, second):
    if first.direction != second.direction:
        return arrival(problem, first, 0) + problem.clearance + problem.crossing_margin
    ahead, behind = occupation(problem, first, 0), occupation(problem, second, 0)
    return max(ahead[q][1] - behind[q][0] for q in ahead) + problem.clearance


def _after_closures(problem, departure, running):
    for closure in sorted(problem.closures, key=lambda c: c.start):
        if departure < closure.end and closure.start < departure + running:
            departure = closure.end
    return departure


def is_valid(problem, departures):
    runs = sorted(zip(departures, problem.trains, strict=True), key=lambda run: run[0])
    return all(
        leaves >= train.ready
        and _after_closures(problem, leaves, arrival(problem, train, 0)) == leaves
        and all(leaves - before >= least_gap(problem, other, train) for before, other in runs[:k])
        for k, (leaves, train) in enumerate(runs)
    )


def every_timetable(problem):
    """One for each order of the trains, each train as early as all those before it allow."""
    trains = problem.trains
    gap = [[least_gap(problem, a, b) for b in trains] for a in trains]
    running = [arrival(problem, train, 0) for train in trains]

    def extend(gone):
        if len(gone) == len(trains):
            yield Timetable(problem, [gone[i] for i in range(len(trains))])
        for j in set(range(len(trains))) - set(gone):
            free = max([trains[j].ready, *(time + gap[i][j] for i, time in gone.items())])
            yield from extend({**gone, j: _after_closures(problem, free, running[j])})

    return list(extend({}))


def optimum_by_subsets(problem, objective):
    """The optimum from a front of (departure, cost) per set of trains gone and last train."""
    trains = problem.trains
    gap = [[least_gap(problem, a, b) for b in trains] for a in trains]
    running = [arrival(problem, train, 0) for train in trains]

    def add(total, j, departure):
        arrives, train = departure + running[j], trains[j]
        late = 0 if train.due is None else max(0, arrives - train.due)
        cost = (late > 0) if "late" in objective else late if "tard" in objective else arrives
        if objective in ("makespan", "max_tardiness"):
            return max(total, cost)
        return total + cost * (train.weight if "weighted" in objective else 1)

    @cache
    def front(gone, j):
        before = gone - {j}
        options = [(t + gap[i][j], c) for i in before for t, c in front(before, i)] or [(0, 0)]
        kept = []
        for free, cost in sorted(options):
            leaves = _after_closures(problem, max(free, trains[j].ready), running[j])
            if not kept or add(cost, j, leaves) < kept[-1][1]:
                kept.append((leaves, add(cost, j, leaves)))
        return kept

    everything = frozenset(range(len(trains)))
    return min(cost for j in everything for _, cost in front(everything, j))
