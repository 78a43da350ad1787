import hashlib

import numpy as np
import pandas as pd
import pytest

from tests.vbbench.benchmark.made_up import fetched
from vbbench.datasets import cohorts, real
from vbbench.datasets.build import Request, build_experiment
from vbbench.datasets.real import build_planted
from vbbench.datasets.sources import Unavailable
from vbbench.datasets.store import Store
from vbbench.planning.config import load_config


@pytest.fixture(scope="module")
def downloads(mirror, tmp_path_factory):
    sources = load_config({})["sources"]
    names = [
        "tcpa",
        "genes645",
        "pam50",
        "subtypes",
        "dawnrank",
        "leukemia",
        "lymphoma",
        "christensen",
    ]
    return fetched(tmp_path_factory.mktemp("sources"), mirror(names), sources)


@pytest.mark.parametrize(
    ("name", "shape", "classes", "markers"),
    [
        ("tcpa", (5157, 217), 19, 0),
        ("genes645", (348, 645), 5, 14),
        ("genes2095", (348, 2095), 5, 48),
        ("pam50", (348, 48), 5, 48),
        ("leukemia", (38, 3051), 2, 0),
        ("lymphoma", (62, 4026), 3, 0),
        ("christensen", (217, 1413), 3, 0),
    ],
)
def test_real_cohorts(downloads, name, shape, classes, markers):
    cohort = real.load(name, downloads)
    assert cohort.data.shape == shape
    assert np.isfinite(cohort.data.to_numpy()).all()
    assert (len(cohort.labels), cohort.labels.nunique()) == (shape[0], classes)
    assert cohort.data.columns.isin(cohort.markers).sum() == markers


def test_the_three_files_of_the_stand_in_are_joined_by_tumour(downloads):
    data = real.load("genes2095", downloads).data
    third = cohorts.read_r(downloads.path("dawnrank"), "brcaExampleTumorExpression").to_pandas()
    third = third.loc[:, ~third.columns.duplicated()]
    for gene in ("ESR1", "ERBB2"):
        assert np.corrcoef(data[gene], third.loc[gene, data.index.str[:12]])[0, 1] > 0.999
    assert real.gene_pool(downloads).data.shape == data.shape


def test_clusters_are_planted_in_noise_with_a_cohorts_correlations_within_classes(downloads):
    def planted(**design):
        entry = {"cohort": "pam50", "plant": {"n": 4000, "p": 48, "n_relevant": 6} | design}
        return build_planted(Request("x", entry, [0], None, downloads))

    (copy,), cohort = planted().copies, real.load("pam50", downloads)
    means = pd.DataFrame(copy.X).groupby(copy.truth.labels).mean().to_numpy()
    np.testing.assert_allclose(means, np.outer([0, 2, -2], copy.truth.relevant), atol=0.15)
    noise = copy.X - means[copy.truth.labels.astype(int)]
    within = cohort.data - cohort.data.groupby(cohort.labels).transform("mean")
    spectra = [np.linalg.eigvalsh(m) for m in (np.cov(noise.T), within.corr())]
    np.testing.assert_allclose(*spectra, rtol=0.2)
    with pytest.raises(Unavailable, match="p <= 48"):
        planted(p=49)


def test_subtypes_belong_to_their_tumours(downloads):
    cohort = real.load("genes645", downloads)
    counts = {"LumA": 154, "LumB": 81, "Basal": 66, "Her2": 42, "Normal": 5}
    assert cohort.labels.value_counts().to_dict() == counts
    oestrogen_receptor = cohort.data["ESR1"].groupby(cohort.labels).mean()
    assert oestrogen_receptor["LumA"] > oestrogen_receptor["Basal"] + 3


@pytest.mark.parametrize("entry", [{"permute": 10}, {"add_permuted": 50}])
def test_permuted_variables_lose_their_correlation(downloads, entry):
    dataset = real.build_real(Request("x", {"cohort": "pam50", **entry}, [0, 1], None, downloads))
    first, second = dataset.copies
    permuted = first.truth.irrelevant
    correlation = abs(np.corrcoef(first.X.T) - np.eye(len(permuted)))
    assert permuted.sum() == next(iter(entry.values()))
    assert correlation[permuted].max() < 0.3 < np.median(correlation[~permuted].max(axis=1))
    assert set(first.variables[permuted]) != set(second.variables[second.truth.irrelevant])
    assert set(first.variables[~permuted]) <= cohorts.PAM50


