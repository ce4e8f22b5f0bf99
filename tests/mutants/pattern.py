"""One unsound change for each rule of the search for patterns, in docs/services.md."""

from tests.mutants.mutant import Mutant

_TESTS = "tests/solvers/pattern/test_pattern_search.py::test_"
ALL = (_TESTS + "the_best_pattern_is_that_of_all",)
PHYSICAL = (_TESTS + "with_losses_entry_gaps_and_lengths_it_is_still_the_best_of_all",)
FLEET = (
    "tests/planning/test_fleet_and_raising.py::test_the_fleet_gets_the_shortest_of_all_intervals",
)
FORCED = (_TESTS + "fixed_departures_force_the_longest_holds_and_any_order_of_entry",)
HOURS = (_TESTS + "services_with_hours_get_the_best_of_all_and_a_day_that_works",)
RESTARTS = (_TESTS + "restarts_and_stretches_lose_nothing",)
STRETCHES = (_TESTS + "a_stretch_has_a_pattern_if_the_line_has",)
ORDER = (_TESTS + "the_order_of_the_services_does_not_matter",)
FOLLOWING = (_TESTS + "on_double_track_a_train_must_still_keep_clear_of_the_one_before",)
TRAIL = (_TESTS + "a_trail_that_grows_too_long_proves_nothing",)

