"""Gene sets by cluster: over-representation among its markers, and a test on all genes."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from scipy.optimize import brentq
from scipy.special import digamma, ndtri_exp, polygamma
from scipy.stats import false_discovery_control, hypergeom

from vbvarsel._helpers.arrays import Floats, Integers
from vbvarsel._helpers.names import Matches, match_names
from vbvarsel.analysis.moments import Moments, categorical, checked

MIN_SET_SIZE = 3  # among the fitted variables
COLUMNS = [
    *("cluster", "direction", "gene_set", "overlap", "n_markers", "set_size", "n_background"),
    *("fold", "p_value", "fdr", "variables"),
]


def match_genes(
    gene_sets: Mapping[str, Collection[str]], names: Mapping[str, str]
) -> dict[str, str]:
    """The gene of each variable, in capitals, as the sets spell it if they have it."""
    found = {
        name.upper(): gene for name, gene in find_genes(gene_sets, names.values()).found.items()
    }
    return {v: found.get(name.upper(), name).upper() for v, name in names.items()}


def find_genes(gene_sets: Mapping[str, Collection[str]], names: Iterable[str]) -> Matches:
    """On either side, names that differ only in case are one gene."""
    listed = sorted({gene for genes in gene_sets.values() for gene in genes})
    return match_names(
        *({name.upper(): name for name in side}.values() for side in (names, listed))
    )


def testable_sets(
    gene_sets: Mapping[str, Collection[str]], genes: Iterable[str]
) -> dict[str, set[str]]:
    """The sets cut down to the fitted `genes`, without those that become too small."""
    background = set(genes)
    cut = {name: background.intersection(map(str.upper, s)) for name, s in gene_sets.items()}
    if not any(cut.values()):
        theirs = [gene for members in gene_sets.values() for gene in members][:3]
        raise ValueError(
            f"The gene sets have no name in common with the fitted variables. They have names "
            f"such as {theirs}, and the variables such as {sorted(background)[:3]}."
        )
    kept = {name: members for name, members in cut.items() if len(members) >= MIN_SET_SIZE}
    if not kept:
        raise ValueError(f"No gene set has {MIN_SET_SIZE} or more of the fitted variables.")
    return kept


def find_enrichment(
    markers: pd.DataFrame,
    gene_sets: Mapping[str, Collection[str]],
    background: Iterable[str] | Mapping[str, str],
) -> pd.DataFrame:
    """The hypergeometric test of each set against each cluster's markers.

    Raised and lowered markers are tested separately. Case, an Ensembl id's version and R's
    rewriting of names do not matter. `fdr` is Benjamini and Hochberg's, over all tests. Sets with
    no overlap count as tests, but are not listed.

    Parameters
    ----------
    markers
        From `find_markers`.
    gene_sets
        The genes of each set, under its name.
    background
        Every fitted variable, or a mapping from each to its gene, in which case probes of one gene
        count once.
    """
    names = background if isinstance(background, Mapping) else {v: str(v) for v in background}
    gene_of = match_genes(gene_sets, names)
    sets, n = testable_sets(gene_sets, gene_of.values()), len(set(gene_of.values()))
    rows, n_tests = [], 0
    for (cluster, direction), variables in markers.groupby(["cluster", "direction"])["variable"]:
        genes = {gene_of[variable] for variable in variables if variable in gene_of}
        n_tests += len(sets)
        for name, members in sets.items():
            if shared := genes & members:
                found = ", ".join(str(v) for v in variables if gene_of.get(v) in shared)
                rows.append(
                    (cluster, direction, name, len(shared), len(genes), len(members), n, found)
                )
    if not rows:
        return pd.DataFrame(columns=COLUMNS)
    table = pd.DataFrame(rows, columns=[*COLUMNS[:7], "variables"])
    counts, case = np.unique(
        table[["overlap", "set_size", "n_markers"]], axis=0, return_inverse=True
    )
    overlap, set_size, n_markers = counts.T
    p_values = np.asarray(hypergeom.sf(overlap - 1, n, set_size, n_markers))[case].clip(0, 1)
    table["fold"] = table["overlap"] * n / (table["n_markers"] * table["set_size"])
    table["p_value"] = p_values
    of_all_tests = np.r_[p_values, np.ones(n_tests - len(rows))]
    table["fdr"] = false_discovery_control(of_all_tests)[: len(rows)]
    return table[COLUMNS].sort_values(["cluster", "p_value"], kind="stable", ignore_index=True)


def rank_gene_sets(
    data: pd.DataFrame,
    clusters: ArrayLike,
    gene_sets: Mapping[str, Collection[str]],
    genes: Mapping[str, str] | None = None,
    *,
    correlation: float | None = None,
) -> pd.DataFrame:
    """Whether each set's genes are higher or lower in each cluster than the other genes are.

    This is CAMERA (Wu and Smyth 2012). Every gene gets a moderated t statistic for the cluster
    against all other samples. A set is compared with the remaining genes by a t-test, whose
    variance is inflated for the `correlation` among its genes within clusters. `fdr` is Benjamini
    and Hochberg's, over the sets of each cluster. Names are matched as in `find_enrichment`.

    Parameters
    ----------
    data
        Samples x variables. Categories are left out, and a missing value counts as its
        cluster's mean.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    gene_sets
        The genes of each set, under its name.
    genes
        The gene of each variable, if that is not its name. Of several for one gene, the variable
        that varies most counts.
    correlation
        The correlation to assume among the genes of every set. By default each set's is estimated,
        as with limma's `inter.gene.cor=NA`: a fixed 0.01 gives false positives for sets whose genes
        vary together.
    """
    numbers, labels = checked(data.drop(columns=categorical(data)), clusters)
    gene_of = match_genes(gene_sets, genes or {v: str(v) for v in numbers.columns})
    variance = numbers.loc[:, numbers.columns.isin(list(gene_of))].var()
    by_variance = variance[variance > 0].sort_values(ascending=False, kind="stable").index
    chosen = by_variance[~by_variance.map(gene_of).duplicated()]
    position = {gene_of[variable]: j for j, variable in enumerate(chosen)}
    names, groups = np.unique(labels, return_inverse=True)
    G, freedom = len(chosen), len(labels) - len(names)
    sets = {
        n: sorted(map(position.__getitem__, s))
        for n, s in testable_sets(gene_sets, position).items()
        if len(s) < G
    }
    if not sets or freedom < 1 or len(names) < 2:
        raise ValueError(
            "The test needs genes outside a set, two clusters, and more samples than clusters."
        )
    z, residuals = _moderated_z(numbers[chosen].to_numpy(np.float64), groups)

    sizes = np.array([len(members) for members in sets.values()])
    if correlation is None:
        inflation = sizes * [
            np.square(residuals[own].mean(axis=0)).sum() / freedom for own in sets.values()
        ]
    else:
        inflation, freedom = 1 + (sizes - 1) * correlation, G - 2
    above_mean = np.array([z[:, own].mean(axis=1) - z.mean(axis=1) for own in sets.values()]).T
    difference = above_mean * G / (G - sizes)
    total = (G - 1) * z.var(axis=1, ddof=1)[:, None]
    within = np.maximum((total - difference**2 * sizes * (G - sizes) / G) / (G - 2), 1e-12)
    t = difference / np.sqrt(within * (np.maximum(inflation, 1) / sizes + 1 / (G - sizes)))
    p_values = 2 * stats.t.sf(np.abs(t), min(freedom, G - 2))
    columns = {
        "cluster": names.repeat(len(sets)),
        "gene_set": list(sets) * len(names),
        "direction": np.where(t > 0, "up", "down").ravel(),
        "set_size": np.tile(sizes, len(names)),
        "correlation": np.tile((inflation - 1) / (sizes - 1), len(names)),
        "statistic": t.ravel(),
        "p_value": p_values.ravel(),
        "fdr": np.ravel([false_discovery_control(row) for row in p_values]),
    }
    table = pd.DataFrame(columns)
    return table.sort_values(["cluster", "p_value"], kind="stable", ignore_index=True)


def _moderated_z(X: Floats, groups: Integers) -> tuple[Floats, Floats]:
    """Clusters x genes: moderated t as a normal deviate. And genes x samples: scaled residuals."""
    sizes, N = np.bincount(groups)[:, None], len(X)
    means, freedom = Moments.of(X, groups, len(sizes)).means, N - len(sizes)
    residuals = np.nan_to_num(X - means[groups])
    variances = np.square(residuals).sum(axis=0) / freedom
    prior_freedom, prior = _variance_prior(variances, freedom)
    share = freedom / (freedom + prior_freedom)
    rest = ((sizes * means).sum(axis=0) - sizes * means) / (N - sizes)
    moderated = share * variances + (1 - share) * prior
    t = (means - rest) / np.sqrt(moderated * (1 / sizes + 1 / (N - sizes)))
    tail = stats.t.logsf(np.abs(t), min(freedom + prior_freedom, freedom * len(variances)))
    z = -np.sign(t) * ndtri_exp(np.maximum(tail, np.log(np.finfo(float).tiny)))
    return z, np.ascontiguousarray((residuals / np.sqrt(np.maximum(variances, 1e-8))).T)


def _variance_prior(variances: Floats, freedom: int) -> tuple[float, float]:
    """The degrees of freedom and the scale of the genes' variances, by moments (Smyth 2004)."""
    variances = np.maximum(variances, 1e-5 * (np.median(variances) or 1))
    logs = np.log(variances) - digamma(freedom / 2) + np.log(freedom / 2)
    excess = float(logs.var(ddof=1) - polygamma(1, freedom / 2))
    if excess <= 1e-9:
        return np.inf, float(variances.mean())
    half = brentq(lambda x: polygamma(1, x) - excess, 1e-6, 1e10)
    return 2 * half, float(np.exp(logs.mean() + digamma(half) - np.log(half)))
