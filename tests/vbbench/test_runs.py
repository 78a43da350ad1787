"""Repeatability, interruption and failure, on the real workflow."""

import os
import re
import shutil
import subprocess
import sys
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec

import psutil
import pytest

from tests.vbbench.runs import (
    ROOT,
    SMALL,
    command,
    has_ended,
    rows,
    run,
    scores,
    small_config,
    snakemake,
)

SCORES = "results/scores.tsv"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A copy of the project, and a whole run of it, both in paths with spaces."""
    project = tmp_path_factory.mktemp("runs") / "the project"
    for name in ("workflow", "vbvarsel", "config", "envs", "profiles"):
        shutil.copytree(ROOT / name, project / name)
    shutil.copy(ROOT / "Snakefile", project)
    folder = project.with_name("my results")
    snakemake(folder, small_config(), project=project)
    return project, folder


def pending(finished, config):
    """The data and fits that a run would make."""
    project, folder = finished
    output = snakemake(folder, config, "--dry-run", project=project)
    return set(re.findall(r"output: results/((?:data|fits)/\S+)\.\w+", output))


def test_a_second_run_does_nothing(finished):
    project, folder = finished
    assert (folder / "results/report.html").is_file()
    assert "Nothing to be done" in snakemake(folder, small_config(), project=project)


@pytest.mark.slow
def test_results_depend_on_neither_cores_nor_other_experiments(finished, tmp_path):
    other = {"datasets": {"others": SMALL}, "methods": ["random"]}
    config = small_config()
    config["experiments"] = {"another": other} | config["experiments"]
    snakemake(tmp_path, config, SCORES, "--cores", "2")
    again = [row for row in scores(tmp_path) if row["experiment"] == "small"]
    assert again == scores(finished[1])
    assert len({row["ari"] for row in again if row["method"] == "random"}) == 2


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"methods": {"vbvarsel": {"settings": {"d0": 2}}}}, {"fits/small/vbvarsel"}),
        (
            {
                "methods": {"vbvarsel": {"label": "Renamed"}},
                "experiments": {
                    "small": {"methods": ["vbvarsel", "random", "kmeans"], "title": "New"},
                    "new": {"datasets": {"more": SMALL}, "methods": ["random"]},
                },
            },
            {"fits/small/kmeans", "data/new", "fits/new/random"},
        ),
    ],
)
def test_a_change_of_config_reruns_only_what_depends_on_it(finished, change, expected):
    assert pending(finished, small_config(**change)) == expected


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (["vbvarsel/paper/factors.py"], {"fits/small/vbvarsel"}),
        (["workflow/vbbench/figures/drawing.py", "workflow/vbbench/tables/experiments.py"], set()),
        ([f"workflow/{name}.py" for name in ("scripts/present", "vbbench/wording")], set()),
    ],
)
def test_editing_the_engine_refits_and_editing_a_plot_does_not(finished, files, expected):
    originals = {path: path.read_text() for path in (finished[0] / file for file in files)}
    try:
        for path, text in originals.items():
            path.write_text(text + "EDITED = True\n")
        assert pending(finished, small_config()) == expected
    finally:
        for path, text in originals.items():
            path.write_text(text)


@pytest.mark.slow
def test_a_study_and_an_own_method_rerun_when_the_engine_changes(finished, tmp_path):
    project = shutil.copytree(finished[0], tmp_path / "project")
    (folder := tmp_path / "run").mkdir()
    (folder / "mine.py").write_text(
        "from vbvarsel import VBVarSel\ndef fit(X, seed): return VBVarSel().fit_predict(X)"
    )
    data = {"file": str(ROOT / "tests/fixtures/release-1.2.0/data.csv"), "stability": 0}
    config = small_config(
        studies={"mine": data},
        methods={"mine": {"file": "mine.py"}},
        experiments={"small": {"methods": ["mine", "random"]}},
    )
    snakemake(folder, config, project=project)
    (notes := folder / "results/studies/mine/survival.tsv").write_text("the user's")
    with (project / "vbvarsel/study/outputs/report/parts.html").open("a") as template:
        template.write("\n{# edited #}")
    assert "localrule study:" in snakemake(folder, config, project=project)
    assert notes.read_text() == "the user's" and notes.with_name("report.html").exists()
    with (project / "vbvarsel/paper/factors.py").open("a") as module:
        module.write("EDITED = True\n")
    assert pending((project, folder), config) == {"fits/small/mine"}


@pytest.fixture(params=["newer bash", pytest.param("older bash", marks=pytest.mark.slow)])
def bash(request, tmp_path, monkeypatch):
    """Up to version 5.0, bash does not hand its process over to the last command of a list."""
    if request.param == "older bash":
        (older := tmp_path / "bin/bash").parent.mkdir()
        older.write_text(f'#!/bin/sh\nexec {shutil.which("bash")} "$1" "$2\nexit"\n')
        older.chmod(0o755)
        monkeypatch.setenv("PATH", str(older.parent), prepend=os.pathsep)


@pytest.mark.slow
def test_a_killed_run_is_finished_without_refitting(finished, tmp_path, bash):
    gate, reached = tmp_path / "gate", tmp_path / "reached"
    waits = (
        "import os, sys, time; open(sys.argv[2], 'w').close()\n"
        "while not os.path.exists(sys.argv[1]): time.sleep(0.05)\n"
        "open(sys.argv[3], 'w').write('1\\n' * 40)"
    )
    config = small_config(
        methods={
            "waits": {"command": [sys.executable, "-c", waits, str(gate), str(reached), "{labels}"]}
        },
        experiments={"small": {"methods": ["vbvarsel", "random", "waits"]}},
    )
    fits = tmp_path / "results/fits/small"
    done = [fits / "vbvarsel.json", fits / "random.json"]
    first = [f"results/fits/small/{path.name}" for path in done]
    process = psutil.Popen(
        command(tmp_path, config, SCORES, "--prioritize", *first), stderr=subprocess.DEVNULL
    )
    try:
        deadline = time.monotonic() + 120
        while not reached.exists():
            assert process.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
    finally:
        started = process.children(recursive=True)
        process.kill()
        process.wait()
    assert len(started) >= 2 and all(has_ended(child.pid) for child in started)
    assert not (fits / "waits.json").exists()
    (fits / "waits.json").write_text('{"format_version":1,"ru')  # as if cut off while written
    times = [path.stat().st_mtime_ns for path in done]

    gate.touch()
    snakemake(tmp_path, config, "--unlock")
    snakemake(tmp_path, config, SCORES)
    assert [path.stat().st_mtime_ns for path in done] == times
    assert [row for row in scores(tmp_path) if row["method"] != "waits"] == scores(finished[1])
    assert [row["status"] for row in scores(tmp_path) if row["method"] == "waits"] == ["ok", "ok"]


def test_a_failing_method_is_reported_and_the_run_goes_on(tmp_path):
    config = small_config(
        methods={
            "broken": {"command": [sys.executable, "-c", "raise SystemExit('no licence')"]},
            "slow": {"command": ["sleep", "60"], "time_limit": 0.2, "label": "<b>Slow</b>"},
        },
        experiments={"small": {"methods": ["broken", "slow", "random"]}},
    )
    last_lines = "\n".join(snakemake(tmp_path, config).splitlines()[-6:])
    assert re.search(r"failed \(broken in small\).*no licence", last_lines)
    assert "timed out (slow in small)" in last_lines
    assert f"equations: 15 not run. Open {tmp_path}/results/report.html" in last_lines
    assert "15 conclusions: 15 not run." in last_lines
    statuses = [row["Status"] for row in rows(tmp_path / "results/tables/small.tsv")]
    assert [status[:16] for status in statuses] == ["2 of 2 failed: R", "2 of 2 timed out", "", ""]
    page = (tmp_path / "results/report.html").read_text()
    assert "&lt;b&gt;Slow" in page and "<b>Slow" not in page


def test_a_mistyped_key_stops_the_run(tmp_path):
    output = snakemake(tmp_path, small_config(), "--config", "ofline=true", succeeds=False)
    assert re.search("unknown key 'ofline'.*'offline'", output)


@pytest.mark.slow
def test_another_installed_vbvarsel_is_not_picked_up(finished, tmp_path):
    impostor = tmp_path / "site" / "vbvarsel"
    impostor.mkdir(parents=True)
    (impostor / "__init__.py").write_text("raise ImportError('the wrong vbvarsel')")
    snakemake(
        tmp_path, small_config(), SCORES, env=os.environ | {"PYTHONPATH": str(impostor.parent)}
    )
    assert scores(tmp_path) == scores(finished[1])


@pytest.mark.slow
def test_it_runs_as_a_module(finished, tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module paper:\n    snakefile: {str(ROOT / 'workflow/Snakefile')!r}\n"
        f"    config: {small_config()!r}\n    prefix: 'inner'\n\nuse rule * from paper as paper_*\n"
    )
    run([sys.executable, "-m", "snakemake", "--cores", "1", "paper_all"], cwd=tmp_path)
    assert scores(tmp_path / "inner") == scores(finished[1])
    assert (tmp_path / "inner/results/report.html").is_file()


@pytest.mark.slow
def test_it_runs_as_a_remote_module_with_the_package_installed(finished, tmp_path):
    handler = partial(SimpleHTTPRequestHandler, directory=finished[0])
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        (tmp_path / "Snakefile").write_text(
            f"module paper:\n    snakefile: 'http://127.0.0.1:{server.server_port}/workflow/Snakefile'\n"
            f"    config: {small_config()!r}\n\nuse rule * from paper\n"
        )

        def start(packages, **options):
            local = {"no_proxy": "127.0.0.1", "XDG_CACHE_HOME": str(tmp_path / "cache")}
            words = [sys.executable, "-m", "snakemake", "--cores", "1", SCORES]
            environment = os.environ | local | {"PYTHONPATH": str(packages)}
            return run(words, cwd=tmp_path, env=environment, **options)

        other = tmp_path / "site" / "vbvarsel"  # as if the authors' package were installed instead
        other.mkdir(parents=True)
        (other / "__init__.py").touch()
        try:
            assert "needs its Python package" in start(other.parent, succeeds=False)
            start(ROOT)
        finally:
            server.shutdown()
    assert scores(tmp_path) == scores(finished[1])


def test_the_full_run_submits_at_most_300_jobs_and_keeps_the_sites_settings(tmp_path, require):
    require(find_spec("snakemake_executor_plugin_slurm"), "needs Snakemake's plugin for SLURM")
    site = ["--default-resources", "slurm_account=lab", "slurm_partition=long"]
    profile = ["--profile", str(ROOT / "profiles/slurm"), "--slurm-status-command", "squeue"]
    output = snakemake(tmp_path, {"offline": True, "replicates": 100}, "-n", *profile, *site)
    jobs = re.findall(r"^(?:local)?rule (?:data|fit):\n(?:    .*\n)+", output, re.MULTILINE)
    assert 50 < len(jobs) <= 300
    assert all("slurm_account=lab" in job and "slurm_partition=long" in job for job in jobs)


def test_only_data_fits_and_studies_leave_the_login_node(tmp_path):
    # A dry run does not say which rules are local.
    (tmp_path / "Snakefile").write_text(
        f"include: {str(ROOT / 'Snakefile')!r}\n"
        "working = {rule.name for rule in workflow.rules if not rule.norun}\n"
        "print('submitted:', *(working - workflow._localrules))\n"
    )
    output = snakemake(tmp_path, small_config(), "--list-rules", project=tmp_path)
    assert set(re.search("submitted:(.*)", output)[1].split()) == {
        *("data", "fit", "study", "cohorts_data", "cohorts_fit", "cohorts_check"),
        *("compare_data", "compare_fit"),
    }
