import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist
from sklearn.metrics import adjusted_rand_score

from tests.vbbench.benchmark.made_up import blobs
from vbbench.benchmark.plan import Benchmark
from vbbench.methods import command, consensus_kmeans, kmeans_encoded, kmeans_silhouette
from vbbench.methods.shared import compact
from vbbench.planning.config import load_config


def test_compact_keeps_every_distance():
    X = np.random.default_rng(0).standard_normal((8, 50))
    assert compact(X).shape == (8, 8)
    assert_allclose(pdist(compact(X)), pdist(X))


@pytest.mark.parametrize(
    ("method", "settings"), [(kmeans_silhouette, {}), (consensus_kmeans, {"resamples": 20})]
)
def test_the_number_of_clusters_is_found(method, settings):
    table = blobs(0, p=60, K=4)
    found = method.fit(table.drop(columns="kind").to_numpy(), 0, max_clusters=6, **settings)
    assert adjusted_rand_score(table["kind"], found.labels) == 1


def test_consensus_counts_only_the_subsamples_that_hold_both():
    X, subsamples = np.array([[0.0], [1], [10], [100]]), np.array([[0, 1, 2], [0, 2, 3], [1, 2, 3]])
    shares = consensus_kmeans.consensus(X, 2, list(subsamples), np.random.default_rng(0))
    assert_allclose(shares, [1, 0.5, 0, 0.5, 0, 0])


def test_a_layer_in_large_units_does_not_drown_the_other():
    rng, labels = np.random.default_rng(0), np.arange(60) % 2
    X = rng.standard_normal((60, 50)) * np.repeat([1, 1000], [10, 40])
    X[:, :10] += 4 * labels[:, None]
    X[:20, 10:] = np.nan
    found = kmeans_encoded.fit(X, 0, n_clusters=2, layers={"small": 10, "large": 40})
    assert adjusted_rand_score(labels, found.labels) == 1


@pytest.fixture
def codes():
    """The first class takes codes 0 and 2, and the second code 1, so their means agree."""
    rng, labels = np.random.default_rng(0), np.arange(120) % 2
    X = np.where(labels[:, None], 1.0, 2 * rng.integers(2, size=(120, 6)))
    X[rng.random(X.shape) < 0.05] = np.nan
    return np.column_stack([rng.standard_normal(120), X]), labels, list(range(1, 7))


def test_kmeans_takes_codes_as_categories(codes):
    X, labels, categorical = codes
    found = kmeans_encoded.fit(X, 0, n_clusters=2, categorical=categorical)
    assert adjusted_rand_score(labels, found.labels) == 1


@pytest.mark.slow
def test_stepmix_takes_codes_as_categories(codes):
    X, labels, categorical = codes
    words = Benchmark.of(load_config({})).config["methods"]["stepmix"]["command"]
    settings = {"categorical": categorical, "n_clusters": None, "max_clusters": 5, "starts": 3}
    found = command.fit(X, 0, command=words, **settings)
    assert adjusted_rand_score(labels, found.labels) == 1
