"""The columns that each table can have, and the headers that people give them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from strsp2.base import limits
from strsp2.io.files.number_formats import UNITS

# Unicode counts these apostrophes as letters.
_APOSTROPHES = "ʼʻʹ"


def plain(text: str) -> str:
    """Text for comparing: no case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if letter.isalnum() and letter not in _APOSTROPHES)


@dataclass(frozen=True)
class Field:
    """`names` are sure synonyms. `guesses` count if no column has a sure one, with a notice.

    `default` says what a table without this column means.
    """

    name: str
    names: str
    guesses: str = ""
    default: str | None = None


@dataclass(frozen=True)
class Layout:
    """A kind of table. Of each group in `required`, it needs at least one field."""

    title: str
    items: str
    most: int
    fields: tuple[Field, ...]
    required: tuple[tuple[str, ...], ...]

    @cached_property
    def synonyms(self) -> dict[str, tuple[str, bool]]:
        """A plain header's field, and whether that is sure."""
        found = {plain(g): (f.name, False) for f in self.fields for g in f.guesses.split(",") if g}
        sure = {plain(n): f.name for f in self.fields for n in (f.name, *f.names.split(",")) if n}
        return found | {word: (name, True) for word, name in sure.items()}


class Header(NamedTuple):
    """A column's meaning. `field` is "" if it has none, and like run_time[freight] for a type."""

    field: str = ""
    unit: str | None = None
    sure: bool = True


_TRAIN = Field(
    "train",
    "train no, train nr, train number, train id, train name, zug, zugnummer, zug nr, zugname, "
    "pociąg, nr pociągu, tren, treno",
    "id, name, no, nr, number, #, j, job, service, headcode, trip, trip id, code",
    "the trains are numbered",
)
_DATE = Field("date", "datum, service date, day", "day no, day number, tag, jour, día, dzień, dag")
_DEPARTURE = "departure time, depart, departs, dep, dep time, abfahrt, odjazd, départ, salida"
_ARRIVAL = "arrival time, arrive, arr, planned arrival, scheduled arrival, ankunft, przyjazd"
_STOP = "stop time, least stop, min stop, minimum stop, dwell, dwell time, haltezeit, postój"
_RUN = "run time, running time, travel time, traversal time, journey time, fahrzeit, czas jazdy"
_BACK = "back, return, reverse, inbound, backward, 2, 21"

TRAINS = Layout(
    "trains",
    "trains",
    limits.MAX_TRAINS,
    (
        _TRAIN,
        Field("direction", "dir, way, heading, bound, richtung, kierunek, sens, sentido"),
        Field("from", "origin, from station, departure station, start station, von, z", "station"),
        Field("to", "destination, to station, arrival station, end station, towards, nach, do"),
        Field(
            "ready",
            "r, rj, ready time, ready at, release, release time, release date, earliest, "
            "earliest departure, earliest departure time, earliest start, available, bereit",
            f"departure, {_DEPARTURE}, planned departure, scheduled departure, start, time",
            "all ready at 0",
        ),
        Field(
            "due",
            "d, dj, due time, due date, due at, due by, deadline, latest, latest arrival, "
            "latest arrival time, wanted arrival, due arrival, termin",
            f"arrival, {_ARRIVAL}",
            "never late",
        ),
        Field(
            "weight", "w, wj, weighting, importance, gewicht, waga, poids", "priority, prio", "1"
        ),
        Field("type", "train type, zugart, typ", "", "the default running times"),
        Field("max_wait", "maximum wait, longest wait, max waiting, max waiting time, wait limit"),
        Field("default_max_wait", ""),
        Field("after", "after train, formed by, formed from, previous train"),
        Field("turnaround", "turnaround time, turnround, turnround time, layover, wendezeit"),
        _DATE,
    ),
    (("direction", "from", "to", "train"),),
)
LINE = Layout(
    "line",
    "segments",
    limits.MAX_SEGMENTS,
    (
        Field(
            "segment",
            "segment name, section, block, abschnitt, odcinek",
            "name, id, q, no, #",
            "named after its ends",
        ),
        Field(
            "from", "origin, from station, von", "start", "the stations and signals are numbered"
        ),
        Field("to", "destination, to station, ends at, nach", "end"),
        Field(
            "run_time",
            f"p, pq, {_RUN}, traversing time, run time out, run time forward, "
            "run time 1, run time 12",
            "time, duration, run, minutes, seconds",
        ),
        Field(
            "run_time_back",
            ", ".join(
                f"{run} {back}, {back} {run}"
                for run in (*_RUN.split(","), "p", "time")
                for back in _BACK.split(",")
            ),
            "back, return",
            "the same as run_time",
        ),
        Field("length_km", "length, distance, länge, długość", "km", "spaced by running time"),
        Field("station_tracks", "loop tracks, tracks at station, bahnhofsgleise"),
        Field("loop", "passing loop, crossing loop, has loop, ausweiche, mijanka"),
        Field("double_track", "double, double tracked, zweigleisig, double voie"),
        Field("stop", _STOP),
        Field("signal", "block signal, has signal, blocksignal"),
        Field("approach", "approach time"),
        Field("sidings", "siding, has sidings, abstellgleise"),
        Field("from_tracks", "tracks at from"),
        Field("to_tracks", "tracks at to"),
    ),
    (("run_time",),),
)
CLOSURES = Layout(
    "closures",
    "closures",
    limits.MAX_CLOSURES,
    (
        Field("from", "from station, from point, between"),
        Field("to", "to station, to point, and, nach"),
        Field(
            "start", "start time, starts, begin, begins, beginn, from, since, closed from, von, od"
        ),
        Field("end", "end time, ends, ende, finish, to, until, till, closed until, bis, do"),
        _DATE,
    ),
    (("start",), ("end",)),
)
_VISIT = (
    Field(_TRAIN.name, _TRAIN.names, _TRAIN.guesses),
    Field(
        "station",
        "station name, stop name, bahnhof, stacja, gare, estación, stazione",
        "point, location, place",
    ),
    Field("arrival", f"{_ARRIVAL}, arrives, arr time, an, arrivée, llegada, arrivo"),
    Field(
        "departure",
        f"{_DEPARTURE}, planned departure, scheduled departure, leaves, ab, partenza",
        "time, start, planned, ready",
    ),
    _DATE,
)
_CALL = (
    *_VISIT,
    Field("stop", _STOP),
    Field("estimated", "estimate, interpolated"),
    Field("pinned", ""),
)
_TRAIN_STATION_AND_TIME = ("train",), ("station",), ("departure", "arrival")
CALLS = Layout("calls", "calls", limits.MAX_CALLS, _CALL, _TRAIN_STATION_AND_TIME)
REPORTS = Layout("reports", "reports", limits.MAX_CALLS, _VISIT, _TRAIN_STATION_AND_TIME)
PLAN = Layout("timetable", "rows", limits.MAX_CALLS, _CALL, (("train",), ("departure",)))

