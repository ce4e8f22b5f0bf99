import pytest

from strsp2.cli import main

TABLES = {
    "trains": "train,direction,ready,days\n1,1,09:00,\n2,2,10:00,Green\n4,2,10:00,Red",
    "line": "from,to,run_time,lat,lon,from_lat,from_lon\nAlby,Cove,20,57.1,12,57,12",
    "calendar": "kind,from,to\nGreen,2027-05-01,2027-05-09\nRed,2027-05-08,",
}
FEED = "--operator Rail --url https://example.org --timezone Europe/Oslo"


@pytest.fixture
def publish(tmp_path, monkeypatch, capsys):
    def run(flags=FEED, **changed):
        for name, table in (TABLES | changed).items():
            (tmp_path / f"{name}.csv").write_text(table)
        command = f"publish trains.csv --line line.csv --calendar calendar.csv --out out {flags}"
        status = main(command.split())
        return status, {file.name for file in tmp_path.glob("out/*")}, capsys.readouterr().err

    monkeypatch.chdir(tmp_path)
    return run


def test_each_kinds_sheets_and_the_feed_are_written_and_again_the_same(publish):
    status, files, _ = publish()
    assert (status, len(files)) == (0, 2 * 3 * 2 + 2 + 1)
    assert {"gtfs.zip", "public-timetable.html", "red-duty-sheet.xlsx"} < files
    assert publish()[1] == files


def test_a_conflict_names_its_kind_and_nothing_is_written(publish):
    status, files, said = publish(trains=TABLES["trains"] + "\n6,1,10:05,red")
    assert (status, files) == (1, set())
    assert '"Red" has conflicts' in said
    assert "Green" not in said


def test_if_only_the_feed_lacks_something_the_sheets_are_written(publish):
    status, files, said = publish("--operator Rail", line="from,to,run_time\nAlby,Cove,20")
    assert (status, len(files)) == (0, 14)
    assert "web address; a time zone; the position (lat, lon) of Alby and Cove" in said


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--timezone Europe/Olso", "The nearest name is Europe/Oslo"),
        ("--url example.org", "such as https://"),
        ("--kind-of-day Blue", "Choose one of Green and Red"),
    ],
)
def test_bad_options_write_nothing(publish, flags, words):
    status, files, said = publish(flags)
    assert (status, files, words in said) == (2, set(), True)
