"""Batches and other nuisance variables."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.auto.helpers import omics_like, three_clusters
from vbvarsel import AutoVBVarSel
from vbvarsel.auto.coding import Measurements
from vbvarsel.auto.gaps import GapTest


def with_batches(X, truth):
    """Each batch holds mostly one subtype, and age has an effect too."""
    rng = np.random.default_rng(0)
    batch = np.where(rng.random(len(X)) < 0.5, truth, rng.integers(3, size=len(X)))
    age = rng.normal(60, 10, len(X))
    shifts = rng.normal(scale=2, size=(3, X.shape[1]))[batch]
    shifts += np.outer(age, rng.normal(scale=0.1, size=X.shape[1]))
    return X + shifts, pd.DataFrame({"site": np.array(list("ABC"))[batch], "age": age})


@pytest.fixture(scope="module")
def fitted():
    X, truth = omics_like(0)
    X, covariates = with_batches(X, truth)
    return X, covariates, AutoVBVarSel(n_rotations=0).fit(X, covariates=covariates)


@pytest.mark.parametrize(
    "data", [omics_like(0), three_clusters(0, n=150, p=60, missing=0.1)], ids=["profiles", "ranks"]
)
def test_subtypes_survive_batches_that_are_confounded_with_them(data):
    clean, truth = data
    X, covariates = with_batches(clean, truth)
    model = AutoVBVarSel(n_rotations=0)
    assert adjusted_rand_score(truth, model.fit_predict(X)) < 0.6
    assert adjusted_rand_score(truth, model.fit_predict(X, covariates=covariates)) > 0.97
    # Centring each batch would take a third of the markers' contrast away.
    contrast = np.where(truth == 1, 1 / (truth == 1).sum(), -1 / (truth != 1).sum())
    kept, whole = (
        contrast @ np.nan_to_num(Z[:, 12:20]) for Z in (model.adjust(X, covariates), clean)
    )
    assert kept.mean() == pytest.approx(whole.mean(), rel=0.1)


def test_prediction_adjusts_by_name_and_survives_storage(fitted):
    X, covariates, model = fitted
    restored = AutoVBVarSel().restore(model.state())
    reordered = covariates[["age", "site"]].assign(unused=0)
    np.testing.assert_allclose(
        restored.predict_proba(X, covariates=reordered), model.responsibilities_
    )
    np.testing.assert_array_equal(model.predict(model.adjust(X, covariates)), model.labels_)


def test_an_unseen_batch_is_left_as_it_is_with_a_warning(fitted):
    X, covariates, model = fitted
    new = pd.DataFrame({"site": ["D", "D"], "age": covariates["age"].mean()})
    with pytest.warns(UserWarning, match="2 of 2 samples .* never saw"):
        np.testing.assert_allclose(model.adjust(X[:2], new), X[:2])


@pytest.mark.parametrize(
    ("covariates", "cause"),
    [
        ({"site": ["A"] * 12}, "'site' is constant"),
        ({"id": list("abcdefghijkl")}, "'id' .* every sample"),
        ({"site": list("AB") * 5}, "10 rows, but X has 12"),
        ({"age": [*range(11), np.inf]}, "'age' must hold finite numbers"),
        ({"pair": list("aabcdefghijk")}, "leaves nothing to cluster"),
    ],
)
def test_unusable_covariates_are_named(fitted, covariates, cause):
    with pytest.raises(ValueError, match=cause):
        AutoVBVarSel().fit(fitted[0][:12], covariates=pd.DataFrame(covariates))


def test_covariates_that_do_not_match_the_fit_or_the_samples_are_refused(fitted):
    X, covariates, model = fitted
    with pytest.raises(ValueError, match="lacks age"):
        model.predict(X, covariates=covariates[["site"]])
    with pytest.raises(ValueError, match="fitted without"):
        AutoVBVarSel(n_rotations=0).fit(X[:9, :9]).predict(X[:9, :9], covariates=covariates[:9])
    names = [f"s{n}" for n in range(len(X))]
    frame, named = pd.DataFrame(X, names), covariates.set_axis(names)
    np.testing.assert_allclose(model.adjust(frame, named[::-1]), model.adjust(X, covariates))
    with pytest.raises(ValueError, match="lacks 1 of the 120 ids"):
        model.adjust(frame, named.rename(index={"s0": "other"}))


@pytest.mark.parametrize("size", [2, 3, 4])
def test_adjusting_for_small_groups_opens_no_gap_and_keeps_a_real_one(size):
    group = np.arange(120) // size
    model, covariates = AutoVBVarSel(n_rotations=0), {"litter": group.astype(str)}
    for seed in range(4):
        rng = np.random.default_rng(seed)
        loadings = rng.normal(size=(30, 200)) / np.sqrt(np.arange(1, 31))[:, None]
        own, shared = rng.normal(size=(2, 120, 30)) @ loadings + rng.normal(size=(2, 120, 200))
        X = own + shared[group]
        assert not (model.fit(X, covariates=covariates).gaps_ <= 0.05).any()
    truth = rng.integers(2, size=120)
    X[truth == 1, :30] += 8
    assert adjusted_rand_score(truth, model.fit_predict(X, covariates=covariates)) > 0.9
    assert model.gaps_[0, 1] <= 0.05


def test_the_two_of_an_adjusted_pair_do_not_give_each_others_side_away():
    half = np.random.default_rng(0).normal(size=(40, 1500))
    mirrored = Measurements(np.vstack([half, -half]), np.zeros((80, 1500)))
    first, pairs = np.arange(80) < 40, np.arange(80) % 40
    lines = [GapTest(mirrored, small_groups=g).project(first, ~first) for g in (None, pairs)]
    apart, together = (np.mean((line.position > 0) == line.in_second) for line in lines)
    assert apart > 0.8 > together
