"""Gene sets and annotations against the clusters."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from vbvarsel.analysis import associate, find_enrichment

GENES = [f"G{j}" for j in range(100)]
MARKERS = pd.DataFrame({"cluster": [1] * 10 + [2] * 5, "direction": "up", "variable": GENES[:15]})


def test_enrichment_is_fishers_test_against_the_fitted_variables():
    sets = {
        "hit": ["g0", *GENES[1:6], *GENES[50:54], "unmeasured"],
        "miss": GENES[60:],
        "tiny": ["G0"],
    }
    [row] = find_enrichment(MARKERS, sets, GENES).itertuples()
    expected = stats.fisher_exact([[6, 4], [4, 86]], alternative="greater").pvalue
    assert (row.cluster, row.gene_set, row.overlap, row.set_size, row.fold) == (1, "hit", 6, 10, 6)
    assert (row.p_value, row.fdr) == pytest.approx((expected, 4 * expected))


def test_probes_of_one_gene_count_once():
    genes = {probe: f"S{j // 2}|{j // 2}" for j, probe in enumerate(GENES)}
    [row] = find_enrichment(MARKERS, {"hit": ["S0", "S1", "S40"]}, genes).itertuples()
    assert (row.overlap, row.n_markers, row.n_background) == (2, 5, 50)
    with pytest.raises(ValueError, match="no name in common"):
        find_enrichment(MARKERS, {"hit": ["S0", "S1", "S40"]}, GENES)


@pytest.mark.filterwarnings("error")
def test_each_kind_of_annotation_gets_its_test():
    rng, clusters = np.random.default_rng(0), np.arange(90) % 3 + 1
    table = pd.DataFrame(
        {
            "age": rng.normal(60 + 3 * clusters, 5),
            "site": np.where(rng.random(90) < 0.2 * clusters, "left", "right"),
            "plate": clusters,
            "id": np.arange(90).astype(str),
            "organ": "breast",
            "empty": None,
        }
    )
    found = associate(table, clusters)
    ages = (table.age[clusters == k] for k in (1, 2, 3))
    assert found.p_value["age"] == pytest.approx(stats.kruskal(*ages).pvalue)
    counts = pd.crosstab(clusters, table.site)
    assert found.p_value["site"] == pytest.approx(stats.chi2_contingency(counts).pvalue)
    assert found.index[0] == "plate" and found.effect["plate"] == pytest.approx(1)
    assert found.fdr["plate"] == pytest.approx(3 * found.p_value["plate"])
    assert found.test[["id", "organ", "empty"]].str.startswith("none").all()


def test_a_rare_value_in_a_small_cluster_is_no_discovery():
    clusters, rare = np.repeat([1, 2], [97, 3]), np.arange(100) % 50 == 49
    assert stats.chi2_contingency(pd.crosstab(clusters, rare), False).pvalue < 1e-4
    found = associate(pd.DataFrame({"rare": rare}), clusters).p_value["rare"]
    assert found == pytest.approx(1 - 97 * 96 / 9900, abs=0.025)
