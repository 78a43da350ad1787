import numpy as np
import pandas as pd
import pytest

from vbvarsel import Study
from vbvarsel.analysis.normalisation import SizeReference
from vbvarsel.io import InputError


def counts(level, seed=0):
    """Depth varies tenfold, and in the first 20 samples 20 genes take a third of the reads."""
    rng = np.random.default_rng(seed)
    rates = np.tile(rng.lognormal(0, 1.5, 2000), (60, 1))
    rates[:20, :20] *= rates[0, 20:].sum() / rates[0, :20].sum() / 2
    depth = 10 ** rng.uniform(0, 1, 60)
    reads = rng.negative_binomial(10, 10 / (10 + level * rates * depth[:, None]))
    return pd.DataFrame(reads, dtype=float).add_prefix("g").rename(index="s{}".format), depth


def test_the_factors_are_those_of_deseq2(root):
    table = pd.read_csv(root / "tests/fixtures/deseq2/counts.tsv", sep="\t", index_col=0)
    theirs, table = table.pop("size_factor"), table.astype(float)
    np.testing.assert_allclose(SizeReference.learn(table).size_factors(table), theirs, 1e-9)


@pytest.mark.parametrize(("level", "zeros"), [(30, 0), (0.03, 0.75)])
def test_neither_composition_nor_zeros_bias_the_factors(level, zeros):
    table, depth = counts(level)
    assert (table == 0).mean(axis=None) > zeros
    error = np.log(SizeReference.learn(table).size_factors(table) / depth)
    assert abs(error[:20].mean() - error[20:].mean()) < 0.15  # the total is off by 0.4
    assert abs(np.polyfit(np.log(depth), error, 1)[0]) < 0.15


def test_a_study_selects_the_dominant_genes_and_scales_one_new_sample(tmp_path):
    table = counts(30)[0]
    options = {"stability": 0, "progress": False}
    assert Study.fit(table, transform="log-cpm", **options).summary["n_selected"] > 200
    study = Study.fit(table, transform="log-counts", **options)
    assert 20 <= study.summary["n_selected"] <= 22
    study.model.save(tmp_path / "model.npz")
    model = type(study.model).load(tmp_path)
    alone = model.preprocessing.apply(table.iloc[[3], ::-1] * 7)
    np.testing.assert_allclose(alone, study.data.iloc[[3]])
    with pytest.raises(InputError, match=r"genes .*scale"):
        model.predict(table.iloc[:, :100])
