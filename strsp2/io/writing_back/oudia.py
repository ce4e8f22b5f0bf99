"""Changing a file of OuDia or OuDiaSecond, line by line."""

import re
from collections.abc import Iterator, Sequence
from statistics import mean

from strsp2.io.editors.oudia import Item, parse, read_item
from strsp2.io.editors.runs import Stop
from strsp2.io.listing import Listing
from strsp2.io.writing_back.stops import Days

_STOPS, _PASSES = "1", "2"
# What is a train's own, and so is not copied to a new one.
_OWN = re.compile(
    r"\s*(Houkou|Ressyabangou|Ressyamei|Gousuu|EkiJikoku|Bikou|Operation.*|RessyaTrack)="
)
_TIMED_OPERATION = re.compile(r"\s*Operation\d.*[/$]\d{3}")


class OuDiaDocument:
    """A `Document`. Each of its timetables has trains of its own, so a change holds on one day."""

    def __init__(self, text: str, listing: Listing, encoding: str) -> None:
        self.notices: list[str] = []
        self._listing, self._code = listing, "cp932" if encoding == "cp932" else "ascii"
        self._old = ["", *re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text)]  # From line 1.
        self._lines, self._inserted = list(self._old), dict[int, str]()
        self._end = self._old[1][len(self._old[1].rstrip("\r\n")) :]
        route = parse("", text).all("Rosen")[0]
        self._stations = route.all("Eki")
        self._trains = {
            train.lines["EkiJikoku"]: (train, way, dia)
            for dia in route.all("Dia")
            for way in ("Kudari", "Nobori")
            for train in dia.all(way, "Ressya")
            if "EkiJikoku" in train.lines
        }

    def stops(self, train: int) -> list[Stop]:
        return [item.stop for item in self._items(train) if item.runs]

    def change(self, train: int, stops: Sequence[Stop], days: Days) -> None:
        block = self._trains[train][0]
        own = slice(block.first, block.last + 1)
        if not stops:
            self._lines[own] = [""] * len(self._old[own])
            return
        new = {stop.row: stop._replace(station="") for stop in stops}
        times = block.values["EkiJikoku"].split(",")
        for row, (old, runs, track) in enumerate(self._items(train)):
            if runs and new.get(row) != old:
                times[row] = _item(new[row], track) if row in new else ""
        self._lines[train] = self._old[train].replace(block.values["EkiJikoku"], ",".join(times))
        if any(map(_TIMED_OPERATION.match, self._old[own])):
            self.notices.append("The times of shunts and depot runs were not moved.")

    def add(self, like: int, name: str, stops: Sequence[Stop], days: Days) -> None:
        block, their_way, _ = self._trains[like]
        places = dict(self._places(stops))
        way = "Kudari" if list(places) == sorted(places) else "Nobori"
        if way == "Nobori" and list(places) != sorted(places, reverse=True):
            self.notices.append(
                f'"{name}" was not added after all: it turns among the file\'s rows.'
            )
            return
        theirs = [item.track for item in self._items(like)]
        items = {}
        for place, stop in places.items():
            row = place if way == "Kudari" else len(self._stations) - 1 - place
            main = self._stations[place].text("DownMain" if way == "Kudari" else "UpMain")
            track = "".join(theirs[row : row + 1]) if way == their_way else ""
            items[row] = _item(stop, track or (main if any(theirs) else ""))
        # OuDia marks the rows of a branch that a train does not take, and OuDiaSecond leaves them.
        around = "" if "OuDiaSecond" in self._old[1] else "3"
        times = [items.get(row, around * (row > min(items))) for row in range(max(items) + 1)]
        # OuDia escapes byte by byte, so also a letter whose last byte is that of a backslash.
        name = "".join(c + "\\" * c.encode(self._code, "ignore").endswith(b"\\") for c in name)
        copied = [line for line in self._old[block.first + 1 : block.last] if not _OWN.match(line)]
        lines = ["Ressya.", f"Houkou={way}", *(line.rstrip("\r\n") for line in copied)]
        lines += [f"Ressyabangou={name}", f"EkiJikoku={','.join(times)}", "."]
        self._insert("".join(line + self._end for line in lines), way, stops[0].times[0], days)

    def text(self) -> str:
        return "".join(line + self._inserted.get(at, "") for at, line in enumerate(self._lines))

    def _items(self, train: int) -> list[Item]:
        block = self._trains[train][0]
        texts = enumerate(block.text("EkiJikoku").split(","))
        return [read_item("", block, row, "", text) for row, text in texts]

    def _places(self, stops: Sequence[Stop]) -> Iterator[tuple[int, Stop]]:
        """Among the file's stations. A junction has several, and a train may come to one of them
        and leave from another."""
        rows = [self._listing.rows[stop.station] for stop in stops]
        way = mean(rows[-1]) - mean(rows[0])

        def nearest(at: int, side: int) -> int:
            """Of two that are as near to the stop before or after, the one on the train's way."""
            side = side if 0 <= at + side < len(rows) else -side
            return min((abs(p - q), p * way * side, p) for p in rows[at] for q in rows[at + side])[
                2
            ]

        for at, stop in enumerate(stops):
            comes, goes = nearest(at, -1), nearest(at, 1)
            if comes != goes:
                yield comes, stop._replace(arrival=next(iter(stop.times), None), departure=None)
            yield goes, stop if comes == goes else stop._replace(arrival=None)

    def _insert(self, text: str, way: str, start: int, days: Days) -> None:
        """In the order of the day, by which a train after midnight is told from one before dawn."""
        listed = [t for t in self._listing.trains if not days or set(t.days).intersection(days)]
        own = [(self._trains[t.entries[0].train], t.calls[0].leaves) for t in listed]
        for dia in {dia.first: dia for (_, _, dia), _ in own}.values():
            earlier = [b.last for (b, w, d), time in own if d is dia and w == way and time <= start]
            at = max([*earlier, *(side.first for side in dia.all(way))], default=None)
            whole = text if at else f"{way}.{self._end}{text}.{self._end}"
            self._inserted[at or dia.last - 1] = self._inserted.get(at or dia.last - 1, "") + whole


def _item(stop: Stop, track: str) -> str:
    arrival, departure = (
        "" if t is None else f"{t // 3600 % 24}{t // 60 % 60:02}{f'{t % 60:02}' * bool(t % 60)}"
        for t in (stop.arrival, stop.departure)
    )
    times = f";{arrival and f'{arrival}/'}{departure}" if stop.times else ""
    return (_STOPS if stop.for_passengers else _PASSES) + times + (track and f"${track}")
