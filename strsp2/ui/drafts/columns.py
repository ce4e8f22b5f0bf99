"""The draft's tables and fields: their columns, and the words by which the pages know them."""

from collections.abc import Mapping
from typing import NamedTuple

from strsp2.io.cells.headers import CALLS, CLOSURES, LINE, REPORTS, TRAINS, Layout
from strsp2.io.tables.services import SERVICES
from strsp2.ui.drafts.editor_text import EditorText, field_of

TIME = "06:30, 25:10, 01:10 +1, a date and time, or a number of minutes."
DURATION = "4:30 (min:s), 4.5 (minutes) or 270 s."
_BY_TYPE = ("run_time", "run_time_back", "stop", "approach")


class Column(NamedTuple):
    """With a `tick` it is a column of check boxes, and that is what an empty cell means."""

    title: str
    hint: str | None = None
    tick: bool | None = None


class TableKind(NamedTuple):
    """Faults name the table by its `title`, and a row by its cell in `naming`, if any."""

    title: str
    page: str
    layout: Layout
    columns: Mapping[str, Column]
    naming: str = ""

    def column(self, header: str) -> Column:
        """A type or a unit after the field's name joins the title."""
        field = field_of(header)
        column = self.columns.get(field) or Column(field)
        return column._replace(
            title=column.title + header.removeprefix(field).replace("[", " [", 1)
        )

    def completed(self, text: EditorText) -> EditorText:
        """With just the columns of this kind, in their order, and then those of each train type."""
        plain = {field_of(header): header for header in text.columns if "[" not in header}
        types = dict.fromkeys(h.removeprefix(field_of(h)) for h in text.columns if "[" in h)
        typed = (field + kind for kind in types for field in _BY_TYPE)
        return text.with_columns([*(plain.get(name, name) for name in self.columns), *typed])


_TRAINS = {
    "train": Column("Train", "Its name. Left empty, it gets a number."),
    "from": Column("From", "Where it starts."),
    "to": Column("To", "An end of the line, or a loop."),
    "ready": Column("Ready", f"The earliest departure: {TIME}"),
    "due": Column("Due", "The wanted arrival. Left empty, the train is never late."),
    "weight": Column("Weight", "How much it counts in the weighted objectives. Left empty, 1."),
    "type": Column("Type", "A train type from the Line page. Left empty, the default times."),
    "max_wait": Column(
        "Longest wait",
        "How much later it may arrive than it would alone on the line, such as 20 min. With 0 it "
        "never waits. Left empty, the limit for all trains holds, if the Line page has one.",
    ),
    "after": Column("After", "The train whose set it takes over."),
    "turnaround": Column("Turnaround", "The least time from that train's arrival, such as 8 min."),
}
_CALLS = {
    "train": Column("Train"),
    "station": Column("Station"),
    "arrival": Column("Arrival", f"The wanted time: {TIME}"),
    "departure": Column("Departure", "It never leaves a loop before this time."),
    "stop": Column(
        "Least stop",
        f"What a late train may cut its stop at a loop to: {DURATION} Left empty, the wanted "
        "stop, or the line's if that is shorter.",
    ),
    "estimated": Column("Estimated", "Worked out by an import. It counts like any other.", False),
    "pinned": Column(
        "Pinned", "While the train may not wait, it stands here for its whole wanted stop.", False
    ),
}
_SEGMENTS = {
    "segment": Column("Segment", "Its name, if it has one."),
    "to": Column("Ends at", "The signal or station at its far end."),
    "run_time": Column("Running time", f"Towards that point: {DURATION}"),
    "run_time_back": Column("Time back", "The other way. Left empty, the same."),
    "length_km": Column("Length (km)", "If all have one, the train graph is drawn to scale."),
    "station_tracks": Column(
        "Tracks there",
        "How many trains fit where the segment ends. 2 or more, or unlimited, make a loop. "
        "Left empty, there is none.",
    ),
    "double_track": Column("Double track", "It begins and ends at a loop.", False),
    "stop": Column("Stop there", f"The least stop where the segment ends, both ways: {DURATION}"),
    "signal": Column(
        "Signal there",
        "Without one, this segment and the next are one block, which holds one train. A loop "
        "always has one.",
        True,
    ),
    "approach": Column(
        "Approach",
        "How long a train that need not stop at this loop needs the track beyond, before it "
        f"passes or leaves. It stands in for braking: {DURATION}",
    ),
    "sidings": Column(
        "Sidings there", "Without any, a set that turns round at this loop keeps its track.", True
    ),
}
_REPORTS = {
    "train": Column("Train"),
    "station": Column("Station", "A loop or an end of the line."),
    "arrival": Column("Arrival", "A time before now is a fact. Any other means: no sooner than."),
    "departure": Column("Departure", "Likewise. Either time may be left empty."),
}
_SERVICES = {
    "service": Column("Service", "Its name. Left empty, it gets a number."),
    "from": Column("From", "An end of the line or a loop. Left empty, the first station."),
    "to": Column("To", "Left empty, the last station."),
    "type": Column("Type", "A train type from the Line page. Left empty, the default times."),
    "every": Column("Every", "The interval, such as 60 min. One train runs each way in it."),
    "turnaround": Column("Turnaround", "The least, at either end. Left empty, 5 min."),
    "max_wait": Column("Longest wait", "The most that one of its trains may wait on the way."),
    "leaves": Column("Leaves at", "Any one departure, such as :05 or 07:05. Left empty, free."),
    "leaves_back": Column("Leaves back at", "Likewise, from the other end."),
    "first": Column("First", "No train sets out before this time. Left empty, 06:00."),
    "last": Column("Last", "None sets out after it, though each comes back. Left empty, 22:00."),
    "number": Column("First number", "Such as 101 or 1A01. Later trains count on."),
}
_CLOSURES = {
    "start": Column("Closed from", TIME),
    "end": Column("Until", TIME),
    "from": Column("Between", "Left empty, the end of the line."),
    "to": Column("And", "Left empty, the end of the line."),
}

_END_TRACKS = (
    "The platforms at this end of the line. A set that turns round there keeps its own. Left "
    "empty, any number fit."
)

# Both are by the attribute of `Tables` that holds the text.
TABLES = {
    "trains": TableKind("Trains", "Trains", TRAINS, _TRAINS, "train"),
    "calls": TableKind("Calls", "Trains", CALLS, _CALLS, "train"),
    "line": TableKind("Segments", "Line", LINE, _SEGMENTS, "to"),
    "closures": TableKind("Closures", "Line", CLOSURES, _CLOSURES),
    "reports": TableKind("Reports", "Timetable", REPORTS, _REPORTS, "train"),
    "services": TableKind("Services", "Services", SERVICES, _SERVICES, "service"),
}
FIELDS = {
    "station_1": Column("First station"),
    "clearance": Column(
        "Clearance", f"How long a segment stays blocked after a train has left it: {DURATION}"
    ),
    "crossing_margin": Column(
        "Crossing margin",
        f"Added to the clearance between an arrival and an opposing departure: {DURATION}",
    ),
    "max_wait": Column(
        "Longest wait",
        "How much later a train may arrive than it would alone on the line, such as 30 min. "
        "Left empty, there is no limit.",
    ),
    "time_step": Column(
        "Time step",
        "Departures are multiples of it, such as 30 s or 1 min, and running times are rounded up "
        "to it. Left empty, times go to the second.",
    ),
    "from_tracks": Column("Tracks at the start", _END_TRACKS),
    "to_tracks": Column("Tracks at the end", _END_TRACKS),
    "now": Column("Now"),
}
