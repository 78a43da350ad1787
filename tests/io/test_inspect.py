"""`vbvarsel inspect`, and its advice on scale."""

import shlex

import numpy as np
import pandas as pd
import pytest

from tests.io.test_cases import CASES
from vbvarsel.cli import main
from vbvarsel.study.inputs.transforms import judge_scale

RNG = np.random.default_rng(0)
LOGS = RNG.normal(6, 2.5, 200) + RNG.normal(0, 0.5, (20, 200))
COUNTS = RNG.poisson(2**LOGS).astype(float)


def test_the_suggested_command_runs(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = tmp_path / "my proteins.tsv"
    file.write_bytes((CASES / "spectronaut_pivot_filtered.tsv").read_bytes())
    assert main(["inspect", file.name]) == 1
    assert "--missing Filtered" in capsys.readouterr().err
    assert main(["inspect", file.name, "--missing", "Filtered"]) == 0
    out = capsys.readouterr().out
    for words in ("tab-separated", "Samples are in columns: ", "2747696", "'PG.Genes'", "unlogged"):
        assert words in out
    assert list(tmp_path.iterdir()) == [file]
    command = shlex.split(out.splitlines()[-1])
    assert command[-2:] == ["--transform", "log2"]
    assert main([*command[1:], "--stability", "0", "--no-progress"]) == 0


@pytest.mark.parametrize(
    ("values", "transform"),
    [
        (COUNTS, "log-counts"),
        (
            np.round(COUNTS + RNG.uniform(size=LOGS.shape) * (RNG.uniform(size=200) < 0.8), 3),
            "log-counts",
        ),
        (COUNTS / COUNTS.sum(axis=1, keepdims=True) * 1e6, "log2"),
        (np.round(2**LOGS, 1), "log2"),
        (np.round(2 ** (LOGS + 15)), "log2"),
        (LOGS, "none"),
        (LOGS - 6, "none"),
        (RNG.uniform(size=LOGS.shape), "none"),
    ],
    ids=["counts", "salmon", "TPM", "array", "LFQ", "logs", "ratios", "beta"],
)
def test_advice_on_scale(values, transform):
    assert judge_scale(pd.DataFrame(values)).transform == transform
