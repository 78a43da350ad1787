"""Several layers, and categorical variables."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.auto.helpers import categorical_clusters, omics_like, three_clusters
from vbvarsel import AutoVBVarSel


def fit(X, layers=None, **settings):
    return AutoVBVarSel(n_rotations=0, **settings).fit(X, layers=layers)


def side_by_side(**layers):
    names = np.repeat(list(layers), [X.shape[1] for X in layers.values()])
    return np.hstack(list(layers.values())), names


def shifted(rng, groups, p=80):
    X = rng.normal(size=(len(groups), p))
    X[:, :15] += 2.5 * groups[:, None]
    return X


@pytest.fixture(scope="module")
def omics():
    (rna, truth), (protein, _) = omics_like(0), omics_like(1, p=200)
    return {"rna": rna, "protein": 1000 * protein}, truth


def test_a_layer_of_noise_or_with_a_grouping_of_its_own_gets_no_weight(omics):
    layers, truth = omics
    rng = np.random.default_rng(0)
    noise = omics_like(2, p=3000, shift=0.0)[0]
    other = omics_like(3, n_clusters=2, shift=6.0)[0][rng.permutation(120)]
    model = fit(*side_by_side(**layers, noise=noise, other=other))
    assert adjusted_rand_score(truth, model.labels_) == 1
    assert [layer.weight for layer in model.layers_.values()] == [1, 1, 0, 0]
    assert sum(layer.evidence_share for layer in model.layers_.values()) == pytest.approx(1)
    assert model.layers_["protein"].inclusion_rate > 3 * model.layers_["rna"].inclusion_rate


def test_of_two_unrelated_layers_the_cloud_is_dropped(omics):
    layers, truth = omics
    model = fit(*side_by_side(rna=layers["rna"], noise=omics_like(2, p=3000, shift=0.0)[0]))
    assert model.layers_["noise"].weight == 0
    assert adjusted_rand_score(truth, model.labels_) == 1


@pytest.mark.parametrize(
    "groupings", [[[0, 0, 1, 1], [0, 1, 0, 1]], np.eye(4)[:3]], ids=["crossed", "one each"]
)
def test_layers_that_each_separate_different_clusters_add_up(groupings):
    rng = np.random.default_rng(0)
    truth = rng.integers(4, size=160)
    layers = {f"layer{i}": shifted(rng, np.array(own)[truth]) for i, own in enumerate(groupings)}
    assert adjusted_rand_score(truth, fit(*side_by_side(**layers)).labels_) > 0.97
    assert adjusted_rand_score(truth, fit(layers["layer0"]).labels_) < 0.6


def test_a_sample_may_lack_a_layer_in_the_fit_and_in_prediction(omics):
    layers, truth = omics
    X, names = side_by_side(**layers)
    X[np.ix_(np.arange(40), names == "rna")] = np.nan
    model = fit(X, names)
    assert adjusted_rand_score(truth, model.labels_) > 0.97
    restored = AutoVBVarSel().restore(model.state())
    assert adjusted_rand_score(truth, restored.predict(np.where(names == "rna", np.nan, X))) > 0.95
    assert list(restored.layers_) == ["rna", "protein"]


def test_units_can_be_given_by_layer(omics):
    model = fit(*side_by_side(**omics[0]), units={"protein": "separate"})
    assert model.units_ == {"rna": "shared", "protein": "separate"}
    assert adjusted_rand_score(omics[1], model.labels_) > 0.97


def test_one_named_layer_is_one_matrix(omics):
    X = omics[0]["rna"]
    np.testing.assert_array_equal(fit(X, ["rna"] * 800).responsibilities_, fit(X).responsibilities_)


@pytest.mark.parametrize(
    ("layers", "units", "cause"),
    [
        (["a", "b"], "auto", "layers .* 3 columns"),
        (["a", None, "b"], "auto", "layers .* column 1"),
        (["a", "a", "b"], {"c": "shared"}, "names c;.* a, b"),
        (None, "same", "units must be one of"),
    ],
)
def test_unusable_layers_and_units_are_named(layers, units, cause):
    with pytest.raises(ValueError, match=cause):
        fit(np.eye(3), layers, units=units)


@pytest.fixture(scope="module")
def mixed():
    X, truth = three_clusters(0, n=200, relevant=2, p=6, shift=1.0)
    words = np.array(["low", "mid", "high", "other"])
    nominal = pd.DataFrame(words[categorical_clusters(0, truth, 4, 8, 12).astype(int)])
    binary = pd.DataFrame(categorical_clusters(0, truth, 2, 8, 12) == 1)
    parts = {"x": pd.DataFrame(X), "n": nominal.astype("category"), "b": binary}
    frame = pd.concat([part.add_prefix(prefix) for prefix, part in parts.items()], axis=1)
    return frame, truth, fit(frame)


def test_numbers_and_categories_are_fitted_together(mixed):
    frame, truth, model = mixed
    assert adjusted_rand_score(truth, model.labels_) > 0.95
    selected = set(frame.columns[model.selected_])
    assert {"x0", "x1", "n0", "n1", "n2"} <= selected
    assert not selected & {"x2", "x3", "n8", "n9", "n10", "b10", "b11"}
    assert list(model.transform(frame).shape) == [200, len(selected)]


def test_levels_are_matched_by_name_and_an_unseen_one_counts_as_missing(mixed):
    frame, _, model = mixed
    restored = AutoVBVarSel().restore(model.state())
    retyped = frame.astype({"n0": object, "b0": float})
    retyped["n1"] = retyped["n1"].cat.reorder_categories(["other", "mid", "low", "high"])
    np.testing.assert_allclose(restored.predict_proba(retyped), model.responsibilities_)
    with pytest.warns(UserWarning, match="never saw them: n0 = new"):
        unseen = restored.predict_proba(frame.assign(n0="new"))
    np.testing.assert_array_equal(unseen, model.predict_proba(frame.assign(n0=np.nan)))


def test_words_that_are_not_categories_are_named(mixed):
    with pytest.raises(ValueError, match="'n0' holds words"):
        fit(mixed[0].astype({"n0": object}))


def test_rare_mutations_make_clusters():
    rng = np.random.default_rng(0)
    truth = np.arange(900) % 3
    rate = np.where(truth[:, None] == np.arange(150) // 40, 0.12, 0.005)
    model = fit(pd.DataFrame(rng.random(rate.shape) < rate))
    assert adjusted_rand_score(truth, model.labels_) > 0.85
    assert model.selected_[:120].mean() > 0.95


@pytest.mark.parametrize("n_levels", [2, 4])
def test_independent_categories_have_no_clusters(n_levels):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        shares = rng.dirichlet(np.ones(n_levels), 30)
        frame = pd.DataFrame({j: rng.choice(n_levels, 150, p=p) for j, p in enumerate(shares)})
        assert fit(frame.astype("category")).n_clusters_ == 1
