"""Simulated cohorts with a real data set's covariance, and known subtypes or faults."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numpy.random import Generator
from scipy.special import expit

from vbbench.datasets.store import Texts
from vbvarsel._helpers.arrays import Floats, Integers, Mask

N_SAMPLES, N_VARIABLES, N_MARKERS = 150, 2000, 40
SMALLEST_SOURCE = (80, 1000)  # samples and variables
THREE_SUBTYPES = np.repeat([0, 1, 2], [60, 50, 40])
LARGE_COHORTS = (2400, 5000)
N_PLANTED, N_PATIENTS, N_DOMINANT = 3, 40, 20
CLEAN = ("Gaussian", "flat gradient", "skewed", "purity", "counts", "detection limits")
GROUP_SIZES = (2, 3, 4)  # of a covariate's levels
REPEAT_NOISE = 0.3  # standard deviations between two measurements of one specimen


def with_fixed_signs(loadings: Floats) -> Floats:
    """Each factor with its largest loading positive. LAPACK's signs differ between processors."""
    largest = loadings[np.arange(len(loadings)), np.abs(loadings).argmax(axis=1)]
    return np.asarray(loadings * np.sign(largest)[:, None])


@dataclass(frozen=True)
class Background:
    """A Gaussian with a real set's covariance within classes, over its most variable variables."""

    mean: Floats
    loadings: Floats  # factors x variables, the largest first

    @classmethod
    def of(cls, X: Floats, classes: Texts) -> Self:
        X = X[:, np.sort(np.argsort(-X.var(axis=0), kind="stable")[:N_VARIABLES])]
        names, index = np.unique(classes, return_inverse=True)
        within = X - np.array([X[index == k].mean(axis=0) for k in range(len(names))])[index]
        _, lengths, axes = np.linalg.svd(within, full_matrices=False)
        loadings = lengths[:, None] * axes / np.sqrt(len(X) - len(names))
        return cls(X.mean(axis=0), with_fixed_signs(loadings))

    @property
    def sds(self) -> Floats:
        return np.asarray(np.linalg.norm(self.loadings, axis=0))

    @property
    def sd(self) -> float:
        """The median standard deviation of the variables."""
        return float(np.median(self.sds))

    def draw(self, rng: Generator, leading: Floats | None = None) -> Floats:
        """Centred samples, with other values of the leading factor if given."""
        factors = rng.standard_normal((N_SAMPLES, len(self.loadings)))
        if leading is not None:
            factors[:, 0] = leading
        return factors @ self.loadings


def backgrounds(
    X: Floats, classes: Texts | None, seeds: Iterable[int]
) -> Iterator[tuple[Background, Generator]]:
    """A real set's `Background` with a generator for each seed, if the set is large enough."""
    if classes is not None and not np.less(X.shape, SMALLEST_SOURCE).any():
        background = Background.of(X, classes)
        yield from ((background, np.random.default_rng(seed)) for seed in seeds)


def planted(
    base: Background, rng: Generator, *, shares: tuple[float, ...], shift: float
) -> tuple[Floats, Integers]:
    """Each subtype moves markers of its own by about `shift` standard deviations."""
    X = base.draw(rng)
    ends = np.round(np.cumsum(shares) * N_SAMPLES)
    labels = np.searchsorted(ends, rng.permutation(N_SAMPLES), side="right")
    markers = rng.choice(X.shape[1], (len(shares), N_MARKERS), replace=False)
    for k, columns in enumerate(markers):
        X[np.ix_(labels == k, columns)] += shift * base.sd * rng.uniform(0.7, 1.3, N_MARKERS)
    return X, labels


def hypomethylated(base: Background, rng: Generator) -> tuple[Floats, Integers]:
    """A loss on the logit scale, at sites that are mostly methylated, seen as beta values."""
    X, labels = planted(base, rng, shares=(0.2,), shift=-5)
    return expit(X / base.sd / 2 + rng.normal(1, 1, X.shape[1])), labels


def many_small_shifts(base: Background, rng: Generator) -> tuple[Floats, Integers]:
    """Each subtype moves 200 variables, up or down, by one of their own standard deviations."""
    X, labels = base.draw(rng), rng.permutation(THREE_SUBTYPES)
    for k in range(labels.max() + 1):
        columns = rng.choice(X.shape[1], 200, replace=False)
        X[np.ix_(labels == k, columns)] += rng.choice([-1, 1], len(columns)) * base.sds[columns]
    return X, labels


def under_a_batch(base: Background, rng: Generator) -> tuple[Floats, Integers]:
    """Clear subtypes, crossed by two batches that move every variable."""
    X, labels = base.draw(rng), rng.permutation(THREE_SUBTYPES)
    for k, columns in enumerate(rng.choice(X.shape[1], (3, N_MARKERS), replace=False)):
        X[np.ix_(labels == k, columns)] += 4 * base.sd
    shifts = rng.normal(scale=0.7 * base.sds, size=(2, X.shape[1]))
    return X + shifts[rng.integers(2, size=N_SAMPLES)], labels


