"""Names of genes that are spelled differently, and the files of gene sets."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.io.tables import as_text, as_workbook
from vbvarsel._helpers.names import match_names
from vbvarsel.analysis import find_signature
from vbvarsel.io import InputError, read_matrix
from vbvarsel.io.gene_sets import read_gene_sets
from vbvarsel.study import StudyModel, StudyOptions, prepare_study, run_study
from vbvarsel.study.inputs.context import read_comparison_data
from vbvarsel.study.predict import predict_file

CASES = Path(__file__).parent / "study-cases"
GENES = ["TP53", "EGFR", "ESR1", "HLA-A", "HLA-B", "NKX2-1", *(f"QRX{i}" for i in range(1, 19))]


@pytest.mark.parametrize(
    ("one", "other", "rule"),
    [
        ("Trp53", "TRP53", "in another case"),
        ("ENSG00000141510.4", "ENSG00000141510.17", "without the version"),
        ("NM_000546.6", "NM_000546", "without the version"),
        ("1007_s_at", "X1007_s_at", "as R rewrites names"),
        ("ESR1|2099", "ESR1.2099", "as R rewrites names"),
        ("ENSG00000091831.2|ESR1", "ENSG00000091831", "by one part of the name"),
        ("ESR1 (2099)", "ESR1", "by one part of the name"),
        ("CD4+", "CD4-", None),
        ("NKX2.1", "NKX2.2", None),
        ("AC004556.1", "AC004556.3", None),
        ("TP53 (2)", "TP53", None),
        ("sp|P1|A_HUMAN", "sp|P2|B_HUMAN", None),
        ("ENSG00000182378.14_PAR_Y", "ENSG00000182378", None),
    ],
)
def test_names_match_either_way_or_not_at_all(one, other, rule):
    assert match_names([one], [other]).rules.get(one) == rule
    assert match_names([other], [one]).rules.get(other) == rule


def test_exact_names_go_first_and_none_are_merged():
    assert match_names(["HLA-A", "HLA.A"], ["HLA.A"]).found == {"HLA.A": "HLA.A"}
    both = ["SLC35E2|728661", "SLC35E2|9906"]
    for matches, unclear in (
        (match_names(both, ["SLC35E2"]), both),
        (match_names(["SLC35E2"], both), ["SLC35E2"]),
    ):
        assert not matches.found and matches.unclear == unclear


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("vbvarsel.study.outputs.report.report_files", lambda findings: {})
        for name in ("expr", "expr_versioned"):
            options = StudyOptions(stability=0, resolutions=0)
            run_study(CASES / f"{name}.tsv", folder / name, options, progress=False)
    return folder


@pytest.mark.parametrize("signature", [False, True])
@pytest.mark.parametrize(
    ("model", "new", "told"),
    [
        ("expr_versioned", "new_unversioned", "24 without the version"),
        ("expr", "new_with_symbol_column", "24 by the column 'gene_name'"),
        ("expr", "new_r_names", "21 exactly, 3 as R rewrites names"),
    ],
)
def test_new_samples_are_assigned(models, caplog, model, new, told, signature):
    caplog.set_level("INFO", "vbvarsel")
    found = predict_file(models / model, CASES / f"{new}.tsv", signature=signature).cluster.tolist()
    assert found[:3] == found[3:] and len(set(found)) == 3
    assert told in caplog.text and "Treated as missing" not in caplog.text


def test_a_symbol_that_two_rows_have_goes_to_neither(models, caplog, tmp_path):
    text = (CASES / "new_with_symbol_column.tsv").read_text().replace("QRX18", "TP53")
    (tmp_path / "new.tsv").write_text(text)
    predict_file(models / "expr", tmp_path / "new.tsv")
    assert "would merge two names: 1, such as 'TP53'" in caplog.text


def test_data_frames_are_matched_too(models):
    new, model = read_matrix(CASES / "new_r_names.tsv").data, StudyModel.load(models / "expr")
    assert model.predict(new).equals(model.predict(new.set_axis(GENES, axis=1)))
    data = read_matrix(CASES / "expr_versioned.tsv").data
    signature = find_signature(data, clusters := [0, 1, 2] * 10)
    with pytest.warns(UserWarning, match="without the version"):
        assert signature.predict(data.rename(columns=lambda n: n[:-2])).tolist() == clusters


def loaded(data, *files):
    options = StudyOptions(gene_sets=files)
    return read_comparison_data(prepare_study(data, options), options).gene_sets


@pytest.mark.parametrize(
    ("data", "file", "n"),
    [
        ("expr_versioned.tsv", "sets_unversioned.gmt", 4),
        ("expr.tsv", "sets_in_columns.gmx", 6),
        ("expr.tsv", "sets_no_description.gmt", 4),
        ("expr.tsv", "sets_two_columns.tsv", 4),
    ],
)
def test_every_gene_is_in_its_set(tmp_path, data, file, n):
    found = loaded(CASES / data, shutil.copy(CASES / file, tmp_path / "sets"))
    genes, size = list(found.genes.values()), 24 // n
    assert found.sets == {f"set_{k + 1}": set(genes[k * size :][:size]) for k in range(n)}


def test_a_list_of_r_and_a_second_file():
    assert len(loaded(CASES / "expr.tsv", CASES / "sets_list.rds").sets) == 2
    both = loaded(CASES / "expr.tsv", CASES / "sets_two_columns.tsv", CASES / "sets_in_columns.gmx")
    assert len(both.sets) == 10 and "set_1 (sets_in_columns.gmx)" in both.sets


SETS = {
    "TP53": ["EGFR", "ESR1", "X1", "X2"],
    "b": ["X3", "QRX1", "QRX2"],
    "c": ["QRX3", "X4", "X1"],
}
LONG = [[name, gene] for name, genes in SETS.items() for gene in genes]


def across(rows):
    return pd.DataFrame(rows).T.fillna("").to_numpy().tolist()


LAYOUTS = {
    "gmt": [[name, "about it", *genes] for name, genes in SETS.items()],
    "gmt with names twice": [[name, name, *genes] for name, genes in SETS.items()],
    "Enrichr": [[name, "", *(f"{gene},1.0" for gene in genes)] for name, genes in SETS.items()],
    "gmx": across([[name, "na", *genes] for name, genes in SETS.items()]),
    "gmx with a short second set": across(
        [[name, "na", *SETS[name]] for name in ("c", "b", "TP53")]
    ),
    "columns alone": across([[name, *genes] for name, genes in SETS.items()]),
    "pairs": LONG,
    "genes first": [["gene", "group"], *(row[::-1] for row in LONG)],
    "msigdbr": [["gs_cat", "gs_id", "gs_name", "entrez_gene", "gene_symbol"]]
    + [["H", f"M{name}", name, 7, gene] for name, gene in LONG],
    "lists": [[name, ", ".join(genes)] for name, genes in SETS.items()],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("is_workbook", [False, True])
def test_layouts_of_gene_sets(tmp_path, layout, is_workbook):
    rows = LAYOUTS[layout]
    content = as_workbook({"s": rows}) if is_workbook else as_text(rows, "\t").encode()
    (tmp_path / "sets").write_bytes(content)
    sets, _, warnings = read_gene_sets(tmp_path / "sets", GENES)
    assert sets == {name: set(genes) for name, genes in SETS.items()} and not warnings


def test_a_damaged_gmx_is_not_read_across(tmp_path):
    text = (CASES / "sets_in_columns.gmx").read_text()
    (tmp_path / "sets").write_text(text.replace("TP53", "TP53\tmore"))
    with pytest.raises(InputError, match="as in GMX"):
        read_gene_sets(tmp_path / "sets", GENES)


@pytest.mark.parametrize("name", ["sets_in_columns.gmx", "sets_no_description.gmt"])
def test_a_column_of_remarks_is_no_set_and_no_gene(name, tmp_path):
    original = Path(__file__).parent / "study-cases" / name
    first, *rest = original.read_text().splitlines()
    (file := tmp_path / name).write_text(
        "\n".join([f"{first}\tRemarks", *(f"{r}\tok" for r in rest)])
    )
    genes = ["TP53", "EGFR", "ESR1", "HLA-A", "HLA-B", *(f"QRX{i}" for i in range(1, 19))]
    sets, _, warnings = read_gene_sets(file, genes)
    assert sets == read_gene_sets(original, genes)[0] and "last cell" in warnings[0]


def test_sets_without_a_name_are_pointed_out(tmp_path):
    file = tmp_path / "sets.gmt"
    file.write_text("one\tna\tA\tB\n\tna\tC\tD\n\tna\tE\tF\n")
    sets, _, (warning,) = read_gene_sets(file, list("ABCDEF"))
    assert sets["one"] == {"A", "B"} and "no set name" in warning and "'C'" in warning
