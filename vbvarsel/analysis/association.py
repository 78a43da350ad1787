"""How the clusters relate to annotations, batches and mutations."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import chi2, false_discovery_control, hypergeom, kruskal, random_table
from sklearn.metrics import adjusted_rand_score

from vbvarsel._helpers.arrays import Floats, Integers, random_generator
from vbvarsel._helpers.samples import aligned, has_index
from vbvarsel.analysis.markers import variance_explained
from vbvarsel.analysis.moments import categorical, one_each

PERMUTATIONS, BATCH = 10_000, 500
ENOUGH = 50  # permutations as extreme as the data, after which the p-value is clearly not small
MAX_CODES = 5  # numbers with no more distinct values than this are tested as categories
COLUMNS = ["n", "test", "effect", "p_value", "fdr", "pattern"]
MAX_VARIABLES = 2000  # over which a covariate's share of the variance is averaged
MIN_MUTATED = 3  # samples; a rarer gene could not be significant, and would only add tests


def agreement(labels: "pd.Series[str]", clusters: "pd.Series[int]") -> float:
    """The adjusted Rand index with the clusters, over the samples that have a label.

    Parameters
    ----------
    labels
        Each sample's known label, or a missing value.
    clusters
        Each sample's cluster. A Series is matched to the labels by id.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> agreement(pd.Series(["basal", "basal", "luminal", None]), np.array([2, 2, 1, 1]))
    1.0
    """
    if has_index(labels) and has_index(clusters) and len(labels) != len(clusters):
        labels = labels.dropna()  # a sample without a label needs no cluster
    codes, found = pd.Series(labels).factorize()[0], one_each(clusters, labels)
    return float(adjusted_rand_score(codes[codes >= 0], found[codes >= 0]))


def associate(
    annotations: pd.DataFrame, clusters: ArrayLike, *, random_state: Any = 0
) -> pd.DataFrame:
    """Test every column against the clusters, the strongest evidence first.

    Numbers with more than a few values get the Kruskal-Wallis test, and their `effect` is the
    square root of the share of the ranks' variance between clusters. Other columns get Pearson's
    chi-squared test and Cramér's V. Both effects are corrected for chance, and run from 0 to 1.
    `fdr` is Benjamini and Hochberg's. For a column that cannot be tested, `test` says why.

    Parameters
    ----------
    annotations
        Samples x annotations, such as age, stage or batch.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    random_state
        Seeds the permutations that replace the chi-squared distribution where counts are small.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> samples = pd.DataFrame({"sex": ["f", "m"] * 20, "plate": ["A"] * 20 + ["B"] * 20})
    >>> table = associate(samples, np.repeat([1, 2], 20))
    >>> list(table.index[table["fdr"] < 0.05])
    ['plate']
    """
    labels, rng = one_each(clusters, annotations), random_generator(random_state)
    rows = [_test(column, labels, rng) for _, column in annotations.items()]
    table = pd.DataFrame(rows, annotations.columns.rename("annotation"), COLUMNS)
    table = table.astype(dict.fromkeys(("effect", "p_value", "fdr"), float))
    tested = table["p_value"].notna()
    table.loc[tested, "fdr"] = false_discovery_control(table["p_value"][tested])
    return table.sort_values(["p_value", "effect"], ascending=[True, False], kind="stable")


def _test(column: "pd.Series[Any]", labels: Integers, rng: np.random.Generator) -> dict[str, Any]:
    values, labels = column.dropna(), labels[column.notna().to_numpy()]
    n, n_values = len(values), values.nunique()
    if n_values < 2 or len(np.unique(labels)) < 2:
        why = "no values" if not n else "one value" if n_values < 2 else "known in one cluster"
        return {"n": n, "test": f"none: {why}"}
    if values.dtype.kind in "iuf" and n_values > MAX_CODES:
        return {"n": n, **_compare_ranks(values.astype(float), labels)}
    if n_values > n / 2:
        return {"n": n, "test": "none: most samples have a value of their own"}
    return {"n": n, **_compare_counts(pd.crosstab(labels, values.to_numpy()), rng)}


def _compare_ranks(values: "pd.Series[float]", labels: Integers) -> dict[str, Any]:
    groups = values.groupby(labels)
    H, p_value = kruskal(*(group for _, group in groups))
    share = (H - groups.ngroups + 1) / max(len(values) - groups.ngroups, 1)
    medians = groups.median()
    ends = medians.idxmin(), medians.idxmax()
    return {
        "test": "Kruskal-Wallis",
        "effect": np.sqrt(np.clip(share, 0, 1)),
        "p_value": p_value,
        "pattern": "median "
        + " to ".join(f"{_short(medians.to_dict()[k])} in cluster {k}" for k in ends),
    }


def _short(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _compare_counts(table: pd.DataFrame, rng: np.random.Generator) -> dict[str, Any]:
    counts, (r, c) = table.to_numpy(), table.shape
    rows, columns, n = counts.sum(axis=1), counts.sum(axis=0), counts.sum()
    expected = np.outer(rows, columns) / n
    residuals = (counts - expected) / np.sqrt(expected)
    statistic, freedom = (residuals**2).sum(), (r - 1) * (c - 1)
    test, p_value = "chi-squared", chi2.sf(statistic, freedom)
    if expected.min() < 1 or (expected < 5).mean() > 0.2:  # Cochran's rule
        null = random_table(rows, columns, seed=rng)
        test = "chi-squared, by permutation"
        p_value = permutation_p_value(
            statistic, lambda n: ((null.rvs(n) - expected) ** 2 / expected).sum(axis=(1, 2))
        )
    # Bergsma's correction of Cramér's V
    excess = max(statistic / n - freedom / (n - 1), 0)
    room = min(r - (r - 1) ** 2 / (n - 1), c - (c - 1) ** 2 / (n - 1)) - 1
    i, j = np.unravel_index((residuals * (counts >= min(counts.max(), 5))).argmax(), counts.shape)
    elsewhere = (columns[j] - counts[i, j]) / (n - rows[i])
    return {
        "test": test,
        "effect": min(np.sqrt(excess / max(room, 1e-12)), 1),
        "p_value": p_value,
        "pattern": f"{table.columns[j]} in {counts[i, j] / rows[i]:.0%} of cluster "
        f"{table.index[i]}, and {elsewhere:.0%} of the rest",
    }


def permutation_p_value(observed: float, draw: Callable[[int], Floats]) -> float:
    """A p-value that stops early (Besag and Clifford). `draw(n)` gives n null statistics."""
    reached, drawn = 0, 0
    while drawn < PERMUTATIONS and reached < ENOUGH:
        reached += int((draw(BATCH) >= observed - 1e-9).sum())
        drawn += BATCH
    return (reached + 1) / (drawn + 1)


def describe_adjustment(
    data: pd.DataFrame, adjusted: pd.DataFrame, covariates: pd.DataFrame, clusters: ArrayLike
) -> pd.DataFrame:
    """Each covariate's share of the variance `before` and `after` adjusting for it.

    The shares are means over evenly spaced numeric variables. `effect`, `p_value` and `pattern`
    describe its association with the clusters, as in `associate`.

    Parameters
    ----------
    data, adjusted
        Samples x variables, as they were fitted and from the estimator's `adjust`.
    covariates
        The covariates that the fit was given.
    clusters
        Each sample's cluster. A Series is matched to the data by id.
    """
    adjusted = aligned(adjusted, data, "adjusted")
    covariates = aligned(covariates, data, "covariates")
    clusters = one_each(clusters, data)
    numeric = data.columns.drop(categorical(data))
    shown = numeric[:: len(numeric) // MAX_VARIABLES + 1]
    table = pd.DataFrame(index=covariates.columns.rename("covariate"))
    table["kind"] = [
        "number" if c.dtype.kind in "iuf" else "category" for _, c in covariates.items()
    ]
    table["n_values"] = covariates.nunique()
    for when, frame in (("before", data[shown]), ("after", adjusted[shown])):
        table[when] = [
            _share(frame, covariates[name], kind) for name, kind in table["kind"].items()
        ]
    return table.join(associate(covariates, clusters)[["effect", "p_value", "pattern"]])


def _share(data: pd.DataFrame, covariate: "pd.Series[float]", kind: str) -> float:
    known = covariate.notna().to_numpy()
    data, covariate = data[known], covariate[known]
    with np.errstate(divide="ignore", invalid="ignore"):
        if kind == "category":
            return float(variance_explained(data, covariate.factorize()[0]).mean())
        return float((data.corrwith(covariate.set_axis(data.index)) ** 2).mean())


def compare_mutations(mutations: pd.DataFrame, clusters: ArrayLike) -> pd.DataFrame:
    """Each gene's frequency in each cluster, against all other samples by Fisher's exact test.

    The test is two-sided, and `fdr` is Benjamini and Hochberg's over all tests. Genes that are
    mutated in under three samples are left out. Give each patient once.

    Parameters
    ----------
    mutations
        Samples x genes: 1 if mutated, 0 if not, and NaN if not sequenced.
    clusters
        Each sample's cluster. A Series is matched to the mutations by id.

    Examples
    --------
    >>> calls = pd.DataFrame({"TP53": [1, 1, 1, 1, 0, 0, 0, 1]})
    >>> compare_mutations(calls, [1, 1, 1, 1, 2, 2, 2, 2])["frequency"].tolist()
    [1.0, 0.25]
    """
    if not np.isin(mutations.astype(float).fillna(0), (0, 1)).all():
        raise ValueError("Mutations must be 1 (mutated), 0 (not) or NaN (not sequenced).")
    is_common = mutations.sum() >= MIN_MUTATED
    calls = mutations.loc[:, is_common].astype(float).rename_axis(columns="gene")
    groups = calls.groupby(pd.Index(one_each(clusters, mutations), name="cluster"))
    mutated, size = (counts.to_numpy(np.int64) for counts in (groups.sum(), groups.count()))
    everywhere, n = (np.broadcast_to(counts.sum(axis=0), size.shape) for counts in (mutated, size))
    cases, case = np.unique(
        [x.ravel() for x in (mutated, n, everywhere, size)], axis=1, return_inverse=True
    )
    table = pd.DataFrame(
        {"mutated": mutated.ravel(), "size": size.ravel()},
        pd.MultiIndex.from_product([groups.size().index, calls.columns]),
    )
    table["frequency"] = table["mutated"] / table["size"]
    size_elsewhere = n.ravel() - table["size"]
    table["frequency_elsewhere"] = (everywhere.ravel() - table["mutated"]) / size_elsewhere
    table["p_value"] = np.array([_fisher(*one) for one in cases.T])[case.ravel()]
    table["fdr"] = false_discovery_control(table["p_value"].to_numpy(np.float64))
    return table.reset_index().sort_values(["cluster", "p_value"], kind="stable", ignore_index=True)


def _fisher(mutated: int, n: int, everywhere: int, size: int) -> float:
    """Fisher's two-sided p-value: the probability of the counts no likelier than this one."""
    chances = np.exp(hypergeom.logpmf(np.arange(min(everywhere, size) + 1), n, everywhere, size))
    return min(float(chances[chances <= chances[mutated] * (1 + 1e-7)].sum()), 1.0)
