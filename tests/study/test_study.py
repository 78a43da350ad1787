"""`Study`: from tables in memory, to another number of clusters, to a folder and back."""

import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from pandas.testing import assert_frame_equal

from tests.cli.studies import MARKERS, contents, subtypes, summary, table
from vbvarsel import Study
from vbvarsel.auto import search
from vbvarsel.cli import main
from vbvarsel.io import InputError
from vbvarsel.study import StudyModel
from vbvarsel.study.outputs.wording import explanation

DATA, TRUTH = subtypes()
ABOUT = pd.DataFrame(
    {
        "truth": TRUTH,
        "plate": np.arange(60) // 30,
        "months": TRUTH.map({"A": 5, "B": 20, "C": 40}) + np.arange(60) / 4,
        "died": np.arange(60) % 5 > 0,
    }
).sample(frac=1, random_state=0)
OPTIONS = {"survival": ("months", "died"), "label_column": "truth", "stability": 2, "jobs": 1}
FIXTURES = Path(__file__).parents[1] / "fixtures"

pytestmark = pytest.mark.usefixtures("no_report")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def study():
    return Study.fit(DATA, annotations=ABOUT, gene_sets={"first": MARKERS[:3]}, **OPTIONS)


def assert_same_tables(found, expected, but=()):
    assert list(found.tables) == list(expected.tables)
    for name in expected.tables.keys() - but:
        rtol = 1e-5 if name == "gaps" else 1e-9  # single precision, in either order of a pair
        assert_frame_equal(found.tables[name], expected.tables[name], obj=name, rtol=rtol)


def test_tables_in_memory_give_what_their_files_give(study):
    DATA.to_csv("data.csv")
    ABOUT.to_csv("about.csv")
    Path("sets.gmt").write_text("\t".join(["first", "", *MARKERS[:3]]))
    files = Study.fit("data.csv", annotations="about.csv", gene_sets="sets.gmt", **OPTIONS)
    assert_same_tables(study, files)
    assert study.summary["ari"] == 1 and study.summary["survival"]["p_value"] < 1e-6
    assert list(study.variables.query("selected").index) == MARKERS


@pytest.mark.parametrize(
    "arguments",
    [
        lambda: {"data": anndata.AnnData(DATA, ABOUT.loc[DATA.index]), "label_column": "truth"},
        lambda: {"data": DATA.reset_index(), "labels": ABOUT[["truth"]].reset_index()},
        lambda: {"data": {"a": DATA.iloc[:, ::2], "b": DATA.iloc[::-1, 1::2]}, "labels": TRUTH},
        lambda: {"data": DATA.to_numpy(), "labels": TRUTH.reset_index(drop=True)[::-1]},
    ],
    ids=["anndata", "ids in a column", "layers", "array"],
)
def test_each_form_of_data_is_matched_to_its_labels(arguments):
    found = Study.fit(**arguments(), stability=0, signature_length=0).summary
    assert (found["ari"], found["n_labelled"], found["n_variables"]) == (1, 60, 30)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"annotations": ABOUT.reset_index(drop=True)}, "no column holds the ids"),
        ({"labels": list(TRUTH)}, "labels: .*data frame"),
        ({"gene_sets": {"first": "m0"}}, "a list for each set"),
        ({"data": pd.concat([DATA, DATA[:1]])}, "own id"),
    ],
)
def test_what_cannot_be_matched_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Study.fit(**{"data": DATA} | arguments)


def omics():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(60, 8)) @ rng.normal(0, 0.5, (8, 120)) + rng.normal(size=(60, 120))
    values[:, :30] += 4 * (TRUTH == "A").to_numpy()[:, None]
    return pd.DataFrame(values, DATA.index).add_prefix("g")


def mixed():
    clinical = pd.DataFrame({"site": TRUTH, "flag": np.arange(60) % 2, "x": DATA["n0"]})
    return {"rna": omics().mask(np.eye(60, 120, dtype=bool)), "clinical": clinical}


