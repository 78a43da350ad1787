"""Made-up exports beyond the cases: which columns are samples, and which way round."""

import gzip

import numpy as np
import pandas as pd
import pytest

from tests.io.tables import as_text, as_workbook
from vbvarsel.io import InputError, request

RNG = np.random.default_rng(0)
IDS = ["A1", "A2", "A3", "B_1", "B_2", "B_3"]
NAMES = [f"ZQ{i}x" for i in range(40)]
VALUES = np.round(2 ** (RNG.normal(17, 2, (40, 1)) + RNG.normal(0, 0.4, (40, 6))), 2)
OTHER = np.round(RNG.uniform(size=(40, 6)), 4)


def export(corner, wanted, *others, extra=""):
    """A table with `VALUES` under the template `wanted`, and other columns for each sample."""
    columns = [(corner, NAMES), *((name, OTHER[:, 0] * 50) for name in extra.split("|") if name)]
    for k, sample in enumerate(IDS):
        columns += [(other.format(sample), OTHER[:, k]) for other in others]
        columns.append((wanted.format(sample), VALUES[:, k]))
    return as_text(zip(*([name, *cells] for name, cells in columns), strict=True), "\t")


def assert_right(matrix, ids=IDS):
    assert (list(matrix.data.index), list(matrix.data)) == (ids, NAMES)
    np.testing.assert_array_equal(matrix.data, VALUES.T)


EXPORTS = {
    "MaxQuant": export(
        *("Protein IDs", "LFQ intensity {}", "Intensity {}", "iBAQ {}", "MS/MS count {}"),
        *("Razor + unique peptides {}", "Sequence coverage {} [%]"),
        extra="Fraction 1|Fraction 2|Intensity|iBAQ|iBAQ peptides|Q-value|Score|id",
    ),
    "MaxQuant through R": export("Protein.IDs", "LFQ.intensity.{}", "Intensity.{}", "Peptides.{}"),
    "MaxQuant TMT": export(
        *("Protein IDs", "Reporter intensity corrected {}", "Reporter intensity {}"),
        "Reporter intensity count {}",
        extra="Intensity plex1|Intensity plex2",
    ),
    "MaxQuant peptides": export(
        *("Sequence", "Intensity {}", "Experiment {}", "Identification type {}"),
        extra="|".join(f"{acid} Count" for acid in "ARNDCQEGHILKMFPSTWYV") + "|Mass|PEP",
    ),
    "MaxQuant sites": export(
        *("Proteins", "Intensity {}", "Intensity {}___1", "Intensity {}___2", "PEP {}"),
        extra="Localization prob|Intensity|Intensity___1",
    ),
    "nSolver": export(
        "Probe Name",
        "{}",
        extra="% Samples above Threshold|Avg Count|Min Count|Max Count|%CV|StdDev",
    ),
    "GenomeStudio report": "[Header]\nGSGX Version\t1.9\n[Sample Probe Profile]\n"
    + export("ProbeID", "{}.AVG_Signal", "{}.Detection Pval")
    + "[Control Probe Profile]\nTargetID\tx\nBIOTIN\t1\n",
    "Perseus": export("Protein IDs", "LFQ intensity {}", "Peptides {}").replace(
        "\n", "\n#!{Type}T" + "\tE" * 12 + "\n", 1
    ),
    "FragPipe": export(
        *("Protein", "{} MaxLFQ Intensity", "{} Intensity", "{} Unique Spectral Count"),
        *("{} Spectral Count", "{} MaxLFQ Unique Intensity"),
        extra="Combined Spectral Count|Top Peptide Probability",
    ),
    "Proteome Discoverer": export(
        *("Accession", "Abundances (Normalized): {}", "Abundance: {}", "Abundances Count: {}"),
        extra="# PSMs|MW [kDa]|calc. pI|Abundance Ratio: (A) / (B)|Abundance Ratio: (B) / (C)",
    ),
    "Spectronaut": export(
        "PG.ProteinGroups", "{}.PG.Quantity", "{}.PG.NrOfPrecursorsIdentified", "{}.PG.IBAQ"
    ),
    "GenomeStudio": export(
        "PROBE_ID", "{}.AVG_Signal", "{}.Detection Pval", "{}.BEAD_STDERR", "{}.Avg_NBEADS"
    ),
    "BeadStudio": export("TargetID", "AVG_Signal-{}", "Detection-{}", "MIN_Signal-{}"),
    "methylation": export("TargetID", "{}.AVG_Beta", "{}.Signal_A", "{}.Signal_B", "{}.Intensity"),
    "p-values through R": export("ID_REF", "{}", "Detection.Pval.{}"),
    "Cufflinks": export("tracking_id", "{}_FPKM", "{}_conf_lo", "{}_conf_hi", extra="coverage"),
    "StringTie": export("gene_id", "FPKM.{}", "cov.{}", extra="length"),
    "RSEM": export("gene_id", "{}.expected_count", "{}.TPM", "{}.effective_length"),
    "counts beside plain names": export("gene_id", "{}", "{}_tpm"),
    "limma": export("gene", "{}", extra="logFC|AveExpr|t|P.Value|adj.P.Val|B"),
    "edgeR": export("gene", "{}", extra="logFC|logCPM|F|PValue|FDR"),
    "contrasts": export(
        "gene", "{}", extra="AvB_log2FC|AvB_padj|AvC_log2FC|AvC_padj|mean_A|mean_B"
    ),
    "XCMS": export("name", "{}", extra="mzmed|mzmin|mzmax|rtmed|rtmin|rtmax|npeaks|fold|tstat"),
    "MZmine 3": export("id", "{}:area", "{}:height", "{}:mz", "{}:rt_range:min", extra="area|mz"),
}


