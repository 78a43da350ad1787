"""The analyses on a frame that holds categories."""

import numpy as np
import pandas as pd
import pytest

from vbvarsel import analysis


def mixed(n, seed):
    rng, clusters = np.random.default_rng(seed), np.arange(n) % 3 + 1
    site = np.where(clusters == 2, "a=b", rng.choice(["lung", "skin"], n))
    columns = {"TP53": clusters == 1, "site": pd.Categorical(site), "age": rng.normal(size=n)}
    return pd.DataFrame(columns), clusters


DATA, CLUSTERS = mixed(120, 0)


def test_markers_name_the_variable_and_its_category():
    markers = analysis.find_markers(DATA, CLUSTERS).groupby("cluster").first()
    assert markers.loc[2, ["variable", "category", "mean_in_cluster"]].tolist() == [
        "site",
        "a=b",
        1,
    ]
    assert markers.loc[1, ["variable", "category", "mean_elsewhere"]].tolist() == [
        "TP53",
        "True",
        0,
    ]
    explained = analysis.variance_explained(DATA, CLUSTERS)
    age = DATA.age.groupby(CLUSTERS).transform("mean").var() / DATA.age.var()
    assert explained.to_numpy() == pytest.approx([1, 0.5, age], rel=0.03)
    assert analysis.category_frequencies(DATA, CLUSTERS).loc["site", "a=b"].tolist() == [0, 1, 0]


def test_new_samples_need_not_have_every_category():
    signature = analysis.find_signature(DATA, CLUSTERS)
    assert sorted(signature.variables) == ["TP53", "site"] and signature.agreement == 1
    new, clusters = mixed(60, 1)
    new = new[clusters != 2].astype({"site": str}).astype({"site": "category"})
    assert signature.predict(new).tolist() == clusters[clusters != 2].tolist()
    typicality = analysis.learn_typicality(DATA, CLUSTERS)
    assert typicality.atypical(new).mean() <= 0.1
    assert typicality.atypical(DATA[CLUSTERS == 2].assign(TP53=True)).all()
    assert analysis.learn_scale(DATA).rescale(new).site.equals(new.site)
