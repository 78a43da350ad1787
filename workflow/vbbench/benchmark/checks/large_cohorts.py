"""Thousands of samples with a known truth: four subtypes beneath factors, or forty clusters."""

from collections.abc import Iterator

import numpy as np

from vbbench.benchmark.checking import Check
from vbbench.benchmark.checks.known_truth import outcome
from vbbench.datasets.known_truth import LARGE_COHORTS, forty_clusters, large_cohort
from vbbench.files import Json


def measure(check: Check) -> Iterator[Json]:
    for seed in check.seeds("large"):
        rng = np.random.default_rng(seed)
        cohorts = [("large", *large_cohort(rng, n)) for n in LARGE_COHORTS]
        for kind, X, labels in (*cohorts, ("forty", *forty_clusters(rng))):
            yield {"dataset": kind, "reason": None} | outcome(kind, seed, X, labels)
