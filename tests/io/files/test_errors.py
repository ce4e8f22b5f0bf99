import pytest

from strsp2 import InputError
from strsp2.io.files.reading import read_grids
from strsp2.io.files.sources import Upload


def test_a_long_list_of_faults_is_cut_short_in_the_message_alone():
    error = InputError(f"Row {number} is wrong." for number in range(20_000))
    assert len(error.faults) == 20_000
    assert str(error).splitlines()[-2:] == [
        "Row 49 is wrong.",
        "There are 19,950 more faults. Mend these first.",
    ]


def test_the_cells_of_a_text_are_counted_before_it_is_read(monkeypatch):
    monkeypatch.setattr("strsp2.io.files.reading.MOST_CELLS", 20)
    with pytest.raises(InputError, match="cells in all"):
        read_grids(Upload("t", b"1,\0," * 30))
    assert len(read_grids(Upload("t", b"a,b\n" + b",,,\n" * 30))[0].rows) == 1