def large_cohort(rng: Generator, n_samples: int) -> tuple[Floats, Integers]:
    """Four equal subtypes of 20 markers each, and five factors with more variance than those."""
    X = rng.standard_normal((n_samples, 800))
    X += rng.standard_normal((n_samples, 5)) @ rng.normal(scale=0.3, size=(5, X.shape[1]))
    labels = rng.permutation(n_samples) % 4
    for k, columns in enumerate(rng.choice(X.shape[1], (4, 20), replace=False)):
        X[np.ix_(labels == k, columns)] += 3
    return X, labels


def forty_clusters(rng: Generator) -> tuple[Floats, Integers]:
    """Forty clusters of 25 samples with 20 markers each, and factors as in `large_cohort`."""
    labels = rng.permutation(1000) % 40
    X = rng.standard_normal((len(labels), 800))
    X += rng.standard_normal((len(X), 5)) @ rng.normal(scale=0.3, size=(5, X.shape[1]))
    return X + 4 * (labels[:, None] == np.arange(X.shape[1]) % 40), labels


def noisy_samples(base: Background, rng: Generator) -> Floats:
    X = base.draw(rng)
    X[:3] += rng.normal(scale=3 * base.sd, size=X[:3].shape)
    return X


def purity(base: Background, rng: Generator) -> Floats:
    """Each tumour is 30% to 100% of its sample, and one stroma is the rest, before logarithms."""
    tumours, share = base.draw(rng), rng.uniform(0.3, 1, (N_SAMPLES, 1))
    stroma = rng.normal(scale=2, size=len(base.mean))
    return np.log2(share * 2**tumours + (1 - share) * 2**stroma)


def reads_of(rates: Floats, log10_depth: int, rng: Generator) -> Integers:
    """Negative binomial counts, at a sequencing depth that varies tenfold above the one given."""
    depth = 10 ** rng.uniform(log10_depth, log10_depth + 1, (len(rates), 1))
    expected = depth * rates / rates.sum(axis=1, keepdims=True)
    return np.asarray(rng.negative_binomial(10, 10 / (10 + expected)))


def counts(base: Background, rng: Generator) -> Floats:
    """Log counts per million."""
    reads = reads_of(2 ** (base.mean + base.draw(rng)), 5, rng)
    return np.asarray(np.log2(1 + 1e6 * reads / reads.sum(axis=1, keepdims=True)))


def detection_limits(base: Background, rng: Generator) -> Floats:
    """Each sample loses its lowest 5% to 40% of values."""
    X = base.mean + base.draw(rng)
    ranks = X.argsort(axis=1).argsort(axis=1) / X.shape[1]
    return np.where(ranks < rng.uniform(0.05, 0.4, (N_SAMPLES, 1)), np.nan, X)


WITH_SUBTYPES: dict[str, Callable[[Background, Generator], tuple[Floats, Integers]]] = {
    "gain": partial(planted, shares=(0.2,), shift=5),
    "loss": partial(planted, shares=(0.2,), shift=-5),
    "four losses": partial(planted, shares=(0.25,) * 4, shift=-4),
    "subtype of 8%": partial(planted, shares=(0.08,), shift=5),
    "subtype of 5%": partial(planted, shares=(0.05,), shift=5),
    "hypomethylation": hypomethylated,
    "many small shifts": many_small_shifts,
    "under a batch": under_a_batch,
}
GAPLESS: dict[str, Callable[[Background, Generator], Floats]] = {
    "Gaussian": lambda base, rng: base.draw(rng),
    "flat gradient": lambda base, rng: base.draw(rng, rng.uniform(-2.5, 2.5, N_SAMPLES)),
    "skewed": lambda base, rng: base.draw(rng, (rng.gamma(2, size=N_SAMPLES) - 2) / np.sqrt(2)),
    "heavy tails": lambda base, rng: base.draw(rng) * np.sqrt(3 / rng.chisquare(5, (N_SAMPLES, 1))),
    "noisy samples": noisy_samples,
    "purity": purity,
    "counts": counts,
    "detection limits": detection_limits,
}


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
    """The data, the subtypes, and a batch with given shares of the subtype and of the others."""
    X, labels = planted(base, rng, shares=(share,), shift=5)
    batch = np.zeros(N_SAMPLES, dtype=bool)
    for k, held in enumerate((of_subtype, of_others)):
        rows = np.flatnonzero(labels == k)
        batch[rows[: round(held * len(rows))]] = True
    return X + np.outer(batch, rng.normal(scale=base.sd, size=X.shape[1])), labels, batch


def composition(base: Background, rng: Generator) -> tuple[Integers, Integers]:
    """Counts in which twenty genes take a third of one subtype's reads, and those genes."""
    rates, subtype = 2 ** (base.mean + base.draw(rng)), np.arange(N_SAMPLES // 3)
    genes = rng.choice(rates.shape[1], N_DOMINANT, replace=False)
    theirs = rates[np.ix_(subtype, genes)].sum(axis=1)
    rates[np.ix_(subtype, genes)] *= np.median((rates[subtype].sum(axis=1) - theirs) / theirs) / 2
    return reads_of(rates, 6, rng), genes
