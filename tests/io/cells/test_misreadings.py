"""Captions that look like headers, and advice that fits where the cells were typed."""

import pytest

from strsp2.io.cells.durations import read_durations
from strsp2.io.cells.layouts import CLOSURES, LINE
from strsp2.io.cells.moments import read_moments
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Grid, Row
from tests.support.files import read


@pytest.mark.parametrize(
    "caption",
    [
        "From:,Alby,To:,Börde",
        "From:,Alby,,To:,Börde,Date:,2026-01-01",
        "Summer,From:,Alby,To:,Börde,Date:,2026-01-01",
        "From,Alby,To,Börde",
        "Von:,Nach:\nAlby,Börde\n",
    ],
)
@pytest.mark.parametrize("colon", ["", ":"])
def test_a_caption_of_labels_is_not_the_header(caption, colon):
    problem = read(f"{caption}\ntrain{colon},direction{colon},note\nKite,1,x\nWren,2,y\n")
    assert [(t.name, t.direction) for t in problem.trains] == [("Kite", 1), ("Wren", 2)]


def test_a_header_of_labels_is_one_if_no_other_row_is():
    assert [t.name for t in read("Train:,Crew,From:,Driver\nJ,no,Alby,Ann\n").trains] == ["J"]


def advice(source, layout, header, cell, reading):
    table = Table(Grid("t", [Row(1, header), Row(2, (cell,) * len(header))], source), layout)
    reading(table)
    return table.notices[-1]


@pytest.mark.parametrize(
    ("layout", "header", "cell", "reading", "remedy"),
    [
        (LINE, ("run_time",), "0:07", lambda t: read_durations(t, "run_time"), "1:05:00"),
        (CLOSURES, ("start", "end"), "0630", lambda t: read_moments(t, ["start"]), "630 min"),
        (CLOSURES, ("start", "end"), "630", lambda t: read_moments(t, ["start"]), "6:30"),
        (
            CLOSURES,
            ("start", "end"),
            "5",
            lambda t: read_moments(t, ["start"], usual="seconds"),
            "5 min",
        ),
    ],
)
def test_only_a_file_is_told_to_change_its_header(layout, header, cell, reading, remedy):
    assert "header" in advice("A file.", layout, header, cell, reading)
    in_a_grid = advice("", layout, header, cell, reading)
    assert remedy in in_a_grid
    assert "header" not in in_a_grid
