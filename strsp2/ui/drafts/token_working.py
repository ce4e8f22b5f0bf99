"""Token working, told from the line's text so that it works while running times are missing."""

from dataclasses import replace

from strsp2.io.cells.flags import parse_flag
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.note import Edit, Followed
from strsp2.ui.drafts.tables import Tables


def is_token_worked(tables: Tables) -> bool:
    signals = tables.line.filled().column("signal")
    tokens = with_signals(tables, between_loops=False).line.filled().column("signal")
    return any(tokens) and list(map(parse_flag, signals)) == list(map(parse_flag, tokens))


def with_signals(tables: Tables, between_loops: bool) -> Tables:
    line = tables.stations.line
    signals = {
        row: {"signal": "" if between_loops or line.is_loop(row + 1) else "no"}
        for row in range(len(line.segments))
    }
    return replace(tables, line=tables.line.with_cells(signals))


def keep_token_working(edit: Edit, draft: Draft) -> Followed:
    """It lasts as loops and stations come and go. Only ticking a signal ends it."""
    before, tables = edit.before.tables, draft.tables
    if not edit.is_typed or tables.line == before.line or not is_token_worked(before):
        return Followed(draft)
    was, now = (each.line.filled().column("signal") for each in (before, tables))
    if len(was) == len(now) and was != now:
        return Followed(draft)
    tokens = replace(draft, tables=with_signals(tables, between_loops=False))
    return Followed(tokens, "One train at a time still runs between loops.")
