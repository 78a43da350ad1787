"""The formats of the field, written small."""

import importlib.util
import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tests.io.tables import CLEAN, assert_clean
from tests.vbbench.runs import ROOT
from vbvarsel.io import InputError, read_matrix

GEO = """\
!Series_title|"A study; of two, samples"
!Sample_title|"first"|"second"
!Sample_characteristics_ch1|"age: 58"|"subtype: Her2"
!Sample_characteristics_ch1|"subtype: Basal"|""
!series_matrix_table_begin
"ID_REF"|"x"|"y"
10|1|2
20|3|4
!series_matrix_table_end
"""
GCT = "#1.2\n2|2\nName|Description|x|y\n10|a b, c|1|2\n20|5|3|4"
QUANTITIES = """\
Hybridization REF|x|x|x|y|y|y
miRNA_ID|count|per million|flag|count|per million|flag
10|1|0.1|N|2|0.2|N
20|3|0.3|Y|4|0.4|N
"""
LAYOUTS = {
    "GEO": GEO,
    "GCT 1.2": GCT,
    "GCT saved by Excel": "#1.2|||\r\n2|2||\r\n" + GCT.split("\n", 2)[2],
    "GCT 1.3": "#1.3\n2|2|1|1\nid|code|x|y\ndose|na|7|8\n10|5|1|2\n20|6|3|4\n",
    "cBioPortal": "#version 2\nHugo_Symbol|Entrez_Gene_Id|x|y\n10|5|1|2\n20|NA|3|4\n",
    "cBioPortal by Entrez": "Entrez_Gene_Id|x|y\n10|1|2\n20|3|4\n",
    "TCGA": "Hybridization REF|x|y\nComposite Element REF|log2|log2\n10|1|2\n20|3|4\n",
    "featureCounts": '# Program:featureCounts; Command:"featureCounts" "-a"\n'
    "Geneid|Chr|Start|End|Strand|Length|x|y\n10|1|5|9|+|5|1|2\n20|X;X|1;7|3;9|-;-|6|3|4\n",
}
EXPECTED = {"10": {"x": 1, "y": 2}, "20": {"x": 3, "y": 4}}


def tabs(text):
    return text.replace("|", "\t")


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(read, name):
    matrix = read(tabs(LAYOUTS[name]), name="no_extension")
    assert matrix.data.to_dict() == EXPECTED
    assert matrix.reason == "the format says so"


def test_geo_phenotypes_go_by_their_key(read):
    annotations = read(tabs(GEO)).annotations
    assert annotations[["age", "subtype"]].to_numpy().tolist() == [["58", "Basal"], ["", "Her2"]]


def test_a_tcga_quantity_can_be_chosen(read):
    assert read(tabs(QUANTITIES), quantity="count").data.to_dict() == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GEO.replace("10|1|2\n20|3|4\n", ""), "no rows of values.*RNA-seq"),
        (GEO.replace("!series_matrix_table_end\n", ""), "line 8.*cut off"),
        (GEO.replace("|2", "|low").replace("|4", "|low"), "line 7, column 3"),
        (GCT.replace("2|2", "3|2"), "announces 3 rows.*cut off"),
        (GCT.replace("2|2", "2|3"), "line 3: the header has 4 cells"),
        (QUANTITIES, "'count', 'per million', 'flag'.*--quantity"),
    ],
)
def test_refusal(read, text, message):
    with pytest.raises(InputError, match=message):
        read(tabs(text))


@pytest.fixture
def needs(require):
    return lambda name: require(importlib.util.find_spec(name), f"needs {name}")


@pytest.mark.parametrize("ids_as_index", [True, False])
def test_parquet(read, needs, ids_as_index):
    needs("pyarrow")
    frame = CLEAN.assign(subtype=pd.Categorical(list("ABA")))
    content = (frame if ids_as_index else frame.reset_index()).to_parquet()
    assert_clean(read(content))
    with pytest.raises(InputError, match="cut off"):
        read(content[:-9])


def test_parquet_is_judged_like_text(read, needs):
    needs("pyarrow")
    genes = pd.DataFrame({"gene": ["10", "20"], "length": [5, 6], "x": [1, 3], "y": [2, 4]})
    assert read(genes.to_parquet()).data.to_dict() == EXPECTED
    with pytest.raises(InputError, match=r"row 2, column 4 \('y'\): 'low'"):
        read(genes.assign(y=["2", "low"]).to_parquet())


@pytest.mark.parametrize("store", [np.array, sparse.csr_matrix, sparse.csc_matrix])
def test_h5ad(read, needs, tmp_path, store):
    needs("anndata")
    import anndata

    values, path = CLEAN.to_numpy(), tmp_path / "t.h5ad"
    obs = pd.DataFrame({"subtype": list("ABA")}, index=CLEAN.index)
    var = pd.DataFrame(index=CLEAN.columns)
    anndata.AnnData(store(values), obs, var, layers={"twice": 2 * values}).write_h5ad(path)
    assert_clean(read_matrix(path))
    assert read_matrix(path, part="twice").data.equals(2 * CLEAN)
    with pytest.raises(InputError, match="cut off"):
        read(path.read_bytes()[:2000])


def test_a_huge_sparse_matrix_is_refused_before_it_is_loaded(read, needs):
    needs("anndata")
    import h5py

    with h5py.File(content := io.BytesIO(), "w") as file:
        for name in ("obs", "var", "X"):
            file.create_group(name)
        file["X"].attrs["shape"] = (10**7, 10**6)
    with pytest.raises(InputError, match="10,000,000 x 1,000,000 matrix needs about"):
        read(content.getvalue())


EXAMPLES = pd.read_csv(
    ROOT / "tests/fixtures/published-examples.tsv", sep="\t", dtype={"first_variable": str}
)


@pytest.mark.parametrize("row", list(EXAMPLES.itertuples()), ids=EXAMPLES["file"])
def test_published_examples(row, public_file, needs, read):
    needs("anndata")
    if not row.file.startswith("geo_"):
        file = public_file(row.file)
    elif not (file := ROOT.parent / "shared/formats" / row.file).is_file():
        pytest.skip("this copy has had people's addresses removed, so no source has its checksum")
    matrix = read(file.read_bytes())
    data = matrix.data
    assert data.shape == (row.samples, row.variables)
    assert matrix.samples_in == ("rows" if row.orientation == "samples in rows" else "columns")
    assert (data.index[0], data.columns[0]) == (row.first_sample, row.first_variable)
    assert data.iloc[0, 0] == pytest.approx(row.first_value, rel=1e-12)
    assert data.isna().to_numpy().sum() == row.missing
    assert data.columns.str.endswith(" (2)").sum() == row.duplicate_variable_names


def test_tcpa_release(public_file):
    matrix = read_matrix(public_file("TCGA-PANCAN19-L4.zip"))
    assert matrix.data.dropna(axis=1).shape == (5157, 217)
    assert list(matrix.annotations) == ["Cancer_Type", "Sample_Type", "SetID"]
