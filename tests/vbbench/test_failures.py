"""How the real workflow ends when it cannot do what was asked."""

import os
import re
import sys

import pytest

from tests.vbbench.runs import SMALL, scores, snakemake


def only(command, dataset=SMALL, **more):
    experiment = {"datasets": {"blobs": dataset}, "methods": ["mine"]}
    methods = {"mine": {"command": command}}
    return {"replicates": 1, "methods": methods, "experiments": {"own": experiment}, **more}


def test_a_system_without_the_alarm_signal_is_refused_at_once(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import signal; del signal.SIGALRM")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    output = snakemake(tmp_path, only(["true"]), succeeds=False, env=environment)
    assert "runs on Linux and macOS" in output
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_a_run_in_which_every_fit_fails_is_a_failure(tmp_path):
    config = only(["sh", "-c", "echo chatter; echo no licence >&2; exit 3"], mirror="no/such")
    for target in ("own", "all"):
        output = snakemake(tmp_path, config, target, succeeds=False)
        assert "Every fit failed" in output and "no licence" in output
        assert "chatter\n" not in output
    assert "chatter\n" in (tmp_path / "results/logs/fit/own/mine.log").read_text()
    assert "The mirror no/such is not a folder" in output


@pytest.mark.slow
def test_a_retry_after_running_out_of_memory_gets_twice_what_the_data_need(tmp_path):
    script = (
        "import os, sys\n"
        "if not os.path.exists('tried'): open('tried', 'w'); raise MemoryError\n"
        "open(sys.argv[1], 'w').write('1\\n' * 569)"
    )
    file = "resources/examples/breast_cancer.csv"  # made during the run, so its size is not known
    config = {
        "methods": {"mine": {"command": [sys.executable, "-c", script, "{labels}"]}},
        "studies": {"x": {"file": file, "label_column": "diagnosis", "compare": ["mine"]}},
    }
    output = snakemake(tmp_path, config, "results/scores.tsv", "--retries", "1")
    assert re.findall(r"rule fit:\n(?:    .*\n)*?.*mem_mb=(\d+)", output) == ["1003", "2006"]
    assert {row["status"] for row in scores(tmp_path)} == {"ok"}
