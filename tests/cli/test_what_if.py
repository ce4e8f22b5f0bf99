import json

import pytest

from strsp2.cli import main

FILES = {
    "trains": "train\nR 1\n",
    "line": "from,to,run_time\nAlby,Cove,8\n",
    "slow": "from,to,run_time\nAlby,Cove,20\n",
    "calls": "train,station,arrival,departure\nR 1,Alby,,07:00\nR 1,Cove,07:09,\n",
}


@pytest.mark.parametrize(("more", "arrival"), [("", 26_460), ("--new-calls calls.csv", 25_740)])
def test_calls_follow_a_new_line_unless_new_ones_are_given(
    tmp_path, monkeypatch, capsys, more, arrival
):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        (tmp_path / f"{name}.csv").write_text(content)
    day = "trains.csv --line line.csv --calls calls.csv --objective makespan --format json"
    assert main(f"what-if {day} --new-line slow.csv {more}".split()) == 0
    assert json.loads(capsys.readouterr().out)["after"]["value"] == arrival
