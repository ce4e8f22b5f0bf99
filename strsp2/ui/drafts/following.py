"""After an edit, all that was made from the edited table follows it, and the user is told.

Each step only changes the draft and names its cause. What it changed is found by comparing the
draft before and after, so that no step can change anything unsaid.
"""

from collections.abc import Callable, Collection, Iterator

from strsp2.base.sentences import with_full_stop
from strsp2.planning.season import spoilt
from strsp2.ui.drafts import line_ends, moving_calls, references, retiming
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.note import Edit, Followed, Note, Offer, counted, told
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.token_working import keep_token_working
from strsp2.ui.drafts.wording import worded

_STEPS: tuple[Callable[[Edit, Draft], Followed], ...] = (
    line_ends.follow_the_last_station,
    keep_token_working,
    references.follow_stations,
    references.follow_trains,
    moving_calls.follow_first_calls,
    moving_calls.follow_ready_times,
    moving_calls.offer_to_move_calls,
    retiming.follow_the_line,
    retiming.remark_on_types,
    retiming.remark_on_routes,
)


def followed(edit: Edit, draft: Draft, touched: Collection[str]) -> tuple[Draft, Note]:
    """`draft` is as the edit left it. The user meant to change the `touched` tables and fields."""
    sentences, offers = [told(edit.before, draft, touched, "This also")], list[Offer]()
    for step in _STEPS:
        after = step(edit, draft)
        opening = f"{with_full_stop(after.cause)} This"
        sentences += [told(draft, after.draft, opening=opening), after.remark]
        draft = after.draft
        offers += after.offers
    sentences += _new_troubles(edit.before.tables, draft.tables, touched)
    return draft, Note(tuple(filter(None, sentences)), tuple(offers))


def with_spoilt_kinds(note: Note, before: Draft, after: Draft) -> Note:
    """A train has the same times on all its days, so a change may bring conflicts on another."""
    old, new = before.tables, after.tables
    others = [kind for kind in new.all_kinds if kind in old.all_kinds and kind != new.kind_of_day]
    if not (others and old.season_problem and new.season_problem):
        return note
    if before.lineage != after.lineage or old.season_problem == new.season_problem:
        return note
    sentences = (
        f"This brings conflicts on {kind}, for {counted(trains)}."
        for kind, trains in spoilt(old.season_problem, new.season_problem, others).items()
    )
    return note._replace(sentences=(*note.sentences, *sentences))


def _new_troubles(before: Tables, after: Tables, touched: Collection[str]) -> Iterator[str]:
    """Faults and notices that the edit has caused in the tables of other pages."""
    pages = {TABLES[name].page if name in TABLES else "Line" for name in touched}
    elsewhere = {kind.title for kind in TABLES.values() if kind.page not in pages}
    elsewhere.add(FIELDS["now"].title)

    def faults(tables: Tables) -> list[str]:
        return worded(tables, (fault for fault in tables.faults if fault.file in elsewhere))

    for heading, find in (
        ("To be corrected", faults),
        ("Please check", lambda tables: tables.notices(elsewhere)),
    ):
        if now := find(after):
            known = set(find(before))
            new = [line for line in now if line not in known]
            # One that is merely worded anew, as after a renaming, is no news.
            if new and len(set(now)) > len(known):
                more = f" And {len(new) - 1:,} more." if new[1:] else ""
                yield f"{heading}: {new[0]}{more}"
