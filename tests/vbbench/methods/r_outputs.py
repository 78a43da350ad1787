"""The R packages' outputs on fixed inputs, and small data with clear clusters."""

import json
import lzma
from functools import cache
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parents[2] / "fixtures" / "r-methods"
SMALL_CASES = ["n100_rel05", "n100_rel10", "n100_rel50", "n100_rel10_hard"]
CASES = [*SMALL_CASES, "n1000_rel10"]


def lines(case, name):
    return lzma.decompress((FOLDER / case / f"{name}.xz").read_bytes()).decode().splitlines()


@cache
def load(case, method):
    """The centred data of a case, and what R made of them."""
    X = np.loadtxt(lines(case, "data.csv"), delimiter=",", skiprows=1)
    return X - X.mean(axis=0), json.loads("".join(lines(case, f"{method}.json")))


def relevant_variables(case):
    return np.loadtxt(lines(case, "relevant.csv"), skiprows=1) > 0


def standardized(X):
    return (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)


def three_clusters(n=60, p=20, relevant=6, shift=4.0):
    """Centred data whose first variables separate three equal clusters; labels; those variables."""
    labels, mask = np.arange(n) % 3, np.arange(p) < relevant
    X = np.random.default_rng(0).standard_normal((n, p)) + shift * np.outer(labels, mask)
    return X - X.mean(axis=0), labels, mask
