"""A page that fails, in a copy of the dashboard that has such a page."""

import shutil
import sys

from playwright.sync_api import expect

from tests.support.browser import ROOT, Server, go_to, settle, visit

FAULTY_PAGE = """
import streamlit as st
from strsp2.ui.page import set_up

set_up("Line")
st.button("Fail in a callback", on_click=lambda: {}["secret"])
if st.button("Fail in the view"):
    {}["secret"]
"""


def test_an_error_leaves_the_bar_and_shows_a_sentence(page, tmp_path):
    for name in ("pages", ".streamlit"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "app.py", tmp_path)
    (tmp_path / "pages" / "line.py").write_text(FAULTY_PAGE)
    command = (sys.executable, "-m", "streamlit", "run", "app.py")
    with Server(tmp_path, command, tmp_path, {"PYTHONPATH": str(ROOT)}) as server:
        visit(page, f"{server.url}/line")
        for label in ("Fail in the view", "Fail in a callback"):
            page.get_by_role("button", name=label).click()
            expect(page.get_by_test_id("stAlert")).to_contain_text("Your work is kept")
            settle(page)
            expect(page.locator(".st-key-navigation")).to_have_count(1)
            expect(page.get_by_text("secret")).to_have_count(0)
            page.get_by_role("button", name="Try again").click()
            expect(page.get_by_test_id("stAlert")).to_have_count(0)
        go_to(page, "Trains")
    assert server.log.count("Traceback (most") == 2
