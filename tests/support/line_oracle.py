"""Every timetable of a short list on a line with loops that no train could leave earlier in.

It tries every way out of every conflict, with no bound and no dominance, and shares no code with
the engine or the checker. A rule is (before, after, seconds), on two (train, leg) departures.
"""

from itertools import combinations, permutations


def all_arrivals(problem):
    """The trains' arrivals in each such timetable. There are none if the problem is impossible."""
    legs = {
        (i, k): leg
        for i, journey in enumerate(problem.journeys)
        for k, leg in enumerate(journey.legs)
    }
    last = [(i, len(journey.legs) - 1) for i, journey in enumerate(problem.journeys)]
    rules = [
        ((i, k - 1), (i, k), legs[i, k - 1].duration + leg.stop)
        for (i, k), leg in legs.items()
        if k
    ]
    for i, train in enumerate(problem.trains):
        if train.after:
            before = last[problem.index[train.after]]
            rules.append((before, (i, 0), legs[before].duration + train.turnaround))
    found = set()

    def search(times, rules):
        times = _earliest(times, rules)
        if times is None:
            return
        arrivals = tuple(times[key] + legs[key].duration for key in last)
        for train, journey, arrival in zip(problem.trains, problem.journeys, arrivals, strict=True):
            most = problem.longest_wait(train)
            if most is not None and arrival - journey.arrival > most:
                return
        if any(all(a <= b for a, b in zip(known, arrivals, strict=True)) for known in found):
            return
        if raised := _out_of_closures(problem, legs, times):
            search(times | raised, rules)
            return
        ways = next(_section_conflicts(problem, legs, times), None)
        ways = ways or next(_loop_conflicts(problem, legs, times), None)
        for way in ways or ():
            search(times, [*rules, way])
        if not ways:
            found.add(arrivals)

    search({(i, k): problem.journeys[i].earliest[k] for i, k in legs}, rules)
    return found


def _earliest(times, rules):
    times = dict(times)
    for _ in range(len(times) + 1):
        broken = [(a, b, gap) for a, b, gap in rules if times[a] + gap > times[b]]
        if not broken:
            return times
        for a, b, gap in broken:
            times[b] = max(times[b], times[a] + gap)
    return None


def _blocks(leg):
    return dict(zip(leg.route.segments, zip(leg.enters, leg.clears, strict=True), strict=True))


def _out_of_closures(problem, legs, times):
    return {
        key: closure.end - enters
        for key, leg in legs.items()
        for segment, (enters, leaves) in _blocks(leg).items()
        for closure in problem.closures
        if segment in closure.segments(problem.line)
        and times[key] + enters < closure.end
        and closure.start < times[key] + leaves
    }


def _section_conflicts(problem, legs, times):
    def gap(first, second):
        if first.route != second.route:
            return first.duration + problem.clearance + problem.crossing_margin
        behind = _blocks(second)
        return problem.clearance + max(out - behind[q][0] for q, (_, out) in _blocks(first).items())

    for a, b in combinations(legs, 2):
        apart = legs[a].route != legs[b].route and problem.line.is_double(legs[a].section)
        if legs[a].section == legs[b].section and not apart:
            ways = [(a, b, gap(legs[a], legs[b])), (b, a, gap(legs[b], legs[a]))]
            if all(times[x] + least > times[y] for x, y, least in ways):
                yield ways


def _loop_conflicts(problem, legs, times):
    """A stay is (leg, seconds after its departure) for when the track is taken, and then freed."""
    hold, stays = (
        max(problem.clearance, 1),
        {point: [] for point in range(len(problem.line.points))},
    )
    for (i, k), leg in legs.items():
        if k == 0:
            stays[leg.route.origin].append(((i, k), 0, (i, k), hold))
        frees = ((i, k + 1), hold) if (i, k + 1) in legs else ((i, k), leg.duration + hold)
        stays[leg.route.destination].append(((i, k), leg.duration, *frees))
    for point in problem.line.loops:
        for crowd in combinations(stays[point], problem.line.tracks[point] + 1):
            ways = [(x[2], y[0], x[3] - y[1]) for x, y in permutations(crowd, 2)]
            if all(times[x] + least > times[y] for x, y, least in ways):
                yield ways
