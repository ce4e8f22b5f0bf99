"""The main journeys, in Chromium."""

import csv
import io
import re

from playwright.sync_api import expect

from strsp2 import Scenario
from strsp2.io.scenario.file import write_scenario
from tests.support.browser import (
    ROOT,
    Server,
    choose,
    click_in_grid,
    downloaded,
    go_to,
    press,
    settle,
    slow_down,
    type_in_cell,
    upload,
    visit,
)
from tests.support.files import ODD_NAMES, workbook
from tests.support.problems import traffic


def chart_text(page):
    """While a chart is being replaced, the old one lingers behind it, hidden."""
    return page.locator(".js-plotly-plot .cartesianlayer").first


def figure(page, label):
    return page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")


def trains_in(page):
    return list(csv.reader(io.StringIO(downloaded(page, "CSV").decode("utf-8-sig"))))[1:]


def test_the_first_screen_is_a_solved_graph_even_before_the_solver_is_compiled(page, tmp_path):
    with Server(tmp_path, env={"NUMBA_CACHE_DIR": str(tmp_path / "cache")}) as cold:
        visit(page, cold.url)
        expect(page.get_by_text("Proven optimal").first).to_be_visible()
        expect(chart_text(page).get_by_text("Freight 62").first).to_be_in_viewport()
        assert not list((tmp_path / "cache").rglob("*run_rounds*.nbc"))


def test_a_deep_link_to_a_cold_server(page, tmp_path):
    """It skips app.py. That each page can stand alone is tested in tests/ui."""
    with Server(tmp_path) as cold:
        visit(page, f"{cold.url}/line")
        expect(page.get_by_text("Capacity").first).to_be_visible()
        expect(page.get_by_test_id("stSidebar")).to_have_count(0)
        expect(page.get_by_role("dialog")).to_have_count(0)
    assert "Traceback" not in cold.log


def test_a_first_visit_on_a_slow_connection_keeps_the_settings(page, server):
    slow_down(page, 200)
    page.set_viewport_size({"width": 1600, "height": 1000})
    visit(page, server.url)
    page.get_by_role("button", name="Scenario").click()
    expect(page.get_by_role("combobox", name="Time limit")).to_have_value("10 s", timeout=10_000)
    page.keyboard.press("Escape")
    press(page, "Show")
    page.get_by_text("Block occupation").click()
    settle(page)
    expect(page.get_by_role("heading", name="A morning on one track")).to_be_visible()


def test_upload_edit_compare_and_download(page, server):
    visit(page, f"{server.url}/line")
    upload(page, "Line (", "line.csv", (ROOT / "sample_data/wkd/line.csv").read_bytes())
    expect(page.get_by_text("Read 5 segments")).to_be_visible()
    go_to(page, "Trains")
    upload(page, "Train list", "trains.csv", (ROOT / "sample_data/wkd/trains.csv").read_bytes())
    expect(page.get_by_text("Trains (170)")).to_be_visible()
    upload(page, "Train list", "bad.csv", "direction,ready\n1,6:00\n2,six\n")
    expect(page.get_by_text('row 3, column "ready", value "six"')).to_be_visible()
    expect(page.get_by_text("Trains (170)")).to_be_visible()
    go_to(page, "Timetable")
    expect(figure(page, "Total waiting")).to_have_text("21 h 57 min")
    page.get_by_text("Whole timetable").click()
    expect(chart_text(page)).to_contain_text(re.compile(r"22:00\s*00:00 \+1"))

    go_to(page, "Trains")
    type_in_cell(page, 0, 0, "Night owl")
    go_to(page, "Line")
    type_in_cell(page, 2, 2, "4:00")
    go_to(page, "Reduction")
    expect(page.get_by_text("Kanie Helenowskie – Otrębusy as one machine")).to_be_visible()
    expect(chart_text(page)).to_contain_text("Night owl")
    expect(page.locator(".rangeslider-container").first).to_be_visible()
    go_to(page, "Compare")
    expect(page.get_by_text(re.compile("^Against .*Choosing"))).to_be_visible()
    scores = list(csv.DictReader(io.StringIO(downloaded(page, "CSV").decode("utf-8-sig"))))
    statuses = [row["status"] for row in scores]
    assert (statuses[:8], set(statuses[8:])) == (["proven optimal"] * 8, {"not optimised"})
    assert float(scores[1]["Total waiting (min)"]) > 21 * 60 + 57

    go_to(page, "Timetable")
    page.get_by_role("button", name="Data", exact=False).first.click()
    assert b"Night owl,2,03:59:00" in downloaded(page, "Timetable as CSV")


