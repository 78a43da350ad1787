"""What an earlier release saved still opens, and still means the same."""

import io
import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from packaging.version import Version

from vbbench.datasets.store import Store
from vbbench.files import read_tsv, write_tsv
from vbbench.planning.config import load_config, read_yaml
from vbbench.planning.plan import Plan
from vbbench.scoring import COLUMNS, score_experiment
from vbvarsel._helpers.text import as_tsv
from vbvarsel.cli import main
from vbvarsel.study import Study, StudyModel
from vbvarsel.study.predict import predict_file

SAVED = Path(__file__).parent / "fixtures" / "format-1"


@pytest.mark.parametrize("name", ["auto", "paper"])
def test_a_saved_model_predicts_what_it_did(name):
    expected = pd.read_csv(SAVED / f"{name}.tsv", sep="\t", dtype={"sample": str})
    predicted = predict_file(SAVED / f"{name}.npz", SAVED / "new.csv").reset_index()
    pd.testing.assert_frame_equal(predicted, expected, check_dtype=False, atol=1e-5)


@pytest.mark.parametrize(
    ("version", "name"),
    [
        (2, "profiles"),
        (2, "layers"),
        (2, "paper"),
        (3, "profiles"),
        (4, "profiles"),
        (4, "discriminant"),
    ],
)
@pytest.mark.parametrize("short", [False, True])
def test_a_later_model_predicts_what_it_did(version, name, short):
    saved = SAVED.with_name(f"format-{version}")
    files = [saved / "rna.csv", saved / "other.csv"][: 2 if name == "layers" else 1]
    files = [saved / "discriminant.csv"] if name == "discriminant" else files
    expected = pd.read_csv(saved / f"{name}{'-short' * short}.tsv", sep="\t")
    predicted = predict_file(saved / f"{name}.npz", files, rescale=short, signature=short)
    pd.testing.assert_frame_equal(predicted.reset_index(), expected, check_dtype=False, atol=1e-5)


def assert_has_the_tables_of(study, folder):
    for file in folder.glob("*.tsv"):
        expected = pd.read_csv(file, sep="\t", dtype={"sample": str})
        if "pattern_p_value" in expected:  # 1.2.0's test was invalid, and is withdrawn
            expected["pattern_p_value"] = np.nan
        found = pd.read_csv(
            io.StringIO(as_tsv(study.tables[file.stem])), sep="\t", dtype={"sample": str}
        )
        pd.testing.assert_frame_equal(found[expected.columns], expected, rtol=1e-4, atol=1e-5)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_study_of_1_2_0_opens_whole_from_its_folder_and_from_a_pickle():
    release = SAVED.with_name("release-1.2.0")
    expected = pd.read_csv(release / "results/next_clusters.tsv", sep="\t", index_col=0)
    studies = [Study.load(release / "results")]
    if Version(pd.__version__) >= Version("2.3"):  # pandas cannot read a later version's pickles
        studies.append(pickle.loads((release / "study.pickle").read_bytes()))
    for study in studies:
        assert_has_the_tables_of(study, release / "results")
        predicted = study.predict(release / "data.csv")
        pd.testing.assert_frame_equal(predicted, expected, check_dtype=False, atol=1e-5)
        assert study.with_clusters(3).summary["n_clusters"] == 3


def test_a_saved_study_opens_with_its_clusters_names_and_survival():
    saved = SAVED.with_name("study-1")
    study = Study.load(saved)
    for name in ("clusters", "survival"):
        expected = pd.read_csv(saved / f"{name}.tsv", sep="\t", dtype={"sample": str})
        found = study.tables[name].reset_index()
        pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-4, atol=1e-5)


def test_a_study_of_version_2_opens_with_its_groupings_mutations_and_pathways():
    study = Study.load(saved := SAVED.with_name("study-2"))
    assert_has_the_tables_of(study, saved)
    other = study.with_grouping(1, progress=False).samples["cluster"]
    assert other.tolist() == study.tables["groupings"]["grouping1"].tolist()


