"""The figures in the three jobs that docs/dashboard.md walks through."""

from strsp2 import solve
from strsp2.io.samples import samples
from strsp2.planning.comparison import figure
from strsp2.planning.sites import sites
from strsp2.present.differences import who_gained_and_lost
from strsp2.railway import train_changes

BRASOV = samples()["brasov"].read()
LATE = train_changes.delayed(BRASOV, "R 11235", 25 * 60)


def test_a_train_is_25_minutes_late():
    before, after = solve(BRASOV).timetable, solve(LATE).timetable
    assert who_gained_and_lost(before, after) == "R 11235 loses 50 min, R 11237 loses 1 min."
    assert solve(LATE, "max_tardiness").value == 22 * 60


def test_one_more_freight_train_moves_no_passenger_train():
    before = solve(samples()["loops"].read()).timetable
    pinned = train_changes.pinned(
        before, [t.name for t in before.problem.trains if t.type != "freight"]
    )
    more = train_changes.added(
        pinned, "Extra", pinned.line.route(1), 6 * 3600 + 25 * 60, type="freight"
    )
    assert who_gained_and_lost(before, solve(more).timetable) == (
        "Extra leaves at 06:50, and waits 30 min in all. Freight 6 loses 14 min."
    )


def test_where_to_build_a_loop():
    best = min((figure(solve(site.problem)), site.name) for site in sites(LATE))
    assert (figure(solve(LATE)), best) == (26 * 60, (10 * 60, "Tohanu Vechi h."))
