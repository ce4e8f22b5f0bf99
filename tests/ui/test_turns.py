from types import SimpleNamespace

import pytest

from strsp2.ui.solving import progress, turns
from strsp2.ui.solving.progress import Snapshot
from strsp2.ui.solving.turns import Redraws, Tab, Ticket, Turns


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def joined(line, tabs):
    tickets = [Ticket(tab) for tab in tabs]
    for ticket in tickets:
        line.join(ticket)
    return tickets


def running(tickets):
    return [ticket for ticket in tickets if ticket.began is not None]


def let_pass(seconds, clock, line, tickets):
    """Solves that never end, and make room when they are told to."""
    for _ in range(seconds * 4):
        clock.now += 0.25
        for ticket in running(tickets):
            if line.is_over(ticket):
                line.leave(ticket)
                line.join(ticket)
        assert len(running(tickets)) <= 3
        assert sum(ticket.used > 1.25 for ticket in running(tickets)) <= 2


def test_a_quick_solve_finds_a_place_beside_long_ones(clock):
    line = Turns()
    long = joined(line, [Tab() for _ in range(10)])
    let_pass(30, clock, line, long)
    assert len(running(long)) == 2
    assert running(joined(line, [Tab()]))


def test_a_tab_with_one_solve_goes_before_the_rest_of_a_tab_with_many(clock):
    line = Turns()
    many = joined(line, [Tab()] * 20)
    one = joined(line, [Tab()])
    let_pass(1, clock, line, many + one)
    assert running(one)


def test_long_solves_all_get_on_and_their_turns_grow(clock):
    line = Turns()
    tickets = joined(line, [Tab() for _ in range(5)])
    let_pass(600, clock, line, tickets)
    used = [ticket.used for ticket in tickets]
    assert max(used) < 4 * min(used)
    assert max(ticket.turn for ticket in tickets) > 2 * turns.LEAST_TURN


def test_a_solve_with_nobody_waiting_is_never_interrupted(clock):
    line = Turns()
    tickets = joined(line, [Tab()] * 2)
    let_pass(100, clock, line, tickets)
    assert [ticket.turn for ticket in tickets] == [100, 100]


NOTHING, FIRST, BETTER = (Snapshot([], [each], 1, [each]) for each in (None, object(), object()))


@pytest.fixture
def draws(clock, monkeypatch):
    """Whether a tab draws again at this time. It was drawn at 0, which took 1 s."""
    monkeypatch.setattr(progress, "_redraws", Redraws())

    def at(time, tab, now, shown):
        clock.now = time
        return progress._is_time_to_draw(tab, now, shown, [0, 1.5, time], 0.5)

    return at


def test_a_page_rests_between_results_but_shows_the_last_at_once(draws):
    assert not draws(2, "a", BETTER, FIRST)
    assert not draws(4, "a", FIRST, FIRST)
    assert draws(4, "a", BETTER, FIRST)
    assert draws(4.5, "a", BETTER._replace(running=0), FIRST)


def test_ten_tabs_with_news_draw_one_at_a_time(draws):
    assert [draws(5, tab, FIRST, NOTHING) for tab in range(10)] == [True] + [False] * 9
    assert not draws(6, 0, BETTER, FIRST)
    assert draws(6, 1, FIRST, NOTHING)
    assert draws(9, 0, BETTER, FIRST)