@pytest.mark.parametrize("name", EXPORTS)
def test_the_measurement_of_each_sample_is_found(read, name):
    matrix = read(EXPORTS[name])
    assert_right(matrix)
    assert not matrix.warnings


@pytest.mark.parametrize(
    "ids",
    [
        ["P1_pre", "P1_post", "P2_pre", "P2_post", "P3_pre", "P3_post"],
        ["P1", "P1_relapse", "P2", "P2_relapse", "P3", "P3_relapse"],
        ["SD_1", "SD_2", "PD_1", "PD_2", "RT_1", "RT_2"],
        ["P1_norm", "P1_tum", "P2_norm", "P2_tum", "P3_norm", "P3_tum"],
        ["Pvalb_1", "Pvalb_2", "Sst_1", "Sst_2", "t", "B"],
        ["Alpha_1", "Alpha_2", "Beta_1", "Beta_2", "Delta_1", "Delta_2"],
    ],
)
@pytest.mark.parametrize(
    "templates", [["{}"], ["{}_count", "{}_fpkm"], ["{}", "{} Detection Pval"]]
)
def test_samples_that_share_parts_of_their_names_all_stay(read, monkeypatch, ids, templates):
    monkeypatch.setitem(globals(), "IDS", ids)
    assert_right(read(export("gene", *templates)), ids)


def test_without_an_obvious_quantity_the_choices_are_listed_and_work(read):
    text = export("ID_REF", "{} Methylated Signal", "{} Unmethylated Signal", "{} Detection Pval")
    with pytest.raises(InputError, match=r"'beta', 'Unmethylated Signal', 'Meth.*--quantity"):
        read(text)
    assert_right(read(text, quantity="methylated signal"))
    beta = read(text, quantity="beta").data
    np.testing.assert_allclose(beta, (VALUES / (VALUES + OTHER + 100)).T)
    with pytest.raises(InputError, match=r"no quantity 'TPM'; --quantity takes 'beta'"):
        read(text, quantity="TPM")


