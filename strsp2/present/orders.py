"""The controller's orders as a table, and as a page to print."""

from collections.abc import Iterator

import pandas as pd

from strsp2.planning.explaining.orders import orders
from strsp2.present.paper import document, element, table
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable

NO_ORDERS = "There are no orders: every train runs as planned."


def orders_frame(timetable: Timetable) -> pd.DataFrame:
    at = timetable.problem.time_text
    rows = [[at(order.time), order.station, order.text] for order in orders(timetable)]
    return pd.DataFrame(rows, columns=["Time", "Station", "Order"])


def orders_heading(problem: Problem) -> str:
    return f"Orders as of {problem.time_text(problem.now or 0)}"


def printed_orders(timetable: Timetable) -> Iterator[str]:
    frame = orders_frame(timetable)
    yield element("h2", orders_heading(timetable.problem))
    yield element("p", NO_ORDERS) if frame.empty else table(frame)


def orders_page(timetable: Timetable, title: str) -> bytes:
    body = [element("h1", title), *printed_orders(timetable)]
    return document(orders_heading(timetable.problem), body)