@pytest.mark.parametrize(
    ("data", "options", "K"),
    [
        (DATA, {"next_cohort": subtypes(seed=1)[0]}, 2),
        (omics(), {}, 4),
        (mixed(), {"adjust_for": "plate", "categorical": "site", "stability": 0}, 4),
    ],
    ids=["independent", "correlated", "layers and a batch"],
)
def test_a_switch_from_a_folder_equals_a_fit_and_does_not_search(data, options, K, monkeypatch):
    options = OPTIONS | options | {"annotations": ABOUT}
    first, direct = (
        Study.fit(data, **options).write("out"),
        Study.fit(data, n_clusters=K, **options),
    )
    assert first.summary["n_clusters"] != K
    searched, find = [], search.Search._find
    monkeypatch.setattr(search.Search, "_find", lambda one: searched.append(one) or find(one))
    switched = Study.load("out").with_clusters(K)
    assert len(searched) == ("next_cohort" in options)  # which is clustered on its own
    assert_same_tables(switched, direct, but={"variables"})
    assert_frame_equal(
        *(s.variables.drop(columns="stability", errors="ignore") for s in (switched, direct))
    )
    assert_frame_equal(switched.predict(data), direct.predict(data))
    switched.write("again")
    assert_same_tables(Study.load("again"), switched)


def test_a_switch_when_the_search_saw_only_some_samples(monkeypatch):
    monkeypatch.setattr("vbvarsel.auto.estimator.SEARCH_SAMPLES", 45)
    options = {"stability": 0, "signature_length": 0}
    switched = Study.fit(DATA, **options).with_clusters(2)
    assert_same_tables(switched, Study.fit(DATA, n_clusters=2, **options))


def test_a_folder_opens_as_it_was_and_is_written_again_alike(study):
    styled = study.named({1: "=one", 3: "<b>"}).styled(
        colours={"=one": "red", "A": "k"}, bars="plate"
    )
    styled.write("out")
    loaded = Study.load("out")
    assert_same_tables(loaded, styled)
    assert loaded.summary == styled.summary == summary(Path("out"))
    assert_frame_equal(loaded.data, study.data)
    loaded.write("again")
    assert contents(Path("again")) == contents(Path("out"))
    assert set(table("out/clusters.tsv")["name"]) == {"'=one", "2", "<b>"}
    assert StudyModel.load("out").predict(DATA)["name"].equals(styled.samples["name"])
    assert "name" not in study.samples and "name" not in styled.with_clusters(2).samples
    assert "&lt;b&gt;" in styled._repr_html_() and "<b></td>" not in styled._repr_html_()


@pytest.mark.parametrize(
    ("data", "options"),
    [(DATA.iloc[:, 9:], {}), (DATA, {"algorithm": "paper", "init": "kmeans", "labels": TRUTH})],
    ids=["no clusters", "the paper's algorithm"],
)
def test_other_kinds_of_study_come_back_from_their_folder(data, options):
    first = Study.fit(data, stability=1, **options)
    first.styled(colours={1: "red"}, bars=["truth"] if options else None).write("out")
    loaded = Study.load("out")
    assert_same_tables(loaded, first)
    assert loaded.summary == first.summary and "<table" in loaded._repr_html_()
    if options:
        with pytest.raises(InputError, match="takes --max-clusters"):
            loaded.with_clusters(40)
    else:
        with pytest.raises(InputError, match="no cluster '2'"):
            loaded.named({2: "x"})
        assert loaded.with_clusters(2).summary["structure"] in ("none", "gradient")