@pytest.fixture
def full_matrix(tmp_path):
    """A file in the layout of the full matrix: 30 genes, 12 of them variable, 3 incomplete."""
    rng = np.random.default_rng(0)
    barcodes = [f"TCGA-AA-{i:04d}-01A-11R-A084-07" for i in range(40)]
    values = rng.normal(scale=0.1, size=(30, 40))
    values[:12] += np.tile([-3.0, 3.0], 20)
    names = pd.Index(["ESR1", "NA", *(f"G{j}" for j in range(28))], name="NAME")
    table = pd.DataFrame(values, names, barcodes).astype(object)
    table.iloc[2, 1], table.iloc[20, 5], table.iloc[21, 6] = "", "NA", "NaN"
    table.to_csv(tmp_path / "full.txt.gz", sep="\t")
    labels = pd.DataFrame({"Sample": barcodes, "PAM50": ["LumA", "Basal"] * 20})
    labels[::-1].to_csv(tmp_path / "labels.txt", sep="\t", index=False)

    def source(name, **more):
        digest = hashlib.sha256((tmp_path / name).read_bytes()).hexdigest()
        return {"url": f"http://127.0.0.1/{name}", "checksum": f"sha256:{digest}", **more}

    def sources(**expect):
        both = {"tcga_full": source("full.txt.gz", expect=expect), "subtypes": source("labels.txt")}
        return fetched(tmp_path / "sources", tmp_path, both)

    return sources


def test_the_full_matrix_loses_its_incomplete_genes(full_matrix):
    sources = full_matrix(genes=30, tumours=40, complete=27)
    cohort = cohorts.tcga_full(sources)
    assert cohort.data.shape == (40, 27)
    assert list(cohort.data.columns[:3]) == ["ESR1", "NA", "G1"]
    assert ((cohort.data["ESR1"] > 0) == (cohort.labels == "Basal")).all()
    assert real.gene_pool(sources).title == cohort.title


def test_lock_and_dunsons_recipe(full_matrix):
    data = cohorts.tcga_lock_dunson(full_matrix()).data
    assert data.shape == (40, 12)
    assert data["G0"].iloc[1] == pytest.approx(3, abs=0.15)  # from its like, not the mean of all


def test_a_full_matrix_that_is_one_count_off_is_not_run(full_matrix, tmp_path):
    datasets = {"full": {"kind": "real", "cohort": "tcga_full", "replicates": 1}}
    job = {"seed": 0, "max_samples": None, "datasets": datasets}
    build_experiment(job, full_matrix(complete=28), [], tmp_path / "data.npz")
    reason = Store(tmp_path / "data.npz").datasets["full"]["reason"]
    assert "expected complete = 28, found 27" in reason


def test_added_genes_come_from_the_645_if_the_full_matrix_cannot_be_read(full_matrix, monkeypatch):
    fallback = cohorts.Cohort("645", pd.DataFrame([[1.0]]), pd.Series(["LumA"]))
    monkeypatch.setitem(cohorts.COHORTS, "genes645", lambda sources: fallback)
    assert real.gene_pool(full_matrix(genes=31)) is fallback


@pytest.mark.parametrize("name", ["tcpa", "genes645", "pam50", "tcga_full", "leukemia"])
def test_a_file_of_another_kind_is_not_run(name, tmp_path):
    (tmp_path / "page.html").write_bytes(page := b"<html>Moved</html>\n")
    checksum = f"sha256:{hashlib.sha256(page).hexdigest()}"
    source = {"url": "http://127.0.0.1/page.html", "checksum": checksum}
    sources = fetched(tmp_path / "sources", tmp_path, {name: source, "subtypes": source})
    with pytest.raises(Unavailable, match=f"{name} could not be read"):
        real.load(name, sources)
