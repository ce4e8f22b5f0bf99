"""One entry for each field of each table. The readers, writers and editors go by these.

The editors show the columns in this order.
"""

from dataclasses import replace

from strsp2.base import limits
from strsp2.io.cells.field import Field, Layout, Value
from strsp2.railway.line import Segment
from strsp2.railway.problem import Closure
from strsp2.railway.reports import Report
from strsp2.railway.season.calendar import Period
from strsp2.railway.services.service import Service
from strsp2.railway.train import Call, Train

TIME = "06:30, 25:10, 01:10 +1, a date and time, or a number of minutes."
DURATION = "4:30 (min:s), 4.5 (minutes) or 270 s."

_DEPARTURE = "departure time, depart, departs, dep, dep time, abfahrt, odjazd, départ, salida"
_ARRIVAL = "arrival time, arrive, arr, planned arrival, scheduled arrival, ankunft, przyjazd"
_STOP = "stop time, least stop, min stop, minimum stop, dwell, dwell time, haltezeit, postój"
_RUN = "run time, running time, travel time, traversal time, journey time, fahrzeit, czas jazdy"
_BACK = "back, return, reverse, inbound, backward, 2, 21"
_TURNAROUND = "turnaround time, turnround, turnround time, layover, wendezeit"
_WAIT = "maximum wait, longest wait, max waiting, max waiting time, wait limit"

# A table of fields reads best with a few lines an entry.
# fmt: off
_TRAIN = Field(
    "train", "Train",
    names="train no, train nr, train number, train id, train name, zug, zugnummer, zug nr, "
    "zugname, pociąg, nr pociągu, tren, treno",
    guesses="id, name, no, nr, number, #, j, job, service, headcode, trip, trip id, code")
_DATE = Field(
    "date", names="datum, service date, day",
    guesses="day no, day number, tag, jour, día, dzień, dag")
_TYPE = Field(
    "type", "Type", "A train type from the Line page. Left empty, the default times.",
    names="train type, zugart, typ", default="the default running times")
_LENGTH = Field(
    "length_m", "Length (m)", "It is never held in a shorter loop. Left empty, it fits everywhere.",
    names="train length, zuglänge", value=Value.METRES, extra="lengths")
_DAYS = Field(
    "days", "Days", "Its kinds of day, with commas between, such as Green, Gala. Left empty, all.",
    names="kinds of day, kind of day", value=Value.KINDS_OF_DAY, extra="days")
_PUBLIC = Field(
    "public", "Public", "Whether it is for passengers, and so in the public timetable.",
    value=Value.FLAG, extra="public")
_NOTE = Field(
    "note", "Note", "For staff, such as water or request stop. The sheets print it.",
    value=Value.TEXT, extra="notes")

TRAINS = Layout("trains", "trains", limits.MAX_TRAINS, Train, (
    replace(_TRAIN, hint="Its name. Left empty, it gets a number.",
            default="the trains are numbered"),
    _DAYS,
    Field("direction", names="dir, way, heading, bound, richtung, kierunek, sens, sentido"),
    Field("from", "From", "Where it starts.",
          names="origin, from station, departure station, start station, von, z",
          guesses="station"),
    Field("to", "To", "An end of the line, or a loop.",
          names="destination, to station, arrival station, end station, towards, nach, do"),
    Field("ready", "Ready", f"The earliest departure: {TIME}",
          names="r, rj, ready time, ready at, release, release time, release date, earliest, "
          "earliest departure, earliest departure time, earliest start, available, bereit",
          guesses=f"departure, {_DEPARTURE}, planned departure, scheduled departure, start, time",
          default="all ready at 0"),
    Field("due", "Due", "The wanted arrival. Left empty, the train is never late.",
          names="d, dj, due time, due date, due at, due by, deadline, latest, latest arrival, "
          "latest arrival time, wanted arrival, due arrival, termin",
          guesses=f"arrival, {_ARRIVAL}", default="never late"),
    Field("weight", "Weight", "How much it counts in the weighted objectives. Left empty, 1.",
          names="w, wj, weighting, importance, gewicht, waga, poids", guesses="priority, prio",
          default="1"),
    _TYPE,
    Field("max_wait", "Longest wait",
          "How much later it may arrive than it would alone on the line, such as 20 min. With 0 it "
          "never waits. Left empty, the limit for all trains holds, if the Line page has one.",
          names=_WAIT, value=Value.DURATION, strict=True, extra="waits"),
    Field("default_max_wait"),
    Field("after", "After", "The train whose set it takes over.",
          names="after train, formed by, formed from, previous train", variants="after_on",
          extra="turnarounds"),
    Field("turnaround", "Turnaround", "The least time from that train's arrival, such as 8 min.",
          names=_TURNAROUND, extra="turnarounds"),
    Field("set", "Set", "The name of the set that begins its day with this train.",
          value=Value.TEXT, extra="sets"),
    _LENGTH, _PUBLIC, _NOTE, _DATE,
), (("direction", "from", "to", "train"),))