def test_a_workbook_of_stations_by_trains_is_one_click_from_a_checked_graph(page, server):
    rows = [["", "Up", "Down"], ["Alby", "6:00", "6:20"], ["Mill", "6:10", "6:10"]]
    visit(page, f"{server.url}/trains")
    upload(page, "Train list", "times.xlsx", workbook(Day=[*rows, ["Cove", "6:25", "5:55"]]))
    expect(page.get_by_text("3 stations and 2 trains")).to_be_visible()
    page.get_by_role("button", name="Use this timetable").click()
    expect(page.get_by_role("heading", name="Alby – Cove")).to_be_visible()
    expect(page.get_by_text("This plan has no conflicts.").first).to_be_visible()
    expect(chart_text(page)).to_contain_text("Down")


def test_a_loop_is_taken_away_and_put_back(page, server):
    visit(page, server.url_of("brasov", "line"))
    type_in_cell(page, 3, 5, "1")
    go_to(page, "Timetable")
    expect(page.get_by_text("Proven optimal").first).to_be_visible()
    expect(figure(page, "Total waiting")).not_to_have_text("0 min")
    choose(page, "Find a train", "late")
    expect(page.get_by_text(re.compile(r"waits \d+ min.* at .* R 112")).first).to_be_visible()
    page.get_by_role("button", name="Undo").first.click()
    expect(figure(page, "Total waiting")).to_have_text("0 min")
    expect(page.get_by_role("heading", name="Braşov")).to_be_visible()


def test_four_edits_survive_a_page_switch_a_reload_and_a_restart(new_page, tmp_path):
    page = new_page()
    edits = [(0, 0, "First"), (1, 2, "06:05"), (2, 4, "1.7"), (3, 3, "half done")]

    def assert_all_kept(tab):
        rows = trains_in(tab)
        assert [rows[row][column] for row, column, _ in edits] == [text for *_, text in edits]

    with Server(tmp_path) as server:
        visit(page, server.url_of("teaching", "trains"))
        for edit in edits:
            type_in_cell(page, *edit)
        expect(page.get_by_text('row 4 (Regional 2), Due, value "half done"')).to_be_visible()
        assert_all_kept(page)
        go_to(page, "Line")
        go_to(page, "Trains")
        assert_all_kept(page)
        visit(page, page.url)
        assert_all_kept(page)
        old_editor = page.locator("[class*=st-key-trains-editor]").element_handle()
        server.stop()
        server.start()
        old_editor.wait_for_element_state("hidden")
        settle(page)
        edits.append((4, 0, "In the tab left open"))
        type_in_cell(page, *edits[-1])
        settle(page)
        visit(page, page.url)
        assert_all_kept(page)

        tab = page.context.new_page()
        visit(tab, f"{server.url}/trains")
        assert_all_kept(tab)
        stranger = new_page()
        visit(stranger, f"{server.url}/trains")
        assert trains_in(stranger)[0][0] == "Express 2"


def test_rows_are_added_and_deleted_without_losing_other_edits(page, server):
    visit(page, server.url_of("teaching", "trains"))
    type_in_cell(page, 0, 0, "Edited")
    settle(page)
    click_in_grid(page, 8, 130)
    settle(page)
    page.locator("#portal .gdg-input").fill("Added")
    page.wait_for_timeout(100)
    page.keyboard.press("Enter")
    expect(page.get_by_text("new row (Added), From")).to_be_visible()
    click_in_grid(page, 1, 15)
    page.wait_for_timeout(200)
    page.keyboard.press("Delete")
    expect(page.get_by_text("row 8 (Added), From")).to_be_visible()
    settle(page)
    names = [row[0] for row in trains_in(page)]
    assert (names[:2], names[-1]) == (["Edited", "Express 10"], "Added")


