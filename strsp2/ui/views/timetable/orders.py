"""The orders under the graph: what is new, what is in force, and issuing them."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.io.files.delimited import write_csv
from strsp2.planning.explaining.order_book import NumberedOrder, OrderSheet, order_sheet
from strsp2.planning.explaining.orders import orders
from strsp2.present import orders as words
from strsp2.railway.changes import replanning
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.keeping import Kept
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.printing import print_page
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.messages import bullets, literal

_ISSUING, _HOLDING = Feedback("issuing"), Feedback("holding")
_TO_PRINT, _HALF_MINUTE = "orders-to-print", 30
_MOST_UNSCROLLED, _SCROLLED_PIXELS = 20, 600


def issued_today(workspace: Workspace) -> list[NumberedOrder]:
    draft, kind = workspace.draft, workspace.kind_of_day
    return [e for e in draft.issued if e.kind_of_day == kind and e.number > draft.orders_closed]


def sheet_of(shown: OnScreen) -> OrderSheet:
    workspace = shown.workspace
    found = Kept.of(workspace, shown.problem).found
    needed = orders(shown.timetable, found.booked if found else ())
    number = 1 + max((each.number for each in workspace.draft.issued), default=0)
    return order_sheet(shown.timetable, needed, issued_today(workspace), number)


def show_dangers(shown: OnScreen, sheet: OrderSheet | None) -> None:
    """What must be seen before anything else."""
    problem = shown.problem
    for at, approach in enumerate(replanning.approaches_to_closures(shown.timetable)):
        if not approach.is_held:
            name, until = approach.run.train.name, problem.time_text(approach.closure.end)
            held = partial(replanning.held_short, problem, approach)
            with st.container(horizontal=True, vertical_alignment="center"):
                warning = literal(words.approach_warning(approach, problem))
                st.error(f"**A train must be stopped.** {warning}", icon=":material/front_hand:")
                st.button(
                    f"Report it held until {until}",
                    key=f"held-{at}",
                    type="primary",
                    on_click=shown.callback(_HOLDING.view, f"holding {name}", held),
                )
    _HOLDING.show()
    if reversals := [each for each in (sheet.new if sheet else ()) if each.reversal]:
        lines = bullets(f"Order {e.number}: {words.reversal_words(e)}." for e in reversals)
        st.error(
            f"**This reverses orders that were issued.** Issue the new ones first.\n{lines}",
            icon=":material/swap_vert:",
        )


def show_orders(shown: OnScreen, sheet: OrderSheet) -> None:
    timetable, problem = shown.timetable, shown.problem
    listed = [*sheet.new, *sheet.in_force]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(words.orders_heading(problem), anchor=False, width="content")
        if listed:
            _issue_buttons(shown, sheet)
        times = (movement.time for each in sheet.new for movement in each.order.awaits)
        if problem.time_step == 1 and any(time % 60 for time in times):
            in_steps = partial(replace, problem, time_step=_HALF_MINUTE)
            st.button(
                "Give orders in half minutes",
                help="Sets a time step of 30 s, as under **Line**.",
                on_click=shown.callback(_ISSUING.view, "setting a time step", in_steps),
            )
    _ISSUING.show("No order was issued.")
    if listed:
        is_long = len(listed) > _MOST_UNSCROLLED
        with st.container(height=_SCROLLED_PIXELS if is_long else "content", key="orders"):
            st.html(words.ORDERS_STYLE + words.sheet_html(sheet, problem, "New, not issued yet"))
    late = words.late_running(timetable)
    hint = literal(late) or ("" if listed else "If a train is late, click it and delay it.")
    st.caption(hint if listed else f"{words.NO_ORDERS} {hint}")


def _issue_buttons(shown: OnScreen, sheet: OrderSheet) -> None:
    workspace, issued, generation = (
        shown.workspace,
        shown.workspace.draft.issued,
        shown.workspace.generation,
    )
    title = ", ".join(filter(None, (shown.title, workspace.kind_of_day)))
    hint = "New orders are then issued: each keeps its number until another cancels it."

    def issue(to_print: bool) -> None:
        with _ISSUING.attempt():
            if workspace.catch_up() or generation != workspace.generation:
                raise InputError(
                    "The day has changed meanwhile, perhaps in another tab. Discard any file that "
                    "you just got, and look at the orders again."
                )
            draft = workspace.draft
            # A second click can arrive before the page is drawn again.
            if sheet.new and draft.issued == issued:
                kind = workspace.kind_of_day
                new = (replace(each, kind_of_day=kind) for each in sheet.new)
                found = (replace(e, stands=e.stands or e.kind_of_day == kind) for e in draft.found)
                workspace.edit(issued=(*issued, *new), found=tuple(found))
            if to_print:
                st.session_state[_TO_PRINT] = words.orders_page(sheet, shown.timetable, title)

    options: dict[str, Any] = {"on_click": issue, "help": hint}
    kind: Literal["primary", "secondary"] = "primary" if sheet.new else "secondary"
    st.button("Print the orders", icon=":material/print:", type=kind, args=(True,), **options)
    table = write_csv(words.orders_table(sheet, shown.problem))
    name = f"orders-to-number-{max(each.number for each in (*sheet.new, *sheet.in_force))}.csv"
    st.download_button(
        "Orders as CSV", table, name, icon=":material/download:", args=(False,), **options
    )
    if page := st.session_state.pop(_TO_PRINT, None):
        print_page(page)


def show_orders_left(workspace: Workspace, problem: Problem) -> None:
    """Orders outlast the time that they were issued for, until the user calls that day over."""
    if problem.now is not None or not (issued := issued_today(workspace)):
        return
    first, last = issued[0], issued[-1]
    which = (
        f"Orders {first.number} to {last.number} were" if issued[1:] else f"Order {last.number} was"
    )

    def close() -> None:
        workspace.replace(replace(workspace.draft, orders_closed=last.number), "ending the day")

    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning(
            f"{which} issued, as of {problem.time_text(last.as_of)}, and this timetable takes no "
            "account of that. Replan from a time to see what still holds and what to cancel."
        )
        st.button("That day is over", on_click=close, help="The next orders start afresh.")
