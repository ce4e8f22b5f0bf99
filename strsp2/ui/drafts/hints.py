"""What the editors say of a column when its heading is pointed at."""

TIME = "06:30, 25:10, 01:10 +1, a date and time, or a number of minutes."
DURATION = "4:30 (min:s), 4.5 (minutes) or 270 s."
_END_TRACKS = (
    "The platforms at this end of the line. A set that turns round there keeps its own. Left "
    "empty, any number fit."
)
_LATITUDE = "In degrees, such as 57.105. South is below 0. A journey planner needs it."
_LONGITUDE = "In degrees, such as 12.301. West is below 0."

# By field, or by "table.field" where it means something else in another table.
HINTS = {
    "trains.train": "Its name. Left empty, it gets a number.",
    "days": "Its kinds of day, with commas between, such as Green, Gala. Left empty, all.",
    "trains.from": "Where it starts.",
    "trains.to": "An end of the line, or a loop.",
    "ready": f"The earliest departure: {TIME}",
    "due": "The wanted arrival. Left empty, the train is never late.",
    "weight": "How much it counts in the weighted objectives. Left empty, 1.",
    "type": "A train type from the Line page. Left empty, the default times.",
    "trains.max_wait": "How much later it may arrive than it would alone on the line, such as 20 "
    "min. With 0 it never waits. Left empty, the limit for all trains holds, if the Line page has "
    "one.",
    "after": "The train whose set it takes over.",
    "trains.turnaround": "The least time from that train's arrival, such as 8 min.",
    "set": "The name of the set that begins its day with this train.",
    "length_m": "It is never held in a shorter loop. Left empty, it fits everywhere.",
    "public": "Whether it is for passengers, and so in the public timetable.",
    "note": "For staff, such as water or request stop. The sheets print it.",
    "segment": "Its name, if it has one.",
    "line.to": "The signal or station at its far end.",
    "run_time": f"Towards that point: {DURATION}",
    "run_time_back": "The other way. Left empty, the same.",
    "length_km": "If all have one, the train graph is drawn to scale.",
    "station_tracks": "How many trains fit where the segment ends. 2 or more, or unlimited, make a "
    "loop. Left empty, there is none.",
    "double_track": "It begins and ends at a loop.",
    "line.stop": f"The least stop where the segment ends, both ways: {DURATION}",
    "signal": "Without one, this segment and the next are one block, which holds one train. A loop "
    "always has one.",
    "approach": "How long a train that need not stop at this loop needs the track beyond, before "
    f"it passes or leaves: {DURATION}",
    "sidings": "Without any, a set that turns round at this loop keeps its track.",
    "starting": f"What a train loses in this segment if it has stopped before it: {DURATION}",
    "braking": f"What a train loses in this segment if it stops after it: {DURATION}",
    "entry_gap": f"The least time between arrivals at this loop from its two sides: {DURATION}",
    "loop_length_m": "A longer train is never held in this loop. Left empty, any train fits.",
    "lat": _LATITUDE,
    "lon": _LONGITUDE,
    "from_tracks": _END_TRACKS,
    "to_tracks": _END_TRACKS,
    "from_lat": _LATITUDE,
    "from_lon": _LONGITUDE,
    "start": TIME,
    "end": TIME,
    "closures.from": "Left empty, the end of the line.",
    "closures.to": "Left empty, the end of the line.",
    "calls.arrival": f"The wanted time: {TIME}",
    "calls.departure": "It never leaves a loop before this time.",
    "calls.stop": f"What a late train may cut its stop at a loop to: {DURATION} Left empty, the "
    "wanted stop, or the line's if that is shorter.",
    "estimated": "Worked out by an import. It counts like any other.",
    "pinned": "While the train may not wait, it stands here for its whole wanted stop.",
    "reports.station": "A loop or an end of the line.",
    "reports.arrival": "A time before now is a fact. Any other means: no sooner than.",
    "reports.departure": "Likewise. Either time may be left empty.",
    "service": "Its name. Left empty, it gets a number.",
    "services.from": "An end of the line or a loop. Left empty, the first station.",
    "services.to": "Left empty, the last station.",
    "every": "The interval, such as 60 min. One train runs each way in it.",
    "services.turnaround": "The least, at either end. Left empty, 5 min.",
    "turnaround_back": "The least at From, if it differs.",
    "services.max_wait": "The most that one of its trains may wait on the way.",
    "leaves": "Any one departure, such as :05 or 07:05. Left empty, free.",
    "leaves_back": "Likewise, from the other end.",
    "first": "No train sets out before this time. Left empty, 06:00.",
    "last": "None sets out after it, though each comes back. Left empty, 22:00.",
    "number": "Such as 101 or 1A01. Later trains count on.",
    "kind": "Or closed. A later row overrules an earlier one.",
    "calendar.from": "The first date, such as 2027-05-01.",
    "calendar.to": "The last date. Left empty, the same.",
    "weekdays": "Such as Sat, Sun or Mon-Fri. Left empty, all.",
}