def test_the_command_revises_a_folder_in_place(study, capsys):
    study.write("out")
    words = ["revise", "out", "-o", "out", "--n-clusters", "2", "--name", "2=a=b", "--bar", "plate"]
    assert main(words) == 1 and "--overwrite" in capsys.readouterr().err
    assert main([*words, "--colour", "a=b=teal", "--overwrite"]) == 0
    assert_same_tables(Study.load("out"), study.with_clusters(2).named({2: "a=b"}))
    assert Study.load("out").with_clusters(3).samples["cluster"].equals(study.samples["cluster"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: s.with_clusters(30), "fit again with --n-clusters 30"),
        (lambda s: s.with_clusters(2.5), "must be an integer"),
        (lambda s: s.named({0: "first"}), "no cluster '0', only 1, 2, 3"),
        (lambda s: s.named({1: "x"}).named({2: "x"}), "Two clusters.*'x'"),
        (lambda s: s.styled(colours={1: "reddish"}), "'reddish' is no colour"),
        (lambda s: s.styled(colours={"D": "red"}), "neither a cluster's number"),
        (lambda s: s.styled(bars=["stage"]), "no column 'stage'"),
        (lambda s: Study.load("."), "no model.npz"),
    ],
)
def test_mistakes_are_named(study, call, message):
    with pytest.raises(InputError, match=message):
        call(study)


def test_a_damaged_or_foreign_archive_is_refused(study):
    study.write("out").with_clusters(2).write("two")
    Study.fit(DATA[3:], stability=0, signature_length=0).write("other")
    shutil.copy("other/study.npz", "out")
    Path("two/study.npz").write_bytes(Path("two/study.npz").read_bytes()[:5000])
    for folder, message in (("out", "different fits"), ("two", "damaged")):
        with pytest.raises(InputError, match=message):
            Study.load(folder)


def test_the_figures_show_the_names_and_bars(study):
    figures = study.named({2: "Second"}).styled(bars="plate").figures
    texts = {name: {t.get_text() for t in figures[name].findobj(Text)} for name in figures}
    assert "plate" in texts["heatmap"]
    assert all(any("Second" in text for text in texts[name]) for name in ("heatmap", "survival"))


def test_it_prints_briefly_and_pickles(study):
    assert repr(study).startswith("<Study: 3 distinct subtypes (stable); 60 samples")
    assert len(repr(study.model)) < 80
    assert_same_tables(pickle.loads(pickle.dumps(study)), study)


def test_a_folder_of_1_1_0_opens_and_says_what_needs_a_new_fit(caplog):
    release = FIXTURES / "release-1.1.0"
    old = Study.load(release / "results")
    assert "need a new fit" in caplog.text and "2 clusters" in repr(old)
    assert old.samples.index[0] == "000" and old.variables["selected"].sum() == 4
    assert "raised markers" in old._repr_html_()
    assert old.predict(release / "data.csv")["cluster"].tolist() == old.samples["cluster"].tolist()
    for call in (lambda: old.with_clusters(3), lambda: old.figures, lambda: old.write("out")):
        with pytest.raises(InputError, match=r"vbvarsel 1\.1\.0.*need a new fit"):
            call()


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("version", ["1.0.0", "1.1.0"])
def test_the_pickled_objects_of_an_earlier_study_still_work(version):
    release = FIXTURES / f"release-{version}"
    options, prepared, model = pickle.loads((release / "study.pickle").read_bytes())
    assert options.changed() == {"stability": 2} and prepared.sources == ["data.csv"]
    expected = table(release / "results" / "clusters.tsv")["cluster"]
    assert model.predict(prepared.data)["cluster"].tolist() == expected.tolist()


def test_a_result_with_many_uncertain_samples_is_not_called_stable(study):
    findings = replace(study._findings)
    assert findings.verdict == "stable"
    findings.samples.iloc[:28, findings.samples.columns.get_loc("probability")] = 0.6
    assert findings.verdict == "partly stable"
    assert "28 of the 60" in explanation(findings)


@pytest.mark.parametrize(("resolutions", "last"), [(10, 10), (0, 10), (12, 12)])
def test_every_number_of_clusters_up_to_ten_is_written(study, resolutions, last):
    found = Study.fit(DATA, resolutions=resolutions, stability=2, jobs=1)
    assert list(found.tables["clusters_by_k"]) == [f"k{K}" for K in range(1, last + 1)]
    assert found.tables["resolutions"]["stability"].notna().all()
    assert len(found.with_clusters(2).tables["resolutions"]) == last
