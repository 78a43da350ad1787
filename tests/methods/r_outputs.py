"""The R packages' outputs on fixed inputs, and small data for the tests that run without them."""

import json
from functools import cache

import numpy as np

SMALL_CASES = ["n100_rel05", "n100_rel10", "n100_rel50", "n100_rel10_hard"]
CASES = [*SMALL_CASES, "n1000_rel10"]


@cache
def load(shared, case, method):
    """The centred data of a case, and what R made of them."""
    folder = shared / "reference" / "r-methods" / case
    X = np.loadtxt(folder / "data.csv", delimiter=",", skiprows=1)
    return X - X.mean(axis=0), json.loads((folder / f"{method}.json").read_text())


def relevant_variables(shared, case):
    return np.loadtxt(shared / "reference" / "r-methods" / case / "relevant.csv", skiprows=1) > 0


def standardized(X):
    return (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)


def three_clusters(n=60, p=20, relevant=6, shift=4.0):
    """Centred data whose first variables separate three equal clusters; labels; those variables."""
    labels, mask = np.arange(n) % 3, np.arange(p) < relevant
    X = np.random.default_rng(0).standard_normal((n, p)) + shift * np.outer(labels, mask)
    return X - X.mean(axis=0), labels, mask
