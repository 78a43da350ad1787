"""Strangers, another platform's scale, and whether clusters are there again."""

import numpy as np
import pytest

from tests.analysis.cohorts import cohort
from vbvarsel.analysis import assess_replication, find_centroids, learn_scale, learn_typicality
from vbvarsel.analysis.typicality import _distances

DATA, CLUSTERS = cohort(300, 0)
NEW, _ = cohort(1500, 1)


def test_strangers_are_marked_and_few_others():
    typicality = learn_typicality(DATA, CLUSTERS)
    assert 0.005 < typicality.atypical(NEW).mean() <= 0.05
    assert typicality.atypical(NEW.iloc[:, ::2]).mean() <= 0.1
    shuffled = np.random.default_rng(0).permuted(NEW, axis=0)
    assert typicality.atypical(NEW * 0 + shuffled).mean() > 0.8  # some fall on a cluster
    assert learn_typicality(DATA, CLUSTERS, rate=0.3).atypical(NEW).mean() > 0.15


def test_a_subtype_that_was_left_out_is_marked():
    typicality = learn_typicality(DATA[CLUSTERS < 3], CLUSTERS[CLUSTERS < 3])
    assert typicality.atypical(DATA[CLUSTERS == 3]).mean() > 0.9


def test_distances_with_gaps_are_those_of_the_marginal():
    covariance, means = DATA.cov().to_numpy(), DATA.to_numpy()[:2]
    x, seen = NEW.to_numpy()[:1].copy(), np.arange(60) % 3 > 0
    x[:, ~seen] = np.nan
    inverse = np.linalg.inv(covariance[np.ix_(seen, seen)])
    expected = [r @ inverse @ r for r in (x - means)[:, seen]]
    np.testing.assert_allclose(_distances(x, means, np.linalg.inv(covariance))[0], expected)


def test_rescaling_undoes_any_rising_function_of_each_variable():
    other = np.exp(NEW * np.linspace(0.2, 1, 60)).assign(g7=5.0).drop(columns="g8")
    other.iloc[0, 0] = np.nan
    back = learn_scale(DATA).rescale(other)
    assert back.isna().sum().sum() == 2 * len(NEW) + 1
    assert (back - NEW).abs().mean().max() < 0.3


def test_a_pattern_recurs_without_its_gap():
    centroids, rng = find_centroids(DATA, CLUSTERS), np.random.default_rng(0)
    cloud = NEW[:200] * 0 + rng.multivariate_normal(DATA.mean(), DATA.cov(), 200)
    whole = assess_replication(centroids, cloud).loc["all"]
    assert whole.pattern_p_value <= 0.05 < whole.gap_p_value


def test_a_level_that_all_variables_share_is_no_pattern():
    rng, clusters = np.random.default_rng(0), np.arange(100) % 2
    first = rng.normal(size=(100, 400))
    first[:, :150] += 3 * clusters[:, None]
    levelled = rng.normal(size=(20, 100, 400)) + rng.normal(size=(20, 100, 1))
    centroids = find_centroids(first, clusters)
    p = [assess_replication(centroids, X, n_rotations=19).pattern_p_value["all"] for X in levelled]
    assert np.mean(np.array(p) <= 0.05) <= 0.2


@pytest.mark.parametrize("rescale", [False, True])
@pytest.mark.slow
def test_clusters_replicate_and_slices_of_a_cloud_do_not(rescale):
    centroids = find_centroids(DATA, CLUSTERS)
    found = assess_replication(centroids, NEW[:150], rescale=rescale, n_rotations=39)
    assert found.p_value.max() <= 0.05
    np.testing.assert_allclose(found["size"], [50, 50, 50, 150], atol=5)
    rng, p_values = np.random.default_rng(0), []
    for seed in range(40):
        cloud = NEW[:60] * 0 + rng.multivariate_normal(DATA.mean(), DATA.cov(), 60)
        table = assess_replication(
            centroids, cloud, rescale=rescale, n_rotations=19, random_state=seed
        )
        p_values.append(table.p_value["all"])
    assert np.mean(np.array(p_values) <= 0.05) <= 0.15 and 0.35 < np.mean(p_values) < 0.7
    with pytest.raises(ValueError, match="needs 10 samples"):
        assess_replication(centroids, NEW[:9])
