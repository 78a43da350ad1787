"""Generated data with known groups, and readers of what the command writes."""

import json

import numpy as np
import pandas as pd

MARKERS = [f"m{j}" for j in range(9)]


def subtypes(n=60, seed=0):
    """Three groups, each 5 standard deviations up in its own three markers, and 21 of noise."""
    truth = np.arange(n) % 3
    values = np.random.default_rng(seed).normal(size=(n, 30))
    values[:, :9] += 5 * (np.arange(9) // 3 == truth[:, None])
    ids = pd.Index([f"{i:03}" for i in range(n)], name="sample_id")
    data = pd.DataFrame(values, ids, [*MARKERS, *(f"n{j}" for j in range(21))])
    return data, pd.Series(np.array(["A", "B", "C"])[truth], ids, name="truth")


def table(source):
    return pd.read_csv(source, sep="\t", index_col=0, converters={0: str})


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
