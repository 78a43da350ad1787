"""The manual's example of the single analyses runs."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import subtypes
from vbvarsel import AutoVBVarSel
from vbvarsel.study import StudyOptions, run_study


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_the_example_runs(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data, rng = subtypes()[0], np.random.default_rng(0)
    data.columns = ["ESR1", "PGR", "GATA3", *data.columns[3:]]
    data.to_csv("data.csv")
    run_study("data.csv", "out", StudyOptions(stability=0))
    model = AutoVBVarSel().fit(data)
    samples = pd.DataFrame({"plate": np.arange(60) // 20, "age": rng.normal(size=60)}, data.index)
    names = {"data": data, "new": data + 0.1, "model": model, "clusters": model.labels_ + 1}
    names |= {"clinical": samples, "patients": np.arange(60) % 30}
    names |= {"time": rng.exponential(size=60), "event": rng.random(60) < 0.7}
    names |= {"gene_sets": {"first": list(data.columns[:10])}, "calls": (data.iloc[:, :5] > 1) * 1}
    page = (root / "docs/how-to/python.md").read_text(encoding="utf-8")
    text = page.partition("## The other analyses")[2]
    [code] = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    exec(code, names)
