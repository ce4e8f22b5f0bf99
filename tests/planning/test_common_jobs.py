"""The figures in the jobs that docs/dashboard.md walks through."""

from strsp2 import DelayedDays, Timetable, solve
from strsp2.io.samples import samples
from strsp2.planning.building.site_delays import rank_on_delays
from strsp2.present.delays import verdict
from strsp2.present.differences import who_gained_and_lost
from strsp2.railway.changes import replanning, train_changes

BRASOV = samples()["brasov"].read()


def test_a_train_is_stuck_at_a_loop():
    plan = solve(BRASOV).timetable
    before = Timetable.of_legs(replanning.from_now(plan, 8 * 3600 + 22 * 60), plan.leaves)
    after = solve(replanning.delayed(before, "R 11235", 25 * 60)).timetable
    assert who_gained_and_lost(before, after) == (
        "R 11235 loses 50 min (47 min after its due time), R 11237 loses 1 min."
    )


def test_one_more_freight_train_moves_no_passenger_train():
    before = solve(samples()["loops"].read()).timetable
    pinned = train_changes.pinned(
        before, [t.name for t in before.problem.trains if t.type != "freight"]
    )
    more = train_changes.added(
        pinned, "Extra", pinned.line.route(1), 6 * 3600 + 25 * 60, type="freight"
    )
    assert who_gained_and_lost(before, solve(more).timetable) == (
        "Extra leaves at 06:50, and waits 30 min in all. Freight 6 loses 14 min "
        "(7 min after its due time)."
    )


def test_where_to_build_a_loop():
    said = verdict(rank_on_delays(solve(BRASOV).timetable, DelayedDays()))
    for words in ("Cristian Hm.", "from 9.6 min to 8.1 min", "told apart from a loop at Râşnov h."):
        assert words in said
