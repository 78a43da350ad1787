"""Run the real workflow, offline, on a small experiment."""

import csv
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import psutil
import yaml

from vbbench import fitting
from vbbench.planning.config import load_config, merge

ROOT = Path(__file__).resolve().parents[2]
SMALL = {"simulate": {"n": 40, "n_relevant": 6, "p": 12}}


def small_config(**overrides):
    """The paper's experiments switched off, and one small one in their place."""
    experiments = {name: {"enabled": False} for name in load_config({})["experiments"]}
    experiments["small"] = {"datasets": {"blobs": SMALL}, "methods": ["vbvarsel", "random"]}
    return merge({"offline": True, "replicates": 2, "experiments": experiments}, overrides)


def data_job(plan, experiment):
    """The parameters of the rule `data`."""
    shared = {key: plan.config[key] for key in ("seed", "max_samples")}
    return shared | {"datasets": plan.datasets(experiment), "code": plan.data_code(experiment)}


def fit_job(plan, experiment, method):
    """What the rule `fit` hands to `fit_experiment`."""
    return fitting.fit_job(
        method=plan.method(experiment, method),
        settings=plan.variants(experiment, method),
        replicates=plan.replicates(experiment, method),
        seed=plan.config["seed"],
        time_limit=plan.time_limit(experiment, method),
    )


def command(folder, config, *arguments, project=ROOT):
    folder.mkdir(exist_ok=True)
    (folder / "test.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    return [
        *(sys.executable, "-m", "snakemake", "--configfile", str(folder / "test.yaml")),
        *("--snakefile", str(project / "Snakefile"), "--directory", str(folder)),
        *(() if "--profile" in arguments else ("--cores", "1")),
        *("--nocolor", *arguments),
    ]


def run(words, *, succeeds=True, timeout=600, **options):
    """Everything that the command printed."""
    done = subprocess.run(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=timeout,
        **options,
    )
    assert (done.returncode == 0) == succeeds, done.stdout
    return done.stdout


def snakemake(folder, config, *arguments, project=ROOT, **options):
    return run(command(folder, config, *arguments, project=project), cwd=folder, **options)


def compare(folder, *arguments, **options):
    words = [sys.executable, "-P", "-m", "vbvarsel", "compare", *arguments]
    words += [*(() if "--profile" in arguments else ("--cores", "1")), "--config", "offline=true"]
    return run(words, cwd=folder, env=os.environ | {"PYTHONPATH": str(ROOT)}, **options)


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def scores(folder):
    """Every column but the time."""
    return [row | {"seconds": None} for row in rows(folder / "results/scores.tsv")]


def compile_on_a4(tables, folder):
    """All these LaTeX tables in folder/all.pdf, none of which may stick out of its page."""
    inputs = "".join(rf"\input{{{path}}}\clearpage " for path in tables)
    (folder / "all.tex").write_text(
        r"\documentclass[a4paper]{article}\usepackage{booktabs}\usepackage[margin=2.5cm]{geometry}"
        rf"\begin{{document}}{inputs}\end{{document}}"
    )
    output = run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"], cwd=folder)
    assert "Overfull" not in output and "too large" not in output, output
    labels = re.findall(r"\\newlabel\{tab:(.*?)\}\{\{(\d+)\}", (folder / "all.aux").read_text())
    assert labels == [(path.stem, str(number)) for number, path in enumerate(tables, 1)]
    # A box that is scaled would leave no warning.
    assert not any(re.search("resizebox|scalebox|tiny|scriptsize", t.read_text()) for t in tables)
    return output


def has_ended(pid):
    deadline = time.monotonic() + 20
    try:
        while psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
    except psutil.NoSuchProcess:
        pass
    return True
