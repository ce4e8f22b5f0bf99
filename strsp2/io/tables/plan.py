"""A planned timetable: a departure for each train of the list."""

from strsp2.io.cells.moments import not_before, read_moments
from strsp2.io.cells.table import Place, Table
from strsp2.io.tables.trains import HALF_DAY
from strsp2.railway.problem import Problem


def read_plan(table: Table, problem: Problem) -> dict[str, int]:
    """Each train's departure by name, unless this leaves faults in `table`."""
    trains, names = {train.name: train for train in problem.trains}, table.texts("train")
    moments = read_moments(table, ["departure"], problem.first_day).by_field["departure"]
    earliest = {at: trains[n].ready - HALF_DAY for at, n in enumerate(names) if n in trains}
    departures = not_before(table, moments, earliest, "over 12 hours before the train is ready")
    faulty, first = {fault.row for fault in table.faults}, dict[str, int]()
    for at, (name, text) in enumerate(zip(names, table.texts("departure"), strict=True)):
        cell = Place(at, "train", name)
        if name not in trains:
            table.fault("the train list has no such train. Correct the name, or add it.", cell)
        elif first.setdefault(name, at) != at:
            row = table.rows[first[name]].number
            table.fault(f"row {row} plans this train already. Remove one of the two.", cell)
        if at not in departures and table.rows[at].number not in faulty:
            table.fault("the departure is missing. Fill it in.", Place(at, "departure", text))
    missing = [name for name in trains if name not in first]
    if missing and (table.rows or not table.faults):
        listed = ", ".join(f'"{name}"' for name in missing[:10])
        more = f" and {len(missing) - 10:,} more" if len(missing) > 10 else ""
        table.fault(f"has no departure for {listed}{more}. Add a row for each train.")
    return {} if table.faults else {name: departures[at] for name, at in first.items()}
