"""A pattern of regular services for people: its figures, its minutes, and its variants."""

from collections.abc import Mapping, Sequence

import pandas as pd

from strsp2.base.fields import listed
from strsp2.base.limits import DAY, HOUR
from strsp2.base.times import format_clock, format_duration
from strsp2.planning.building.sites import Site, Trial
from strsp2.planning.patterns.fleet import Fleet
from strsp2.planning.patterns.making import MadeDay
from strsp2.planning.patterns.search import NoPattern
from strsp2.planning.patterns.variants import PatternOutcome
from strsp2.present.ranking import best_site, trials_frame
from strsp2.present.sets import counted_sets
from strsp2.railway.line import Line
from strsp2.railway.route import OUT
from strsp2.railway.services.pattern import Crossing, Pattern, Series, Working
from strsp2.railway.services.service import Service

_MOST_NAMED = 5


def figures(pattern: Pattern) -> str:
    cycle = format_duration(pattern.specification.cycle)
    waits = f"The trains wait {format_duration(pattern.waiting)} in every {cycle}."
    fewer = pattern.sets_in_day < pattern.sets
    sets = f", but the day's trains need only {pattern.sets_in_day:,}" if fewer else ""
    return f"{counted_sets(pattern.sets)}{sets}. {waits if pattern.waiting else 'No train waits.'}"


def summary(pattern: Pattern) -> str:
    proof = "Proven optimal" if pattern.optimal else "The best found, but not proven optimal"
    step = format_duration(pattern.specification.problem.time_step)
    return f"{figures(pattern)} {proof}, with a time step of {step}."


def minutes_frame(pattern: Pattern) -> pd.DataFrame:
    """A row a station and a column a series, with the day's first train or its minutes."""
    line, columns = pattern.line, dict[str, dict[int, str]]()
    for working in pattern.workings:
        service = working.service
        for series in working.round_trips(service.first, service.first + service.every - 1):
            arrow = "↓" if series.route.direction == OUT else "↑"
            columns[f"{service.name} {arrow}"] = _calls(series, service, pattern)
    points = sorted({point for calls in columns.values() for point in calls})
    frame = {"Station": [line.points[point] for point in points]}
    frame |= {name: [calls.get(point, "") for point in points] for name, calls in columns.items()}
    return pd.DataFrame(frame)


def services_frame(pattern: Pattern) -> pd.DataFrame:
    def row(working: Working) -> dict[str, object]:
        ends = (pattern.line.points[each.route.destination] for each in (working.out, working.back))
        spares = zip(map(format_duration, working.spares), ends, strict=True)
        return {
            "Service": working.service.name,
            "Every": format_duration(working.service.every),
            "Sets": str(working.sets),
            **_journeys(pattern, working),
            "To spare in turning round": ", ".join(f"{spare} at {end}" for spare, end in spares),
        }

    return pd.DataFrame(map(row, pattern.workings))


def intervals_frame(outcomes: Mapping[int, PatternOutcome], service: int) -> pd.DataFrame:
    """A row for each interval of one service. The sets are those of all services."""
    rows = []
    for every, outcome in outcomes.items():
        row = {"Every": format_duration(every), "Sets": _sets(outcome)}
        if isinstance(outcome, Pattern):
            row |= _journeys(outcome, outcome.workings[service])
        rows.append(row | {"Remarks": _remark(outcome)})
    columns = ["Every", "Sets", "Journey out", "Journey back", "Crosses at", "Remarks"]
    frame = pd.DataFrame(rows, columns=columns).fillna("")
    return frame.loc[:, (frame != "").any()]


def fleet_frame(fleet: Fleet) -> pd.DataFrame:
    """A row for each number of sets that can work all the services."""
    rows = []
    for sets, pattern in enumerate(fleet.patterns, 1):
        if pattern:
            working = pattern.workings[fleet.service]
            row = {
                "Sets": str(sets),
                "Shortest interval": format_duration(working.service.every),
                "Round trips a day": str(fleet.round_trips(sets)),
                "Limited by": "the line" if fleet.is_line_the_limit(sets) else "the fleet",
            }
            rows.append(row | _journeys(pattern, working))
    return pd.DataFrame(rows)


def fleet_verdict(fleet: Fleet) -> str:
    doubt = "" if fleet.is_proven else " Time ran out, so there may be shorter intervals."
    if not (shortest := fleet.interval(fleet.most)):
        return f"No interval was found that {counted_sets(fleet.most)} could work.{doubt}"
    enough = next(sets for sets in range(1, fleet.most + 1) if fleet.interval(sets) == shortest)
    best = f"{counted_sets(enough)} can run every {format_duration(shortest)}"
    if fleet.densest and fleet.is_line_the_limit(fleet.most):
        best += f". Beyond that the line is the limit, not the fleet. {fleet.obstacle}"
    elif fleet.densest:
        every = format_duration(fleet.densest.specification.services[fleet.service].every)
        best += f". The line would allow every {every}, with {counted_sets(fleet.densest.sets)}."
    return best.strip() + doubt


