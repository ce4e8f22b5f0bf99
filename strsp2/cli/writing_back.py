"""`strsp2 export`: from a plan back to the editor's file that it came from."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from strsp2.base.errors import log_notices
from strsp2.base.limits import MAX_FEED_BYTES
from strsp2.cli.options import add_problem, day_of, season_of
from strsp2.cli.output import DONE
from strsp2.io.files.original import Original
from strsp2.io.files.sources import load, save
from strsp2.io.inference.options import ImportOptions
from strsp2.io.tables.problem import read_timetable
from strsp2.io.writing_back.writing import as_imported, write_back
from strsp2.planning.season import plan_of


def add_arguments(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--into", required=True, metavar="ORIGINAL", help="the imported file")
    parser.add_argument("--out", required=True, metavar="FILE", help="its copy, with the plan")
    parser.add_argument("--timetable", metavar="FILE", help="the plan (default: the wanted times)")
    parser.add_argument("--day", default="", help="the file's service day (default: the closest)")
    parser.add_argument(
        "--leave-out",
        action="append",
        default=[],
        metavar="NAME",
        help="as in the import, so that it does not count as cancelled; may be repeated",
    )


def run(options: Namespace) -> int:
    season = season_of(options)
    if options.timetable or options.kind_of_day:
        day = day_of(season, options)
        plans = {day.kind_of_day: plan_of(day.problem, "", day.plan)}
        if options.timetable:
            plans[day.kind_of_day] = read_timetable(options.timetable, day.problem)
    else:
        kinds = season.season.kinds or [""]
        plans = {kind: plan_of(season.problem, kind, season.plan) for kind in kinds}
    file = load(options.into, MAX_FEED_BYTES)
    given = ImportOptions(day=options.day, encoding=options.encoding, leave_out=options.leave_out)
    chosen = as_imported(file, given, plans)
    if chosen.day != given.day:
        log_notices([f'The plan was taken for the service day "{chosen.day}". See --day.'])
    data, done, notices = write_back(Original(file, chosen.to_json()), plans)
    log_notices(filter(None, [*notices, save(Path(options.out), data)]))
    print(options.out)
    print(*done or ["The plan changes nothing in the file."], sep="\n", file=sys.stderr)
    return DONE