def test_on_a_phone_a_grids_toolbar_covers_no_button(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    visit(page, f"{server.url}/line")
    page.get_by_test_id("stDataFrame").first.hover()
    toolbar = page.get_by_test_id("stDataFrame").first.get_by_test_id(
        "stElementToolbarButtonContainer"
    )
    expect(toolbar).to_be_visible()
    settle(page)
    more = page.get_by_role("button", name="More").first.bounding_box()
    assert toolbar.bounding_box()["y"] >= more["y"] + more["height"]


def test_odd_names_appear_literally_everywhere(page, server, tmp_path):
    visit(page, f"{server.url}/line")
    upload(page, "Line (", "l.csv", "segment,from,to,run_time\n![s](t),<i>A</i>,$B$ :red[c],9\n")
    expect(chart_text(page)).to_contain_text("$B$ :red[c]")
    go_to(page, "Trains")
    assert {row[1] for row in trains_in(page)} == {"<i>A</i>", "$B$ :red[c]"}
    names = ODD_NAMES[:-1]
    rows = "".join(f"{name},{1 + i % 2},6:00\n" for i, name in enumerate(names))
    upload(page, "Train list", "*t*.csv", f"train,direction,ready\n{rows}{rows}")
    for name in names[:8]:
        expect(page.get_by_test_id("stAlert")).to_contain_text(f'value "{name}"')
    upload(page, "Train list", "*t*.csv", f"train,direction,ready\n{rows}")
    expect(page.get_by_text("Read 9 trains from *t*.csv")).to_be_visible()
    go_to(page, "Reduction")
    expect(page.get_by_text("longest segment, ![s](t), and")).to_be_visible()
    go_to(page, "Timetable")
    for name in names:
        expect(chart_text(page).get_by_text(name, exact=True).first).to_be_visible()
    choose(page, "Find a train", "![a](b)")
    expect(page.get_by_test_id("stAlert")).to_contain_text("![a](b) is ready at 06:00")
    box = chart_text(page).get_by_text("%{x}", exact=True).first.bounding_box()
    page.mouse.move(box["x"], box["y"])
    expect(page.locator(".hoverlayer")).to_contain_text("%{x}")
    assert page.locator('[data-testid="stMain"] img').count() == 0

    page.get_by_role("button", name="Data").first.click()
    (tmp_path / "report.html").write_bytes(downloaded(page, "Report as HTML"))
    page.goto((tmp_path / "report.html").as_uri())
    for name in names:
        expect(chart_text(page).get_by_text(name, exact=True).first).to_be_visible()
        expect(page.locator("th").get_by_text(name, exact=True)).to_have_count(1)


def test_a_long_search_can_be_stopped_and_taken_up_again(page, server):
    jam = Scenario(traffic(400, 200, seed=2), objective="weighted_tardiness", time_limit=300)
    visit(page, server.url)
    page.get_by_role("button", name="Scenario").click()
    upload(page, "Open a scenario", "jam.json", write_scenario(jam))
    expect(page.get_by_text("Searching for better timetables")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Stop").first.click()
    expect(page.get_by_text("Best found: not proven")).to_be_visible()
    page.get_by_role("button", name="Search longer").click()
    expect(page.get_by_text("Best so far: not proven")).to_be_visible()
    page.get_by_role("button", name="Undo").first.click()
    expect(figure(page, "Total waiting")).to_have_text("38 min")


def test_the_settings_read_the_same_on_every_page(page, server):
    visit(page, server.url)
    choose(page, "Objective", "Fewest late trains")
    choose(page, "Find a train", "Freight 61")
    press(page, "Show")
    page.get_by_text("Block occupation").click()
    page.keyboard.press("Escape")
    for name in ("Reduction", "Timetable"):
        go_to(page, name)
        expect(page.get_by_role("combobox", name="Objective")).to_have_value("Fewest late trains")
        expect(page.get_by_role("combobox", name="Find a train")).to_have_value(
            re.compile("^Freight 61")
        )
        press(page, "Show")
        expect(page.get_by_label("Block occupation")).not_to_be_checked()
        page.keyboard.press("Escape")
        page.get_by_role("button", name="Scenario").click()
        expect(page.get_by_role("textbox", name="Name")).to_have_value("A morning on one track")
        expect(page.get_by_role("combobox", name="Time limit")).to_have_value("10 s")
        page.keyboard.press("Escape")
