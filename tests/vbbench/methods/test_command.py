import io
import json
import os
import subprocess
import sys
from contextlib import redirect_stdout

import numpy as np
import pytest

from tests.vbbench.runs import has_ended
from vbbench.fitting import attempt
from vbbench.methods import command

X = np.array([[0.1, 1 / 3], [2.0, -1e-20], [5.0, 6.0]])


def python(script, *arguments):
    return [sys.executable, "-c", f"import sys; {script}", "{labels}", "{selected}", *arguments]


def test_values_arrive_as_arguments_and_the_data_exactly(tmp_path):
    script = (
        "import json, shutil; open(sys.argv[1], 'w').write('b\\na\\nb\\n');"
        "open(sys.argv[2], 'w').write('FALSE\\r\\n1\\r\\n');"
        "shutil.copy(sys.argv[3], 'data.csv'); json.dump(sys.argv[4:], open('seen.json', 'w'))"
    )
    text = "$(touch marker); `touch marker` 'a b' {seed}"
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path)
        result = command.fit(X, 7, command=python(script, "{data}", "--seed={seed}", "{x}"), x=text)
    assert json.loads((tmp_path / "seen.json").read_text()) == ["--seed=7", text]
    assert not (tmp_path / "marker").exists()
    assert (np.loadtxt(tmp_path / "data.csv", delimiter=",") == X).all()
    assert (list(result.labels), list(result.selected)) == ([1, 0, 1], [False, True])


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("pass", "wrote no labels file"),
        ("open(sys.argv[1], 'w').write('1\\n2\\n')", "2 lines, not one per sample"),
        ("open(sys.argv[1], 'w').write('1\\n' * 3); open(sys.argv[2], 'w').write('1\\nx')", "'x'"),
        ("sys.exit('out of memory')", "exited with 1: out of memory"),
    ],
)
def test_a_broken_command_names_the_cause(script, cause):
    with pytest.raises((ValueError, RuntimeError), match=cause):
        command.fit(X, 0, command=python(script))


def test_the_time_limit_ends_what_the_command_started(tmp_path):
    words = ["sh", "-c", 'sleep 60 & echo $! > "$0"; wait', str(tmp_path / "pid")]
    assert attempt(command.fit, X, 0, {"command": words}, 1)["status"] == "timed out"
    assert has_ended(int((tmp_path / "pid").read_text()))


def test_a_command_ends_with_a_job_that_is_killed(root, tmp_path):
    words = [
        "sh",
        "-c",
        'sleep 60 & echo $! > "$0"; kill -s KILL $PPID; wait',
        str(tmp_path / "pid"),
    ]
    script = f"from vbbench.methods.command import run; run({words!r})"
    path = {"PYTHONPATH": os.pathsep.join([str(root), str(root / "workflow")])}
    assert subprocess.run([sys.executable, "-c", script], env=os.environ | path).returncode == -9
    assert has_ended(int((tmp_path / "pid").read_text()))


def test_all_that_a_command_prints_goes_to_the_log_even_if_it_times_out(capfd):
    words = ["sh", "-c", "echo progress; echo complaint >&2; sleep 60"]
    with redirect_stdout(io.StringIO()) as log:
        attempt(command.fit, X, 0, {"command": words}, 1)
    assert log.getvalue() == "progress\ncomplaint\n"
    assert tuple(capfd.readouterr()) == ("", "")


@pytest.mark.parametrize("script", ["bytearray(2**60)", "import os; os.kill(os.getpid(), 9)"])
def test_a_command_that_runs_out_of_memory_fails_its_job(script):
    with pytest.raises(MemoryError):
        attempt(command.fit, X, 0, {"command": python(script)}, 60)