@pytest.mark.parametrize(("wanted", "quantity"), [("{}_foo", "foo"), ("{}", "unmarked")])
def test_families_of_unknown_names_are_told_by_their_values(read, wanted, quantity):
    text = export("gene", wanted, "{}_bar")
    with pytest.raises(InputError, match=f"'{quantity}', 'bar'.*--quantity"):
        read(text)
    assert_right(read(text, quantity=quantity))


def test_ratios_beside_more_samples_are_not_taken_silently(read):
    text = export("gene", "{}", extra="AvB ratio|AvC ratio|AvB p-value|AvC p-value")
    with pytest.raises(InputError, match=r"'unmarked', 'ratio'.*--quantity"):
        read(text)
    assert_right(read(text, quantity="unmarked"))


@pytest.mark.parametrize(
    ("odd", "phrase"),
    [
        (OTHER[:, 0], "between 0 and 1"),
        (RNG.integers(2, 30, 40), "whole numbers"),
        (RNG.normal(size=40) * 3, "negative"),
        (RNG.uniform(1e5, 1e8, 40), "far larger"),
        (RNG.uniform(60, 70, 40), "outside the range"),
    ],
)
def test_a_sample_unlike_the_others_is_named(read, odd, phrase):
    frame = pd.DataFrame(np.log2(VALUES), pd.Index(NAMES, name="gene"), IDS)
    assert not read(frame.to_csv()).warnings
    (warning,) = read(frame.assign(xyz=odd).to_csv()).warnings
    assert "'xyz'" in warning and phrase in warning


@pytest.mark.parametrize(
    "text",
    [
        "Name,Length,EffectiveLength,TPM,NumReads\nt1,9,8,0.5,3.2\nt2,7,6,1.5,4\n",
        "target_id,length,eff_length,est_counts,tpm\nt1,9,8,0.5,3.2\nt2,7,6,1.5,4\n",
        "tracking_id,coverage,FPKM,FPKM_conf_lo,FPKM_conf_hi\ng1,9,8,5,9\ng2,7,6,1,8\n",
        "Gene ID,Start,End,Coverage,FPKM,TPM\ng1,1,9,8,5,9\ng2,7,9,6,1,8\n",
        "sample,gene,value\nA,g1,1\nA,g2,2\nA,g3,3\n",
    ],
)
def test_one_sample_is_refused_as_such(read, text):
    with pytest.raises(InputError, match="holds one sample"):
        read(text)


def test_one_sample_can_still_be_read_to_assign_it(read):
    assert read("gene,TPM\ng1,1\ng2,2\n").data.to_numpy().tolist() == [[1, 2]]
    salmon = "Name,EffectiveLength,TPM,NumReads\ng1,9,1,3\ng2,7,2,4\n"
    assert read(salmon, quantity="numreads").data.to_numpy().tolist() == [[3, 4]]


def test_a_table_of_test_results_has_no_samples(read):
    with pytest.raises(InputError, match="no column is a sample: 'baseMean'"):
        read(",baseMean,log2FoldChange,pvalue\ng1,5,1,0.5\ng2,7,-1,0.1\n")


def test_zero_is_a_count_unless_it_is_a_protein_intensity(read):
    values = VALUES.copy()
    values[0, 0] = 0
    for corner, missing in (("gene", 0), ("Protein.Group", 1)):
        text = pd.DataFrame(values, pd.Index(NAMES, name=corner), IDS).to_csv()
        assert read(text).data.isna().to_numpy().sum() == missing


def test_values_show_the_way_round_and_turning_is_never_silent(read):
    frame = pd.DataFrame(VALUES, NAMES, IDS)
    assert_right(upright := read(frame.T.to_csv()))
    assert_right(turned := read(frame.to_csv()))
    assert not upright.warnings and "--samples-in rows" in turned.warnings[0]
    assert not read(frame.to_csv(), "columns").warnings


