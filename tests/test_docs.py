"""The examples in the README and docs/ are run, and their links followed."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import strsp2
from strsp2.cli import main
from strsp2.railway.objectives import OBJECTIVES
from tests.support.files import file, read

ROOT = Path(__file__).parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}


def blocks(kind):
    found = [b for text in PAGES.values() for b in re.findall(f"```{kind}\n(.*?)```", text, re.S)]
    assert found
    return found


@pytest.fixture(autouse=True)
def at_the_top(monkeypatch):
    monkeypatch.chdir(ROOT)


def test_python_examples():
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks("pycon")), {}, "docs", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert not failed
    assert attempted > 5


@pytest.mark.parametrize("example", "".join(blocks("console")).split("$ strsp2 ")[1:])
def test_command_line_examples(example, capsys):
    command, expected = example.split("\n", 1)
    status, printed = main(shlex.split(command)), capsys.readouterr().out
    assert status == 0 or (status == 1 and command.startswith("check"))
    assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), printed


def test_file_examples():
    problem = read(*(blocks(f"csv {name}")[0] for name in ("trains", "line", "closures")))
    assert (len(problem.trains), problem.notices) == (3, ())
    assert strsp2.check(strsp2.read_timetable(file(blocks("csv timetable")[0], "t"), problem)) == []
    scenario = strsp2.read_scenario(file(blocks("json scenario")[0], "s"))
    assert (scenario.plan, scenario.problem.notices) == ({"007": 24_300}, ())


def anchors(text):
    titles = re.findall(r"^#+ (.*)", text, re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere_and_each_page_is_linked(path):
    assert path.name == "README.md" or f"](docs/{path.name})" in PAGES[ROOT / "README.md"]
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", PAGES[path]):
        linked = (path.parent / target).resolve() if target else path
        assert linked.exists(), target
        assert not anchor or anchor in anchors(PAGES[linked])


def test_every_objective_and_exported_name_is_documented():
    manual = "\n".join(PAGES.values())
    assert all(f"| {goal.label} | `{name}` |" in manual for name, goal in OBJECTIVES.items())
    assert set(strsp2.__all__) <= set(re.findall(r"`(\w+)[`(]", PAGES[ROOT / "docs" / "python.md"]))
