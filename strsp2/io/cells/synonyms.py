"""The other headers that people give a column.

Those after a semicolon are guesses. They count if no column has a sure one, and get a notice.
"""

_DEPARTURE = "departure time, depart, departs, dep, dep time, abfahrt, odjazd, départ, salida"
_ARRIVAL = "arrival time, arrive, arr, planned arrival, scheduled arrival, ankunft, przyjazd"
_RUN = "run time, running time, travel time, traversal time, journey time, fahrzeit, czas jazdy"
_BACK = "back, return, reverse, inbound, backward, 2, 21"
_RUN_BACK = ", ".join(
    f"{run} {back}, {back} {run}"
    for run in (*_RUN.split(","), "p", "time")
    for back in _BACK.split(",")
)

# By field, in any table that has it.
SYNONYMS = {
    "train": "train no, train nr, train number, train id, train name, zug, zugnummer, zug nr, "
    "zugname, pociąg, nr pociągu, tren, treno; "
    "id, name, no, nr, number, #, j, job, service, headcode, trip, trip id, code",
    "direction": "dir, way, heading, bound, richtung, kierunek, sens, sentido",
    "from": "origin, from station, von",
    "to": "destination, to station, nach",
    "ready": "r, rj, ready time, ready at, release, release time, release date, earliest, "
    "earliest departure, earliest departure time, earliest start, available, bereit; "
    f"departure, {_DEPARTURE}, planned departure, scheduled departure, start, time",
    "due": "d, dj, due time, due date, due at, due by, deadline, latest, latest arrival, "
    f"latest arrival time, wanted arrival, due arrival, termin; arrival, {_ARRIVAL}",
    "weight": "w, wj, weighting, importance, gewicht, waga, poids; priority, prio",
    "type": "train type, zugart, typ",
    "max_wait": "maximum wait, longest wait, max waiting, max waiting time, wait limit",
    "after": "after train, formed by, formed from, previous train",
    "turnaround": "turnaround time, turnround, turnround time, layover, wendezeit",
    "length_m": "train length, zuglänge; length",
    "days": "kinds of day, kind of day",
    "date": "datum, service date, day; day no, day number, tag, jour, día, dzień, dag",
    "segment": "segment name, section, block, abschnitt, odcinek; name, id, q, no, #",
    "run_time": f"p, pq, {_RUN}, traversing time, run time out, run time forward, run time 1, "
    "run time 12; time, duration, run, minutes, seconds",
    "run_time_back": f"{_RUN_BACK}; back, return",
    "length_km": "length, distance, länge, długość; km",
    "station_tracks": "loop tracks, tracks at station, bahnhofsgleise",
    "loop": "passing loop, crossing loop, has loop, ausweiche, mijanka",
    "double_track": "double, double tracked, zweigleisig, double voie",
    "stop": "stop time, least stop, min stop, minimum stop, dwell, dwell time, haltezeit, postój",
    "signal": "block signal, has signal, blocksignal",
    "approach": "approach time",
    "sidings": "siding, has sidings, abstellgleise",
    "starting": "starting loss, starting time, anfahrzuschlag",
    "braking": "braking loss, braking time, bremszuschlag",
    "loop_length_m": "loop length, nutzlänge",
    "lat": "latitude, to lat",
    "lon": "longitude, lng, to lon",
    "from_tracks": "tracks at from",
    "to_tracks": "tracks at to",
    "from_lat": "from latitude",
    "from_lon": "from longitude, from lng",
    "start": "start time, starts, begin, begins, beginn, from, since, closed from, von, od",
    "end": "end time, ends, ende, finish, to, until, till, closed until, bis, do",
    "station": "station name, stop name, bahnhof, stacja, gare, estación, stazione; "
    "point, location, place",
    "arrival": f"{_ARRIVAL}, arrives, arr time, an, arrivée, llegada, arrivo",
    "departure": f"{_DEPARTURE}, planned departure, scheduled departure, leaves, ab, partenza; "
    "time, start, planned, ready",
    "estimated": "estimate, interpolated",
    "service": "service name, linie; name, id, line, route",
    "every": "interval, takt, runs every; headway, frequency, period",
    "turnaround_back": "turnround back, layover back",
    "leaves": "leaves at, departs, departure",
    "leaves_back": "leaves back at, departs back, departure back, return departure",
    "first": "first train, first departure; start",
    "last": "last train, last departure; end, until",
    "number": "first number, train number, train no, headcode, zugnummer; no, nr",
    "kind": "kind of day, day type, timetable; days, type, service",
    "weekdays": "weekday, days of week, days of the week, wochentage; days",
}
# By table and field, in place of those above.
OWN_SYNONYMS = {
    ("trains", "from"): "origin, from station, departure station, start station, von, z; station",
    ("trains", "to"): "destination, to station, arrival station, end station, towards, nach, do",
    ("line", "from"): "origin, from station, von; start",
    ("line", "to"): "destination, to station, ends at, nach; end",
    ("closures", "from"): "from station, from point, between",
    ("closures", "to"): "to station, to point, and, nach",
    ("calendar", "from"): "from date, first date, first day, start, start date, date, von",
    ("calendar", "to"): "to date, last date, last day, end, end date, until, bis",
}
