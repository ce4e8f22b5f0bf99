"""The draft's tables and fields: their columns, and the words by which the pages know them."""

from collections.abc import Mapping
from typing import NamedTuple

from strsp2.io.cells.headers import CALLS, CLOSURES, LINE, TRAINS, Layout
from strsp2.ui.drafts.editor_text import EditorText, field_of

TIME = "06:30, 25:10, 01:10 +1, a date and time, or a number of minutes."
DURATION = "4:30 (min:s), 4.5 (minutes) or 270 s."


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
        """With all the columns of this kind, in their order, and then those of train types."""
        plain = {field_of(header): header for header in text.columns if "[" not in header}
        typed = (header for header in text.columns if "[" in header)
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
}
_CLOSURES = {
    "start": Column("Closed from", TIME),
    "end": Column("Until", TIME),
    "from": Column("Between", "Left empty, the end of the line."),
    "to": Column("And", "Left empty, the end of the line."),
}

# Both are by the attribute of `Tables` that holds the text.
TABLES = {
    "trains": TableKind("Trains", "Trains", TRAINS, _TRAINS, "train"),
    "calls": TableKind("Calls", "Trains", CALLS, _CALLS, "train"),
    "line": TableKind("Segments", "Line", LINE, _SEGMENTS, "to"),
    "closures": TableKind("Closures", "Line", CLOSURES, _CLOSURES),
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
}
