import numpy as np
import pandas as pd
import pytest

from tests.vbbench.runs import rows, small_config, snakemake
from vbbench.survival import p_within_labels, rows_of, with_outcomes


def test_each_patient_counts_once_by_the_primary_tumour():
    barcodes = ["TCGA-AA-0001-06A", "TCGA-AA-0001-01A", "TCGA-AA-0002-01A", "TCGA-AA-0003-01A"]
    samples = pd.DataFrame({"cluster": [9, 1, 2, 3]}, index=barcodes)
    known = pd.DataFrame(
        {"years": [np.nan, 4], "died": [1, 0]}, index=["TCGA-AA-0002", "TCGA-AA-0001"]
    )
    assert with_outcomes(samples, known).to_dict("index") == {
        "TCGA-AA-0001": {"cluster": 1, "years": 4, "died": 0}
    }


def cohort(own_effect):
    """Clusters 1 and 2 split one label, and cluster 3 is the other, which dies sooner."""
    rng, cluster = np.random.default_rng(0), np.repeat([1, 2, 3], [120, 100, 80])
    years = rng.exponential(1 / np.array([1, own_effect, 5])[cluster - 1])
    return pd.DataFrame(
        {
            "cluster": cluster,
            "label": np.where(cluster == 3, "harsh", "mild"),
            "years": np.minimum(years, 2),
            "died": (years < 2) * 1,
        }
    )


@pytest.mark.parametrize(("own_effect", "adds_something"), [(1, False), (2.5, True)])
def test_clusters_get_no_credit_for_what_the_labels_explain(own_effect, adds_something):
    assert (p_within_labels(cohort(own_effect)) <= 0.05) == adds_something


def test_the_table_has_each_cluster_and_three_tests():
    first, _, third, log_rank, _, within = rows_of(cohort(1), "tissue")
    assert (first["Hazard ratio"], first["Patients"]) == ("reference", "120")
    assert third["Most common label"] == "harsh, 100%"
    assert 3 < float(third["Hazard ratio"].split()[0]) < 8
    assert log_rank["p"] == "under 0.001" and float(within["p"]) > 0.05


@pytest.mark.slow
def test_the_breast_tumours_meet_their_outcomes(mirror, tmp_path):
    breast = {"enabled": True, "methods": ["auto"], "replicates": 1}
    files = mirror(["genes645", "subtypes", "tcga-cdr"])
    config = small_config(mirror=str(files), experiments={"genes645": breast})
    snakemake(tmp_path, config, "survival", "survival_breast")
    *_, log_rank, _, _, tcpa = rows(tmp_path / "results/tables/survival.tsv")
    assert log_rank["Patients"] == "348" and 0 < float(log_rank["p"]) < 1
    assert tcpa["Group"].startswith("not run")
    assert "Not run" not in (tmp_path / "results/figures/survival_breast.json").read_text()
