"""The test for a gap, and the search that rests on it. Each test fails if its rule is changed."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom
from sklearn.metrics import adjusted_rand_score
from statsmodels.stats.multitest import multipletests

from tests.auto.helpers import omics_like, three_clusters
from vbvarsel import AutoVBVarSel
from vbvarsel.analysis import gap_test, measure_separation
from vbvarsel.auto.gaps import Projection, _hochberg, dip_p_value


def fit(X, **settings):
    return AutoVBVarSel(n_rotations=0, **settings).fit(X)


def cloud(seed, n=150):
    return omics_like(seed, n=n, shift=0.0)[0]


def planted(seed, size, shift, markers=30):
    X, truth = cloud(seed), np.arange(150) < size
    X[:size, :markers] += shift
    return X, truth


def along(seed, factor):
    loadings = np.random.default_rng([seed, 1]).normal(size=800)
    return cloud(seed, len(factor)) + np.outer(factor, loadings)


def test_the_p_value_is_three_times_the_binomial_tail():
    position = np.repeat([0, 1 / 3, 1 / 2, 2 / 3, 1], [40, 1, 1, 1, 20]) + 1e-3
    position[40:43] += 0.01
    line = Projection(np.arange(63), position > 0.55, position, np.zeros(63))
    # The emptiest inner window, from 1/2 to 5/6 or from 1/6 to 1/2, holds one sample.
    assert dip_p_value(line) == pytest.approx(3 * binom.cdf(1, 21, 0.5))


def test_the_correction_is_hochbergs():
    p = np.array([0.04, 0.001, 0.7, 0.02, 0.03, 0.01])
    np.testing.assert_allclose(_hochberg(p), multipletests(p, method="simes-hochberg")[1])


@pytest.mark.parametrize("shift", [4, -4])
@pytest.mark.parametrize("size", [8, 30])
def test_gains_losses_and_rare_subtypes_are_found_with_their_gap(size, shift):
    X, truth = planted(0, size, shift)
    model = fit(X)
    assert adjusted_rand_score(truth, model.labels_) == 1
    assert model.gaps_[0, 1] == model.gaps_[1, 0] <= 0.05
    assert np.isnan(np.diag(model.gaps_)).all()


def test_six_samples_can_show_a_gap_and_five_cannot():
    p = {}
    for size in (5, 6):
        X, truth = planted(0, size, 20)
        p[size] = gap_test(X, truth).iloc[0, 1]
    assert p == {5: 1, 6: pytest.approx(3 / 2**6, rel=0.05)}


def noisy(seed):
    X = cloud(seed)
    X[:3] += np.random.default_rng(seed).normal(scale=3, size=(3, 800))
    return X


GAPLESS = {
    "noisy samples": noisy,
    "flat": lambda seed: along(seed, np.random.default_rng(seed).uniform(-2.5, 2.5, 150)),
    "skewed": lambda seed: along(seed, np.random.default_rng(seed).gamma(2, size=150)),
}


@pytest.mark.parametrize("kind", GAPLESS)
def test_a_gapless_cloud_is_halved_and_no_gap_is_claimed(kind):
    models = [fit(GAPLESS[kind](seed)) for seed in range(4)]
    assert [model.n_clusters_ for model in models] == [2] * 4
    assert min(model.gaps_[0, 1] for model in models) > 0.05


def test_a_sample_is_placed_on_a_direction_fitted_without_it():
    noise = np.random.default_rng(0).normal(size=(100, 300))
    means = measure_separation(noise, np.arange(100) % 2).groupby("cluster").position.mean()
    assert means[1] - means[0] < 1  # the fitted samples lie 2 apart


def test_the_ends_of_a_gradient_are_joined_by_its_middle():
    factor = np.linspace(-3, 3, 300)
    X, thirds = along(0, factor), np.arange(300) // 100
    assert np.nanmin(gap_test(X, thirds)) > 0.05
    assert gap_test(X[thirds != 1], thirds[thirds != 1]).loc[0, 2] < 1e-6
    crumbs = np.where(thirds == 1, 3 + np.arange(300) // 4, thirds)
    assert gap_test(X, crumbs).loc[0, 2] > 0.05


def test_a_cluster_too_small_to_test_joins_no_others():
    X, truth = planted(0, 40, 4)
    p = gap_test(X, np.where(np.arange(150) == 149, 2, truth))
    assert p.loc[0, 1] < 1e-6 and p.loc[2, 0] == p.loc[2, 1] == 1


def test_one_variable_makes_no_gap_however_clean():
    X, truth = planted(0, 75, 50, markers=1)
    assert gap_test(X, truth, units="shared").iloc[0, 1] > 0.05
    rng = np.random.default_rng(0)
    flags = pd.DataFrame(rng.random((2000, 4)) < 0.5)
    mostly = flags[0] ^ (rng.random(2000) < 0.1)
    assert gap_test(flags, mostly).iloc[0, 1] > 0.05


def test_a_factor_that_the_markers_share_does_not_hide_their_gap():
    X, truth = planted(0, 75, 0)
    X[:, :40] += 3 * np.random.default_rng(1).normal(size=(150, 1))
    X[:75, :40] += np.repeat([7, 2], 20)
    assert gap_test(X, truth).iloc[0, 1] < 0.01


def test_samples_that_lack_the_markers_do_not_fill_the_gap():
    X, truth = planted(0, 75, 4, markers=100)
    X[::2, :80] = np.nan
    assert gap_test(X, truth).iloc[0, 1] < 1e-6


def test_many_small_subtypes_are_all_kept():
    X, truth = omics_like(0, n=200, n_clusters=20, shift=7.0)
    assert adjusted_rand_score(truth, fit(X).labels_) == 1


def test_finer_partitions_cut_within_the_distinct_groups_and_say_so():
    X, truth = planted(0, 12, 4)
    model = fit(X, n_clusters=3)
    assert (model.labels_ == 2).tolist() == truth.tolist()
    assert model.gaps_[0, 1] > 0.05 >= model.gaps_[2, :2].max()


def test_markers_outvote_a_strong_factor_in_assigning_samples():
    X = along(0, 1.5 * np.random.default_rng(0).normal(size=150))
    X[:30, :40] += 7
    model = fit(X)
    assert adjusted_rand_score(np.arange(150) < 30, model.predict(X)) == 1
    assert (model.influence_[:40] > 0.5).mean() > 0.8


@pytest.mark.parametrize(
    "X", [cloud(0), three_clusters(0, p=60, shift=1.0)[0]], ids=["omics", "ranks"]
)
def test_the_path_is_what_asking_for_each_number_gives(X):
    for K, candidate in fit(X).path_.items():
        asked = fit(X, n_clusters=K)
        np.testing.assert_array_equal(asked.labels_, candidate.labels)
        np.testing.assert_array_equal(asked.selected_, candidate.selected)
        assert asked.elbo_ == pytest.approx(candidate.elbo)


def test_the_negative_gives_the_same_clusters_and_gaps():
    X = np.exp(cloud(0) / 4)
    model, negative = fit(X), fit(1 - X)
    assert model.profiles_
    np.testing.assert_array_equal(model.labels_, negative.labels_)
    np.testing.assert_allclose(model.gaps_, negative.gaps_, rtol=1e-3)


def test_the_test_alone_is_the_estimators():
    X = planted(0, 30, 4)[0]
    model = fit(X)
    np.testing.assert_allclose(gap_test(X, model.labels_), model.gaps_)


def test_no_constant_that_changes_a_result_lives_elsewhere(root):
    """The rest only set the size of a piece of work, follow from these, or are no numbers."""
    harmless = {
        *("BATCH", "BLOCK_CELLS", "CHUNK_CELLS", "CHUNK_COLUMNS", "PREDICTION_CELLS"),
        *("FLOAT64_CELLS", "HUGE", "NEGLIGIBLE", "EXCLUDED", "EVEN_SPLIT"),
        *("INNER_WINDOWS", "SMALLEST_CLUSTER", "N_ROTATIONS", "STATE_VERSION"),
        *("CLOUD", "INDEPENDENCE", "UNITS", "ONLY_LAYER"),
    }
    files = [f for f in (root / "vbvarsel/auto").rglob("*.py") if f.name != "constants.py"]
    lines = [line for file in files for line in file.read_text(encoding="utf-8").splitlines()]
    names = {line.partition(" = ")[0] for line in lines if " = " in line and line[0].isupper()}
    assert {name for name in names if name.isupper()} == harmless


def test_a_small_diffuse_cluster_does_not_hide_the_gap_between_two_others():
    X, truth = cloud(0), np.repeat([0, 1, 2], [70, 72, 8])
    X[:70, :30] += 5
    X[-8:, :30] += np.linspace(0, 5, 8)[:, None]
    gaps = gap_test(X, truth).to_numpy()
    assert gaps[0, 1] < 1e-6 and min(gaps[0, 2], gaps[1, 2]) > 0.05


@pytest.mark.parametrize("K", [3, 5])
def test_no_two_slices_of_a_gradient_have_a_gap(K):
    claimed = []
    for seed in range(20):
        factor = np.random.default_rng(seed).uniform(-1, 1, 150)
        slices = pd.qcut(factor, K, labels=False)
        claimed.append((gap_test(along(seed, factor), slices) <= 0.05).any(axis=None))
    assert sum(claimed) <= 1
