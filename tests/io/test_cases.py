"""Made-up tables in the layouts of real instruments, against cases/expected.tsv."""

from pathlib import Path

import pandas as pd
import pytest

from vbvarsel.io import InputError, read_matrix
from vbvarsel.study import StudyOptions, prepare_study

pytestmark = pytest.mark.filterwarnings("ignore::vbvarsel.io.InputWarning")
CASES = Path(__file__).parent / "cases"
EXPECTED = pd.read_csv(CASES / "expected.tsv", sep="\t", dtype=str, index_col="file")
REFUSED = {
    "gdc_star_one_sample.tsv": "holds one sample",
    "rsem_one_sample.genes.results": "holds one sample",
    "weka.arff": "ARFF",
}
MISSING = {"spectronaut_pivot_filtered.tsv": "Filtered", "below_lod.csv": "< LOD"}
# Where a quantity is chosen among several, it is taken off the ids.
STRIPPED = {"counts_and_fpkm.tsv", "cptac_mean_median_rows.tsv"}
LABELS = {
    "labels.cls": ("plain.tsv", "aaaaabbbbb"),
    "labels_placeholders.txt": ("cbio_mrna.txt", "aaa??bbb??"),
    "labels_patient_and_sample_ids.txt": ("cbio_mrna_with_normals.txt", "aaaabbbb??"),
}
ELSEWHERE = {*REFUSED, *LABELS, "units_in_one_sample.tsv"}


def initials(labels):
    return "".join(label[0] for label in labels.fillna("?"))


@pytest.mark.parametrize("name", [name for name in EXPECTED.index if name not in ELSEWHERE])
def test_reading(name):
    right = EXPECTED.loc[name]
    data = read_matrix(CASES / name, missing=MISSING.get(name, ())).data
    assert data.shape == (int(right.n_samples), int(right.n_variables))
    assert data.index[0] == ("KA1" if name in STRIPPED else right.first_sample)
    assert (data.columns[0], data.iloc[0, 0]) == (right.first_variable, float(right.first_value))


@pytest.mark.parametrize("name", REFUSED)
def test_refusal_names_the_cause(name):
    with pytest.raises(InputError, match=REFUSED[name]):
        read_matrix(CASES / name)


@pytest.mark.parametrize("name", MISSING)
def test_a_word_for_missing_is_refused_with_the_way_out(name):
    with pytest.raises(InputError, match=f"--missing '?{MISSING[name]}"):
        read_matrix(CASES / name)
    blanks = read_matrix(CASES / name, missing=MISSING[name].lower()).data.isna().to_numpy().sum()
    assert blanks == (CASES / name).read_text().count(MISSING[name])


def test_a_sample_with_units_is_named():
    assert "'KB2'" in read_matrix(CASES / "units_in_one_sample.tsv").warnings[0]


@pytest.mark.parametrize("name", LABELS)
def test_labels(name):
    matrix, right = LABELS[name]
    assert (
        initials(prepare_study(CASES / matrix, StudyOptions(labels=CASES / name)).labels) == right
    )


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("geo_two_channel.txt", "Tissue"),
        ("class_names_as_header.txt", "label"),
        ("metaboanalyst_label_row.csv", "label"),
    ],
)
def test_labels_in_the_file_itself(name, column):
    study = prepare_study(CASES / name, StudyOptions(label_column=column))
    assert initials(study.labels) == "aaaaabbbbb"


def test_maxquant_says_what_it_did():
    matrix = read_matrix(CASES / "maxquant_proteinGroups.txt")
    notes = " ".join(matrix.notes)
    assert all(words in notes for words in ("'LFQ intensity'", "contaminant", "0 means"))
    assert matrix.data.isna().to_numpy().any() and (matrix.data != 0).to_numpy().all()
    for options in ({"quantity": "intensity"}, {"columns": "Intensity *"}):
        other = read_matrix(CASES / "maxquant_proteinGroups.txt", **options).data
        assert other.shape == (10, 30) and other.loc["KA1", "Q7ZAB6"] == 3022465
    whole = read_matrix(CASES / "maxquant_proteinGroups.txt", as_written=True).data
    assert whole.shape == (10, 32) and whole.notna().to_numpy().all()
    tumours = read_matrix(CASES / "maxquant_proteinGroups.txt", columns="KB*").data
    assert tumours.equals(matrix.data[5:])


@pytest.mark.parametrize("name", ["tidy_long.csv", "tidy_long_r_row_numbers.csv", "olink_long.csv"])
def test_a_long_table_is_the_wide_one(name):
    assert read_matrix(CASES / name).data.equals(read_matrix(CASES / "plain.tsv").data)