MUTANTS = [
    Mutant(
        "fleet-never-crosses",
        "../../planning/patterns/fleet.py",
        "if there.too_long else 0",
        "if True else 0",
        FLEET,
    ),
    Mutant(
        "fleet-skips-intervals",
        "../../planning/patterns/fleet.py",
        "round_trip // (sets - others)",
        "round_trip // max(1, sets - others - 1)",
        FLEET,
    ),
    Mutant(
        "waits-shorter",
        "reduction.py",
        "event) + trip.interval - 1",
        "event) + trip.interval - 2",
        ALL,
    ),
    Mutant(
        "added-stops-shorter",
        "reduction.py",
        "self._least_hold(trip, event) + trip.interval - 1",
        "max(self._least_hold(trip, event), trip.interval - 1)",
        FORCED,
    ),
    Mutant(
        "least-hold-longer",
        "reduction.py",
        "(trip.leg(event).least_hold)",
        "(2 * trip.leg(event).least_hold)",
        PHYSICAL,
    ),
    Mutant(
        "long-train-is-held", "reduction.py", "and trip.leg(event).too_long", "and False", PHYSICAL
    ),
    Mutant(
        "no-long-train-is-held",
        "reduction.py",
        "and trip.leg(event).too_long",
        "and trip.service.length_m",
        PHYSICAL,
    ),
    Mutant(
        "entry-gap-never-negative",
        "reduction.py",
        "map(self._steps, gaps)",
        "(max(0, self._steps(gap)) for gap in gaps)",
        FORCED,
    ),
    Mutant(
        "track-kept-for-crossing-margin",
        "reduction.py",
        "self._steps(self.problem.track_margin)",
        "self._steps(self.problem.track_margin + self.problem.crossing_margin)",
        PHYSICAL,
    ),
    Mutant(
        "off-the-line-sooner",
        "reduction.py",
        "most // self.step\n",
        "most // self.step - 1\n",
        HOURS,
    ),
    Mutant("all-in-a-group-meet", "reduction.py", " and one.hours.meets(other.hours)", "", HOURS),
    Mutant(
        "all-in-a-group-share-tracks",
        "reduction.py",
        "together(dict(enumerate(trip.hours for trip in self.trips)))",
        "[range(len(self.trips))]",
        HOURS,
    ),
    Mutant(
        "overrun-never-meets",
        "../../planning/patterns/search.py",
        "min(second, first,",
        "min(first, first,",
        HOURS,
    ),
    Mutant(
        "overrun-always-meets",
        "../../planning/patterns/search.py",
        "first = _search(specification, shorter,",
        "first = _search(specification, meeting,",
        HOURS,
    ),
    Mutant(
        "starts-fewer",
        "reduction.py",
        "math.gcd(period, trip.interval) - 1",
        "max(0, math.gcd(period, trip.interval) - 2)",
        ALL,
    ),
    Mutant(
        "fixed-services-moved",
        "reduction.py",
        "math.lcm(*(trip.interval for trip in self._fixed_trips()))",
        "1",
        ALL,
    ),
    Mutant(
        "window-narrower",
        "reduction.py",
        "period - before - after, period",
        "period - before - after - 1, period",
        ALL,
    ),
    Mutant(
        "window-of-one-interval",
        "reduction.py",
        "math.gcd(one.interval, other.interval)",
        "min(one.interval, other.interval)",
        ALL,
    ),
    Mutant(
        "series-needs-more-room",
        "reduction.py",
        "min(room, default=0)",
        "min(room, default=0) - 1",
        ALL,
    ),
    Mutant(
        "series-ignores-itself",
        "reduction.py",
        "trip.interval - self._steps(self.problem.headway(leg, leg))",
        "0",
        FOLLOWING,
    ),
    Mutant(
        "fewest-sets-too-many",
        "reduction.py",
        "[-int(self.task.matrix[t.end, t.start] // t.interval)",
        "[1 - int((self.task.matrix[t.end, t.start] + t.interval - 1) // t.interval)",
        ALL,
    ),
    Mutant(
        "set-goes-to-a-siding",
        "reduction.py",
        "turns and self.problem.line.has_sidings(leg.route.destination)",
        "turns",
        ALL,
    ),
    Mutant(
        "stretch-turns-every-train",
        "reduction.py",
        "turns = out[0].section in stretch, back[0].section in stretch",
        "turns = True, True",
        STRETCHES,
    ),
    Mutant("spares-fewer", "reduction.py", "range(idle // 2 + 1)", "range(idle // 2)", ALL),
    Mutant(
        "top-cut-too-far",
        "branching.py",
        "matrix[first, second] - above",
        "matrix[first, second] - above - 1",
        ALL,
    ),
    Mutant(
        "bottom-cut-too-far",
        "branching.py",
        "matrix[second, first] - below",
        "matrix[second, first] - below - 1",
        ALL,
    ),
    Mutant("denial-skips-a-step", "branching.py", "-entry.most - 1", "-entry.most - 2", ALL),
    Mutant(
        "allowance-shared-twice",
        "branching.py",
        "allowance // state.flow[i, j]",
        "allowance // (2 * state.flow[i, j])",
        ALL,
    ),
    Mutant(
        "least-waiting-too-high",
        "waiting.py",
        "    return waiting\n",
        "    return waiting + 1\n",
        ALL,
    ),
    Mutant("flow-not-cheapest", "waiting.py", "if reached == NONE:", "if True:", ALL),
    Mutant(
        "station-one-track-short",
        "conflicts.py",
        "if there > station.tracks:",
        "if there >= station.tracks:",
        ALL,
    ),
    Mutant("crowd-pair-left-out", "conflicts.py", "coming.comes] >= 0", "coming.comes] > 0", ALL),
    Mutant("stay-does-not-wrap", "conflicts.py", "shift -= stay.period", "break", ALL),
    Mutant("only-first-train-comes", "conflicts.py", "first + station.period", "first + 1", ALL),
    Mutant(
        "next-pattern-much-better",
        "tree.py",
        "self.task.waiting(state.times) - 1",
        "self.task.waiting(state.times) - 3",
        ORDER,
    ),
    Mutant(
        "full-trail-is-a-proof",
        "tree.py",
        "outcome == EXHAUSTED",
        "outcome in (EXHAUSTED, TRAIL_FULL)",
        TRAIL,
    ),
    Mutant(
        "sharing-with-as-many-skipped",
        "engine.py",
        "sum(self._best.sharing) + 1):",
        "sum(self._best.sharing)):",
        ALL,
    ),
    Mutant(
        "fewer-sets-must-wait-less",
        "engine.py",
        "NO_LIMIT if has_fewer else self._best.waiting - 1",
        "self._best.waiting - 1",
        ALL,
    ),
    Mutant(
        "cut-off-sharing-settled",
        "engine.py",
        "        return self._whole.tree.is_exhausted\n",
        "        return True\n",
        RESTARTS,
    ),
    Mutant(
        "cut-off-stretch-forbids",
        "engine.py",
        "False if self.tree.is_exhausted else None",
        "False",
        RESTARTS,
    ),
]
