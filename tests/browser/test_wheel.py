"""The wheel, installed outside the checkout, with the dependencies of the tests' environment."""

import json
import os
import subprocess
import sys
import sysconfig
import venv

import pytest
from playwright.sync_api import expect

from tests.support.browser import ROOT, Server, go_to, visit


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    venv.create(folder / "env")
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    install = ["install", "--no-deps", "--no-index", next(folder.glob("*.whl"))]
    subprocess.run([sys.executable, "-m", "pip", "--python", folder / "env", *install], check=True)
    (package,) = (folder / "env").rglob("site-packages/strsp2")
    (package.parent / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return scripts / "strsp2", package


def test_the_command_solves_a_sample_from_the_wheel(installed, tmp_path):
    command, package = installed
    sample = package / "dashboard" / "sample_data" / "teaching"
    arguments = ["solve", sample / "trains.csv", "--line", sample / "line.csv", "--format", "json"]
    assert json.loads(subprocess.check_output([command, *arguments], cwd=tmp_path))["optimal"]


def test_the_wheel_serves_every_page(installed, page, tmp_path):
    command, package = installed
    assert (package / "dashboard" / ".streamlit" / "config.toml").is_file()
    with Server(tmp_path, [command], cwd=tmp_path) as server:
        visit(page, server.url)
        for name in ("Trains", "Services", "Line", "Compare", "Reduction"):
            go_to(page, name)
            expect(page.get_by_test_id("stDataFrame").first).to_be_attached()
        expect(page.get_by_test_id("stSidebar")).to_have_count(0)
    assert "Traceback" not in server.log
