"""Several files as layers, and variables that are categories: everything before the fit."""

import numpy as np
import pandas as pd
import pytest

from vbvarsel.io import InputError
from vbvarsel.study import StudyOptions, prepare_study
from vbvarsel.study.inputs.new_samples import read_new_samples
from vbvarsel.study.inputs.reading import layer_files
from vbvarsel.study.journal import Journal

RNG = np.random.default_rng(0)
IDS = pd.Index([f"s-{i}" for i in range(24)], name="sample_id")
RNA = pd.DataFrame(RNG.poisson(50, (24, 4)), IDS, ["TP53", "a", "b", "c"])
PROTEIN = pd.DataFrame(RNG.normal(size=(24, 3)).round(4), IDS, ["TP53", "d", "e"])
CLINIC = pd.DataFrame(
    {"smoker": [0, 1] * 12, "site": ["lung", "skin", "bone"] * 8, "grade": [1, 2, 3, 10] * 6},
    IDS,
).assign(age=range(30, 78, 2), subtype=["A", "B"] * 12, weight=np.arange(24) / 3)


@pytest.fixture
def save(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(**frames):
        for name, frame in frames.items():
            frame.to_csv(f"{name}.csv")
        return [f"{name}.csv" for name in frames]

    return save


def prepare(files, **options):
    return prepare_study(files, StudyOptions(**options))


def test_layers_are_matched_by_id_and_a_sample_may_lack_one(save):
    rewritten = PROTEIN[:3:-1].rename(index=lambda name: name.replace("-", "."))
    study = prepare(save(rna=RNA[:-2], protein=rewritten.T.rename_axis("protein")))
    assert study.preprocessing.layers == ["rna"] * 4 + ["protein"] * 3
    data = study.data.rename(index=lambda name: name.replace(".", "-")).loc[IDS]
    np.testing.assert_array_equal(data["rna:TP53"], RNA["TP53"][:-2].reindex(IDS))
    np.testing.assert_array_equal(data["protein:TP53"], PROTEIN["TP53"][4:].reindex(IDS))
    counts = "24 samples: 18 with every layer, 4 with only rna, 2 with only protein."
    assert any(note.startswith(counts) for note in study.journal.notes)
    assert not any("most values missing" in warning for warning in study.journal.warnings)


@pytest.mark.parametrize("order", [["rna", "patients", "protein"], ["patients", "protein", "rna"]])
def test_barcodes_of_any_length_match_but_normal_tissue_gets_no_tumour_data(save, order):
    def layer(*ends):
        ids = pd.Index([f"TCGA-A1-000{end}" for end in ends], name="sample_id")
        return pd.DataFrame({"x": np.arange(len(ids)) + 0.5}, ids)

    frames = {
        "rna": layer("1-01A-11R", "1-11A-11R", "1-06A-11R", "2-01A-11R", "2-01B-11R"),
        "protein": layer("2-01B-21", "1-11A", "3-01A"),
        "patients": layer("1", "3", "4"),
    }
    data = prepare(save(**{name: frames[name] for name in order})).data.fillna(-1)
    rows = {name[11:16]: tuple(row) for name, row in data[[f"{n}:x" for n in frames]].iterrows()}
    assert rows == {
        "1-01A": (0.5, -1, 0.5),
        "1-11A": (1.5, 1.5, -1),
        "1-06A": (2.5, -1, 0.5),
        "2-01A": (3.5, -1, -1),
        "2-01B": (4.5, 0.5, -1),
        "3-01A": (-1, 2.5, 1.5),
        "4": (-1, -1, 2.5),
    }


@pytest.mark.parametrize(
    "layer",
    [
        ["rna:transform=log-cpm", "rna:top-variable=3"],
        {"rna": {"transform": "log-cpm", "top_variable": 3}},
    ],
)
def test_each_layer_is_prepared_as_it_would_be_alone(save, layer):
    files = save(rna=RNA[2:], protein=PROTEIN)
    data = prepare(files, layer=layer, top_variable=2).data
    rna = prepare(files[0], transform="log-cpm", top_variable=3).data.add_prefix("rna:")
    protein = prepare(files[1], top_variable=2).data.add_prefix("protein:")
    pd.testing.assert_frame_equal(data, pd.concat([rna, protein], axis=1))


def test_the_other_layers_show_which_way_round_a_file_is(save):
    study = prepare(save(rna=RNA, protein=PROTEIN.T.rename_axis(columns=None)))
    assert study.data.shape == (24, 7)
    assert not any("way round" in warning for warning in study.journal.warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"layer": "dna:transform=log2"}, "no layer 'dna', only 'rna', 'protein'"),
        ({"layer": "rna:seed=1"}, "own options are samples-in"),
        ({"layer": "rna:transform=log"}, "choices are none, log2"),
        ({"layer": "rna:top-variable=0"}, "whole number"),
        ({"layer": "transform=log2"}, "NAME:OPTION=VALUE"),
        ({"transform": "log2"}, r"protein\.csv: --transform log2 needs values of 0 or more"),
        ({"categorical": "z*"}, r"--categorical names 'z\*'"),
        ({"categorical": "d"}, "'d' would have more than 12 categories"),
        ({"algorithm": "paper"}, "takes one file"),
    ],
)
def test_options_that_cannot_apply(save, options, message):
    with pytest.raises(InputError, match=message):
        prepare(save(rna=RNA, protein=PROTEIN), **options)


