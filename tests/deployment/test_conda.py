"""A small run with each rule in its conda environment."""

import shutil

import pytest

from tests.vbbench.runs import scores, small_config, snakemake

pytestmark = pytest.mark.conda


def test_conda_gives_the_scores_and_the_report_of_the_pinned_environment(tmp_path, require):
    require(shutil.which("conda"), "needs conda")
    names_its_python = "import sys; print(sys.prefix); open(sys.argv[1], 'w').write('1\\n' * 40)"
    config = small_config(
        methods={"where": {"command": ["{python}", "-c", names_its_python, "{labels}"]}},
        experiments={"small": {"methods": ["vbvarsel", "auto", "where"]}},
    )
    snakemake(tmp_path / "conda", config, "--sdm", "conda", "--cores", "2", timeout=1200)
    assert "/.snakemake/conda/" in (tmp_path / "conda/results/logs/fit/small/where.log").read_text()
    assert 'id="table-small"' in (tmp_path / "conda/results/report.html").read_text()
    snakemake(tmp_path / "pip", config, "results/scores.tsv", "--cores", "2")
    assert scores(tmp_path / "conda") == scores(tmp_path / "pip")
    assert {row["status"] for row in scores(tmp_path / "conda")} == {"ok"}
