"""R's NA is a signalling NaN, which must count as any other missing value wherever data enter."""

import anndata
import numpy as np
import pandas as pd
import pytest

from tests.cli.studies import subtypes
from vbvarsel import AutoVBVarSel, Study, analysis, read_matrix

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
R_NA = {np.float64: np.uint64(0x7FF00000000007A2), np.float32: np.uint32(0x7F8007A2)}


def twins(dtype=np.float64):
    """The same values with plain and with signalling NaN."""
    plain = subtypes()[0].to_numpy(dtype).copy()
    plain[np.random.default_rng(0).random(plain.shape) < 0.2] = np.nan
    from_r = plain.copy()
    from_r.view(type(R_NA[dtype]))[np.isnan(plain)] = R_NA[dtype]
    return plain, from_r


@pytest.mark.parametrize("dtype", R_NA)
def test_the_estimator_gives_the_same_fit_and_leaves_the_array_alone(dtype):
    plain, from_r = twins(dtype)
    before = from_r.tobytes()
    expected, found = (AutoVBVarSel(random_state=0).fit(X) for X in (plain, from_r))
    np.testing.assert_array_equal(found.log_bayes_factor_, expected.log_bayes_factor_)
    np.testing.assert_array_equal(found.predict_proba(from_r), expected.predict_proba(plain))
    assert from_r.tobytes() == before


@pytest.mark.parametrize("wrap", [np.asarray, pd.DataFrame])
def test_the_analyses_give_the_same(wrap):
    clusters = np.arange(60) % 3
    for analyse in (
        lambda X: analysis.gap_test(X, clusters),
        lambda X: analysis.find_markers(pd.DataFrame(X), clusters),
        lambda X: analysis.learn_scale(X).rescale(X),
    ):
        pd.testing.assert_frame_equal(*(analyse(wrap(X)) for X in twins()))


def test_a_study_gives_the_same_from_a_frame_and_from_h5ad(tmp_path):
    plain, from_r = (pd.DataFrame(X, *subtypes()[0].axes) for X in twins())
    anndata.AnnData(from_r).write_h5ad(tmp_path / "r.h5ad")
    assert read_matrix(tmp_path / "r.h5ad").data.to_numpy().tobytes() == plain.to_numpy().tobytes()
    expected, found = (Study.fit(X, stability=0) for X in (plain, from_r))
    pd.testing.assert_frame_equal(found.variables, expected.variables)
    pd.testing.assert_frame_equal(found.model.predict(from_r), expected.model.predict(plain))


def test_a_variable_that_the_fit_cannot_use_is_named(monkeypatch):
    from vbvarsel.auto import parts

    variances = parts.variances
    monkeypatch.setattr(parts, "variances", lambda X, j: variances(X, j) * (j != 12))
    [warning] = Study.fit(subtypes()[0], stability=0).summary["warnings"]
    assert "'n3'" in warning
