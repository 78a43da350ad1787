"""Mutations and copy number, up to a whole cBioPortal folder."""

import json
from pathlib import Path

import pandas as pd
import pytest

from tests.io.tables import as_text
from vbvarsel.cli import main
from vbvarsel.io import InputError, InputWarning, read_matrix
from vbvarsel.study import StudyOptions, prepare_study
from vbvarsel.study.inputs.new_samples import read_new_samples
from vbvarsel.study.journal import Journal

pytestmark = pytest.mark.usefixtures("cases")
HEADER = "Hugo_Symbol Variant_Classification Tumor_Sample_Barcode note"
ROWS = ["TP53 Missense_Mutation a", "TP53 Silent b", "KRAS 3'UTR b", "KRAS Frame_Shift_Del c seen"]


def maf(*rows):
    return as_text([row.split() for row in rows], "\t")


def test_a_maf_and_its_oncoplot_are_the_same_matrix():
    listed = read_matrix("mutations.maf").data
    assert (listed.shape, listed["TP53"].sum(), listed.to_numpy().sum()) == ((30, 9), 10, 82)
    for categorical in ((), "*"):
        study = prepare_study("oncoplot_blanks.tsv", StudyOptions(categorical=categorical))
        assert study.matrix.data.equals(listed[study.matrix.data.columns])
        assert list(study.preprocessing.categories.values()) == [["0", "1"]] * 9


def test_only_changes_to_the_protein_count(read):
    matrix = read("#version 2.4\n" + maf(HEADER, *ROWS, "KRAS Novel a"))
    assert matrix.data.to_dict("list") == {"TP53": [1, 0, 0], "KRAS": [0, 0, 1]}
    assert "Left out 2 silent" in matrix.notes[0] and "'Novel'" in matrix.warnings[0]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["Unknown Missense_Mutation a", ". Nonsense_Mutation b"], "'Hugo_Symbol'.*no gene"),
        ([*ROWS, "Total 4"], "line 6.*no sample id.*remove"),
    ],
)
def test_a_maf_without_genes_or_ids_is_refused_with_its_cause(read, rows, cause):
    with pytest.raises(InputError, match=cause):
        read(maf(HEADER, *rows))


def test_a_list_under_other_headings(read):
    rows = ["a TP53 missense_variant;splice_region_variant", "a KRAS intron_variant"]
    matrix = read(maf("sample gene effect", *rows, "b KRAS stop_gained"))
    assert matrix.data.to_dict("list") == {"TP53": [1, 0], "KRAS": [0, 1]}
    wide = maf("sample gene effect x y", "a TP53 missense 1 2", "b KRAS missense 3 4")
    assert list(read(wide, "rows").data) == ["x", "y"]


@pytest.mark.parametrize(
    "listing",
    ["d\na\nb\nc\n", "stable_id: x\ncase_list_ids: a\tb\tc\td\n", "age,id\n1,a\n2,b\n3,d\n", None],
)
def test_a_sample_with_no_row_is_wild_type_if_it_was_sequenced(read, listing):
    if listing is None:
        data = read("#sequenced_samples: a b c d\n" + maf(HEADER, *ROWS)).data
    else:
        Path("cases.txt").write_text(listing)
        data = read(maf(HEADER, *ROWS), sequenced="cases.txt").data
    assert list(data.index) == list("abcd") and data.loc["d"].tolist() == [0, 0]


def test_otherwise_it_is_unknown_and_that_is_said():
    lines = Path("mutations.maf").read_text().splitlines(keepends=True)
    Path("m.maf").write_text("".join(line for line in lines if "K01-T1" not in line))
    study = prepare_study(["expr.tsv", "m.maf"], StudyOptions(transform="log2"))
    assert pd.isna(study.data.loc["K01-T1", "m:TP53"])
    assert "no row for 1 sample ('K01-T1')" in " ".join(study.journal.warnings)
    study = prepare_study(["expr.tsv", "m.maf"], StudyOptions(sequenced="portal_sample.txt"))
    assert study.data.loc["K01-T1", "m:TP53"] == "0"
    with pytest.raises(InputError, match="no file is one"):
        prepare_study("expr.tsv", StudyOptions(sequenced="portal_sample.txt"))


