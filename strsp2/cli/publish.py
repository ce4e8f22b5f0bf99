"""`strsp2 publish`: the sheets of each kind of day, and the GTFS feed."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from strsp2.base.errors import InputError, log_notices
from strsp2.cli.options import add_problem, season_of
from strsp2.cli.output import CONFLICTS, DONE, write_files
from strsp2.io.exports.feed import operator_faults
from strsp2.present.publishing import FEED, Publication
from strsp2.railway.season.kinds import kind_named

_FOR_THE_FEED = {
    "operator": ("NAME", "who runs the trains"),
    "url": ("URL", "the operator's web address"),
    "timezone": ("ZONE", "such as Europe/London"),
}


def add_arguments(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--out", metavar="DIR", required=True, help="the folder to write to")
    parser.add_argument("--title", help="heads every sheet (default: the scenario's, or operator)")
    for name, (metavar, meaning) in _FOR_THE_FEED.items():
        parser.add_argument(f"--{name}", metavar=metavar, help=f"for the feed: {meaning}")


def run(options: Namespace) -> int:
    scenario = season_of(options)
    if options.kind_of_day:
        kind_named(options.kind_of_day, scenario.season.kinds)
    given = {name: value for name in _FOR_THE_FEED if (value := getattr(options, name))}
    season = replace(scenario.season, **given)
    if faults := operator_faults(season):
        raise InputError(faults)
    title = options.title or scenario.working_title or scenario.title or season.operator
    publication = Publication(replace(scenario, season=season, working_title=title))
    if publication.refusals:
        print(*publication.refusals, "Nothing was published.", sep="\n", file=sys.stderr)
        return CONFLICTS
    files, notices = publication.files(), publication.notices
    write_files(options.out, files)
    if FEED not in files and Path(options.out, FEED).exists():
        notices.append(f"The {FEED} in {options.out} is of an earlier issue.")
    if options.kind_of_day or options.now or options.reports or scenario.problem.now is not None:
        notices.append("The plan of every kind of day was published, with no time now or reports.")
    log_notices(notices)
    return DONE
