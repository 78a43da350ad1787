"""Work shared with other processes gives the same results, and survives their loss."""

import os
import subprocess
import sys
import time

import pytest

from tests.cli.studies import contents, subtypes
from vbvarsel.analysis.refits import shared_map

pytestmark = pytest.mark.slow


def waiting_for_a_worker(mark, then):
    """This process holds its first item until a worker has taken one."""
    main = os.getpid()

    def square(x):
        if os.getpid() != main:
            mark.touch()
            then()
        deadline = time.monotonic() + 120
        while not mark.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        return x * x

    return square


@pytest.mark.parametrize("then", [lambda: None, lambda: os._exit(1)], ids=["lives", "dies"])
def test_every_item_is_done_once_whatever_becomes_of_the_worker(tmp_path, then):
    square = waiting_for_a_worker(tmp_path / "mark", then)
    assert sorted(shared_map(square, range(6), 1)) == [(i, i * i) for i in range(6)]
    assert (tmp_path / "mark").exists()


def test_an_error_is_raised_and_no_other_is_printed(monkeypatch):
    in_threads = []
    monkeypatch.setattr("threading.excepthook", in_threads.append)
    for _ in range(20):  # stopping a worker as it starts is a race
        with pytest.raises(ZeroDivisionError):
            list(shared_map(lambda x: 1 / x, [1, 0, 2], 1))
    assert not in_threads


def test_the_number_of_jobs_changes_no_file(root, tmp_path):
    subtypes(120)[0].iloc[:, 7:].to_csv(tmp_path / "data.csv")
    for jobs in "12":
        words = ["fit", tmp_path / "data.csv", "-o", tmp_path / jobs, "--jobs", jobs]
        done = subprocess.run(
            [sys.executable, "-m", "vbvarsel", *words], cwd=root, capture_output=True
        )
        assert done.returncode == 0 and b"Traceback" not in done.stderr
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