def best_lengthening(today: Fleet, longer: Sequence[tuple[Site, Fleet]]) -> tuple[Site | None, str]:
    """The loop that adds most round trips for the largest fleet, or else for the next smaller."""
    if not longer:
        return None, ""
    for most in range(today.most, 0, -1):
        site, best = max(longer, key=lambda pair: pair[1].round_trips(most))
        if (trips := best.round_trips(most)) > today.round_trips(most):
            sets = next(sets for sets in range(1, most + 1) if best.round_trips(sets) == trips)
            return site, (
                f"The loop most worth lengthening is {site.name}: with {site.description} there, "
                f"{counted_sets(sets)} make {trips:,} round trips a day, "
                f"not {today.round_trips(sets):,}."
            )
    return None, "No one longer loop would add a round trip."


def left_to_mend(day: MadeDay, pin: bool) -> list[str]:
    waits = [f"{name} waits {format_duration(wait)}" for name, wait in day.waits.items()]
    idle = [
        f"{working.service.name} has no train between its first and its last time."
        for working in day.pattern.workings
        if not working.round_trips(working.service.first, working.service.last)
    ]
    total = f" That is {format_duration(int(day.disturbance))} in all." if waits[1:] else ""
    remedy = " Unpinned, the services would give way too." if pin else ""
    return [*idle, f"{listed(waits, _MOST_NAMED)}.{total}{remedy}"] if waits else idle


def no_timetable(day: MadeDay, pin: bool) -> list[str]:
    """Why these trains leave no timetable, and what to do."""
    remedy = "Change what is in the way"
    remedy += ", or make the day on Services without pinning its trains." if pin else "."
    said = (
        "There would be no timetable."
        if day.failure and day.failure.proven
        else "No timetable was found."
    )
    return [f"{said} {remedy}", *(day.clashes[:_MOST_NAMED] or [str(day.failure)])]


def sites_frame(today: PatternOutcome, trials: Sequence[Trial[PatternOutcome]]) -> pd.DataFrame:
    outcomes = [trial.outcome for trial in trials]
    waiting = [
        format_duration(each.waiting) if isinstance(each, Pattern) else "" for each in outcomes
    ]
    columns = {
        "Gain": [_gain(today, trial) for trial in trials],
        "Sets": list(map(_sets, outcomes)),
        "Waiting in a cycle": waiting,
        "Remarks": list(map(_remark, outcomes)),
    }
    return trials_frame(trials, columns)


def sites_verdict(today: PatternOutcome, trials: Sequence[Trial[PatternOutcome]]) -> str:
    if trials[0].helps:
        return best_site(trials, f"it {_gain(today, trials[0])}")
    if isinstance(today, Pattern):
        return "No one loop, track, platform or signal was found to save a set or any time."
    return (
        "No one loop, track, platform or signal was found to be enough. Loops are tried only at "
        "the line's points: add one where a section is too long, or build in several places."
    )


def _calls(series: Series, service: Service, pattern: Pattern) -> dict[int, str]:
    """A pass is in brackets. Signals that are passed are left out."""
    calls, step = {}, pattern.specification.problem.time_step
    for point, arrival, departure in series.visits:
        times = [time - time % step for time in (arrival, departure) if time is not None]
        text = " – ".join(dict.fromkeys(_clock(time, service.every) for time in times))
        if arrival != departure:
            calls[point] = text if pattern.line.is_loop(point) else text.split(" – ")[-1]
        elif pattern.line.is_loop(point):
            calls[point] = f"({text})"
    return calls


def _clock(seconds: int, every: int) -> str:
    """Only the minutes, if every hour is the same."""
    clock = format_clock(seconds % DAY, fractions=True)
    return clock if HOUR % every else clock[2:]


def _journeys(pattern: Pattern, working: Working) -> dict[str, str]:
    own = [each for each in pattern.crossings if working.service.name in each.services]
    places = dict.fromkeys(_place(crossing, pattern.line) for crossing in own)
    return {
        "Journey out": _journey(working.out),
        "Journey back": _journey(working.back),
        "Crosses at": ", ".join(places) or "nowhere",
    }


def _journey(series: Series) -> str:
    waits = f" (waits {format_duration(series.wait)})" if series.wait else ""
    return format_duration(series.journey_time) + waits


def _place(crossing: Crossing, line: Line) -> str:
    return " – ".join(line.points[point] for point in dict.fromkeys(crossing.place))


def _sets(outcome: PatternOutcome) -> str:
    if isinstance(outcome, Pattern):
        return str(outcome.sets)
    return "no pattern" if outcome.proven else "none found"


def _remark(outcome: PatternOutcome) -> str:
    if isinstance(outcome, NoPattern):
        return outcome.why
    return "" if outcome.optimal else "Not proven optimal."


def _gain(today: PatternOutcome, trial: Trial[PatternOutcome]) -> str:
    built = trial.outcome
    if not (trial.helps and isinstance(built, Pattern)):
        return ""
    if not isinstance(today, Pattern):
        return f"makes the pattern possible, with {counted_sets(built.sets)}"
    if built.sets < today.sets:
        return f"saves {counted_sets(today.sets - built.sets)}"
    saved, cycle = today.journey_times - built.journey_times, built.specification.cycle
    return f"saves the trains {format_duration(saved)} in every {format_duration(cycle)}"
