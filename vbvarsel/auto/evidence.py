"""Every variable's evidence for the clusters, whether or not it helped to find them.

A variable that was not fitted by its ranks or its categories is judged afterwards, by the same
Bayes factor with the clusters held. So are a profile's variables: in a profile, one variable's
score also moves with all the others.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.assignment import Assignment
from vbvarsel.auto.coding.profiles import Profiles
from vbvarsel.auto.coding.ranks import normal_scores
from vbvarsel.auto.likelihoods.gaussian import ScoreSums
from vbvarsel.auto.likelihoods.interface import Block, ClusterSums
from vbvarsel.auto.model import Posterior, select
from vbvarsel.auto.parts import Numbers, Part
from vbvarsel.auto.products import column_chunks
from vbvarsel.auto.reading import Reading


@dataclass(frozen=True)
class VariableEvidence:
    """By column of X. The last two are clusters x columns, in normal scores."""

    log_bayes_factor: Floats
    inclusion: Floats
    means: Floats
    precisions: Floats

    def record(self, columns: Integers, clusters: ClusterSums) -> None:
        if len(self.means) and isinstance(clusters, ScoreSums):
            found = clusters.expectations()
            self.means[:, columns], self.precisions[:, columns] = found.m, found.tau


def weigh_variables(
    reading: Reading, fits: Mapping[int, Posterior], n_clusters: int
) -> dict[int, VariableEvidence]:
    """The evidence at each K. Only that at `n_clusters` gets means and precisions."""
    J = reading.X.shape[1]
    results = {
        K: VariableEvidence(
            np.full(J, -np.inf), np.zeros(J), *np.full((2, K * (n_clusters == K), J), np.nan)
        )
        for K in fits
    }
    # The clusters of all fits are summarised in one product, and each fit then takes its rows.
    held = Assignment.gaussian(np.vstack([fit.q.r for fit in fits.values()]))
    first_rows = np.cumsum([0, *fits])[:-1]
    chosen = Assignment.gaussian(fits[n_clusters].q.r)
    for part in reading.parts:
        i = next((i for i, kept in enumerate(reading.kept) if kept is part), None)
        if i is not None and _fitted_whole(part):
            for K, fit in fits.items():
                span, result = reading.data.spans[i], results[K]
                result.log_bayes_factor[part.columns] = fit.log_bayes_factor[span]
                result.inclusion[part.columns] = fit.c[span]
                result.record(part.columns, fit.clusters[i])
            continue
        for columns, block in _blocks(part):
            by_fit = np.add.reduceat(block.summarise(held).log_evidence(), first_rows)
            for result, factors in zip(results.values(), by_fit + block.null_offset(), strict=True):
                result.log_bayes_factor[columns] = factors
            results[n_clusters].record(columns, block.summarise(chosen))
        for result in results.values():
            result.inclusion[part.columns] = select(result.log_bayes_factor[part.columns], None)[0]
    if 1 in results:  # one cluster has nothing for a variable to tell apart
        results[1].log_bayes_factor[np.isfinite(results[1].log_bayes_factor)] = 0.0
        results[1].inclusion[:] = 0.0
    return results


def _fitted_whole(part: Part) -> bool:
    return not isinstance(part.coder, Profiles) and len(part.coder.columns) == len(part.columns)


def _blocks(part: Part) -> Iterator[tuple[Integers, Block]]:
    if isinstance(part, Numbers):
        for chunk in column_chunks(len(part.columns), len(part.X)):
            yield part.columns[chunk], normal_scores(part.X, part.columns[chunk])
    else:
        yield part.columns, part.coder.encode(part.X, np.float32)
