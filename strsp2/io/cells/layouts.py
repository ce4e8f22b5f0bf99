"""One entry for each field of each table. The readers, writers and editors go by these.

The editors show the columns in this order. A field may also have other headers, in `synonyms.py`,
and a hint in the editor, in `ui/drafts/hints.py`.
"""

from strsp2.base import limits
from strsp2.io.cells.field import Field, Layout, Value
from strsp2.railway.line import Segment
from strsp2.railway.problem import Closure
from strsp2.railway.reports import Report
from strsp2.railway.season.calendar import Period
from strsp2.railway.services.service import Service
from strsp2.railway.train import Call, Train

_TYPE = Field("type", "Type", default="the default running times")
_LENGTH = Field("length_m", "Length (m)", Value.METRES, "lengths")
_DAYS = Field("days", "Days", Value.KINDS_OF_DAY, "days")
_PUBLIC = Field("public", "Public", Value.FLAG, "public")
_NOTE = Field("note", "Note", Value.TEXT, "notes")

_TRAIN = (
    Field("train", "Train", default="the trains are numbered"),
    _DAYS,
    Field("direction"),
    Field("from", "From"),
    Field("to", "To"),
    Field("ready", "Ready", default="all ready at 0"),
    Field("due", "Due", default="never late"),
    Field("weight", "Weight", default="1"),
    _TYPE,
    Field("max_wait", "Longest wait", Value.DURATION, "waits", strict=True),
    Field("default_max_wait"),
    Field("after", "After", extra="turnarounds", variants="after_on"),
    Field("turnaround", "Turnaround", extra="turnarounds"),
    Field("set", "Set", Value.TEXT, "sets"),
    _LENGTH,
    _PUBLIC,
    _NOTE,
    Field("date"),
)
_SEGMENT = (
    Field("segment", "Segment", default="named after its ends"),
    Field("from", default="the stations and signals are numbered"),
    Field("to", "Ends at"),
    Field("run_time", "Running time", variants="type_times"),
    Field("run_time_back", "Time back", default="the same as run_time", variants="type_times"),
    Field("length_km", "Length (km)", default="spaced by running time"),
    Field("station_tracks", "Tracks there", Value.TRACKS, "loops", strict=True),
    Field("loop"),
    Field("double_track", "Double track", Value.FLAG, "loops", strict=True),
    Field("stop", "Stop there", Value.MINUTES_SECONDS, "loops", variants="type_stops"),
    Field("signal", "Signal there", Value.FLAG, "signals"),
    Field("approach", "Approach", Value.MINUTES_SECONDS, "approaches", variants="type_approaches"),
    Field("sidings", "Sidings there", Value.FLAG, "sidings"),
    Field("starting", "Starting", Value.MINUTES_SECONDS, "losses", variants="type_startings"),
    Field("braking", "Braking", Value.MINUTES_SECONDS, "losses", variants="type_brakings"),
    Field("entry_gap", "Entry gap", Value.MINUTES_SECONDS, "entry_gaps"),
    Field("loop_length_m", "Loop length (m)", Value.METRES, "lengths"),
    Field("lat", "Latitude there", Value.LATITUDE, "positions"),
    Field("lon", "Longitude there", Value.LONGITUDE, "positions"),
    Field("from_tracks", "Tracks at the start", Value.TRACKS, "ends", strict=True, end=0),
    Field("to_tracks", "Tracks at the end", Value.TRACKS, "ends", strict=True, end=-1),
    Field("from_lat", "First station's latitude", Value.LATITUDE, "positions", end=0),
    Field("from_lon", "Its longitude", Value.LONGITUDE, "positions", end=0),
)
_CLOSURE = (
    Field("start", "Closed from"),
    Field("end", "Until"),
    Field("from", "Between", extra="partial"),
    Field("to", "And", extra="partial"),
    _DAYS,
    Field("date"),
)
_VISIT = (
    Field("train", "Train"),
    Field("station", "Station"),
    Field("arrival", "Arrival"),
    Field("departure", "Departure"),
    Field("date"),
)
_CALL = (
    *_VISIT,
    Field("stop", "Least stop", Value.DURATION, strict=True),
    Field("estimated", "Estimated", Value.FLAG, strict=True),
    Field("pinned", "Pinned", Value.FLAG),
    _PUBLIC,
    _NOTE,
)
_SERVICE = (
    Field("service", "Service", default="they are numbered"),
    Field("from", "From", default="the first end of the line"),
    Field("to", "To", default="the other end"),
    _TYPE,
    Field("every", "Every", Value.DURATION, strict=True),
    Field("turnaround", "Turnaround", Value.DURATION, default="5 min", strict=True),
    Field("turnaround_back", "Turnaround back", Value.DURATION, "service_turnarounds"),
    Field("max_wait", "Longest wait", Value.DURATION, "service_waits", strict=True),
    Field("leaves", "Leaves at", extra="service_times"),
    Field("leaves_back", "Leaves back at", extra="service_times"),
    Field("first", "First", default="06:00"),
    Field("last", "Last", default="22:00"),
    Field("number", "First number", extra="service_numbers"),
    _LENGTH,
    _DAYS,
    _PUBLIC,
)
_PERIOD = (
    Field("kind", "Kind of day"),
    Field("from", "From"),
    Field("to", "To"),
    Field("weekdays", "Weekdays"),
)

_A_WAY_OR_A_NAME = (("direction", "from", "to", "train"),)
_TRAIN_STATION_AND_TIME = ("train",), ("station",), ("departure", "arrival")
_KIND_AND_DATE = ("kind",), ("from",)
_START_AND_END = ("start",), ("end",)

TRAINS = Layout("trains", "trains", limits.MAX_TRAINS, Train, _TRAIN, _A_WAY_OR_A_NAME)
LINE = Layout("line", "segments", limits.MAX_SEGMENTS, Segment, _SEGMENT, (("run_time",),))
CLOSURES = Layout("closures", "closures", limits.MAX_CLOSURES, Closure, _CLOSURE, _START_AND_END)
CALLS = Layout("calls", "calls", limits.MAX_CALLS, Call, _CALL, _TRAIN_STATION_AND_TIME)
REPORTS = Layout("reports", "reports", limits.MAX_CALLS, Report, _VISIT, _TRAIN_STATION_AND_TIME)
PLAN = Layout("timetable", "rows", limits.MAX_CALLS, Call, _CALL, (("train",), ("departure",)))
SERVICES = Layout("services", "services", limits.MAX_SERVICES, Service, _SERVICE, (("every",),))
CALENDAR = Layout("calendar", "rows", limits.MAX_CALENDAR_ROWS, Period, _PERIOD, _KIND_AND_DATE)
