"""Orders once they are issued: each has a number, and stands until another cancels it by that."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from strsp2.planning.explaining.orders import Movement, Order
from strsp2.railway.timetable import Timetable


@dataclass(frozen=True)
class NumberedOrder:
    """`as_of` is the time now at which it is issued.

    A `reversal` names two trains, in their new order, that earlier orders had the other way round.
    """

    number: int
    as_of: int
    order: Order
    cancels: int | None = None
    reversal: tuple[str, ...] = ()
    kind_of_day: str = ""


class OrderSheet(NamedTuple):
    """The `new` orders have yet to be issued. Those `in_force` have been, and still hold."""

    new: list[NumberedOrder]
    in_force: list[NumberedOrder]


def order_sheet(
    timetable: Timetable, needed: Sequence[Order], issued: Sequence[NumberedOrder], number: int = 1
) -> OrderSheet:
    """What it takes to get from the `issued` orders to the `needed` ones, numbered from `number`.

    An issued order that is not carried out yet either stays in force or is cancelled.
    """
    now, to_issue = timetable.problem.now or 0, {_gist(order): order for order in needed}
    cancelled = {each.cancels for each in issued}
    in_force, void = [], []
    for each in (each for each in issued if each.number not in cancelled):
        if order := to_issue.pop(_gist(each.order), None):
            in_force.append(replace(each, order=replace(order, text=each.order.text)))
        elif each.order.is_carried_out(timetable):
            continue
        elif _is_kept_anyway(each.order, timetable):
            in_force.append(
                replace(each, order=replace(each.order, time=max(each.order.time, now)))
            )
        else:
            void.append(each)
    named = {train for each in (*in_force, *void) for train in each.order.trains}
    changes = [
        (order, old, _reversal(order, old) if named.intersection(order.trains) else ())
        for order, old in _replacements(list(to_issue.values()), void, timetable)
    ]
    changes.sort(key=lambda change: (change[0].kind != "stop", not change[2], change[0].time))
    new = [
        NumberedOrder(at, now, order, old.number if old else None, reversal)
        for at, (order, old, reversal) in zip(count(number), changes)
    ]
    return OrderSheet(new, sorted(in_force, key=lambda e: (e.order.kind != "stop", e.order.time)))


def _gist(order: Order) -> object:
    """What two orders share if they say the same, wherever and whenever they are given."""
    return order.awaits if order.kind == "hold" else order.text


def _is_kept_anyway(order: Order, timetable: Timetable) -> bool:
    """A hold is no longer needed once the train could leave no sooner, but it is still true."""
    if order.kind == "hold":
        return all(movement.time_in(timetable) == movement.time for movement in order.awaits)
    return order.kind == "withdrawal"


def _replacements(
    new: list[Order], void: Sequence[NumberedOrder], timetable: Timetable
) -> Iterator[tuple[Order, NumberedOrder | None]]:
    """Each void order is cancelled by a new one on the same matter, or else by a withdrawal."""
    for old in void:
        order = next((each for each in new if _matter(each) == _matter(old.order)), None)
        if order:
            new.remove(order)
        yield order or _withdrawal(old.order, timetable), old
    yield from ((order, None) for order in new)


def _matter(order: Order) -> object:
    return order.kind, order.trains, order.station if order.kind in ("hold", "closure") else ""


def _withdrawal(old: Order, timetable: Timetable) -> Order:
    """It goes out at once, to a station that a train has yet to leave or to reach, and stays on
    the sheet until the time moves on."""
    now = timetable.problem.now or 0
    places = [*(Movement(train, old.station, False, 0) for train in old.trains[:1]), *old.awaits]
    to_come = (each.station for each in places if (each.time_in(timetable) or 0) >= now)
    text = f"“{old.text}” no longer holds"
    return Order(now, next(to_come, old.station), old.trains, text, "withdrawal", lapses=now + 1)


def _reversal(order: Order, old: NumberedOrder | None) -> tuple[str, ...]:
    """The two trains in their new order, if this changes which of them goes first anywhere."""
    before, after = set(old.order.sections if old else ()), set(order.sections)
    if after - before:
        return order.trains
    return order.trains[::-1] if before - after else ()
