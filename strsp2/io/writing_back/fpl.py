"""Changing a file of jTrainGraph or FPLedit."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from strsp2.base.limits import DAY
from strsp2.base.times import format_time
from strsp2.io.editors.fpl import read_stops, read_time
from strsp2.io.editors.runs import Stop
from strsp2.io.listing import WEEKDAYS, Listing
from strsp2.io.writing_back.stops import NEW, Days, is_changed
from strsp2.io.writing_back.xml_text import Node

_TRAINS = "ti", "ta", "tr"
_TRANSITION = '<tra first="{}" next="{}" df="" staId="LAST" />'


class FplDocument:
    """A `Document`. A link (`tl`) names its copies by their places among the trains of their
    direction, and a transition (`tra`) its two trains by their ids."""

    def __init__(self, text: str, listing: Listing) -> None:
        self.notices: list[str] = []
        self._tree, self._listing = Node.parse(text), listing
        root = self._tree.children[0]
        self._stations, self._holder = root.all("stations")[0].all("sta"), root.all("trains")[0]
        self._transitions = next(iter(root.all("transitions")), Node())
        self._trains = self._holder.all(*_TRAINS)
        self._old = deepcopy(self._trains)
        self._ids = {train: train.get("id") for train in self._trains}
        self._links: list[tuple[Node, Node, list[Node]]] = []  # The parent, the link, the copies.
        for parent in (train for train in self._trains if train.all("tl")):
            same_way = {str(at): train for at, train in enumerate(self._holder.all(parent.tag))}
            for place, link in enumerate(parent.all("tl")):
                copies = [same_way[at] for at in link.get("tli").split(";") if at in same_way]
                self._links.append((parent, link, copies))
                self._ids |= {c: f"{parent.get('id')};{place};{n}" for n, c in enumerate(copies)}

    def stops(self, train: int) -> list[Stop]:
        return read_stops(
            "",
            fromstring(str(replace(self._old[train], before=""))),
            [""] * len(self._stations),
            {},
        )

    def change(self, train: int, stops: Sequence[Stop], days: Days) -> None:
        node = self._trains[train]
        self._unlink(node)
        if days and (others := _days(node, "d") - set(days)):
            node = self._split(node, others)
        if not stops:
            self._holder.children.remove(node)
            for transition in self._naming(node):
                self._transitions.children.remove(transition)
            return
        new, rows = {stop.row: stop for stop in stops}, node.all("t")
        for old in self.stops(train):
            _set_times(rows[old.row], new.get(old.row, Stop("", NEW)), old)
        if any(row.all("shMove") for row in rows):
            self.notices.append("The times of shunts were not moved with the trains.")

    def add(self, like: int, name: str, stops: Sequence[Stop], days: Days) -> None:
        node = deepcopy(self._old[like])
        places, theirs = [self._listing.rows[stop.station][0] for stop in stops], node.all("t")
        blank = theirs[0].before, '<t a="" d="" />'
        rows = [Node("t", *blank) for _ in (stops if node.tag == "tr" else self._stations)]
        for at, (stop, place) in enumerate(zip(stops, places, strict=True)):
            row = rows[at if node.tag == "tr" else place]
            if stop.row != NEW:  # Its tracks, but not its shunts.
                row.start = theirs[stop.row].start.rstrip("/> ") + " />"
            if node.tag == "tr":
                row.set("fpl-id", self._stations[place].get("fpl-id"))
            _set_times(row, stop, Stop("", NEW, _read(row, "a"), _read(row, "d")))
        if node.tag != "tr":
            tag = "ti" if places[0] < places[-1] else "ta"
            node.start, node.end = f"<{tag}{node.start[3:]}", node.end.replace(node.tag, tag)
            node.tag = tag
        node.children = [child for child in node.children if child.tag not in ("t", "tl")] + rows
        node.set("name", name)
        if days:
            _set_days(node, "d", days)
        self._renumber(node)
        self._holder.children.append(node)

    def text(self) -> str:
        for parent, link, copies in self._links:
            link.set("tli", ";".join(str(self._holder.all(parent.tag).index(c)) for c in copies))
        return str(self._tree)

    def _renumber(self, train: Node) -> None:
        """As a train of its own, with a new id if it has one."""
        highest = max((int(each) for each in self._ids.values() if each.isdecimal()), default=0)
        self._ids[train] = str(highest + 1) if train.get("id") not in ("", "-1") else ""
        train.set("id", self._ids[train] or train.get("id"))
        train.set("islink", None)

    def _naming(self, train: Node) -> list[Node]:
        own = self._ids[train] or None
        return [t for t in self._transitions.all("tra") if own in (t.get("first"), t.get("next"))]

    def _rename(self, transition: Node, old: str, train: Node) -> None:
        for end in (end for end in ("first", "next") if transition.get(end) == old):
            transition.set(end, self._ids[train])

    def _unlink(self, train: Node) -> None:
        """FPLedit works out a copy's times from its parent's, so neither can change alone."""
        parent = next((p for p, _, copies in self._links if train is p or train in copies), None)
        family = [copy for p, _, copies in self._links if p is parent for copy in copies]
        if parent is None:
            return
        self._state_workings(family)
        for copy in family:
            naming, old = self._naming(copy), self._ids[copy]
            self._renumber(copy)
            for transition in naming:
                self._rename(transition, old, copy)
        parent.children = [child for child in parent.children if child.tag != "tl"]
        self._links = [link for link in self._links if link[0] is not parent]
        self.notices.append(
            f'The linked copies of "{parent.get("name")}" are now trains of their own.'
        )

    def _state_workings(self, copies: list[Node]) -> None:
        """Give a transition to each working that is only implied by their link."""
        stated, there = self._transitions.all("tra"), set(self._holder.children)
        known = {(transition.get("first"), transition.get("next")) for transition in stated}
        for first, then, days in self._listing.workings if stated else ():
            ends = self._trains[first], self._trains[then]
            ids = self._ids[ends[0]], self._ids[ends[1]]
            if ids not in known and there.issuperset(ends) and set(ends).intersection(copies):
                new = Node("tra", stated[0].before, _TRANSITION.format(*ids))
                _set_days(new, "df", days or WEEKDAYS)
                self._transitions.children.append(new)

    def _split(self, train: Node, others: set[str]) -> Node:
        """The train stays as it is on the `others` of its days. Returns its twin for the rest."""
        twin, days = deepcopy(train), _days(train, "d") - others
        self._renumber(twin)
        self._holder.children.insert(self._holder.children.index(train) + 1, twin)
        for transition in self._naming(train):
            copy, holds = deepcopy(transition), _days(transition, "df")
            self._rename(copy, self._ids[train], twin)
            _set_days(copy, "df", holds & days)
            _set_days(transition, "df", holds - days)
            at = self._transitions.children.index(transition)
            both = [each for each in (transition, copy) if _days(each, "df")]
            self._transitions.children[at : at + 1] = both
        _set_days(train, "d", others)
        _set_days(twin, "d", days)
        self.notices.append("A train that runs on other days too stays as it was on those.")
        return twin


def _read(row: Node, key: str) -> int | None:
    return read_time("", "", "", row.get(key))


def _set_times(row: Node, new: Stop, old: Stop) -> None:
    """FPLedit takes 00:00 for no time, so midnight is 24:00."""
    for key, was, time in (("a", old.arrival, new.arrival), ("d", old.departure, new.departure)):
        if is_changed(was, time):
            row.set(key, "" if time is None else format_time(time % DAY) if time % DAY else "24:00")


def _days(node: Node, key: str) -> set[str]:
    digits = node.get(key) or "1111111"
    return {day for day, digit in zip(WEEKDAYS, digits, strict=False) if digit == "1"}


def _set_days(node: Node, key: str, days: Days) -> None:
    node.set(key, "".join("1" if day in days else "0" for day in WEEKDAYS))
