from pathlib import Path

import pytest

from strsp2.cli import main

FILE = (
    "FileType=OuDia.1.02\nRosen.\nEki.\nEkimei=A\n.\nEki.\nEkimei=B\n.\n"
    "Dia.\nDiaName=Week\nKudari.\nRessya.\nRessyabangou=1\nEkiJikoku=1;500,1;510/\n.\n.\n.\n"
    "Dia.\nDiaName=Sunday\nKudari.\nRessya.\nRessyabangou=1\nEkiJikoku=1;600,1;610/\n.\n.\n"
    "Nobori.\nRessya.\nRessyabangou=2\nEkiJikoku=1;608,1;618/\n.\n.\n.\n.\n"
)
TABLES = ["o/trains.csv", "--line", "o/line.csv", "--calls", "o/calls.csv"]
EXPORT = ["export", *TABLES, "--into", "old.oud", "--out", "new.oud"]


@pytest.fixture(autouse=True)
def original(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.oud").write_text(FILE)


@pytest.mark.parametrize("choice", [[], ["--day", "Sunday"], ["--kinds-of-day"]])
def test_tables_as_imported_change_nothing(choice, capsys):
    assert main(["import", "old.oud", "--out", "o", *choice]) == main(EXPORT) == 0
    assert Path("new.oud").read_text() == FILE
    assert "changes nothing" in capsys.readouterr().err


def test_a_solved_day_goes_back_into_its_own_timetable(capsys):
    main(["import", "old.oud", "--out", "o", "--day", "Sunday"])
    capsys.readouterr()
    main(["solve", *TABLES, "--format", "calls"])
    Path("plan.csv").write_text(capsys.readouterr().out)
    assert main([*EXPORT, "--timetable", "plan.csv"]) == 0
    assert Path("new.oud").read_text() == FILE.replace("608,1;618", "610,1;620")
    assert 'Changed the times of "2".' in capsys.readouterr().err
