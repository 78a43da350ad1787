"""Preprocessing and known labels."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm, rankdata

from tests.cli.studies import MARKERS, subtypes
from vbvarsel.io import InputError
from vbvarsel.study import StudyOptions, prepare_study

RNG = np.random.default_rng(0)
LEVELS = RNG.normal(6, 1.5, 80) + RNG.normal(0, 0.5, (30, 80))
COUNTS = pd.DataFrame(RNG.poisson(2**LEVELS)).add_prefix("g")


@pytest.fixture
def prepare(tmp_path):
    def prepare(data, labels=None, **options):
        data.to_csv(tmp_path / "data.csv")
        if labels is not None:
            options["labels"] = tmp_path / "labels.txt"
            options["labels"].write_text(labels)
        return prepare_study(tmp_path / "data.csv", StudyOptions(**options))

    return prepare


@pytest.mark.parametrize(
    ("transform", "formula"),
    [
        ("log2", lambda x: np.log2(x + 1)),
        ("log-cpm", lambda x: np.log2(1e6 * x / x.sum(axis=1, keepdims=True) + 1)),
        ("normal-scores", lambda x: norm.ppf((rankdata(x, axis=0) - 0.5) / len(x))),
    ],
)
def test_transform(prepare, transform, formula):
    prepared = prepare(COUNTS, transform=transform)
    np.testing.assert_allclose(prepared.data, formula(COUNTS.to_numpy()), atol=1e-9)
    assert not prepared.journal.warnings


def test_filtering_comes_after_the_totals(prepare):
    whole = prepare(COUNTS, transform="log-cpm").data
    top = prepare(COUNTS, transform="log-cpm", top_variable=5).data
    assert set(top) == set(whole.var().nlargest(5).index)
    pd.testing.assert_frame_equal(top, whole[top.columns])


def test_normal_scores_filter_on_the_variance_before_them(prepare):
    assert list(prepare(subtypes()[0], transform="normal-scores", top_variable=9).data) == MARKERS


@pytest.mark.parametrize(
    ("data", "transform", "advice"),
    [
        (COUNTS, "none", "raw counts.*--transform log-counts"),
        (pd.DataFrame(2**LEVELS), "none", "unlogged.*--transform log2"),
        (pd.DataFrame(LEVELS), "log2", "logged already"),
        (pd.DataFrame(LEVELS), "none", "^$"),
        (pd.DataFrame(RNG.normal([170, 70, 5], [9, 9, 1], (30, 3))), "none", "^$"),
    ],
)
def test_advice_on_the_scale(prepare, data, transform, advice):
    warnings = " ".join(prepare(data, transform=transform).journal.warnings)
    assert pd.Series([warnings]).str.contains(advice).all(), warnings


def test_what_cannot_be_done_is_refused(prepare):
    data = subtypes()[0]
    with pytest.raises(InputError, match=r"0 or more, but 'm\d' is -"):
        prepare(data, transform="log2")
    with pytest.raises(InputError, match="'0' has no counts"):
        prepare(COUNTS.mul(COUNTS.index > 0, axis=0), transform="log-cpm")
    with pytest.raises(InputError, match="'absent', which is not in the file"):
        prepare(data, set_aside="absent")
    with pytest.raises(InputError, match=r"no column 'typ'.*'type'"):
        prepare(data.assign(type="A"), label_column="typ")


def test_an_empty_sample_is_dropped_with_its_label(prepare):
    data, truth = subtypes()
    data.loc["001"], truth["002"] = None, "NA"
    prepared = prepare(data.assign(truth=truth), label_column="truth")
    assert prepared.dropped_samples == ["001"] and prepared.labels.index.equals(prepared.data.index)
    assert prepared.labels.fillna("?")[:3].tolist() == ["A", "?", "A"]


@pytest.fixture
def match(prepare):
    def match(ids, labels, **options):
        data = pd.DataFrame(LEVELS[: len(ids), :2], pd.Index(ids, name="id"), ["a", "b"])
        return prepare(data, labels, **options).labels.fillna("?").tolist()

    return match


@pytest.mark.parametrize(
    "labels",
    [
        "id,type\n7,02\nother,Stage 1\n007,Stage 2\n",
        "type\tid\r\nStage 2\t007\r\n02\t7\r\nNA\tx\r\n",
        "007;Stage 2\n7;02\n",
    ],
)
def test_labels_are_matched_by_id_as_text(match, labels):
    assert match(["007", "7", "x"], labels) == ["Stage 2", "02", "?"]


@pytest.mark.parametrize(
    "labels",
    [
        "id,type,site\nx,A,\ny,B,lung\n",
        '"type" "site"\n"x" "A" "skin"\n"y" "B" "lung"\n',
        "#Patient\tType\n#STRING\tSTRING\nPATIENT_ID\ttype\nx\tA\ny\tB\nz\t[Not Available]\n",
        "Clinical data\n\n,type\nx,A\ny,B\n",
    ],
)
def test_the_header_of_a_table_of_words_is_found(match, labels):
    assert match(list("xyz"), labels, label_column="type") == ["A", "B", "?"]


def test_ids_that_r_rewrote(match):
    assert match(["X1.a", "b.2", "b.20"], "id,type\n1-a,A\nb-2,B\n") == ["A", "B", "?"]


def test_tcga_barcodes_of_different_lengths(match):
    samples = {
        "TCGA.A1.0001.01A": "long",
        "TCGA-A1-0001-11A": "normal",
        "TCGA-A1-0001-06A": "?",  # a metastasis is not the primary tumour
        "TCGA-A1-0001": "?",  # the patient has two labels
        "TCGA-A1-0002-01A-21-A23Z-20": "patient",
        "TCGA-A1-0003": "short",
        "TCGA-A1-0003-01B-11R": "short",
    }
    labels = (
        "barcode,type\nTCGA-A1-0001-01A-11R-A084-07,long\nTCGA-A1-0001-11A-11R-A084-07,normal\n"
        "tcga-a1-0002,patient\nTCGA-A1-0003-01,short\n"
    )
    assert match(list(samples), labels) == list(samples.values())


def test_unclear_labels_are_refused(match):
    with pytest.raises(InputError, match="no column holds the ids"):
        match(list("xyz"), "id,type\nu,A\n")
    with pytest.raises(InputError, match=r"--label-column.*'type', 'site'"):
        match(list("xyz"), "id,type,site\nx,A,B\n")
    assert match(list("xyz"), "id,type,site\nx,A,B\n", label_column="site") == ["B", "?", "?"]
