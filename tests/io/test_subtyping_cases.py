"""Made-up files in the layouts of published subtyping studies."""

import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vbvarsel import Study, read_matrix
from vbvarsel.cli import main
from vbvarsel.io import InputError, InputWarning, read_annotations
from vbvarsel.plotting.palette import plot_labels
from vbvarsel.study import StudyOptions, prepare_study
from vbvarsel.study.inputs.context import read_comparison_data
from vbvarsel.study.inputs.survival import read_outcome
from vbvarsel.study.journal import Journal

GDC = ["gdc_clinical.tsv", "gdc_follow_up.tsv"]


@pytest.fixture(autouse=True)
def among_the_cases(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parent / "subtyping-cases", tmp_path / "cases")
    monkeypatch.chdir(tmp_path / "cases")


def prepared(data="expr.tsv", **options):
    study = prepare_study(data, StudyOptions(**options))
    return study, read_comparison_data(study, StudyOptions(**options))


def known_and_events(data="expr.tsv", **options):
    outcome = prepared(data, **options)[1].outcome
    known = outcome.time.notna() & outcome.event.notna()
    return known.sum(), outcome.event[known].sum()


def inspected(capsys, *words):
    assert main(["inspect", *words]) == 0
    return "".join(capsys.readouterr())


def advice(message, option):
    return shlex.split(str(message).rpartition(option)[2])


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_rs_missing_values_cost_no_variable():
    from_r, from_text = (Study.fit(f"with_na.{kind}", stability=0) for kind in ("rds", "tsv"))
    pd.testing.assert_frame_equal(from_r.variables, from_text.variables)
    assert np.isfinite(from_r.variables["log_bayes_factor"]).sum() == 30


def test_graded_mutations_get_a_hint_that_finds_the_subtypes(capsys):
    [hint] = prepared("graded_events.tsv")[0].journal.warnings
    assert "--categorical '*'" in inspected(capsys, "graded_events.tsv")
    options = {"labels": "graded_truth.tsv", "categorical": advice(hint, "--categorical")}
    summary = Study.fit("graded_events.tsv", stability=0, **options).summary
    assert summary["ari"] > 0.9 and not summary["warnings"]
    assert not prepared("graded_events_as_01.tsv")[0].journal.warnings


@pytest.mark.parametrize(
    "survival",
    [
        ("demographic.days_to_death,follow_ups.days_to_follow_up", "demographic.vital_status"),
        ("days_to_death,days_to_follow_up,days_to_last_follow_up", "vital_status"),
    ],
)
def test_the_gdcs_latest_visit_counts(survival):
    assert known_and_events(annotations=GDC, survival=survival) == (60, 25)
    assert prepared(annotations=GDC, survival=survival)[1].outcome.time["PT003"] == 61


@pytest.mark.parametrize("time", ["days_to_death", "days_to_death,days_to_last_follow_up"])
def test_a_time_that_loses_the_living_is_refused_with_one_that_works(time):
    with pytest.raises(InputError) as refusal:
        prepared(annotations=GDC, survival=(time, "vital_status"))
    assert known_and_events(annotations=GDC, survival=advice(refusal.value, "--survival")) == (
        60,
        25,
    )


def test_a_visit_is_the_latest_by_its_number_and_one_that_cannot_be_read_decides_nothing():
    Path("rows.tsv").write_text(
        "id\tdays_to_follow_up\tvital_status\na\t20\tAlive\na\t1,384\tDead\n"
        "b\t20\tAlive\nb\tabout 900\tDead\nc\t20\tAlive\nc\tNA\tAlive\n"
    )
    found = read_annotations("rows.tsv", ["a", "b", "c"])
    assert found.table.fillna("").to_numpy().tolist() == [
        ["1,384", "Dead"],
        ["", ""],
        ["20", "Alive"],
    ]
    assert found.conflicts == {"days_to_follow_up": ["b"], "vital_status": ["b"]}


def test_the_primary_disease_counts_and_other_columns_of_visits_still_disagree():
    Path("rows.tsv").write_text(
        "cases.submitter_id\tdiagnoses.diagnosis_is_primary_disease\tdiagnoses.stage\t"
        "days_to_follow_up\tvital_status\trelapsed\n"
        "a\tfalse\tIV\t5\tAlive\tno\na\ttrue\tI\t10\tAlive\tyes\na\ttrue\tI\t9\tAlive\tno\n"
        "b\ttrue\t'--\t100\tDead\tno\nb\ttrue\t'--\t20\tAlive\tno\nb\tfalse\tII\t1\tAlive\tno\n"
    )
    found = read_annotations("rows.tsv", ["a", "b"])
    assert found.table.iloc[:, 1:].fillna("").to_numpy().tolist() == [
        ["I", "10", "Alive", ""],
        ["", "100", "Dead", "no"],
    ]
    assert found.conflicts == {"relapsed": ["a"]}


