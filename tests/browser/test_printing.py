"""The sheets on paper: as Chromium, Firefox and LibreOffice print them."""

import json
import os
import re
import shutil
import subprocess

import pytest

from strsp2 import Line, Problem, Scenario, Segment, Train
from strsp2.io.exports.formats import STATION, WORKING
from strsp2.io.exports.movements import Account
from strsp2.present.sheets import sheet_page
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts import draft_format, store
from strsp2.ui.drafts.draft import Draft
from tests.support.firefox import FIREFOX, eventually, firefox

# Too many trains for the width of a page, and too many stations for its height.
LINE = Line(
    [Segment(150, station_tracks=2, double_track=True, stop=30)] * 29,
    ["=1+1", *(f"Stop {at}" for at in range(28)), "End_x000D_" + "🚂" * 12],
)
TRAINS = [Train(f"R-E {10501 + 2 * at}", 1, 21_630 + 600 * at, days=["Gala"]) for at in range(14)]
PROBLEM = Problem(LINE, TRAINS, time_step=30)
ACCOUNT = Account(Timetable.at_ready_times(PROBLEM), "Valley", kind="Gala")


def needs(program, package):
    if not shutil.which(program or package):
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"This test needs a program on the PATH: for instance, apt-get install {package}.")


def run(*command):
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout


def check_working_timetable(pdf):
    needs("pdftotext", "poppler-utils")
    width, height = re.search(r"Page size: +([\d.]+) x ([\d.]+)", run("pdfinfo", pdf)).groups()
    assert (float(width), float(height)) == pytest.approx((842, 595), abs=2)
    pages = run("pdftotext", "-layout", pdf, "-").split("\f")[:-1]
    assert len(pages) == 4
    for page in pages:
        for words in ("Valley", "Working timetable", "Gala", "Issued", "R-E 105", "Stop"):
            assert words in page
        assert not re.search(r"(?<!\d)½|R-(?!E 105)", page)
    assert all(train.name in "".join(pages) for train in TRAINS)
    assert "06:00½" in pages[0]


@pytest.fixture
def url(server):
    draft_id, drafts = store.new_id(), server.folder / "drafts"
    content = draft_format.to_json(Draft.of(Scenario(PROBLEM, "Valley")), [], [])
    drafts.mkdir(exist_ok=True)
    (drafts / f"{draft_id}.json").write_text(json.dumps(content | {"revision": "first"}))
    return f"{server.url}/timetable?draft={draft_id}"


def test_chromium_prints_the_working_timetable(page, tmp_path):
    page.set_content(sheet_page(WORKING.tables(ACCOUNT)).decode())
    page.pdf(path=tmp_path / "printed.pdf", prefer_css_page_size=True)
    check_working_timetable(tmp_path / "printed.pdf")


def test_firefox_prints_the_working_timetable(url, tmp_path):
    needs(FIREFOX, "firefox-esr")
    pdf = tmp_path / "printed.pdf"
    with firefox(tmp_path / "profile", pdf) as tab:
        tab.visit(url)
        tab.press("Print the working timetable")
        eventually(lambda: pdf.exists() and b"%%EOF" in pdf.read_bytes())
    check_working_timetable(pdf)


def test_libreoffice_opens_and_prints_the_workbooks(tmp_path):
    needs("soffice", "libreoffice-calc-nogui")
    files = [tmp_path / "working.xlsx", tmp_path / "stations.xlsx"]
    for file, sheet in zip(files, (WORKING, STATION), strict=True):
        file.write_bytes(sheet.workbook(ACCOUNT))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, *files)
    check_working_timetable(tmp_path / "working.pdf")
    pages = run("pdftotext", "-layout", tmp_path / "stations.pdf", "-").split("\f")[:-1]
    assert len(pages) == len(LINE.points)
    assert re.search(r"06:00½ +R-E 10501 +=1\+1 +End_x000D_", pages[0])
