import pytest
from numpy.testing import assert_array_equal
from sklearn.mixture import BayesianGaussianMixture

from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.methods import bayesian_mixture


@pytest.mark.parametrize("n_constant", [0, 1])
def test_gives_the_labels_of_scikit_learns_default_prior(n_constant):
    X = simulate(Scenario(n=60, n_relevant=16, p=24), seed=0).X
    X[:, :n_constant] = 1.0
    default = BayesianGaussianMixture(
        n_components=5, covariance_type="diag", max_iter=500, random_state=0
    )
    assert_array_equal(bayesian_mixture.fit(X, 0).labels, default.fit_predict(X))
