"""Every timetable of a short list on a line with loops that no train could leave earlier in.

It tries every way out of every conflict, and relies only on delays never being undone. Of the model
it uses only `problem.journeys`, and it shares no code with the engine or the checker. A rule is
(before, after, seconds), on two (train, leg) departures.
"""

from itertools import combinations, permutations
from operator import le

OUTSET = "outset"  # stands for a departure at time 0 that cannot be delayed


def all_arrivals(problem):
    """The trains' arrivals in each such timetable. There are none if the problem is impossible."""
    found = set()

    def is_new(arrivals):
        return not any(all(map(le, known, arrivals)) for known in found)

    for arrivals in _timetables(problem, is_new):
        found.add(arrivals)
    return found


def least_of_each(problem, costs):
    """The least that each of `costs(arrivals)` can be, or None if the problem is impossible."""
    least = None

    def is_new(arrivals):
        return least is None or not all(map(le, least, costs(arrivals)))

    for arrivals in _timetables(problem, is_new):
        least = list(map(min, costs(arrivals), least or costs(arrivals)))
    return least


def _timetables(problem, is_new):
    """Yield arrivals. Those that are not `is_new`, and all later ones, are left out."""
    legs, links = _legs(problem), _links(problem)
    last = [_last_leg(problem, i) for i in range(len(problem.trains))]
    rules = [(a, b, legs[a].duration + problem.trains[b[0]].turnaround) for b, a in links.items()]
    for (i, k), leg in legs.items():
        if k and not leg.begun:
            rules.append(((i, k - 1), (i, k), legs[i, k - 1].duration + leg.stop))
    choices = [*_section_choices(problem, legs), *_loop_choices(problem, legs, links)]
    choices += [*_hold_choices(legs), *_entry_choices(problem, legs)]
    rules += [ways[0] for ways in choices if len(ways) == 1]

    def search(times, rules):
        times = _earliest(problem, legs, times, rules)
        if times is None:
            return
        arrivals = tuple(times[key] + legs[key].duration for key in last)
        for train, journey, arrival in zip(problem.trains, problem.journeys, arrivals, strict=True):
            most = problem.longest_wait(train)
            if most is not None and arrival - journey.arrival > most:
                return
        if not is_new(arrivals):
            return
        if raised := _out_of_closures(problem, legs, times):
            yield from search(times | raised, rules)
        elif broken := [ways for ways in choices if _none_holds(ways, times)]:
            # Any conflict would do. The one whose ways out delay the most ends the search soonest.
            def delay(way):
                return times[way[0]] + way[2] - times[way[1]]

            for way in sorted(max(broken, key=lambda ways: min(map(delay, ways))), key=delay):
                yield from search(times, [*rules, way])
        else:
            yield arrivals

    return search({OUTSET: 0} | {(i, k): problem.journeys[i].earliest[k] for i, k in legs}, rules)


def conflicts(problem, leaves):
    """Whether these departures, by train and leg, clash in a section, in a loop, with a closure."""
    legs = _legs(problem)
    times = {OUTSET: 0} | {(i, k): leaves[i][k] for i, k in legs}
    return (
        any(_none_holds(ways, times) for ways in _section_choices(problem, legs)),
        any(_none_holds(ways, times) for ways in _loop_choices(problem, legs, _links(problem))),
        bool(_out_of_closures(problem, legs, times)),
    )


def _legs(problem):
    return {(i, k): leg for i, j in enumerate(problem.journeys) for k, leg in enumerate(j.legs)}


def _last_leg(problem, train):
    return train, len(problem.journeys[train].legs) - 1


def _links(problem):
    """For each first leg that waits for a set, the leg that brings it."""
    return {
        (i, 0): _last_leg(problem, problem.index[train.after])
        for i, train in enumerate(problem.trains)
        if train.after and not problem.journeys[i].legs[0].begun
    }


def _none_holds(rules, times):
    return all(times[a] + least > times[b] for a, b, least in rules)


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


def _occupation(problem, leg):
    """By segment, from when until when a leg needs it, as if it stopped wherever it might."""
    ends = leg.duration + leg.braking
    if leg.overhang is not None:
        ends += leg.overhang + (problem.clearance == 0)
    return zip([-leg.starting, *leg.clears[:-1]], [*leg.clears[:-1], ends], strict=True)


def _out_of_closures(problem, legs, times):
    return {
        key: _on_step(problem, closure.end - enters)
        for closure in problem.closures
        for key, leg in legs.items()
        for segment, (enters, leaves) in zip(
            leg.route.segments, _occupation(problem, leg), strict=True
        )
        if segment in closure.segments(problem.line)
        and not leg.begun
        and times[key] + enters < closure.end
        and closure.start < times[key] + leaves
    }


def _gap(problem, first, second):
    gaps, enters = [], -second.approach - second.starting
    leaves = [until for _, until in _occupation(problem, first)]
    if first.route != second.route:
        return leaves[-1] + problem.clearance + problem.crossing_margin - enters
    for point, ahead, behind in zip(first.route.points[1:], leaves, second.clears, strict=True):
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


def _hold_choices(legs):
    """A train passes a loop or stops there. One that is too long for it cannot be held."""
    for (i, k), leg in legs.items():
        if k and not leg.begun and not legs[i, k - 1].ended:
            before = legs[i, k - 1]
            least = before.duration + leg.stop
            passes = (i, k), (i, k - 1), -least
            if leg.too_long:
                yield [passes]
            elif losses := before.braking + leg.starting:
                yield [passes, ((i, k - 1), (i, k), least + losses + 1)]


def _entry_choices(problem, legs):
    """For each two legs into a loop from its two sides, either is first, unless it has come."""

    def before(a, b, gap):
        if legs[a].arrived is not None:
            return OUTSET, b, legs[a].arrived + gap - legs[b].duration
        return a, b, legs[a].duration + legs[a].braking + gap - legs[b].duration

    for a, b in combinations(legs, 2):
        (left, loop), (right, other) = legs[a].route, legs[b].route
        gap = problem.line.entry_gap(loop) if loop == other and left != right else 0
        orders = [(x, y) for x, y in ((a, b), (b, a)) if gap and not legs[y].has_come]
        if orders:
            yield [before(x, y, gap) for x, y in orders]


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
            takes = (OUTSET, problem.now) if legs[came].has_come else (came, legs[came].duration)
        if not leg.begun:
            stays[leg.route.origin].append((*takes, (i, k), margin))
        if not (leg.ended or (i, k + 1) in legs or (i, k) in kept.values()):
            stay = (i, k), leg.duration, (i, k), leg.duration + margin
            stays[leg.route.destination].append(stay)
    for point, there in stays.items():
        for too_many in combinations(there, min(line.tracks[point], len(there)) + 1):
            yield [(x[2], y[0], x[3] - y[1]) for x, y in permutations(too_many, 2)]


def value(objective, trains, arrivals):
    costs = []
    for train, arrival in zip(trains, arrivals, strict=True):
        late = 0 if train.due is None else max(0, arrival - train.due)
        cost = late if "tardiness" in objective else late > 0 if "late" in objective else arrival
        costs.append(cost * train.weight if objective.startswith("weighted") else int(cost))
    return max(costs) if objective in ("makespan", "max_tardiness") else sum(costs)
