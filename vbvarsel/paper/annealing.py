"""Algorithm 1: annealed coordinate ascent from one start."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from vbvarsel._helpers.arrays import Floats, Mask
from vbvarsel.paper.factors import (
    LOG_2PI,
    Components,
    InclusionRates,
    NormalGammaPrior,
    Weights,
)
from vbvarsel.paper.schedules import Schedule
from vbvarsel.paper.statistics import Design, Statistics

# An inclusion probability below this cannot move any sum that it enters.
NEGLIGIBLE = 1e-40
# Dropping columns rebuilds the design, so wait until this share of them can go.
RETIRING_SHARE = 0.25


@dataclass(frozen=True)
class Model:
    """Priors and null of the variables being fitted, in the design's centred units."""

    prior: NormalGammaPrior
    alpha0: float
    d0: float
    select: bool
    variance: Floats
    null_variance: Floats

    def of_variables(self, keep: Mask) -> Self:
        return replace(
            self,
            prior=replace(self.prior, m0=self.prior.m0[keep], b0=self.prior.b0[keep]),
            variance=self.variance[keep],
            null_variance=self.null_variance[keep],
        )

    def null_log_likelihood(self, n_samples: int) -> Floats:
        """sum_n ln f_j(x_nj | Phi_0j), per variable."""
        misfit = np.log(self.null_variance) + self.variance / self.null_variance
        return -0.5 * n_samples * (LOG_2PI + misfit)


@dataclass(frozen=True)
class Run:
    r: Floats  # K x N
    c: Floats  # after the last update
    c_behind_r: Floats  # before it: the c that gave `r` and q(Phi)
    stats_behind_r: Statistics  # the statistics that gave q(pi) and q(Phi)
    elbo: Floats
    annealed_elbo: Floats
    temperature: Floats
    converged: bool


class Excluded:
    """What each variable adds to the bound while its c_j is 0, with a row for each temperature.

    Its q(Phi) is then the same in all clusters, so neither this nor its next c_j depends on r.
    """

    def __init__(self, model: Model, n_samples: int, n_clusters: int, T: Floats) -> None:
        variance, zero = model.variance[None, None], np.zeros(1)
        pooled = Statistics(np.full((1, 1, 1), float(n_samples)), zero, n_samples * variance)
        components = Components(pooled, 0.0, model.prior, T[:, None])
        rates = InclusionRates(zero, model.d0, T[:, None])
        null = model.null_log_likelihood(n_samples)
        self.stays_out = rates.inclusion(components.log_likelihood(pooled) - null) < NEGLIGIBLE
        self.energy = null + n_clusters * components.energy() + rates.energy(zero)
        self.entropy = n_clusters * components.entropy() + rates.entropy(zero)


class Ascent:
    """The state of one run. Variables that can never be selected again are dropped, for speed."""

    def __init__(
        self, design: Design, model: Model, r: Floats, c: Floats, temperatures: set[float]
    ) -> None:
        n_clusters, n_samples = r.shape
        self.design, self.model, self.r, self.c = design, model, r, c
        self.stats = design.statistics(r)
        self.null = model.null_log_likelihood(n_samples)
        self.active = np.arange(len(c))
        self.retired_terms = dict.fromkeys(temperatures, (0.0, 0.0))
        self.excluded = Excluded(model, n_samples, n_clusters, np.array(list(self.retired_terms)))
        self.can_retire = np.asarray(self.excluded.stays_out.all(axis=0) & model.select)

    def iterate(self, T: float, *, hold_c: bool = False) -> tuple[float, float]:
        """Update the parameters, then r, then c. Returns E[ln p] and -E[ln q]."""
        model = self.model
        c = self.c if model.select else 1.0
        weights = Weights(self.stats.count, model.alpha0, T)
        components = Components(self.stats, c, model.prior, T)

        # The null's term in ln rho_nk is the same for every k, and cancels.
        share = c / T
        coefficients = np.concatenate([components.linear * share, components.quadratic * share], 1)
        bias = (weights.log_pi + (components.constant @ self.c)[:, None]) / T
        self.r, entropy, self.stats = self.design.assign(coefficients, bias)

        energy = weights.energy() + float(np.vdot(self.stats.count, weights.log_pi))
        entropy += weights.entropy()
        log_likelihood = components.log_likelihood(self.stats)
        energies, entropies = components.energy(), components.entropy()
        if model.select:
            rates = InclusionRates(self.c, model.d0, T)
            evidence = log_likelihood - self.null
            if not hold_c:
                self.c = rates.inclusion(evidence)
                self.c[self.c < NEGLIGIBLE] = 0.0
            energies += self.null + self.c * evidence + rates.energy(self.c)
            entropies += rates.entropy(self.c)
        else:
            energies += log_likelihood
        retired_energy, retired_entropy = self.retired_terms[T]
        return (
            energy + float(energies.sum()) + retired_energy,
            entropy + float(entropies.sum()) + retired_entropy,
        )

    def retire(self) -> None:
        leaving = self.can_retire & (self.c == 0)
        if np.count_nonzero(leaving) <= RETIRING_SHARE * len(leaving):
            return
        gone, keep = self.active[leaving], ~leaving
        energies, entropies = (
            terms[:, gone].sum(axis=1).tolist()
            for terms in (self.excluded.energy, self.excluded.entropy)
        )
        self.retired_terms = {
            T: (energy + energies[i], entropy + entropies[i])
            for i, (T, (energy, entropy)) in enumerate(self.retired_terms.items())
        }
        self.design, self.model = self.design.of_variables(keep), self.model.of_variables(keep)
        self.stats = self.stats.of_variables(keep)
        self.c, self.null = self.c[keep], self.null[keep]
        self.active, self.can_retire = self.active[keep], self.can_retire[keep]


def anneal(
    design: Design,
    model: Model,
    r: Floats,
    c: Floats,
    schedule: Schedule,
    max_iter: int,
    tol: float,
    warm_up: int = 0,
) -> Run:
    """Iterate from (r, c) until the bound settles at the final temperature.

    For the first `warm_up` iterations c stays as it is, so that the clusters can form first.
    """
    cooling = range(min(max_iter, schedule.annealed_iterations + 1))
    ascent = Ascent(design, model, r, c, {schedule.temperature(i) for i in cooling})
    elbo, annealed, temperatures = [], [], []
    converged = False
    for i in range(max_iter):
        T = schedule.temperature(i)
        ascent.retire()
        stats_behind_r, c_behind_r = ascent.stats, ascent.c
        energy, entropy = ascent.iterate(T, hold_c=i < warm_up)
        elbo.append(energy + entropy)
        annealed.append(energy + T * entropy)
        temperatures.append(T)
        may_stop = i > warm_up and temperatures[-2] == schedule.final
        if may_stop and abs(annealed[-1] - annealed[-2]) < tol:
            converged = True
            break

    def with_retired(values: Floats) -> Floats:
        padded = np.zeros((*values.shape[:-1], len(c)))
        padded[..., ascent.active] = values
        return padded

    return Run(
        r=ascent.r,
        c=with_retired(ascent.c),
        c_behind_r=with_retired(c_behind_r),
        stats_behind_r=Statistics(
            stats_behind_r.count,
            with_retired(stats_behind_r.total),
            with_retired(stats_behind_r.squares),
        ),
        elbo=np.array(elbo),
        annealed_elbo=np.array(annealed),
        temperature=np.array(temperatures),
        converged=converged,
    )
