import csv
import json
import socket
import subprocess
import sys
from textwrap import dedent

import pytest

from strsp2 import Scenario, read_problem
from strsp2.cli import main
from strsp2.io.scenario.file import write_scenario
from strsp2.railway.objectives import OBJECTIVES
from tests.support.files import FEED, zipped

TABLES = ["trains.csv", "--line", "line.csv"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trains.csv").write_text("train,direction,ready,due,crew\nA,1,0,10,\nB,2,1,15,\n")
    (tmp_path / "line.csv").write_text("run_time\n6\n2\n2\n")
    (tmp_path / "closures.csv").write_text("start,end\n12,30\n")
    return lambda *arguments: (main(arguments), *capsys.readouterr())


def test_results_go_to_standard_output_and_notices_to_standard_error(run):
    status, out, err = run("solve", *TABLES, "--objective", "makespan", "--format", "json")
    assert (status, json.loads(out)["value"], json.loads(out)["optimal"]) == (0, 1200, True)
    assert 'notice: trains.csv: Column "crew" was ignored.' in err


def test_the_table_is_in_the_lists_own_style(run):
    _, out, _ = run("solve", *TABLES)
    assert out.splitlines()[2].split()[:8] == ["B", "Station", "2", "1", "10", "20", "15", "5"]
    assert "waits 9 min for A to arrive" in out
    assert "Total waiting: 9 min; proven optimal" in out


def test_margins_and_closures(run):
    margins = ["--clearance", "30s", "--crossing-margin", "1:30", "--format", "json"]
    assert json.loads(run("solve", *TABLES, *margins)[1])["trains"][1]["departure"] == 720
    out = run("solve", *TABLES, "--closures", "closures.csv", "--format", "json")[1]
    assert json.loads(out)["trains"][1]["departure"] == 1800


def test_compare(run):
    results = json.loads(run("compare", *TABLES, "--format", "json")[1])
    assert [result["objective"] for result in results] == list(OBJECTIVES)
    assert 'served",not optimised,20,9,' in run("compare", *TABLES, "--format", "csv")[1]
    assert "Fewest late trains" in run("compare", *TABLES)[1]


def test_check_passes_what_solve_wrote_and_fails_the_ready_times(run, tmp_path):
    (tmp_path / "plan.csv").write_text(run("solve", *TABLES, "--format", "csv")[1])
    assert run("check", *TABLES, "--timetable", "plan.csv")[:2] == (0, "No conflicts.\n")
    status, out, _ = run("check", *TABLES, "--format", "json")
    assert (status, json.loads(out)[0]["trains"], json.loads(out)[0]["seconds"]) == (
        1,
        ["A", "B"],
        540,
    )


def test_a_scenario_stands_for_the_tables_and_options_overrule_it(run, tmp_path):
    scenario = Scenario(
        read_problem("trains.csv", "line.csv"), objective="makespan", plan={"B": 600}
    )
    (tmp_path / "s.json").write_bytes(write_scenario(scenario))
    assert json.loads(run("solve", "s.json", "--format", "json")[1])["value"] == 1200
    assert (
        json.loads(run("solve", "s.json", "--clearance", "1", "--format", "json")[1])["value"]
        == 1260
    )
    assert run("check", "s.json")[0] == 0
    assert run("check", "s.json", "--closures", "closures.csv")[0] == 1


def test_a_plan_joins_the_comparison(run, tmp_path):
    (tmp_path / "plan.csv").write_text("train,departure\nA,20\nB,1\n")
    assert (
        "Against your plan, optimising cuts total waiting from 20 min to 9 min"
        in run("compare", *TABLES, "--timetable", "plan.csv")[1]
    )


@pytest.fixture
def late_train(tmp_path, run):
    """A is stuck at Alby until B is about to reach it."""
    tables = {
        "line": "from,to,p,loop\nAlby,Mill,10,yes\nMill,Cove,10,\n",
        "trains": "train,direction,ready,after\nA,1,10:00,\nB,2,10:00,\nC,2,11:30,A\n",
        "reports": "train,station,departure\nA,Alby,10:17\nB,Cove,10:00\n",
    }
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_text(text)
    return [*TABLES, "--now", "10:05", "--reports", "reports.csv", "--time-step", "30s"]


def test_a_replan_comes_with_its_orders(run, late_train):
    hold = "Hold A at Alby until 10:20"
    found = json.loads(run("solve", *late_train, "--format", "json")[1])
    assert {"time": 37_020, "station": "Alby", "trains": ["A"], "text": hold} in found["orders"]
    assert hold in run("solve", *late_train)[1].partition("Orders as of 10:05")[2]
    assert f"10:17,Alby,{hold}" in run("solve", *late_train, "--format", "orders")[1]


@pytest.mark.parametrize("form", ["csv", "calls"])
def test_a_replan_passes_the_check(run, late_train, tmp_path, form):
    (tmp_path / "plan.csv").write_text(run("solve", *late_train, "--format", form)[1])
    assert run("check", *late_train, "--timetable", "plan.csv") == (0, "No conflicts.\n", "")


def test_the_timetable_names_the_sets_and_reads_back(run, late_train, tmp_path):
    out = run("solve", *TABLES, "--format", "csv")[1]
    sets = {row["train"]: row["set"] for row in csv.DictReader(out.splitlines())}
    assert sets == {"A": "1", "B": "2", "C": "1"}
    (tmp_path / "again.csv").write_text(out)
    assert read_problem("again.csv", "line.csv").notices == ()


def test_a_time_step_in_minutes_is_pointed_out(run):
    assert "For seconds, write 30s" in run("capacity", *TABLES, "--time-step", "30")[2]


def test_ctrl_c_while_the_commands_are_imported():
    program = """
        import sys

        class Interrupt:
            def find_spec(self, name, *_):
                if name in ("numpy", "pandas"):
                    raise KeyboardInterrupt

        sys.meta_path.insert(0, Interrupt())
        from strsp2.cli import main
        sys.exit(main(["--version"]))
    """
    done = subprocess.run([sys.executable, "-c", dedent(program)], capture_output=True, check=False)
    assert (done.returncode, done.stderr) == (130, b"")


def test_capacity(run):
    rates = {"from_station_1": 10, "from_station_2": 10, "alternating": 6}
    assert json.loads(run("capacity", *TABLES, "--format", "json")[1]) == {"": rates}
    assert "The line can carry that." in run("capacity", *TABLES)[1]


def test_what_if(run, tmp_path):
    (tmp_path / "short.csv").write_text("run_time\n4\n")
    (tmp_path / "more.csv").write_text("train,direction\nA,1\nB,1\nC,1\n")
    out = run("what-if", *TABLES, "--new-line", "short.csv", "--new-clearance", "1")[1]
    assert "Total waiting goes from 9 min to 4 min" in out
    out = run("what-if", *TABLES, "--new-trains", "more.csv", "--format", "json")[1]
    assert [len(side["trains"]) for side in json.loads(out).values()] == [2, 3]


def test_delays_tries_two_timetables_on_the_same_days(run):
    options = "--days", "40", "--chance", "100%", "--mean", "2 min", "--against", "makespan"
    study = json.loads(run("delays", *TABLES, *options, "--format", "json")[1])
    assert (study["days"], study["unproven_days"], len(study["timetables"])) == (40, 0, 2)
    first = study["timetables"][0]
    assert first["order_kept"]["passed_on"]["mean"] >= first["solved"]["passed_on"]["mean"] > 0
    assert "Trains that pass on most, a day: A (" in run("delays", *TABLES, *options)[1]
    assert "no train passed a delay on" in run("delays", *TABLES, "--chance", "0")[1]


def test_loops_ranks_on_delayed_days(run):
    ranking = json.loads(run("loops", *TABLES, "--days", "30", "--format", "json")[1])
    assert (ranking["days"], len(ranking["sites"])) == (30, 2)
    assert 0 < ranking["sites"][0]["gain"]["mean"] <= ranking["today"]["mean"]


def test_gtfs_writes_tables_that_solve_reads(run, tmp_path):
    (tmp_path / "f.zip").write_bytes(zipped(FEED))
    status, _, err = run(
        "gtfs", "f.zip", "--from", "a", "--to", "Cove", "--date", "2026-03-04", "--out", "o"
    )
    assert (status, "Assumed: one track" in err) == (0, True)
    assert "waits 6 min for out" in run("solve", "o/trains.csv", "--line", "o/line.csv")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "line.csv", "--line", "trains.csv"], 'no column is headed "run_time"'),
        (["solve", "trains.csv"], "Add --line"),
        (["solve", "gone.json"], "cannot be opened"),
        (["solve", *TABLES, "--clearance", "soon"], '--clearance, value "soon"'),
        (["solve", *TABLES, "--time-step", "7s"], '--time-step, value "7s": this does not divide'),
        (["solve", *TABLES, "--now", "soon"], '--now, value "soon"'),
        (["solve", *TABLES, "--reports", "trains.csv"], "Add --now"),
        (["solve", *TABLES, "--format", "orders"], "Add --now"),
        (["delays", *TABLES, "--chance", "often"], '--chance is "often"'),
        (["delays", *TABLES, "--mean", "goods=5 min"], 'the type "goods"'),
        (["delays", *TABLES, "--days", "3"], "give from 30 to 10,000 days"),
        (["loops", *TABLES, "--chance", "40"], "Add --days"),
        (["compare", *TABLES, "--time-limit", "-1"], "time limit is -1"),
        (
            ["gtfs", "line.csv", "--from", "a", "--to", "b", "--date", "2026-03-04", "--out", "o"],
            "line.csv: is damaged or not a zip",
        ),
    ],
)
def test_bad_input_is_status_2(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_a_port_in_use(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, err = run("--port", str(taken.getsockname()[1]), "--no-browser")
    assert (status, "Choose another --port" in err) == (2, True)
