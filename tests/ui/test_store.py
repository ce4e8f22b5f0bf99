import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from strsp2.ui.drafts import store

ROOT, ID = Path(__file__).parents[2], "a" * 32


def test_of_two_servers_that_save_at_once_one_is_told(monkeypatch):
    first, rivals, fsync = store.save(ID, {}, None), [], os.fsync
    code = f"from {store.__name__} import save; print(flush=True); save({ID!r}, {{}}, {first!r})"

    def let_the_other_save(handle):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        rivals.append(subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, **pipes))
        rivals[0].stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            rivals[0].wait(1.5)
        fsync(handle)

    monkeypatch.setattr(os, "fsync", let_the_other_save)
    second = store.save(ID, {}, first)
    assert b"Overtaken" in rivals[0].communicate(timeout=60)[1]
    assert store.load(ID)[1] == second


@pytest.mark.parametrize("step", ["replace", "read_bytes"])
def test_a_file_that_is_in_use_as_on_windows_is_tried_again(step, monkeypatch):
    first, real, refusals = store.save(ID, {}, None), getattr(Path, step), [1, 2]

    def in_use(*arguments):
        if refusals and refusals.pop():
            raise PermissionError(13, "The file is being used by another process")
        return real(*arguments)

    monkeypatch.setattr(Path, step, in_use)
    store.save(ID, {"kept": True}, first)
    assert store.load(ID)[0]["kept"]


@pytest.fixture(params=["unexpanded", "raises"])
def homeless(request, monkeypatch, tmp_path):
    def user_data_dir(name):
        if request.param == "raises":
            raise RuntimeError("Could not determine home directory.")
        return f"~/.local/share/{name}"

    monkeypatch.delenv("STRSP2_DATA_DIR")
    monkeypatch.setattr(store.platformdirs, "user_data_dir", user_data_dir)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)


def test_without_a_home_drafts_go_among_the_temporary_files(homeless, tmp_path):
    store.clean_up()
    revision = store.save(ID, {}, None)
    assert store.load(ID)[1] == revision
    assert store.folder().is_relative_to(tmp_path)
    assert not (tmp_path / "~").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs owners and modes")
def test_a_temporary_folder_that_others_can_open_is_not_used(homeless):
    store.folder().parent.chmod(0o777)
    with pytest.raises(OSError, match="STRSP2_DATA_DIR"):
        store.save(ID, {}, None)