def test_a_saved_validation_is_replaced_by_one_with_the_same_findings(tmp_path):
    saved = SAVED.with_name("validation-1")
    folder = shutil.copytree(saved, tmp_path / "validation")
    study = Study.load(SAVED.with_name("study-2"))
    study.validate(saved / "cohort.csv", survival=("months", "dead")).write(folder, overwrite=True)
    for name in ("clusters", "replication", "survival", "survival_curves"):
        then, now = (pd.read_csv(place / f"{name}.tsv", sep="\t") for place in (saved, folder))
        shuffled = 0.02 if name == "replication" else 1e-5
        pd.testing.assert_frame_equal(now[then.columns], then, atol=shuffled)
    then, now = (json.loads((place / "summary.json").read_text()) for place in (saved, folder))
    assert set(pd.json_normalize(then)) <= set(pd.json_normalize(now))
    assert (folder / "report.html").is_file()
    assert (folder / "cohort.csv").read_bytes() == (saved / "cohort.csv").read_bytes()


@pytest.mark.parametrize("version", [3, 4])
def test_recurrence_needs_a_model_of_version_4(version, tmp_path, capsys):
    saved, out = SAVED.with_name("format-4"), tmp_path / "replication.tsv"
    own = SAVED.with_name(f"format-{version}")
    new = own / "rna.csv"
    if version == 3:  # its file has too few samples for the test
        data = pd.read_csv(new, index_col=0)
        more = pd.concat([data, data.rename(index="{}b".format) + 0.1])
        more.to_csv(new := tmp_path / "new.csv")
    assert main(["predict", str(own / "profiles.npz"), str(new), "--replication", str(out)]) == 0
    found = pd.read_csv(out, sep="\t")
    assert ("needs a new fit" in capsys.readouterr().err) == (version == 3)
    if version == 3:
        assert found["pattern_p_value"].isna().all()
    else:
        expected = pd.read_csv(saved / "replication.tsv", sep="\t")
        columns = ["size", "pattern_p_value", "correlation"]
        pd.testing.assert_frame_equal(found[columns], expected[columns], atol=0.02)


def test_a_saved_config_plans_what_it_did():
    plan = Plan(load_config(read_yaml(SAVED / "config.yaml")))
    assert "mine" in plan.methods("table1")
    assert list(plan.methods("study_mine")) == ["auto"]
    assert list(plan.variants("small", "vbvarsel")) == ["grid=narrow, temperature=2G"]


def test_saved_data_and_fits_score_as_they_did(tmp_path):
    scores = score_experiment("small", Store(SAVED / "data.npz"), {"vbvarsel": SAVED / "fits.json"})
    write_tsv(tmp_path / "scores.tsv", COLUMNS, scores)
    for now, then in zip(*(read_tsv(f / "scores.tsv") for f in (tmp_path, SAVED)), strict=True):
        assert list(now.items())[: len(then)] == list(then.items())


def test_a_store_of_version_2_makes_the_matrices_that_it_was_written_from():
    saved = SAVED.with_name("store-2")
    store = Store(saved / "data.npz")
    with np.load(saved / "matrices.npz") as matrices:
        assert len(store.datasets) == 5
        for name, entry in store.datasets.items():
            remade = [store.matrix(name, index) for index in range(entry["copies"])]
            np.testing.assert_allclose(remade, matrices[name], rtol=1e-10)


@pytest.mark.parametrize(("version", "name"), [(1, "auto"), (2, "profiles"), (3, "profiles")])
def test_a_model_before_version_3_does_not_know_its_gaps(version, name):
    fit = StudyModel.load(SAVED.with_name(f"format-{version}") / f"{name}.npz").estimator
    assert fit.gaps_.shape == (fit.n_clusters_, fit.n_clusters_)
    assert (fit.gaps_ <= 0.05).any() == (version == 3)
