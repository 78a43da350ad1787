"""The log-rank test of a cluster of four, where the clusters have no bearing on survival."""

from collections.abc import Iterator

import numpy as np
from scipy.stats import chi2

from vbbench.benchmark.checking import Check
from vbbench.datasets.known_truth import N_SAMPLES
from vbbench.files import Json
from vbvarsel.analysis.survival import log_rank


def measure(check: Check) -> Iterator[Json]:
    """`repeats` cohorts, in which from a fifth to four fifths of the patients have the event."""
    rng, clusters = np.random.default_rng(check.seed()), (np.arange(N_SAMPLES) < 4) * 1
    for _ in range(check.repeats):
        death = rng.exponential(size=N_SAMPLES)
        end = rng.uniform(0, rng.uniform(0.5, 5), N_SAMPLES)
        statistic, freedom, p, _ = log_rank(clusters, np.minimum(death, end), death < end, rng)
        p_values = {"p": p, "chi-squared p": float(chi2.sf(statistic, freedom))}
        yield {"dataset": "simulated", "reason": None, **p_values}