def test_clusters_in_centred_data_do_not_turn_the_table(read):
    values = RNG.normal(size=(60, 12)) + np.repeat([-3, 3], 30)[:, None]
    matrix = read(pd.DataFrame(values).add_prefix("v").to_csv())
    assert matrix.data.shape == (60, 12) and "--samples-in columns" in matrix.warnings[0]


@pytest.mark.parametrize("classes", [["ill"] * 3 + ["well"] * 3, [0, 0, 0, 1, 1, 1]])
def test_classes_under_any_name_beneath_a_header_called_sample(read, classes):
    body = [[name, *row] for name, row in zip(NAMES, VALUES.tolist(), strict=True)]
    matrix = read(as_text([["Sample", *IDS], ["Disease", *classes], *body]))
    assert_right(matrix)
    assert matrix.annotations["Disease"].tolist() == list(map(str, classes))


def test_two_rows_of_header(read):
    top = ["gene", *(cell for sample in IDS for cell in (sample, ""))]
    pairs = np.stack([VALUES, OTHER], axis=2).reshape(40, 12).tolist()
    rows = [[name, *row] for name, row in zip(NAMES, pairs, strict=True)]
    assert_right(read(as_workbook({"s": [top, ["", *["count", "FPKM"] * 6], *rows]})))
    body = [[name, *row] for name, row in zip(NAMES, VALUES.tolist(), strict=True)]
    grouped = read(as_text([["gene", *"TTTNNN"], ["", *IDS], *body]))
    assert_right(grouped)
    assert "".join(grouped.annotations["group"]) == "TTTNNN"


def test_somascan(read):
    about = [["", "", "SeqId", *NAMES], ["", "", "Dilution", *["20"] * 40]]
    header = ["SampleId", "HybControlNormScale", "", *[""] * 40]
    rows = [[name, 1.01, "", *row] for name, row in zip(IDS, VALUES.T.tolist(), strict=True)]
    start = [["!Checksum", "0"], ["^HEADER"], ["!Title", "a, b"], ["^TABLE_BEGIN"]]
    matrix = read(as_text([*start, *about, header, *rows], "\t"))
    assert_right(matrix)
    assert list(matrix.annotations) == ["HybControlNormScale"]


def test_nsolver_lanes(read):
    about = [["File Name", "", "", *IDS], ["FOV Count", "", "", *[280] * 6], ["Messages"]]
    rows = [
        ["Endogenous", name, "NM_1", *row] for name, row in zip(NAMES, VALUES.tolist(), strict=True)
    ]
    assert_right(read(as_text([*about, ["Code Class", "Name", "Accession"], *rows])))


def test_reporter_totals_over_plexes_are_no_samples(read, monkeypatch):
    monkeypatch.setitem(globals(), "IDS", ids := [f"{k} {plex}" for plex in "AB" for k in "123"])
    totals = "|".join(f"Reporter intensity corrected {k}" for k in "123")
    text = export(
        "Protein IDs",
        "Reporter intensity corrected {}",
        "Reporter intensity count {}",
        extra=totals,
    )
    assert_right(read(text), ids)


def test_ms_dial(read):
    about = [["", "", "Class", *"TTTNNN", "NA"], ["", "", "Injection order", *range(6), "Average"]]
    header = ["Alignment ID", "Fill %", "MS/MS spectrum", *IDS, "T"]
    rows = [[name, 1, "", *row, 5] for name, row in zip(NAMES, VALUES.tolist(), strict=True)]
    matrix = read(as_text([*about, header, *rows], "\t"))
    assert_right(matrix)
    assert "".join(matrix.annotations["Class"]) == "TTTNNN"


@pytest.fixture
def long():
    wide = pd.DataFrame(VALUES, pd.Index(NAMES, name="Protein.Group"), pd.Index(IDS, name="Run"))
    return wide.T.stack().rename("PG.MaxLFQ").reset_index()