def test_the_least_frequency():
    shares = read_matrix("mutations.maf").data.mean()
    kept = list(shares.index[shares >= 1 / 3])
    study = prepare_study("mutations.maf", StudyOptions(layer="mutations:min-frequency=0.33"))
    assert list(study.data) == kept and 0 < len(kept) < 9
    with pytest.raises(InputError, match="leaves nothing"):
        prepare_study("mutations.maf", StudyOptions(min_frequency=0.9))


def test_a_gene_that_a_new_maf_does_not_name_is_wild_type():
    Path("new.maf").write_text(maf(HEADER, *ROWS))
    steps = prepare_study("mutations.maf").preprocessing
    data = steps.apply(read_new_samples(steps, "new.maf", {}, Journal()).data)
    assert data.loc["a"].to_dict() == dict.fromkeys(steps.variables, "0") | {"TP53": "1"}


def test_oncoplots(read):
    rows = ["a,b,c,d", "TP53,Multi_Hit,0,Amp,", "KRAS,,Silent,NA,", "EGFR,Missense;Nonsense,,,"]
    data = read("\n".join([*rows, ""])).data
    assert list(data.index) == list("abcd")
    assert data.fillna(-1).T.to_numpy().tolist() == [[1, 0, 1, 0], [0, 0, -1, 0], [1, 0, 0, 0]]
    ids_last = read("a,b,gene\nMissense,,TP53\n,Nonsense,KRAS\n").data
    assert ids_last.to_dict("list") == {"TP53": [1, 0], "KRAS": [0, 1]}
    spelled_out = read("patient,TP53,KRAS\na,WT,MUT\nb,,MUT\nc,MUT,MUT\n", categorical="*")
    assert spelled_out.annotations["TP53"].tolist() == ["WT", "", "MUT"]
    # As a model asks for them that was fitted to the classes.
    named = read_matrix("oncoplot_blanks.tsv", categorical=["TP53"]).annotations["TP53"]
    assert named.iloc[:2].tolist() == ["Missense_Mutation", "wild type"]


@pytest.mark.parametrize(("quantity", "first"), [(None, 1), ("CN", 0.49)])
def test_gistic_gives_each_peak_once(quantity, first):
    data = read_matrix("gistic_lesions.txt", quantity=quantity).data
    assert data.shape == (12, 4) and data.loc["sample1", "Amplification Peak 1"] == first


def test_calls_draw_no_advice_to_drop_tumours():
    matrix = read_matrix("copy_number_calls.tsv")
    assert matrix.data.shape == (30, 40) and not matrix.warnings


def test_segments_are_refused_by_name(read):
    rows = [f"{s} {c} 1 900 0.{c}" for s in "ab" for c in (1, 2, 3)]
    with pytest.raises(InputError, match="copy-number segments"):
        read(maf("ID chrom loc.start loc.end seg.mean", *rows))


def test_from_a_cbioportal_folder_to_a_report_with_survival():
    command = (
        "fit expr.tsv mutations.maf -o out --annotations portal_patient.txt "
        "--annotations portal_sample.txt --survival OS_MONTHS OS_STATUS "
        "--stability 0 --resolutions 0 --no-progress"
    )
    assert main(command.split()) == 0
    summary = json.loads(Path("out/summary.json").read_text())
    assert (summary["n_clusters"], summary["n_variables"]) == (3, 33)
    assert summary["survival"]["n_samples"] == 30
    page = Path("out/report.html").read_text(encoding="utf-8")
    assert "12 events among 30" in page
    assert "--annotations portal_patient.txt --annotations portal_sample.txt" in page


def test_headings_that_may_have_slipped_are_pointed_out(tmp_path):
    header, *rows = Path("oncoplot_blanks.tsv").read_text().splitlines()
    rows = ["\tchecked\t".join(row.rsplit("\t", 1)) for row in rows]
    (file := tmp_path / "onco.tsv").write_text("\n".join([f"{header}\tRemarks", *rows]))
    with pytest.warns(InputWarning, match="'K30-T1' holds no mutations"):
        read_matrix(file)
