"""One unsound change for each rule and bound of the line engine, in docs/algorithms.md."""

from tests.mutants.mutant import Mutant


def on(day):
    return (f"tests/solvers/line/test_proofs.py::test_the_sweep_is_sound[{day}]",)


def by_hand(test):
    return (f"tests/solvers/line/test_rare_rules.py::test_{test}",)


BRANCHING, DOMINANCE, ACTIVE = "search/branching.py", "search/dominance.py", "search/active.py"
CHOICES = "conflict.members * (conflict.members - 1 if in_pairs else 1)"
IS_FREE = "(starts == SIDING) & ~takes_over & ~hands_over"

MUTANTS = [
    Mutant(
        "section-one-never-first",
        "search/expansion.py",
        CHOICES,
        CHOICES + " - (not at_loop)",
        on("working-0-weighted_tardiness"),
    ),
    Mutant(
        "loop-one-never-last",
        "search/expansion.py",
        CHOICES,
        CHOICES + " - at_loop",
        on("crowded-10-total_completion"),
    ),
    Mutant(
        "loop-held-longer",
        BRANCHING,
        "times[other.goes] + wait)",
        "times[other.goes] + wait + 1)",
        on("convoys-3-total_completion"),
    ),
    Mutant(
        "loop-ordered-longer",
        BRANCHING,
        "conflict.loop, stay, leaver)",
        "conflict.loop, stay, leaver) + 1",
        on("under_way-3-weighted_tardiness"),
    ),
    Mutant(
        "deadlock-by-closure",
        BRANCHING,
        "cause = _NO_CAUSE  #",
        "pass  #",
        by_hand("not_if_it_comes_of_a_closure"),
    ),
    Mutant(
        "deadlock-by-rounding",
        BRANCHING,
        "times[cause] + given.network.step",
        "times[cause] + 1",
        by_hand("nor_if_it_comes_of_rounding"),
    ),
    Mutant(
        "deadline-sooner",
        BRANCHING,
        "column.latest < time",
        "column.latest <= time",
        on("duties-2-weighted_tardiness"),
    ),
    Mutant(
        "senior-lighter",
        BRANCHING,
        "terms[senior].weight >= terms[junior].weight",
        "True",
        on("convoys-7-weighted_tardiness"),
    ),
    Mutant(
        "senior-due-later",
        BRANCHING,
        "terms[senior].limit <= terms[junior].limit",
        "True",
        on("convoys-3-weighted_tardiness"),
    ),
    Mutant(
        "senior-may-wait-longer",
        BRANCHING,
        "terms[senior].latest <= terms[junior].latest",
        "True",
        on("convoys-15-total_completion"),
    ),
    Mutant(
        "senior-later-on-the-way",
        BRANCHING,
        "legs[leg].earliest > legs[leg - senior + junior].earliest",
        "False",
        on("waiting-23-total_tardiness"),
    ),
    Mutant(
        "junior-still-on-time",
        BRANCHING,
        "junior_time > terms[junior].limit or",
        "True or",
        on("convoys-1-weighted_late_trains"),
    ),
    Mutant(
        "alike-at-any-speed",
        "reduction.py",
        "r.stop, r.clears, claim(r),",
        "r.stop,",
        on("crowded-2-total_completion"),
    ),
    Mutant(
        "alike-with-turnarounds",
        "reduction.py",
        IS_FREE,
        "starts == SIDING",
        on("convoys-72-total_completion"),
    ),
    Mutant(
        "alike-on-the-line",
        "reduction.py",
        IS_FREE,
        "~takes_over & ~hands_over",
        on("under_way-322-total_completion"),
    ),
    Mutant(
        "dropped-on-time",
        BRANCHING,
        "column.drop_after < time",
        "column.drop_after <= time",
        on("convoys-2-weighted_late_trains"),
    ),
    Mutant(
        "dropped-with-a-deadline",
        "task.py",
        "np.where(self.deadline < NEVER, never, by_cost)",
        "by_cost",
        on("duties-0-weighted_late_trains"),
    ),
    Mutant(
        "dropped-on-a-track",
        "task.py",
        "drop_after[~can_stay_away] = NEVER",
        "pass",
        on("under_way-3-weighted_late_trains"),
    ),
    Mutant(
        "dropped-with-its-set",
        "task.py",
        "self._over_set(np.maximum, self._nothing_to_lose[train] - to_arrival)",
        "self._nothing_to_lose[train] - to_arrival",
        on("working-3-weighted_late_trains"),
    ),
    Mutant(
        "dominator-later",
        DOMINANCE,
        "(times[at] > other_times[at]) &",
        "(times[at] > other_times[at] + 300) &",
        on("under_way-3-makespan"),
    ),
    Mutant(
        "dominator-dearer",
        DOMINANCE,
        "return excess <= 0",
        "return True",
        on("convoys-3-late_trains"),
    ),
    Mutant(
        "dominator-worse-at-worst",
        DOMINANCE,
        "return label.cost <= other.cost",
        "return True",
        on("duties-10-max_tardiness"),
    ),
    Mutant(
        "dominator-gives-up-for-nothing",
        DOMINANCE,
        "excess += train.weight - theirs",
        "excess += more",
        on("convoys-3-weighted_late_trains"),
    ),
    Mutant(
        "dominator-gives-up-any-train",
        DOMINANCE,
        "if not train.optional:",
        "if False:",
        on("working-1075-late_trains"),
    ),
    Mutant(
        "dominator-keeps-its-bound",
        DOMINANCE,
        "own.bound = min(own.bound, label.bound)",
        "pass",
        by_hand("a_label_takes_over_the_lower_bound_of_one_that_it_dominates"),
    ),
    Mutant(
        "dominance-proves-with-few-tracks",
        "search/sweep.py",
        '0 if state["look_back"] else min',
        "min",
        on("six-742-total_completion"),
    ),
    Mutant(
        "dominance-forgets-what-is-remembered",
        ACTIVE,
        "fades = active.since[leg.section]",
        "fades = given.state[0].now >> MOMENT_BITS",
        on("convoys-117-total_completion"),
    ),
    Mutant(
        "cost-final-on-the-platform",
        ACTIVE,
        "is_last and keeps_track",
        "False",
        on("working-23-total_completion"),
    ),
    Mutant(
        "depth-first-proves-unfinished",
        "search/sweep.py",
        'state["best"] if done else 0',
        'state["best"]',
        on("crowded-0-total_completion"),
    ),
    Mutant(
        "rest-of-day-counts-a-train-twice",
        ACTIVE,
        "max(train.rank + 1, finished)",
        "max(train.rank, finished)",
        on("working-0-weighted_tardiness"),
    ),
    Mutant(
        "rest-of-day-has-finished-trains",
        ACTIVE,
        "active.retiring[: state.retiring]:\n        finished",
        "active.retiring[:0]:\n        finished",
        on("working-0-total_completion"),
    ),
    Mutant(
        "rest-of-day-too-few-trains",
        "proofs.py",
        "raise_bound(outcome.bound, rank)",
        "raise_bound(outcome.bound, rank + 1)",
        on("crowded-0-total_completion"),
    ),
    Mutant(
        "crossing-twice",
        "search/crossings.py",
        "    return most\n",
        "    return 2 * most\n",
        on("crowded-0-total_completion"),
    ),
    Mutant(
        "crossing-in-two-pairs",
        "search/crossings.py",
        "= value - other.value, at",
        "= value, at",
        on("crowded-75-total_completion"),
    ),
    Mutant(
        "crossing-on-double-track",
        "search/crossings.py",
        "NEVER if network.sections[leg.section].double else ",
        "",
        on("crowded-1-weighted_tardiness"),
    ),
    Mutant(
        "cut-unreported",
        "search/steps.py",
        "cut(state, labels[child].bound)",
        "pass",
        on("working-0-weighted_tardiness"),
    ),
    Mutant(
        "approach-unseen",
        ACTIVE,
        "leg.until + section.lead + 1",
        "leg.until + 1",
        on("working-45-weighted_tardiness"),
    ),
    Mutant(
        "under-way-overtaken",
        ACTIVE,
        "if section.under_way:",
        "if False:",
        on("under_way-99-total_completion"),
    ),
    Mutant(
        "step-rounds-too-far",
        "network.py",
        "time + -time % step",
        "time + step - time % step",
        on("working-0-weighted_tardiness"),
    ),
]
