"""Every timetable of a short list on a line with loops that no train could leave earlier in.

It tries every way out of every conflict, with no bound and no dominance. Of the model it uses only
`problem.journeys`, and it shares no code with the engine or the checker. A rule is (before, after,
seconds), on two (train, leg) departures.
"""

from itertools import combinations, permutations

OUTSET = "outset"  # stands for a departure at time 0 that cannot be delayed


def all_arrivals(problem):
    """The trains' arrivals in each such timetable. There are none if the problem is impossible."""
    legs = {
        (i, k): leg
        for i, journey in enumerate(problem.journeys)
        for k, leg in enumerate(journey.legs)
    }
    last = [(i, len(journey.legs) - 1) for i, journey in enumerate(problem.journeys)]
    links = {
        (i, 0): last[problem.index[train.after]]
        for i, train in enumerate(problem.trains)
        if train.after and not legs[i, 0].begun
    }
    rules = [(a, b, legs[a].duration + problem.trains[b[0]].turnaround) for b, a in links.items()]
    for (i, k), leg in legs.items():
        if k and not leg.begun:
            rules.append(((i, k - 1), (i, k), legs[i, k - 1].duration + leg.stop))
    choices = [*_section_choices(problem, legs), *_loop_choices(problem, legs, links)]
    rules += [ways[0] for ways in choices if len(ways) == 1]
    found = set()

    def search(times, rules):
        times = _earliest(problem, legs, times, rules)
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
        for ways in choices:
            if all(times[a] + least > times[b] for a, b, least in ways):
                for way in ways:
                    search(times, [*rules, way])
                return
        found.add(arrivals)

    search({OUTSET: 0} | {(i, k): problem.journeys[i].earliest[k] for i, k in legs}, rules)
    return found


def _earliest(problem, legs, times, rules):
    """None if the rules run in a circle. Rounding may send a delay round twice without one."""
    times = dict(times)
    for _ in range(2 * len(times)):
        broken = [(a, b, gap) for a, b, gap in rules if times[a] + gap > times[b]]
        if not broken:
            return times
        for a, b, gap in broken:
            if b == OUTSET:
                return None
            time = max(times[b], times[a] + gap)
            times[b] = time if legs[b].begun else _on_step(problem, time)
    return None


def _on_step(problem, time):
    return -(-time // problem.time_step) * problem.time_step


def _out_of_closures(problem, legs, times):
    return {
        key: _on_step(problem, closure.end - enters)
        for closure in problem.closures
        for key, leg in legs.items()
        for segment, enters, leaves in zip(leg.route.segments, leg.enters, leg.clears, strict=True)
        if segment in closure.segments(problem.line)
        and not leg.begun
        and times[key] + enters < closure.end
        and closure.start < times[key] + leaves
    }


def _gap(problem, first, second):
    if first.route != second.route:
        return first.duration + problem.clearance + problem.crossing_margin + second.approach
    gaps, enters = [], -second.approach
    for point, ahead, behind in zip(
        first.route.points[1:], first.clears, second.clears, strict=True
    ):
        if problem.line.has_signal(point):
            gaps.append(ahead - enters)
            enters = behind
    return max(gaps) + problem.clearance


def _section_choices(problem, legs):
    """For each two legs that meet, the orders that are open to them."""

    def turn(key):
        return (0, legs[key].left, problem.trains[key[0]].name) if legs[key].begun else (1,)

    for a, b in combinations(sorted(legs, key=turn), 2):
        apart = legs[a].route != legs[b].route and problem.line.is_double(legs[a].section)
        if legs[a].section == legs[b].section and not apart and not legs[b].ended:
            ways = [(x, y, _gap(problem, legs[x], legs[y])) for x, y in ((a, b), (b, a))]
            yield ways[:1] if legs[a].begun else ways


def _loop_choices(problem, legs, links):
    """For each set of stays that is one too many, the ways in which one ends before another.

    A stay is (leg, seconds after its departure) for when the track is taken, and then freed.
    """
    line, margin = problem.line, max(problem.clearance, 1)
    kept = {b: a for b, a in links.items() if not line.has_sidings(legs[b].route.origin)}
    stays = {point: [] for point in range(len(line.points))}
    for (i, k), leg in legs.items():
        came = (i, k - 1) if k else kept.get((i, k))
        takes = ((i, k), 0)
        if came:
            takes = (OUTSET, problem.now) if legs[came].ended else (came, legs[came].duration)
        if not leg.begun:
            stays[leg.route.origin].append((*takes, (i, k), margin))
        if not (leg.ended or (i, k + 1) in legs or (i, k) in kept.values()):
            stay = (i, k), leg.duration, (i, k), leg.duration + margin
            stays[leg.route.destination].append(stay)
    for point, there in stays.items():
        for too_many in combinations(there, min(line.tracks[point], len(there)) + 1):
            yield [(x[2], y[0], x[3] - y[1]) for x, y in permutations(too_many, 2)]
