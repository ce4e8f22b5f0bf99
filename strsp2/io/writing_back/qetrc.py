"""Changing a file of qETRC or pyETRC. The JSON is cut and joined as text, to keep its layout."""

import json
import re
from collections.abc import Iterator, Sequence

from strsp2.base.limits import DAY
from strsp2.io.cells.clocks import parse_clock
from strsp2.io.editors.runs import Stop
from strsp2.io.writing_back.stops import NEW, Days, is_changed

_BETWEEN = re.compile(r"[\s,:]*")
_DECODER = json.JSONDecoder()


class QetrcDocument:
    """A `Document`. A circuit keeps a train that is taken out: qETRC then counts it as virtual."""

    def __init__(self, text: str) -> None:
        self.notices: list[str] = []
        self._text, self._old = text, _items(_member(text, "trains"))
        self._trains = list(self._old)

    def stops(self, train: int) -> list[Stop]:
        calls = _items(_member(self._old[train], "timetable"))
        return [Stop("", row, _read(c, "ddsj"), _read(c, "cfsj")) for row, c in enumerate(calls)]

    def change(self, train: int, stops: Sequence[Stop], days: Days) -> None:
        self._trains[train] = self._with_stops(train, stops) if stops else ""

    def add(self, like: int, name: str, stops: Sequence[Stop], days: Days) -> None:
        train = self._with_stops(like, [stop for stop in stops if stop.times])
        _, *by_direction = json.loads(train).get("checi") or [""]
        own = {"checi": [name, *(each and name for each in by_direction)], "autoItem": True}
        for key, value in (own | {"sfz": stops[0].station, "zdz": stops[-1].station}).items():
            train = _with_member(train, key, self._dumps(value))
        self._trains.append(train)

    def text(self) -> str:
        trains = _with_items(_member(self._text, "trains"), list(filter(None, self._trains)))
        return _with_member(self._text, "trains", trains)

    def _with_stops(self, train: int, stops: Sequence[Stop]) -> str:
        timetable = _member(self._old[train], "timetable")
        old, calls = _items(timetable), []
        for stop in stops:
            new = {"zhanming": stop.station, "ddsj": "", "cfsj": ""}
            call = self._dumps(new) if stop.row == NEW else old[stop.row]
            for key, time in zip(("ddsj", "cfsj"), stop.times[:1] + stop.times[-1:], strict=False):
                if is_changed(_read(call, key), time):
                    clock = f'"{time % DAY // 3600:02}:{time // 60 % 60:02}:{time % 60:02}"'
                    call = _with_member(call, key, clock)
            calls.append(call)
        return _with_member(self._old[train], "timetable", _with_items(timetable, calls))

    def _dumps(self, value: object) -> str:
        return json.dumps(value, ensure_ascii=self._text.isascii())


def _read(call: str, key: str) -> int | None:
    clock = parse_clock(str(json.loads(call).get(key))) if call.startswith("{") else None
    return None if clock is None else int(clock.seconds)


def _spans(text: str) -> Iterator[slice]:
    """Of the values in an array, or of an object's keys and values in turn."""
    end = len(text) - len(text.lstrip()) + 1
    while (gap := _BETWEEN.match(text, end)) and text[gap.end()] not in "]}":
        end = _DECODER.raw_decode(text, gap.end())[1]
        yield slice(gap.end(), end)


def _span_of(text: str, key: str) -> slice | None:
    spans = list(_spans(text))
    return {json.loads(text[k]): v for k, v in zip(spans[::2], spans[1::2], strict=True)}.get(key)


def _member(text: str, key: str) -> str:
    return text[_span_of(text, key) or slice(0)]


def _with_member(text: str, key: str, value: str) -> str:
    span = _span_of(text, key)
    if span is None:
        return f'{{"{key}": {value},{text[1:]}'
    return text[: span.start] + value + text[span.stop :]


def _items(text: str) -> list[str]:
    return [text[span] for span in _spans(text)]


def _with_items(text: str, items: Sequence[str]) -> str:
    """Parted as the array's own are. It has at least one."""
    spans = list(_spans(text))
    comma = text[spans[0].stop : spans[1].start] if spans[1:] else ","
    return text[: spans[0].start] + comma.join(items) + text[spans[-1].stop :]
