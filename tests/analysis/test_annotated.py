import anndata
import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_matrix
from sklearn.metrics import adjusted_rand_score

from tests.cli.studies import MARKERS, subtypes
from vbvarsel.analysis import cluster_anndata


@pytest.fixture
def adata():
    data, truth = subtypes(90)
    batch = np.arange(90) // 3 % 2
    shifted = data + np.outer(batch, np.random.default_rng(1).normal(0, 5, 30))
    obs = pd.DataFrame({"truth": truth, "batch": pd.Categorical(batch)})
    var = pd.DataFrame({"keep": np.arange(30) < 25}, data.columns)
    return anndata.AnnData(
        data.to_numpy(), obs, var, layers={"raw": csr_matrix(shifted.to_numpy())}
    )


def test_a_sparse_layer_with_a_batch_and_a_mask_survives_saving(adata, tmp_path):
    options = {"layer": "raw", "adjust_for": "batch", "mask_var": "keep", "n_resamples": 2}
    assert cluster_anndata(adata, **options) is None
    adata.write_h5ad(tmp_path / "a.h5ad")
    saved = anndata.read_h5ad(tmp_path / "a.h5ad")
    assert adjusted_rand_score(saved.obs.truth, saved.obs.vbvarsel) == 1
    assert list(saved.var_names[saved.var.vbvarsel_selected]) == MARKERS
    assert saved.var.vbvarsel_rank.isna().equals(~saved.var.keep)
    assert saved.uns["vbvarsel"]["p_value"] <= 0.05 and saved.obs.vbvarsel_stability.min() == 1


def test_a_copy_leaves_the_original_and_a_cloud_gets_a_warning(adata):
    rng = np.random.default_rng(0)
    adata.X = rng.normal(size=adata.shape) + 3 * rng.normal(size=(90, 1))
    with pytest.warns(UserWarning, match="no gap between them"):
        changed = cluster_anndata(adata, copy=True, key_added="two", n_clusters=2)
    assert list(changed.obs.two.cat.categories) == ["1", "2"] and "two" not in adata.obs


@pytest.mark.parametrize("argument", ["layer", "mask_var", "adjust_for"])
def test_an_unknown_name(adata, argument):
    with pytest.raises(ValueError, match=f"{argument}: .* has no 'x'"):
        cluster_anndata(adata, **{argument: "x"})
