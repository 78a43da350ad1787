"""Both ways to install, each in a new environment outside the checkout."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
import yaml

from tests.vbbench.runs import ROOT, rows, run, small_config
from vbbench.datasets.own import write_breast_cancer
from vbvarsel.cli.reproduce import snakemake_arguments


def wheel(folder):
    run([sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT])
    (built,) = folder.glob("vbvarsel_workflow-*.whl")
    assert not [name for name in zipfile.ZipFile(built).namelist() if "__pycache__" in name]
    return str(built)


def repository(_):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("origin", [wheel, repository])
def test_an_installed_copy_reproduces_and_fits(origin, tmp_path):
    bin = tmp_path / "env" / "bin"
    subprocess.run([sys.executable, "-m", "venv", bin.parent], check=True)
    pins = [
        line for line in (ROOT / "envs/requirements.txt").read_text().splitlines() if "==" in line
    ]
    (tmp_path / "pins.txt").write_text("\n".join(pins).replace("[reports]", ""))
    constraints = ["-c", tmp_path / "pins.txt", "-c", ROOT / "envs/constraints.txt"]
    run([bin / "pip", "install", "--quiet", *constraints, origin(tmp_path)], cwd=tmp_path)

    work = tmp_path / "my work"
    work.mkdir()
    config = small_config(studies={"example": {"stability": 2}})
    config["experiments"]["tableS2"] = {"enabled": True}
    (work / "small.yaml").write_text(yaml.safe_dump(config, sort_keys=False))
    run(
        [bin / "vbvarsel", "reproduce", "--quick", "--cores", "2", "--configfile", "small.yaml"],
        cwd=work,
    )
    assert {row["status"] for row in rows(work / "results/scores.tsv")} == {"ok"}
    assert "data:image/png" in (work / "results/beyond.html").read_text()

    write_breast_cancer(work / "biopsies.csv")
    run([bin / "vbvarsel", "fit", "biopsies.csv", "-o", "out", "--stability", "0"], cwd=work)
    assert len(rows(work / "out/clusters.tsv")) == 569

    (work / "mine.py").write_text("def fit(X, seed): return X.sum(axis=1) // 100")
    rest = ["--on", "crook_n100_rel50", "--rivals", "random"]
    assert "1     mine" in run([bin / "vbvarsel", "compare", "mine.py", *rest], cwd=work)


@pytest.mark.parametrize("given", [["--configfile", "mine.yaml"], ["--configfile=mine.yaml"]])
def test_quick_goes_under_the_users_own_config(given):
    words = snakemake_arguments(["--quick", *given, "-n"])
    assert words[2:] == ["--configfile", str(ROOT / "config/quick.yaml"), "mine.yaml", "-n"]


def test_shipped_profiles_are_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Path(snakemake_arguments(["--profile", "profiles/slurm"])[-1]) == ROOT / "profiles/slurm"
