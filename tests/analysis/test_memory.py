"""A command seldom collects garbage, so a reference cycle would keep every refit's data."""

import gc

import numpy as np
import pytest

from vbvarsel import AutoVBVarSel
from vbvarsel.analysis import assess_stability
from vbvarsel.auto.reading import EncodedData


@pytest.mark.parametrize("given", [{}, {"covariates": np.tile(["a", "b"], 30)}])
def test_refits_free_their_data_without_the_garbage_collector(given):
    def n_alive():
        return sum(type(one) is EncodedData for one in gc.get_objects())

    X = np.random.default_rng(0).normal(size=(60, 30))
    X[:20, :10] += 4
    model = AutoVBVarSel(n_rotations=0).fit(X, **given)
    gc.collect()
    gc.disable()
    try:
        before = n_alive()
        assess_stability(model, X, n_resamples=2, n_jobs=1, **given)
        assert n_alive() == before
    finally:
        gc.enable()
