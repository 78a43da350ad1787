"""Other groupings, a finer number of clusters, and similarities, in a study."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score as ari

from tests.auto.helpers import omics_like
from tests.auto.test_groupings import with_batch
from vbvarsel import Study
from vbvarsel.analysis import cluster_similarity
from vbvarsel.analysis.stability import Stability, ambiguous_share
from vbvarsel.cli import main
from vbvarsel.io import InputError
from vbvarsel.study.outputs.wording import headline_of


def frame(X):
    return pd.DataFrame(X).add_prefix("gene").rename(index="s{}".format)


@pytest.fixture(scope="module")
def crossed():
    X, subtype, batch = with_batch(1, n=120)
    data = frame(X)
    known = pd.DataFrame(
        {"hospital": np.where(batch, "north", "south"), "age": X[:, -1] * 0 + np.arange(120)},
        data.index,
    )
    options = {"annotations": known, "stability": 3, "progress": False, "jobs": 1}
    return Study.fit(data, **options), data, options, subtype, batch


def test_the_report_lists_a_grouping_and_revise_makes_it_the_subject(crossed, tmp_path):
    study, _, _, subtype, batch = crossed
    assert (
        ari(subtype, study.samples.cluster) == ari(batch, study.tables["groupings"].grouping1) == 1
    )
    (other,) = study.summary["groupings"]
    assert (other["number"], other["follows"], sum(other["sizes"])) == (1, ["'hospital'"], 120)
    study.write(tmp_path / "first")
    assert "--grouping 1" in (tmp_path / "first/report.html").read_text(encoding="utf-8")

    assert (
        main(["revise", str(tmp_path / "first"), "-o", str(tmp_path / "other"), "--grouping", "1"])
        == 0
    )
    revised = Study.load(tmp_path / "other")
    assert ari(batch, revised.samples.cluster) == 1 and revised.summary["follows"] == ["'hospital'"]
    assert revised.with_clusters(3).samples.cluster.nunique() == 3
    pd.testing.assert_frame_equal(revised.with_grouping(0, progress=False).samples, study.samples)


def test_a_grouping_is_what_a_fit_of_it_gives(crossed):
    study, data, options, *_ = crossed
    revised, direct = study.with_grouping(1, progress=False), Study.fit(data, **options, grouping=1)
    for name, table in direct.tables.items():
        pd.testing.assert_frame_equal(revised.tables[name], table)
    np.testing.assert_array_equal(revised.predict(data).cluster, direct.samples.cluster)


@pytest.mark.parametrize("number", [2, -1])
def test_a_grouping_that_is_not_there_is_refused(crossed, number):
    with pytest.raises(InputError, match="grouping"):
        crossed[0].with_grouping(number)


def test_four_overlapping_subtypes_are_suggested_but_not_reported(caplog):
    rng, truth = np.random.default_rng(0), np.arange(320) % 4
    strength = np.eye(4)[truth] + rng.normal(scale=0.4, size=(320, 4))  # of each one's programme
    X = omics_like(0, n=320, p=100, shift=0.0)[0] + 2.5 * strength.repeat(25, axis=1)
    with caplog.at_level("INFO", "vbvarsel"):
        study = Study.fit(frame(X), stability=8, progress=False, jobs=1)
    assert (study.summary["n_clusters"], study.summary["suggested_n_clusters"]) == (2, 4)
    assert "refits also support 4" in caplog.text and "--n-clusters 4" in caplog.text
    assert study.tables["resolutions"].pac[2:].idxmin() == 4
    # The scale bar must not be painted over the first matrix.
    assert {len(axes.images) for axes in study.figures["consensus_by_k"].axes} == {1}
    finer = study.with_clusters(4)
    assert ari(truth, finer.samples.cluster) > 0.6 and finer.summary["suggested_n_clusters"] is None


def test_data_with_nothing_in_them_get_no_suggestion():
    for seed in range(3):
        data = frame(omics_like(seed, p=200, shift=0.0)[0])
        study = Study.fit(data, stability=4, progress=False, jobs=1)
        assert study.summary["suggested_n_clusters"] is None


@pytest.mark.parametrize("structure", ["distinct", "partly distinct", "gradient"])
def test_the_title_of_an_unstable_result_says_so(structure):
    assert headline_of(structure, "unstable", 3) == "3 unstable clusters"


def test_pac_counts_the_pairs_that_refits_disagree_on():
    labels = np.array([[0, 0, 1, 1, -1], [0, 0, 0, 1, -1]])
    assert ambiguous_share(Stability(*[np.empty(0)] * 5, labels)) == pytest.approx(3 / 6)


def test_similarity_is_the_cosine_with_the_mean_of_the_others():
    rng, clusters = np.random.default_rng(0), np.array([1] * 6 + [2] * 2 + [3])
    data = pd.DataFrame(rng.normal(size=(9, 7)))
    z, found = ((data - data.mean()) / data.std()).to_numpy(), cluster_similarity(data, clusters)
    for sample, k in np.ndindex(8, 3):
        mean = z[(clusters == k + 1) & (np.arange(9) != sample)].mean(axis=0)
        cosine = z[sample] @ mean / np.linalg.norm(z[sample]) / np.linalg.norm(mean)
        assert found.iloc[sample, k] == pytest.approx(cosine)
    assert np.isnan(found.loc[8, 3])
