import os
import time
from functools import partial

import cloudpickle
import loky
import pytest

from strsp2.planning.solving import cores


@pytest.fixture(autouse=True)
def one_worker(monkeypatch):
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)
    # A worker could not import this module to find a task.
    monkeypatch.setattr(cores.pickle, "dumps", cloudpickle.dumps)


def tasks_with(marker, in_worker):
    """The calling thread dawdles until a worker has had a task of its own."""
    caller = os.getpid()

    def task(number, _stop):
        if os.getpid() == caller:
            time.sleep(0 if marker.exists() else 0.05)
        elif number:
            marker.touch()
            in_worker()
        return number, os.getpid()

    return list(cores.on_all_cores(task, 2000, lambda: False, lambda: True))


def test_another_process_joins_in_and_the_order_is_kept(tmp_path):
    numbers, processes = zip(*tasks_with(tmp_path / "joined", int), strict=True)
    assert numbers == tuple(range(2000)) and len(set(processes)) == 2


def test_the_tasks_of_a_worker_that_dies_are_not_lost(tmp_path):
    results = tasks_with(tmp_path / "joined", partial(os._exit, 1))
    assert (tmp_path / "joined").exists()
    assert results == [(number, os.getpid()) for number in range(2000)]


def test_a_task_that_was_stopped_gives_no_result():
    begun = []
    results = cores.on_all_cores(
        lambda number, _: begun.append(number), 10, lambda: len(begun) == 3, lambda: False
    )
    assert len(list(results)) == 2