def test_times_lost_by_status_are_warned_of_and_those_lost_at_random_are_not():
    def is_warned(lost):
        table = pd.DataFrame({"t": np.where(lost, None, "5"), "e": status}, dtype="string")
        read_outcome(table, ("t", "e"), journal := Journal(is_quiet=True))
        return any("biases" in warning for warning in journal.warnings)

    status, rng = ["0"] * 35 + ["1"] * 25, np.random.default_rng(0)
    assert is_warned(np.arange(60) < 16)
    assert sum(is_warned(rng.random(60) < 0.2) for _ in range(60)) <= 3


def test_unknow_is_neither_a_stage_nor_an_age():
    options = {"annotations": "unknow_clinical.tsv", "survival": ("futime", "fustat")}
    values = prepared(survival_adjust=["stage", "age"], **options)[1].outcome.covariates
    assert (values["stage"].nunique(), values["stage"].isna().sum()) == (3, 5)
    assert values["age"].dtype == float and values["age"].count() == 57


def test_missing_reaches_a_sheet_and_labels_but_never_takes_the_censored():
    sheet = Path("unknow_clinical.tsv")
    sheet.write_text(sheet.read_text().replace("unknow", "k.A."))
    options = {"annotations": sheet, "survival": ("futime", "fustat"), "survival_adjust": "age"}
    with pytest.raises(InputError, match=r"add --missing=k\.A\."):
        prepared(**options)
    study, context = prepared(**options, missing=["K.A.", "0"], labels=sheet, label_column="stage")
    assert context.outcome.covariates["age"].count() == 57 and study.labels.nunique() == 3
    assert context.outcome.event.count() == 60


def test_futime_and_fustat_are_no_genes(capsys):
    matrix = read_matrix("futime_in_matrix.tsv")
    assert matrix.data.shape == (60, 30) and list(matrix.annotations) == ["futime", "fustat"]
    assert "--transform log2" in inspected(capsys, "futime_in_matrix.tsv")
    renamed = Path("futime_in_matrix.tsv").read_text().replace("futime\tfustat", "OS.time\tOS")
    Path("xena.tsv").write_text(renamed)
    assert list(read_matrix("xena.tsv").annotations) == ["OS.time", "OS"]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ("gsm_expr.tsv", {"annotations": "geo_turned.xlsx", "survival": ("months", "vital")}),
        (
            "two_sheets.xlsx",
            {"part": "values", "annotations": "two_sheets.xlsx", "survival": ("months", "dead")},
        ),
        (
            "expr.tsv",
            {
                "annotations": "clinical_zh_gbk.csv",
                "survival": ("生存时间", "生存状态"),
                "event": "死亡",
            },
        ),
        (
            "expr.tsv",
            {
                "annotations": "clinical_de.csv",
                "survival": ("Überleben (Monate)", "verstorben"),
                "event": "Ja",
            },
        ),
    ],
)
def test_survival_is_found_in_these_sheets(data, options):
    assert known_and_events(data, **options) == (60, 25)


def test_a_status_in_another_language_asks_for_event_and_a_wrong_word_is_refused():
    options = {"annotations": "clinical_de.csv", "survival": ("Überleben (Monate)", "verstorben")}
    with pytest.raises(InputError, match="--event WORD"):
        prepared(**options)
    with pytest.raises(InputError, match="no sample has 'tot'"):
        prepared(**options, event="tot")


def test_a_geo_accession_is_found_with_a_suffix_but_two_suffixes_are_two_samples():
    assert (
        prepared("gsm_suffixed.tsv", annotations="gsm_sheet.tsv")[0].annotations["age"].count()
        == 60
    )
    Path("sheet.csv").write_text("id,stage\nGSM1_a,I\nGSM2_a,II\n")
    found = read_annotations("sheet.csv", ["GSM1_b", "GSM2", "GSM22"])
    assert found.table["stage"].fillna("").tolist() == ["", "II", ""]