def test_layers_that_cannot_be_matched(save):
    with pytest.raises(InputError, match=r"other\.csv: none of its samples \('xs-0'"):
        prepare(save(rna=RNA, other=PROTEIN.rename(index="x{}".format)))
    for name, frame in (("a", PROTEIN), ("b", PROTEIN[1:])):
        frame.to_csv(f"{name}.csv", index=False)
    with pytest.raises(InputError, match="have no ids"):
        prepare(["a.csv", "b.csv"])


def test_names_of_layers():
    files = ["x/rna.tsv.gz", "mi=b.rda", "cnv/data.txt", "rppa/data.txt", "a:b.csv"]
    assert [f.name for f in layer_files(files)] == ["rna", "mi", "cnv", "rppa", "a_b"]
    with pytest.raises(InputError, match="given twice"):
        layer_files(["a.csv", "./a.csv"])


def test_two_values_are_binary_and_words_stay_annotations_unless_named(save):
    (file,) = save(clinic=CLINIC)
    assert prepare(file).preprocessing.categories == {"smoker": ["0", "1"]}
    assert not prepare(file, numeric="*").preprocessing.categories
    assert not prepare(file, algorithm="paper").preprocessing.categories
    study = prepare(file, categorical=["*", "Grade"], numeric=["age", "weight"])
    assert study.preprocessing.categories == {
        "smoker": ["0", "1"],
        "site": ["bone", "lung", "skin"],
        "grade": ["1", "2", "3", "10"],
    }
    assert study.data["site"].tolist() == CLINIC["site"].tolist()
    assert study.data["age"].tolist() == CLINIC["age"].tolist()
    assert list(study.annotations) == ["subtype"]


def test_labels_are_never_fitted_as_categories(save):
    study = prepare(save(clinic=CLINIC), categorical="s*", label_column="site")
    assert "site" not in study.data and study.labels.nunique() == 3


@pytest.mark.parametrize("turned", [False, True])
def test_a_table_of_nothing_but_words(save, turned):
    calls = pd.DataFrame(RNG.choice(["WT", "MUT", ""], (24, 3)), IDS, ["TP53", "KRAS", "EGFR"])
    data = prepare(save(calls=calls.T if turned else calls), categorical="*").data
    assert data.astype(object).fillna("").equals(calls.loc[data.index].astype(object))


def test_rare_counts_in_a_wide_matrix_stay_numbers_but_mutations_do_not(save):
    counts = pd.DataFrame(RNG.poisson(2.0 ** RNG.uniform(-4, 6, 300), (24, 300)), IDS).add_prefix(
        "g"
    )
    assert (counts.nunique() == 2).any()
    assert not prepare(save(counts=counts)).preprocessing.categories
    mixed = (counts + RNG.normal(size=counts.shape)).assign(mutated=CLINIC["smoker"])
    assert list(prepare(save(mixed=mixed)).preprocessing.categories) == ["mutated"]


def new_samples(study, files):
    matrix = read_new_samples(study.preprocessing, files, {}, Journal())
    return study.preprocessing.apply(matrix.data)


def test_new_files_find_their_layers_and_are_prepared_alike(save):
    options = {"layer": ["rna:transform=log-cpm", "clinic:categorical=site", "clinic:numeric=age"]}
    study = prepare(save(rna=RNA, protein=PROTEIN, clinic=CLINIC), **options)
    again = new_samples(study, save(x=CLINIC, y=RNA.T, z=PROTEIN))
    pd.testing.assert_frame_equal(again, study.data)

    alone = new_samples(study, save(x=CLINIC.replace("bone", "liver")))
    assert list(alone["clinic:site"].cat.categories) == ["bone", "lung", "skin", "liver"]
    assert alone["rna:a"].isna().all() and list(alone) == list(study.data)


def test_mutations_and_counts_of_the_same_genes_are_told_apart(save):
    study = prepare(save(rna=RNA, mutated=(RNA > 50).astype(int)))
    again = new_samples(study, save(x=(RNA > 50).astype(int), y=RNA))
    pd.testing.assert_frame_equal(again, study.data)


def test_a_new_file_that_fits_two_layers_must_be_named(save):
    study = prepare(save(first=PROTEIN, second=PROTEIN + 1))
    with pytest.raises(InputError, match=r"could be the layers 'first', 'second'.*NAME=FILE"):
        new_samples(study, save(x=PROTEIN))
    assert new_samples(study, ["second=x.csv"]).notna().any().tolist() == [False] * 3 + [True] * 3