def test_a_long_report_may_repeat_a_value_for_each_precursor(read, long):
    report = pd.concat([long.assign(charge=z, **{"Precursor.Quantity": z}) for z in (2, 3)])
    assert_right(read(report.to_csv(index=False)))
    assert_right(read(report.to_parquet(index=False)))


def test_a_long_table_that_is_unclear_is_refused_as_long(read, long):
    with pytest.raises(InputError, match=r"second value.*'A1'.*'ZQ0x'"):
        read(pd.concat([long, long.assign(**{"PG.MaxLFQ": 1})]).to_csv(index=False))
    text = long.rename(columns={"PG.MaxLFQ": "foo"}).assign(bar=1).to_csv(index=False)
    with pytest.raises(InputError, match=r"long table.*--quantity: 'foo', 'bar'"):
        read(text)
    assert_right(read(text, quantity="foo"))


def test_a_wide_table_with_repeating_annotations_is_not_long(read):
    rows = [[f"s{i}", f"p{i // 3}", "abc"[i % 3], i + 0.5, i * i] for i in range(9)]
    matrix = read(as_text([["id", "patient", "target", "height", "weight"], *rows]))
    assert matrix.data.shape == (9, 2)


@pytest.mark.parametrize("pattern", ["B*", "^B_", "B_[1-3]", "B_.*", "B", ["B_1", "B_2", "B_3"]])
@pytest.mark.parametrize("turned", [False, True])
def test_columns_chooses_samples(read, pattern, turned):
    frame = pd.DataFrame(VALUES, pd.Index(NAMES, name="gene"), IDS)
    text = (frame.T if turned else frame).to_csv()
    assert list(read(text, columns=pattern).data.index) == IDS[3:]
    with pytest.raises(InputError, match=r"'C\(' fits no sample"):
        read(text, columns="C(")


def test_numbers_can_stand_for_missing(read):
    data = read("id,a,b\n0,-999.0,0\n1,-Inf,4\n", missing=["-999", "0", "inf"]).data
    assert data.isna().to_numpy().tolist() == [[True, True], [True, False]]
    assert list(data.index) == ["0", "1"]


def test_the_delimiter_gives_rows_of_one_width_or_is_named(read):
    lists = "id,a,b,ids\nx,1,2,11;2222;3333\ny,3,4,44;5555;6666\nz,5,6,77;8888;9999\n"
    assert read(lists).data.shape == (3, 2)
    assert list(read("id:a:b\nx:1:2\ny:3:4\n", delimiter=":").data) == ["a", "b"]
    assert list(read("id\ta b\nx\t1\ny\t2\n", delimiter="tab").data) == ["a b"]


def test_a_quoted_list_may_be_very_long(read):
    assert read(f'id,a,ids\nx,1,"{"1;" * 99_999}"\ny,2,"1;2"\n').data.shape == (2, 1)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        ("% about\n\n@RELATION x\n", "ARFF"),
        ("#METABOLOMICS WORKBENCH STUDY_ID:ST0\n", "mwTab"),
        ("%%MatrixMarket matrix coordinate\n", "Matrix Market"),
        ("MTD\tmzTab-version\t1.0\n", "mzTab"),
        ("^DATABASE = Geo\n", "SOFT"),
        ("<Header>\r\nFileVersion,1.7\r\n", "RCC"),
        ("MATLAB 5.0 MAT-file", "MATLAB"),
    ],
)
def test_other_formats_are_named(read, start, name):
    with pytest.raises(InputError, match=name):
        read(start)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize(
    ("content", "side"),
    [(b"1\n" * 2_000_001, "rows"), (b"1," * 2_000_001, "columns")],
    ids=["rows", "columns"],
)
def test_a_table_beyond_the_limits_is_refused_before_it_is_split(
    read, monkeypatch, pack, content, side
):
    monkeypatch.delattr("vbvarsel.io.formats.text.Row")
    with pytest.raises(InputError, match=f"more {side} than the limit of {request.MAX_ROWS:,}"):
        read(pack(content))