@pytest.mark.parametrize("mark", ["-", "."])
def test_normal_tissue_is_no_subtype_and_the_advice_leaves_it_out(mark):
    data = read_matrix("tumour_and_normal.tsv").data.rename(index=lambda s: s.replace("-", mark))
    summary = Study.fit(data, stability=0).summary
    assert summary["follows"] == ["tumour and normal tissue"]
    assert "12 of the 62 samples are normal tissue" in summary["warnings"][0]
    study = prepared(data, exclude=advice(summary["warnings"][0], "--exclude"))[0]
    assert len(study.data) == 50 and not study.journal.warnings


def test_a_sheet_shows_normal_tissue_too_and_types_at_random_are_not_followed():
    data = read_matrix("tumour_and_normal.tsv").data.set_axis([f"s{i}" for i in range(62)])
    kinds = np.array(["Primary Tumor"] * 50 + ["Solid Tissue Normal"] * 12)
    for order, n in ((kinds, 1), (np.random.default_rng(0).permutation(kinds), 0)):
        sheet = pd.DataFrame({"sample_type": order}, data.index)
        assert len(Study.fit(data, stability=0, annotations=sheet).summary["follows"]) == n


def test_a_pattern_may_start_with_a_hyphen(capsys):
    assert "Read 50 samples" in inspected(capsys, "tumour_and_normal.tsv", "--columns", "-01A-")
    assert main(["inspect", "expr.tsv", "--columns", "--as-written"]) == 2


def test_logged_values_are_refused_by_a_model_of_counts():
    study = Study.fit("counts.tsv", transform="log-counts", stability=0)
    with pytest.raises(InputError, match="look like logarithms"):
        study.predict("counts_logged.tsv")


def test_a_single_score_has_no_reads():
    said = " ".join(prepared(["expr.tsv", "burden.csv"])[0].journal.warnings)
    assert "reads" not in said and "counts" not in said and "log2" in said


@pytest.mark.parametrize(
    "effect",
    ["fs_del_2", "De_novo_Start_OutOfFrame", "De_novo_Start_InFrame", "transcript_ablation"],
)
def test_these_classes_of_variant_count(effect):
    file = Path("own_effect_words.csv")
    file.write_text(file.read_text().replace("fs_del_2", effect))
    assert read_matrix(file).data["geneA"].sum() == 20


def test_a_list_of_copy_number_calls():
    data = read_matrix("cn_calls_long.tsv").data
    assert data.shape == (60, 12) and data.stack().value_counts().to_dict() == {
        0: 540,
        2: 117,
        -2: 63,
    }


@pytest.mark.parametrize(
    ("column", "rows", "cell", "cause"),
    [("CN", [3], "Fusion", "Fusion"), ("Sample_name", slice(None), "", "Sample_name.*empty")],
)
def test_a_faulty_list_of_calls_is_refused_with_its_cause(column, rows, cell, cause):
    calls = pd.read_csv("cn_calls_long.tsv", sep="\t")
    calls.loc[rows, column] = cell
    calls.to_csv("faulty.tsv", sep="\t", index=False)
    with pytest.raises(InputError, match=cause):
        read_matrix("faulty.tsv")


def test_gene_sets_with_a_list_in_each_cell():
    sets = prepared(gene_sets="sets_in_cells.xlsx")[1].gene_sets.sets
    assert {name: len(genes) for name, genes in sets.items()} == {
        "Early": 6,
        "Late": 7,
        "Other": 10,
    }


def test_long_names_stay_apart_in_the_heat_map():
    texts = [
        t.get_text() for t in Study.fit("long_names.tsv", stability=0).figures["heatmap"].texts
    ]
    rows = [text for text in texts if "…" in text]
    assert len(rows) == len({text for text in rows if "Family" in text}) == 10
    twins = [f"{'a' * 30}{i}{'b' * 30}{j}{'c' * 30}" for i in "xy" for j in "xy"]
    assert len(set(plot_labels(twins))) == 4 and plot_labels(["TP53"]) == ["TP53"]


def test_a_tall_table_whose_only_ids_head_its_columns():
    with pytest.warns(InputWarning, match="--samples-in"):
        assert read_matrix("tall_no_ids.tsv").data.shape == (20, 400)


def test_a_named_factor_gives_the_labels(require):
    require(shutil.which("Rscript"), "needs R")
    make = 'x <- factor(rep(c("b", "a"), 30)); names(x) <- sprintf("PT%03d", 60:1)'
    subprocess.check_call(
        ["Rscript", "-e", f'{make}; saveRDS(x, "x.rds"); save(x, file="x.RData")']
    )
    for file in ("x.rds", "x.RData"):
        assert prepared(labels=file)[0].labels.tolist() == ["a", "b"] * 30
