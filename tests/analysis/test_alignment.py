"""Two indexed objects are paired by id or refused, and never silently by position."""

import anndata
import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import MARKERS, subtypes
from vbvarsel import AutoVBVarSel, analysis

DATA, TRUTH = subtypes()
CLUSTERS = pd.Series(TRUTH.factorize()[0] + 1, DATA.index)
ABOUT = pd.DataFrame({"plate": TRUTH, "age": np.arange(60.0)})
TIME = CLUSTERS * 10 + np.linspace(0, 1, 60)
EVENT = (ABOUT["age"] % 5 > 0).astype(int)


def shuffled(table):
    return table.sample(frac=1, random_state=1)


def refits(covariates):
    fit = AutoVBVarSel(n_rotations=0).fit(DATA, covariates=ABOUT[["plate"]])
    return analysis.assess_stability(
        fit, DATA, n_resamples=1, random_state=0, covariates=covariates
    )


CALLS = {
    "agreement": lambda mix: analysis.agreement(TRUTH, mix(CLUSTERS)),
    "associate": lambda mix: analysis.associate(ABOUT, mix(CLUSTERS)),
    "markers": lambda mix: analysis.find_markers(DATA, mix(CLUSTERS)),
    "variance": lambda mix: analysis.variance_explained(DATA, mix(CLUSTERS)),
    "frequencies": lambda mix: analysis.category_frequencies(
        ABOUT.astype({"plate": "category"}), mix(CLUSTERS)
    ),
    "centroids": lambda mix: analysis.find_centroids(DATA, mix(CLUSTERS)).centres,
    "signature": lambda mix: analysis.find_signature(DATA, mix(CLUSTERS), max_length=3).means,
    "typicality": lambda mix: analysis.learn_typicality(DATA, mix(CLUSTERS)).usual,
    "gaps": lambda mix: analysis.gap_test(DATA, mix(CLUSTERS)),
    "separation": lambda mix: analysis.measure_separation(DATA, mix(CLUSTERS)),
    "survival": lambda mix: analysis.compare_survival(CLUSTERS, mix(TIME), mix(EVENT)).table,
    "adjustment": lambda mix: analysis.describe_adjustment(
        DATA, mix(DATA / 2), mix(ABOUT), mix(CLUSTERS)
    ),
    "cloud": lambda mix: (
        analysis.cloud_test(DATA, random_state=0, covariates=mix(ABOUT[["plate"]])).p_value
    ),
    "stability": lambda mix: refits(mix(ABOUT[["plate"]])).labels,
}


@pytest.mark.parametrize("name", CALLS)
def test_the_order_does_not_matter_and_other_ids_are_refused(name):
    found, expected = (pd.DataFrame(np.atleast_1d(CALLS[name](f))) for f in (shuffled, lambda x: x))
    pd.testing.assert_frame_equal(found, expected)
    with pytest.raises(ValueError, match=r"1 of the 60 .*'000'"):
        CALLS[name](lambda table: table.rename(index={"000": "other"}))


def test_a_default_index_counts_as_positions_unless_it_could_be_ids():
    numbered = CLUSTERS.reset_index(drop=True)
    assert set(analysis.find_markers(DATA, numbered)["variable"]) >= set(MARKERS)
    assert analysis.agreement(shuffled(TRUTH), shuffled(CLUSTERS).to_numpy()) == 1
    with pytest.raises(ValueError, match="ids or positions"):
        analysis.find_markers(DATA.reset_index(drop=True), shuffled(numbered))


def test_what_cannot_be_paired_is_refused():
    with pytest.raises(ValueError, match="'000' more than once"):
        analysis.find_markers(DATA, pd.concat([CLUSTERS, CLUSTERS[:1]]))
    with pytest.raises(ValueError, match="different orders"):
        analysis.compare_survival(CLUSTERS.to_numpy(), TIME, shuffled(EVENT))


@pytest.mark.parametrize("dtype", [int, float])
def test_anndata_takes_a_numbered_batch_as_the_command_does(dtype):
    batch = np.arange(60) // 20
    shifted = DATA + np.outer(batch == 1, np.random.default_rng(1).normal(0, 8, 30))
    adata = anndata.AnnData(shifted, pd.DataFrame({"batch": batch.astype(dtype)}, DATA.index))
    with pytest.warns(UserWarning, match="taken as categories"):
        analysis.cluster_anndata(adata, adjust_for="batch", n_rotations=0)
    assert analysis.agreement(TRUTH, adata.obs["vbvarsel"]) == 1
    mask = shuffled(pd.Series(np.arange(30) < 20, DATA.columns))
    analysis.cluster_anndata(adata, adjust_for="batch:number", mask_var=mask, n_rotations=0)
    assert analysis.agreement(TRUTH, adata.obs["vbvarsel"]) < 0.9
    assert adata.var["vbvarsel_rank"].notna().tolist() == [True] * 20 + [False] * 10
