"""The changed copies and the simulations are what the tables say they are."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from vbbench.datasets import real, simulated
from vbbench.datasets.build import Request

KNOWN = {"layers": {"a": 2, "b": 3, "c": 1}, "categorical": [0, 3]}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def request(entry):
    return Request("mine", entry, seeds=[1, 2], max_samples=None, sources=None)


def test_the_top_variables_keep_their_order(rng):
    X = rng.standard_normal((200, 4)) * [3, 1, 9, 0.1]
    assert_array_equal(real.top_variable(X, {}, 2, rng)[0], X[:, [0, 2]])


def test_a_batch_moves_all_its_samples_alike(rng):
    X = rng.standard_normal((30, 2000)) * rng.uniform(1, 50, 2000)
    shifted, known = real.batch_shift(X, {}, 0.7, rng)
    moves, batches = (shifted - X) / X.std(axis=0), np.array(known["batches"])
    assert np.unique(batches, return_counts=True)[1].tolist() == [10, 10, 10]
    assert all(np.ptp(moves[batches == batch], axis=0).max() < 1e-9 for batch in set(batches))
    assert moves.std() == pytest.approx(0.7, rel=0.05)


def test_changes_of_layers(rng):
    X = rng.standard_normal((300, 6))
    only, known = real.only_layer(X, KNOWN, "b", rng)
    assert_array_equal(only, X[:, 2:5])
    assert known == {"categorical": [1]}

    gaps = np.isnan(real.lacking_layer(X, KNOWN, "b", rng)[0])
    assert gaps.sum(axis=0).tolist() == [0, 0, 100, 100, 100, 0]
    assert gaps.any(axis=1).sum() == 100

    wider, known = real.noise_layer(X, KNOWN, 500, rng)
    assert sum(known["layers"].values()) == wider.shape[1] == 506
    variances = np.linalg.svd(wider[:, 6:], compute_uv=False) ** 2
    assert variances[:5].sum() / variances.sum() == pytest.approx(0.5, abs=0.05)


def test_each_block_marks_its_own_groups():
    design = {
        "numbers": {"p": 3, "relevant": 2, "groups": [0, 0, 1], "shift": 2, "unit": 10},
        "binary": {"p": 2, "relevant": 1, "rates": [0.1, 0.6]},
        "nominal": {"p": 2, "relevant": 1, "levels": 4, "shift": 0.7},
    }
    entry = {"title": "", "samples": 9000, "clusters": 3, "as_layers": True, "blocks": design}
    dataset = simulated.build_blocks(request({"design": entry}))
    assert dataset.known["categorical"] == [3, 4, 5, 6]
    assert dataset.known["layers"] == {"numbers": 3, "binary": 2, "nominal": 2}
    copy = next(iter(dataset.copies))
    values = np.column_stack([copy.X[:, :3] / 20, copy.X[:, 3:5], copy.X[:, 5:] == 0])
    means = [values[copy.truth.labels == k].mean(axis=0) for k in "012"]
    expected = [
        [1, 0, 0, 0.6, 0.1, 0.7, 0.25],
        [1, 0, 0, 0.1, 0.1, 0.25, 0.25],
        [0, 1, 0, 0.1, 0.1, 0.25, 0.25],
    ]
    assert_allclose(means, expected, atol=0.04)


def test_random_units_change_nothing_else():
    asked = request({"simulate": {"n": 20, "n_relevant": 5}})
    pairs = zip(
        simulated.build_simulated(asked).copies,
        simulated.build_random_units(asked).copies,
        strict=True,
    )
    for before, after in pairs:
        units = after.X[0] / before.X[0]
        assert_allclose(after.X, before.X * units)
        assert 1e-3 < units.min() < 1e-2 and 1e2 < units.max() < 1e3
        assert_array_equal(after.truth.oracle, before.truth.oracle)
