import pytest

from strsp2 import InputError
from strsp2.io.files.reading import read_grids
from tests.support.files import FEED, file, zipped

ROWS = [
    ("Valid from 3 May, weekdays only",),
    ("km", "Station", "RB 1", "RE 3", "RB 5"),
    ("0,0", "Alby, Main Street", "6.30", "7.00", "8.30"),
    ("4,5", "Mill Halt", "6.35", "|", "8.35"),
    ("9,1", "Cove", "6.41"),
]


@pytest.mark.parametrize("delimiter", ";,\t| ")
def test_the_delimiter_is_found_without_headers(delimiter):
    rows = ROWS if delimiter != " " else [("Alby", "6:30", "7:00"), ("Cove", "6:41", "7:09")]
    lines = (delimiter.join(f'"{c}"' if delimiter in c else c for c in row) for row in rows)
    (grid,) = read_grids(file("\n".join(lines), "a.txt"))
    assert [row.cells for row in grid.rows] == rows


def test_a_table_with_a_column_a_train_is_not_cut_short():
    (grid,) = read_grids(file(",".join(map(str, range(2000))), "a.csv"))
    assert grid.rows[0].cells[-1] == "1999"


def test_an_empty_file_has_no_grid():
    assert read_grids(file("\n,,\n", "a.csv")) == []


@pytest.mark.parametrize(
    ("content", "message"), [("a,b\n" * 4, "limit of 3 rows"), (zipped(FEED), "is a GTFS feed")]
)
def test_what_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read_grids(file(content, "a"), most=3)