# What an exported timetable has after each train's own columns and its departure and arrival.
RESULT_HEADERS = ("wait (min)", "late by (min)", "reason")
# In closures these are the times, unless other columns give both.
_POINT_OR_TIME = {"from": "from", "von": "from", "od": "from", "to": "to", "bis": "to", "do": "to"}

_UNIT_IN_BRACKETS = re.compile(r"(.+?)\s*[(\[]\s*(?:in\s+)?([^()\[\]]+)[)\]]")
_UNIT_AT_END = re.compile(r"(.+?)(?:[\s_,/.-]+(?:in\s+)?|(?<=[a-z])(?=[A-Z]))([A-Za-z:]+)\.?")
_TYPE = re.compile(r"([^\[]+)\[(.+)\]")


def type_of(field: str) -> str:
    """The train type of a field such as run_time[freight]; "" if it has none."""
    return field.partition("[")[2][:-1]


def read_headers(texts: Sequence[str], layout: Layout) -> list[Header]:
    """What each column under this header row holds."""
    headers = [read_header(text, layout) if text else Header() for text in texts]
    if layout is CLOSURES:
        points = [_POINT_OR_TIME.get(plain(text)) for text in texts]
        pairs = list(zip(headers, points, strict=True))
        if {"start", "end"} <= {header.field for header, point in pairs if not point}:
            return [Header(point) if point else header for header, point in pairs]
    return headers


def read_header(text: str, layout: Layout) -> Header:
    """What a column with this header holds.

    >>> read_header("Run time [freight] (s)", LINE)
    Header(field='run_time[freight]', unit='s', sure=True)
    """
    text = text[:300].rstrip("*: ")
    readings: list[tuple[str, str | None]] = []
    for pattern in (_UNIT_IN_BRACKETS, _UNIT_AT_END):
        if (match := pattern.fullmatch(text)) and plain(match[2]) in UNITS:
            readings.append((match[1], UNITS[plain(match[2])]))
    readings.append((text, UNITS.get(plain(text))))
    for name, unit in readings:
        typed = _TYPE.fullmatch(name) if layout is LINE else None
        word = plain(typed[1] if typed else name)
        if word in layout.synonyms and (word or name == "#"):
            field, sure = layout.synonyms[word]
            if not typed or not typed[2].strip():
                return Header(field, unit, sure)
            if field in ("run_time", "run_time_back", "stop", "approach"):
                return Header(f"{field}[{typed[2].strip()}]", unit, sure)
    if (match := _UNIT_IN_BRACKETS.fullmatch(text)) and plain(match[1]) in layout.synonyms:
        return Header(layout.synonyms[plain(match[1])][0], sure=False)  # As "Direction (1/2)".
    return Header()
