"""`strsp2 sets`: link a day's trains so that the fewest sets can work them."""

from argparse import ArgumentParser, Namespace

from strsp2.base.errors import InputError, log_notices
from strsp2.cli.options import DURATION, add_problem, scenario_of
from strsp2.cli.output import DONE, show
from strsp2.io.cells.durations import read_margin
from strsp2.io.tables.trains import trains_sheet
from strsp2.present.sets import counted_sets, overfull_notes, set_notes, sets_frame
from strsp2.railway.problem import Problem
from strsp2.railway.services.service import DEFAULT_TURNAROUND
from strsp2.railway.services.sets import linked, sets_of
from strsp2.railway.timetable import Timetable


def add_arguments(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "--turnaround",
        metavar="DURATION",
        default=f"{DEFAULT_TURNAROUND} s",
        help=f"the least, {DURATION} (default: 5). With --format csv you get the linked trains",
    )
    parser.add_argument(
        "--alike", metavar="TYPE,TYPE", help="types that share their sets; the untyped are default"
    )


def run(options: Namespace) -> int:
    given, turnaround = (
        scenario_of(options).problem,
        read_margin(options.turnaround, "--turnaround"),
    )
    problem = linked(given, turnaround, _types(options.alike, given) if options.alike else ())
    log_notices(blocked := overfull_notes(problem))
    works = "are linked, but stand in other trains' way" if blocked else "can work the day"
    wanted = Timetable.at_ready_times(problem)
    show(
        options.format,
        "\n".join([f"{counted_sets(len(sets_of(problem)))} {works}.", *set_notes(wanted)]),
        lambda: _as_json(problem),
        lambda: sets_frame(wanted),
        lambda: trains_sheet(problem),
    )
    return DONE


def _types(text: str, problem: Problem) -> list[str]:
    known = {"default": ""} | {kind: kind for kind in problem.line.types}
    names = [name.strip() for name in text.split(",")]
    if unknown := [name for name in names if name not in known]:
        raise InputError(f'--alike names the type "{unknown[0]}". Choose from: {", ".join(known)}.')
    return [known[name] for name in names]


def _as_json(problem: Problem) -> dict[str, object]:
    points, journeys = problem.line.points, problem.journeys
    workings = [
        {
            "set": number,
            "type": problem.trains[chain[0]].type,
            "from": points[journeys[chain[0]].route.origin],
            "to": points[journeys[chain[-1]].route.destination],
            "trains": [problem.trains[at].name for at in chain],
        }
        for number, chain in enumerate(sets_of(problem), 1)
    ]
    return {"sets": len(workings), "workings": workings}
