from types import SimpleNamespace

import pytest

from strsp2.ui import turns
from strsp2.ui.turns import Tab, Ticket, Turns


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