_END_TRACKS = (
    "The platforms at this end of the line. A set that turns round there keeps its own. Left "
    "empty, any number fit.")
_LATITUDE = "In degrees, such as 57.105. South is below 0. A journey planner needs it."
_LONGITUDE = "In degrees, such as 12.301. West is below 0."

LINE = Layout("line", "segments", limits.MAX_SEGMENTS, Segment, (
    Field("segment", "Segment", "Its name, if it has one.",
          names="segment name, section, block, abschnitt, odcinek", guesses="name, id, q, no, #",
          default="named after its ends"),
    Field("from", names="origin, from station, von", guesses="start",
          default="the stations and signals are numbered"),
    Field("to", "Ends at", "The signal or station at its far end.",
          names="destination, to station, ends at, nach", guesses="end"),
    Field("run_time", "Running time", f"Towards that point: {DURATION}",
          names=f"p, pq, {_RUN}, traversing time, run time out, run time forward, run time 1, "
          "run time 12",
          guesses="time, duration, run, minutes, seconds", variants="type_times"),
    Field("run_time_back", "Time back", "The other way. Left empty, the same.",
          names=", ".join(f"{run} {back}, {back} {run}"
                          for run in (*_RUN.split(","), "p", "time") for back in _BACK.split(",")),
          guesses="back, return", default="the same as run_time", variants="type_times"),
    Field("length_km", "Length (km)", "If all have one, the train graph is drawn to scale.",
          names="length, distance, länge, długość", guesses="km", default="spaced by running time"),
    Field("station_tracks", "Tracks there",
          "How many trains fit where the segment ends. 2 or more, or unlimited, make a loop. "
          "Left empty, there is none.",
          names="loop tracks, tracks at station, bahnhofsgleise", value=Value.TRACKS, strict=True,
          extra="loops"),
    Field("loop", names="passing loop, crossing loop, has loop, ausweiche, mijanka"),
    Field("double_track", "Double track", "It begins and ends at a loop.",
          names="double, double tracked, zweigleisig, double voie", value=Value.FLAG, strict=True,
          extra="loops"),
    Field("stop", "Stop there", f"The least stop where the segment ends, both ways: {DURATION}",
          names=_STOP, value=Value.MINUTES_SECONDS, variants="type_stops", extra="loops"),
    Field("signal", "Signal there",
          "Without one, this segment and the next are one block, which holds one train. A loop "
          "always has one.",
          names="block signal, has signal, blocksignal", value=Value.FLAG, extra="signals"),
    Field("approach", "Approach",
          "How long a train that need not stop at this loop needs the track beyond, before it "
          f"passes or leaves: {DURATION}",
          names="approach time", value=Value.MINUTES_SECONDS, variants="type_approaches",
          extra="approaches"),
    Field("sidings", "Sidings there",
          "Without any, a set that turns round at this loop keeps its track.",
          names="siding, has sidings, abstellgleise", value=Value.FLAG, extra="sidings"),
    Field("starting", "Starting",
          f"What a train loses in this segment if it has stopped before it: {DURATION}",
          names="starting loss, starting time, anfahrzuschlag", value=Value.MINUTES_SECONDS,
          variants="type_startings", extra="losses"),
    Field("braking", "Braking",
          f"What a train loses in this segment if it stops after it: {DURATION}",
          names="braking loss, braking time, bremszuschlag", value=Value.MINUTES_SECONDS,
          variants="type_brakings", extra="losses"),
    Field("entry_gap", "Entry gap",
          f"The least time between two trains that arrive at this loop from its two sides: "
          f"{DURATION}",
          value=Value.MINUTES_SECONDS, extra="entry_gaps"),
    Field("loop_length_m", "Loop length (m)",
          "A longer train is never held in this loop. Left empty, any train fits.",
          names="loop length, nutzlänge", value=Value.METRES, extra="lengths"),
    Field("lat", "Latitude there", _LATITUDE,
          names="latitude, to lat", value=Value.LATITUDE, extra="positions"),
    Field("lon", "Longitude there", _LONGITUDE,
          names="longitude, lng, to lon", value=Value.LONGITUDE, extra="positions"),
    Field("from_tracks", "Tracks at the start", _END_TRACKS,
          names="tracks at from", value=Value.TRACKS, strict=True, end=0, extra="ends"),
    Field("to_tracks", "Tracks at the end", _END_TRACKS,
          names="tracks at to", value=Value.TRACKS, strict=True, end=-1, extra="ends"),
    Field("from_lat", "First station's latitude", _LATITUDE,
          names="from latitude", value=Value.LATITUDE, end=0, extra="positions"),
    Field("from_lon", "Its longitude", _LONGITUDE,
          names="from longitude, from lng", value=Value.LONGITUDE, end=0, extra="positions"),
), (("run_time",),))

