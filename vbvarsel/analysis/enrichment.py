"""Gene sets that hold more of a cluster's markers than chance would put there."""

from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control, hypergeom

from vbvarsel.names import Matches, match_names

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
    """The hypergeometric test of each set against each cluster's markers, up and down apart.

    Case, an Ensembl id's version and R's rewriting of names do not matter. `fdr` is Benjamini and
    Hochberg's, over all tests. Those with no overlap count but are not listed.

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
    p_values = np.asarray(hypergeom.sf(counts[:, 0] - 1, n, counts[:, 1], counts[:, 2]))[case].clip(
        0, 1
    )
    table["fold"] = table["overlap"] * n / (table["n_markers"] * table["set_size"])
    table["p_value"] = p_values
    table["fdr"] = false_discovery_control(np.r_[p_values, np.ones(n_tests - len(rows))])[
        : len(rows)
    ]
    return table[COLUMNS].sort_values(["cluster", "p_value"], kind="stable", ignore_index=True)
