"""The workflow under a user's own Snakefile: included, imported as a module, or deployed."""

import html
import re
import shutil
import sys

import pytest
import yaml

from tests.vbbench.runs import ROOT, SMALL, rows, run, small_config, snakemake

WORKFLOW = repr(str(ROOT / "workflow/Snakefile"))
SEARCH = """
rule search:
    output: "mine.txt"
    params: seed=config.get("seed"), limit=config.get("time_limit")
    shell: "echo {params.seed} {params.limit} > {output}"
"""


def start(folder, snakefile, *arguments, **options):
    (folder / "Snakefile").write_text(snakefile)
    words = [sys.executable, "-m", "snakemake", "--cores", "1", *arguments]
    return run(words, cwd=folder, **options)


def test_a_rule_reads_the_defaults_and_may_have_the_name_of_a_target(tmp_path):
    start(tmp_path, f"include: {WORKFLOW}\n{SEARCH}\nrule all:\n    input: 'mine.txt'\n")
    assert (tmp_path / "mine.txt").read_text() == "2024 600\n"


@pytest.mark.slow
def test_a_rule_that_comes_first_keeps_its_name_and_a_working_rule_cannot_be_replaced(tmp_path):
    start(tmp_path, f"{SEARCH}\ninclude: {WORKFLOW}\n", "search")
    assert (tmp_path / "mine.txt").exists()
    fit = f"include: {WORKFLOW}\n{SEARCH.replace('search', 'fit')}"
    assert "fit is already used" in start(tmp_path, fit, "fit", succeeds=False)


def test_every_target_is_described(tmp_path):
    output = snakemake(
        tmp_path,
        {"experiments": small_config()["experiments"]} | {"paper": True},
        "--list-target-rules",
    )
    assert "small (Table: small.)" in output and "table1 (Table 1: " in output
    listed = snakemake(tmp_path, {}, "--list-target-rules").splitlines()
    targets = [line for line in listed if not line.startswith(("Using", "Config"))]
    assert len(targets) > 50 and all(re.fullmatch(r"\w+ \(.{15,}\)", line) for line in targets)


def test_a_dry_run_names_what_a_fit_will_do(tmp_path):
    output = snakemake(tmp_path, {"seed": 7}, "--dry-run", "results/fits/tableS2/vbvarsel.json")
    shown = dict(re.findall(r"^    (\w+): (.*)$", output.partition("rule fit:")[2], re.MULTILINE))
    assert (shown["method"], shown["seed"]) == ("vbvarsel", "7")
    assert "2G" in shown["schedules"] and "200" in shown["replicates"]


@pytest.mark.slow
def test_a_target_that_is_switched_off_says_so(tmp_path):
    output = snakemake(tmp_path, small_config(), "table1", succeeds=False)
    assert "table1 is switched off" in output


@pytest.mark.slow
@pytest.mark.parametrize("handler", ["", "onsuccess:\n    print('theirs')\n"])
def test_a_module_in_which_every_fit_fails_fails_the_run(tmp_path, handler):
    config = {
        "replicates": 1,
        "methods": {"mine": {"command": ["sh", "-c", "echo no licence >&2; exit 3"]}},
        "experiments": {"own": {"datasets": {"blobs": SMALL}, "methods": ["mine"]}},
    }
    snakefile = (
        f"module paper:\n    snakefile: {WORKFLOW}\n    config: {config!r}\n    prefix: 'inner'\n\n"
        f"use rule * from paper as paper_*\n\n{handler}"
    )
    output = start(tmp_path, snakefile, "paper_own", succeeds=False)
    assert "Every fit failed" in output and "no licence" in output


@pytest.mark.slow
def test_a_deployed_copy_of_each_config_file_is_read(tmp_path):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    for name, old, new in (
        ("cohorts", "in_snapshot: true", "in_snapshot: false"),
        ("extensions", "custom: {}", "custom: {mine: 5}"),
    ):
        file = tmp_path / f"config/{name}.yaml"
        file.write_text(file.read_text().replace(old, new))
    snakefile = (
        f"configfile: 'config/config.yaml'\nmodule paper:\n    snakefile: {WORKFLOW}\n"
        "    config: config\nuse rule * from paper\n"
        "print('read', paper.config['benchmark']['in_snapshot'], paper.config['custom'])\n"
    )
    assert "read False {'mine': 5}" in start(tmp_path, snakefile, "--list-target-rules")


@pytest.mark.slow
def test_the_manuals_rule_metric_and_table(tmp_path):
    page = (ROOT / "docs/workflow.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    (tmp_path / "Snakefile").write_text("\n".join([f"include: {WORKFLOW}", *examples]))
    table1 = {"methods": ["vbvarsel", "random"]}
    config = {"replicates": 2, "max_samples": 60, "experiments": {"table1": table1}}
    targets = re.findall(r"`snakemake --cores 2 (\w+)`", page)
    snakemake(tmp_path, config, "--cores", "2", *targets, project=tmp_path)

    poor = rows(tmp_path / "results/mine/poor_fits.tsv")
    assert sum(row["method"] == "random" for row in poor) == 4
    assert all(float(row["ari"]) < 0.7 and row["seed"] == "2024" for row in poor)
    table = rows(tmp_path / "results/mine/homogeneity_table.tsv")
    by_method = {
        m: [float(r["homogeneity"]) for r in table if r["method"] == m] for m in table1["methods"]
    }
    assert max(by_method["random"]) < 0.2 < 0.8 < max(by_method["vbvarsel"])
    assert (tmp_path / "results/mine/homogeneity_table.tex").is_file()
    for file in re.findall(r"\| `((?:data|fits|scores|tables)/\S+?)`", page):
        assert (tmp_path / "results" / file.replace("METHOD", "vbvarsel")).is_file()
    shown = yaml.safe_load(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])["table1"]
    shipped = yaml.safe_load((ROOT / "config/config.yaml").read_text())["experiments"]["table1"]
    assert shown.items() <= shipped.items()


@pytest.mark.slow
def test_the_manuals_rule_graph_is_the_workflows(tmp_path):
    def edges(nodes, arrows):
        return {(dict(nodes)[a], dict(nodes)[b]) for a, b in arrows}

    dot = snakemake(tmp_path, {}, "--rulegraph", "dot", "all")
    svg = html.unescape((ROOT / "docs/pictures/rulegraph.svg").read_text())
    drawn = re.findall(r"<title>(\d+)</title>.*?>(\w+)</text>", svg, re.DOTALL)
    found = edges(re.findall(r'(\d+)\[label = "(\w+)"', dot), re.findall(r"(\d+) -> (\d+)", dot))
    assert ("fit", "score") in found
    assert found == edges(drawn, re.findall(r"<title>(\d+)->(\d+)</title>", svg))