CLOSURES = Layout("closures", "closures", limits.MAX_CLOSURES, Closure, (
    Field("start", "Closed from", TIME,
          names="start time, starts, begin, begins, beginn, from, since, closed from, von, od"),
    Field("end", "Until", TIME,
          names="end time, ends, ende, finish, to, until, till, closed until, bis, do"),
    Field("from", "Between", "Left empty, the end of the line.",
          names="from station, from point, between", extra="partial"),
    Field("to", "And", "Left empty, the end of the line.",
          names="to station, to point, and, nach", extra="partial"),
    _DAYS, _DATE,
), (("start",), ("end",)))

_STATION = Field(
    "station", "Station",
    names="station name, stop name, bahnhof, stacja, gare, estación, stazione",
    guesses="point, location, place")
_ARRIVES = Field(
    "arrival", "Arrival", f"The wanted time: {TIME}",
    names=f"{_ARRIVAL}, arrives, arr time, an, arrivée, llegada, arrivo")
_LEAVES = Field(
    "departure", "Departure", "It never leaves a loop before this time.",
    names=f"{_DEPARTURE}, planned departure, scheduled departure, leaves, ab, partenza",
    guesses="time, start, planned, ready")

CALLS = Layout("calls", "calls", limits.MAX_CALLS, Call, (
    _TRAIN, _STATION, _ARRIVES, _LEAVES, _DATE,
    Field("stop", "Least stop",
          f"What a late train may cut its stop at a loop to: {DURATION} Left empty, the wanted "
          "stop, or the line's if that is shorter.",
          names=_STOP, value=Value.DURATION, strict=True),
    Field("estimated", "Estimated", "Worked out by an import. It counts like any other.",
          names="estimate, interpolated", value=Value.FLAG, strict=True),
    Field("pinned", "Pinned",
          "While the train may not wait, it stands here for its whole wanted stop.",
          value=Value.FLAG),
    _PUBLIC, _NOTE,
), (("train",), ("station",), ("departure", "arrival")))

PLAN = replace(CALLS, title="timetable", items="rows", required=(("train",), ("departure",)))

REPORTS = Layout("reports", "reports", limits.MAX_CALLS, Report, (
    _TRAIN,
    replace(_STATION, hint="A loop or an end of the line."),
    replace(_ARRIVES, hint="A time before now is a fact. Any other means: no sooner than."),
    replace(_LEAVES, hint="Likewise. Either time may be left empty."),
    _DATE,
), CALLS.required)

SERVICES = Layout("services", "services", limits.MAX_SERVICES, Service, (
    Field("service", "Service", "Its name. Left empty, it gets a number.",
          names="service name, linie", guesses="name, id, line, route",
          default="they are numbered"),
    Field("from", "From", "An end of the line or a loop. Left empty, the first station.",
          names="origin, from station, von", default="the first end of the line"),
    Field("to", "To", "Left empty, the last station.",
          names="destination, to station, nach", default="the other end"),
    _TYPE,
    Field("every", "Every", "The interval, such as 60 min. One train runs each way in it.",
          names="interval, takt, runs every", guesses="headway, frequency, period",
          value=Value.DURATION, strict=True),
    Field("turnaround", "Turnaround", "The least, at either end. Left empty, 5 min.",
          names=_TURNAROUND, default="5 min", value=Value.DURATION, strict=True),
    Field("turnaround_back", "Turnaround back", "The least at From, if it differs.",
          names="turnround back, layover back", value=Value.DURATION, extra="service_turnarounds"),
    Field("max_wait", "Longest wait", "The most that one of its trains may wait on the way.",
          names=_WAIT, value=Value.DURATION, strict=True, extra="service_waits"),
    Field("leaves", "Leaves at", "Any one departure, such as :05 or 07:05. Left empty, free.",
          names="leaves at, departs, departure", extra="service_times"),
    Field("leaves_back", "Leaves back at", "Likewise, from the other end.",
          names="leaves back at, departs back, departure back, return departure",
          extra="service_times"),
    Field("first", "First", "No train sets out before this time. Left empty, 06:00.",
          names="first train, first departure", guesses="start", default="06:00"),
    Field("last", "Last", "None sets out after it, though each comes back. Left empty, 22:00.",
          names="last train, last departure", guesses="end, until", default="22:00"),
    Field("number", "First number", "Such as 101 or 1A01. Later trains count on.",
          names="first number, train number, train no, headcode, zugnummer", guesses="no, nr",
          extra="service_numbers"),
    _LENGTH, _DAYS, _PUBLIC,
), (("every",),))

CALENDAR = Layout("calendar", "rows", limits.MAX_CALENDAR_ROWS, Period, (
    Field("kind", "Kind of day", "Or closed. A later row overrules an earlier one.",
          names="kind of day, day type, timetable", guesses="days, type, service"),
    Field("from", "From", "The first date, such as 2027-05-01.",
          names="from date, first date, first day, start, start date, date, von"),
    Field("to", "To", "The last date. Left empty, the same.",
          names="to date, last date, last day, end, end date, until, bis"),
    Field("weekdays", "Weekdays", "Such as Sat, Sun or Mon-Fri. Left empty, all.",
          names="weekday, days of week, days of the week, wochentage", guesses="days"),
), (("kind",), ("from",)))
# fmt: on
