"""Cohorts that would mislead a study, on the backgrounds of `known_truth`."""

import numpy as np
from numpy.random import Generator

from vbbench.datasets.known_truth import N_SAMPLES, Background, planted
from vbvarsel._helpers.arrays import Floats, Integers, Mask

N_PLANTED, N_PATIENTS, N_DOMINANT = 3, 40, 20
CLEAN = ("Gaussian", "flat gradient", "skewed", "purity", "counts", "detection limits")
GROUP_SIZES = (2, 3, 4)  # of a covariate's levels
REPEAT_NOISE = 0.3  # standard deviations between two measurements of one specimen


def near_copies(base: Background, rng: Generator) -> Floats:
    """The first three samples are the next three, measured again."""
    X = base.draw(rng)
    X[:N_PLANTED] = rng.normal(X[N_PLANTED : 2 * N_PLANTED], REPEAT_NOISE * base.sd)
    return X


def measured_twice(X: Floats, base: Background, rng: Generator) -> tuple[Floats, Integers]:
    """Forty of the samples as patients, and each row's patient."""
    patients = np.repeat(np.arange(N_PATIENTS), 2)
    return rng.normal(X[patients], REPEAT_NOISE * base.sd / np.sqrt(2)), patients


def confounded(
    base: Background, rng: Generator, *, share: float, of_subtype: float, of_others: float
) -> tuple[Floats, Integers, Mask]:
    """The data, the subtypes, and a batch that holds given shares of one and of the rest."""
    X, labels = planted(base, rng, shares=(share,), shift=5)
    batch = np.zeros(N_SAMPLES, dtype=bool)
    for k, held in enumerate((of_subtype, of_others)):
        rows = np.flatnonzero(labels == k)
        batch[rows[: round(held * len(rows))]] = True
    return X + np.outer(batch, rng.normal(scale=base.sd, size=X.shape[1])), labels, batch


def reads_of(rates: Floats, rng: Generator) -> Integers:
    """Negative binomials, at a depth that varies tenfold."""
    depth = 10 ** rng.uniform(6, 7, (len(rates), 1))
    expected = depth * rates / rates.sum(axis=1, keepdims=True)
    return np.asarray(rng.negative_binomial(10, 10 / (10 + expected)))


def composition(base: Background, rng: Generator) -> tuple[Integers, Integers]:
    """Counts in which twenty genes take a third of one subtype's reads, and those genes."""
    rates, subtype = 2 ** (base.mean + base.draw(rng)), np.arange(N_SAMPLES // 3)
    genes = rng.choice(rates.shape[1], N_DOMINANT, replace=False)
    theirs = rates[np.ix_(subtype, genes)].sum(axis=1)
    rates[np.ix_(subtype, genes)] *= np.median((rates[subtype].sum(axis=1) - theirs) / theirs) / 2
    return reads_of(rates, rng), genes
