"""The controller's orders as a table, and as a numbered sheet for the screen and for paper."""

from collections.abc import Iterator, Sequence
from html import escape

import pandas as pd

from strsp2.base.fields import listed
from strsp2.base.times import format_duration
from strsp2.io.files.grid import Sheet
from strsp2.planning.explaining.order_book import NumberedOrder, OrderSheet
from strsp2.planning.explaining.orders import closed_track, orders
from strsp2.present.paper import document, element
from strsp2.railway.changes.replanning import Approach, approaches_to_closures, printed_plan
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable

NO_ORDERS = "There are no orders: no train is held, and all keep their turns."
ORDERS_STYLE = """<style>
.orders { border-collapse: collapse; width: 100%; font-size: 14px; }
.orders th, .orders td { text-align: left; vertical-align: top; padding: 4px 12px 4px 6px;
                         border-bottom: 1px solid #8886; }
.orders td:not(:last-child) { white-space: nowrap; width: 1%; }
.orders td:last-child { overflow-wrap: anywhere; }
.orders .urgent { font-weight: bold; outline: 3px solid; outline-offset: -3px; }
.orders .urgent td { padding-top: 8px; padding-bottom: 8px; }
@media screen { .orders .urgent { outline-color: #e5484d; } }
@media screen and (max-width: 640px) {
  .orders tr { display: block; padding: 6px 8px; border-bottom: 1px solid #8886; }
  .orders tr td, .orders tr th { display: inline; border: 0; padding: 0 8px 0 0; }
  .orders tr td:last-child { display: block; padding: 0; }
}
</style>"""
_MOST_LATE_NAMED = 6


def orders_frame(timetable: Timetable) -> pd.DataFrame:
    at = timetable.problem.time_text
    rows = [[at(order.time), order.station, order.text] for order in orders(timetable)]
    return pd.DataFrame(rows, columns=["Time", "Station", "Order"])


def orders_heading(problem: Problem) -> str:
    return f"Orders as of {problem.time_text(problem.now or 0)}"


def wording(numbered: NumberedOrder) -> str:
    """Such as "Cancels 4: Hold 1A01 at Mill until 10:15"."""
    cancels = f"Cancels {numbered.cancels}: " if numbered.cancels else ""
    reversal = f" – REVERSAL: {reversal_words(numbered)}" if numbered.reversal else ""
    return f"{cancels}{numbered.order.text}{reversal}"


def reversal_words(numbered: NumberedOrder) -> str:
    return "{} now goes before {}".format(*numbered.reversal)


def approach_warning(approach: Approach, problem: Problem) -> str:
    name, now = approach.run.train.name, problem.now or 0
    where = (
        f"is {format_duration(approach.reaches - now)} short of"
        if approach.is_short_of_it
        else "may be on"
    )
    return (
        f"{name} is under way and {where} {closed_track(approach.closure, problem)}, which is "
        f"closed until {problem.time_text(approach.closure.end)}. The times here let it run on."
    )


def late_running(timetable: Timetable) -> str:
    """The trains that will arrive after their planned time, in a sentence; "" if there are none."""
    problem = timetable.problem
    times = zip(problem.trains, timetable.arrivals, printed_plan(problem).arrivals, strict=True)
    late = [(at - planned, t.name) for t, at, planned in times if at >= (problem.now or 0)]
    late.sort(key=lambda each: -each[0])
    told = [f"{name} ({format_duration(seconds)})" for seconds, name in late if seconds > 0]
    return f"Expected to arrive late: {listed(told, _MOST_LATE_NAMED)}." if told else ""


def sheet_html(sheet: OrderSheet, problem: Problem, new_title: str) -> str:
    """An order to stop a train comes first, however old it is."""
    stops = [each for each in sheet.in_force if each.order.kind == "stop"]
    groups = (
        ("Still in force", stops),
        (new_title, sheet.new),
        (
            "Still in force" if sheet.new else "In force",
            [e for e in sheet.in_force if e not in stops],
        ),
    )
    rows = (row for title, group in groups if group for row in _rows(title, group, problem))
    return f'<table class="orders">{"".join(rows)}</table>'


def _rows(title: str, group: Sequence[NumberedOrder], problem: Problem) -> Iterator[str]:
    yield f'<tr><th colspan="4">{escape(title)}</th></tr>'
    for each in group:
        cells = f"{each.number}.", problem.time_text(each.order.time), each.order.station
        style = ' class="urgent"' if each.reversal or each.order.kind == "stop" else ""
        yield f"<tr{style}>{''.join(element('td', cell) for cell in (*cells, wording(each)))}</tr>"


def orders_table(sheet: OrderSheet, problem: Problem) -> Sheet:
    at = problem.time_text
    listing = sorted((*sheet.new, *sheet.in_force), key=lambda each: each.order.kind != "stop")
    rows: Sheet = [
        [e.number, at(e.as_of), at(e.order.time), e.order.station, wording(e)] for e in listing
    ]
    return [["Number", "Issued", "Time", "Station", "Order"], *rows]


def orders_page(sheet: OrderSheet, timetable: Timetable, title: str) -> bytes:
    problem = timetable.problem
    unheld = (each for each in approaches_to_closures(timetable) if not each.is_held)
    body = [
        element("h1", title),
        element("h2", orders_heading(problem)),
        *(element("h2", approach_warning(approach, problem)) for approach in unheld),
        sheet_html(sheet, problem, "New"),
        element("p", late_running(timetable)),
    ]
    return document(orders_heading(problem), body, ORDERS_STYLE, landscape=False)
