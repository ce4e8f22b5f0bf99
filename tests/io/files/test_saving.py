import pytest

from strsp2 import InputError
from strsp2.io.files.sources import save


def test_no_version_is_lost_and_none_is_kept_twice(tmp_path):
    path = tmp_path / "out" / "trains.csv"
    assert save(path, b"new") is save(path, b"new") is None
    for edit, copy in [(b"one", "old"), (b"two", "old-2"), (b"one", "old"), (b"three", "old-3")]:
        path.write_bytes(edit)
        assert f"kept as trains.{copy}.csv" in save(path, b"new")
    assert {each.name: each.read_bytes() for each in path.parent.iterdir()} == {
        "trains.csv": b"new",
        "trains.old.csv": b"one",
        "trains.old-2.csv": b"two",
        "trains.old-3.csv": b"three",
    }


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "out").write_text("a file")
    with pytest.raises(InputError, match=r"trains\.csv: cannot be written"):
        save(tmp_path / "out" / "trains.csv", b"new")
