import json

from strsp2 import Timetable, check, read_problem
from strsp2.cli import main

LINE = "from,to,run_time,station_tracks\nAlby,Mill,12,2\nMill,Cove,17,\n"


def run(capsys, tmp_path, command, table, *flags):
    (tmp_path / "table.csv").write_text(table)
    (tmp_path / "line.csv").write_text(LINE)
    status = main(
        [command, str(tmp_path / "table.csv"), "--line", str(tmp_path / "line.csv"), *flags]
    )
    return status, *capsys.readouterr()


def test_pattern_prints_json_and_writes_a_day_that_reads_back(capsys, tmp_path):
    flags = ["--format=json", "--clearance=1", "--time-step=1", f"--out={tmp_path / 'day'}"]
    status, out, _ = run(capsys, tmp_path, "pattern", "service,every\nLocal,60", *flags)
    answer = json.loads(out)
    assert (status, answer["sets"], answer["waiting"], answer["optimal"]) == (0, 2, 120, True)
    assert answer["services"][0]["out"][0] == {
        "station": "Alby",
        "arrival": None,
        "departure": 21_600,
    }
    tables = {name: tmp_path / "day" / f"{name}.csv" for name in ("trains", "line", "calls")}
    day = read_problem(**tables, clearance=60)
    assert len(day.trains) == 34
    assert check(Timetable.at_ready_times(day)) == []


def test_pattern_for_people_and_its_exit_statuses(capsys, tmp_path):
    status, out, _ = run(capsys, tmp_path, "pattern", "every\n120")
    assert status == 0
    assert "1 set. No train waits. Proven optimal" in out
    status, out, err = run(capsys, tmp_path, "pattern", "every\n30")
    assert (status, out) == (1, "")
    assert "Mill – Cove takes 34 min out and back" in err
    assert run(capsys, tmp_path, "pattern", "every\n30", "--time-limit", "-1")[0] == 2


def test_sets_links_a_day(capsys, tmp_path):
    trains = "train,direction,ready\nA,1,6:00\nB,2,6:36\nC,1,8:00"
    answer = json.loads(run(capsys, tmp_path, "sets", trains, "--format", "json")[1])
    assert [working["trains"] for working in answer["workings"]] == [["A", "B", "C"]]
    status, out, _ = run(capsys, tmp_path, "sets", trains, "--turnaround", "10")
    assert status == 0
    assert "2 sets can work the day.\nSet 1 begins the day at Alby and ends it at Cove." in out
    linked = run(capsys, tmp_path, "sets", trains, "--format", "csv")[1]
    assert "1 set can" in run(capsys, tmp_path, "sets", linked, "--turnaround", "10")[1]
