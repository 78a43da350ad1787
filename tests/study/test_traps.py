"""What would mislead a study is named, and the advice that comes with it works."""

import logging
import re
import shlex

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

from tests.auto.helpers import omics_like
from vbvarsel import Study
from vbvarsel.io import InputError
from vbvarsel.io.vocabulary import words
from vbvarsel.study.outputs.cautions import TECHNICAL


def cohort(n=90, shift=0.0, seed=0):
    """A single correlated Gaussian, whose first third is raised by `shift` in 30 genes."""
    X = omics_like(seed, n=n, p=300, shift=0.0)[0]
    X[: n // 3, :30] += shift
    ids = pd.Index([f"s{i:03}" for i in range(n)], name="sample")
    return pd.DataFrame(X, ids).add_prefix("gene")


def fit(data, **options):
    return Study.fit(data, **{"stability": 0, "progress": False} | options)


def named(study, check):
    table = study.tables["sample_checks"]
    return table.index[table["check"] == check].tolist()


def told(study):
    return " ".join(study.summary["warnings"] + study.summary["notes"])


def advised(study):
    """The options that the warning about the clusters gives."""
    [warning] = [text for text in study.summary["warnings"] if "look beneath" in text]
    words, options = shlex.split(warning.partition("command with ")[2]), {}
    for flag, value in zip(words[::2], words[1::2], strict=True):
        options.setdefault(flag[2:].replace("-", "_"), []).append(value)
    return {name: given if name != "transform" else given[0] for name, given in options.items()}


def test_nothing_is_said_of_a_clean_study():
    study = fit(
        cohort(shift=5), annotations=pd.Series(list("AB") * 45, cohort().index, name="plate")
    )
    assert study.tables["sample_checks"].empty and not study.summary["warnings"]
    assert study.summary["follows"] == [] and "2 distinct subtypes" in repr(study)


def test_failed_and_copied_samples_are_named_and_kept_until_they_are_excluded(tmp_path):
    data, rng = cohort(shift=5), np.random.default_rng(0)
    data.iloc[40] += rng.normal(scale=4, size=300)
    data.iloc[51] = data.iloc[50] + rng.normal(1, 0.1, 300)
    data.iloc[60, 80:] = np.nan
    study = fit(data).write(tmp_path)
    assert named(study, "noisy") == ["s040"] and named(study, "few values") == ["s060"]
    assert named(study, "near copy") == ["s050", "s051"] and len(study.samples) == 90
    top = (tmp_path / "report.html").read_text().partition("</header>")[0]
    assert all(name in top for name in ("s040", "s051", "s060"))
    assert Study.load(tmp_path).tables["sample_checks"].equals(study.tables["sample_checks"])

    rest = fit(data, exclude=["s040", "s05[1]", "s06*"])
    assert rest.tables["sample_checks"].empty and len(rest.samples) == 78
    assert rest.summary["excluded_samples"][:2] == ["s040", "s051"]
    with pytest.raises(InputError, match="'s999' fits no sample"):
        fit(data, exclude="s999")


def with_survival(data, patients):
    rng, who = np.random.default_rng(1), pd.factorize(pd.Series(patients))[0]
    sheet = {"months": rng.exponential(30, 99).round(1)[who] + 1, "dead": who % 2}
    return pd.DataFrame(sheet, data.index)


@pytest.mark.parametrize("by", ["option", "column", "barcode"])
def test_two_vials_of_a_patient_count_once(by):
    data = cohort(40).iloc[np.repeat(range(40), 2)]
    data += np.random.default_rng(0).normal(scale=0.1, size=data.shape)
    patients = list(data.index)
    form = "TCGA-AB-{}-01{}" if by == "barcode" else "{}{}"
    data.index = [form.format(p.upper(), "AB"[i % 2]) for i, p in enumerate(patients)]
    sheet = with_survival(data, patients)
    if by != "barcode":
        sheet[{"option": "who", "column": "Patient ID"}[by]] = patients
    options = {"annotations": sheet, "survival": ("months", "dead")}
    study = fit(data, patient="who" if by == "option" else None, **options)
    found = study.summary
    assert (found["n_patients"], found["n_samples"], found["structure"]) == (40, 80, "gradient")
    assert found["survival"]["n_events"] == 20 and "40 patients, with 20 events" in told(study)
    assert not named(study, "near copy")
    naive = fit(data, patient="none", **options)
    assert naive.summary["survival"]["n_events"] == 40 and len(named(naive, "near copy")) == 80


def test_survival_goes_by_the_primary_tumour_and_leaves_out_a_tie():
    data = cohort(60, shift=5)
    barcodes = [f"TCGA-AB-{i:04}-01A" for i in range(60)]
    barcodes[:2] = "TCGA-AB-0058-11A", "TCGA-AB-0059-01B"
    data.index = barcodes
    sheet = with_survival(data, [code[:12] for code in barcodes])
    study = fit(data, annotations=sheet, survival=("months", "dead"))
    assert study.tables["survival"]["size"].tolist() == [39, 18]
    assert "leaves out 1 patient" in told(study)


def test_excluding_one_vial_leaves_the_other():
    data = cohort(40).set_axis([f"TCGA-AB-{i // 2:04}-01{'AB'[i % 2]}" for i in range(40)])
    left_out = fit(data, exclude=["TCGA.AB.0003.01B", "TCGA-AB-0004"]).summary["excluded_samples"]
    assert left_out == list(data.index[7:10])


def test_the_next_cohort_is_tested_by_patient_and_must_be_other_patients():
    data = cohort(60, shift=5).assign(who=np.arange(60) + 100)
    again = data.iloc[np.repeat(range(10, 40), 2)].set_axis([f"n{i}" for i in range(60)])
    study = fit(data, next_cohort=again, patient="who")
    assert study.tables["replication"].loc["all", ["size", "n_tested"]].tolist() == [60, 30]
    assert "60 samples of patients" in told(study)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"patient": "gappy"}, "'gappy' is empty for 1 sample .'s000'"),
        ({"patient": "arm"}, "tests on patients need 6"),
        ({"survival_adjust": "flat"}, "'flat' is constant"),
        ({"survival_adjust": "gappy"}, "'gappy' has 89 levels for 45 events"),
        ({"survival_adjust": "months"}, "is the outcome itself"),
        ({"survival_adjust": "arm", "survival": ()}, "needs --survival"),
    ],
)
def test_a_column_that_cannot_serve(options, message):
    data = cohort()
    sheet = with_survival(data, data.index).assign(
        gappy=[None, *data.index[1:]], arm=list("ABC") * 30, flat="x"
    )
    with pytest.raises(InputError, match=message):
        fit(data, **{"annotations": sheet, "survival": ("months", "dead")} | options)


def test_survival_adjusted_for_what_explains_it(tmp_path):
    data, rng = cohort(150, shift=5), np.random.default_rng(0)
    age = rng.normal(np.where(np.arange(150) < 50, 70, 55), 8).round(1)
    sheet = {"age": age, "stage": rng.choice(["I", "II", "<b>"], 150), "dead": 1}
    sheet["months"] = rng.exponential(np.exp(9 - age / 10))
    options = {"survival": ("months", "dead"), "survival_adjust": ["age", "stage"]}
    study = fit(data, annotations=pd.DataFrame(sheet, data.index), **options).write(tmp_path)
    found = study.summary["survival"]
    assert found["p_value"] < 0.001 and found["adjusted"]["p_value"] > 0.05
    age = study.tables["survival_adjusted"].loc["age"]
    assert age.lower < np.exp(0.1) < age.upper
    page = (tmp_path / "report.html").read_text()
    assert "not shown to add" in page and "beyond age and stage" in page and "&lt;b&gt;" in page
    assert Study.load(tmp_path).summary["survival"] == found


def by_sex():
    data, male = cohort(), np.arange(90) % 2
    genes = ["RPS4Y1|6192", "DDX3Y", "KDM5D", "Uty", "ENSG00000198692.9", "USP9Y", "ZFY", "XIST"]
    data = data.rename(columns=dict(zip(data.columns[-8:], genes, strict=True)))
    data[genes] += 8 * np.outer(male, [1] * 7 + [-1])
    return data, male


def by_depth(bias=0.0):
    """With a `bias`, deep samples also have more of some genes."""
    rng, deep = np.random.default_rng(0), np.arange(90) % 2
    logs = (cohort() - cohort().mean()) / 2 + rng.normal(6, 1, 300)
    logs += 3 * deep[:, None] + bias * np.outer(deep, np.arange(300) < 30)
    return pd.DataFrame(rng.poisson(2**logs), *logs.axes), deep


def by_plate():
    plate = np.arange(90) % 2
    data = cohort() + np.outer(plate, np.random.default_rng(0).normal(size=300))
    return data.assign(PlateID=plate + 1), plate


def by_missing_values():
    data, poor = cohort(), np.arange(90) % 2
    data.iloc[:, :30] += 5 * poor[:, None]
    return data.mask(np.random.default_rng(0).random(data.shape) < 0.25 * poor[:, None]), poor


@pytest.mark.parametrize(
    ("make", "subject", "options"),
    [
        (by_sex, "sex, by X and Y genes", {}),
        (by_depth, "sequencing depth", {"units": "separate"}),
        (lambda: by_depth(3), "sequencing depth", {"transform": "log-counts"}),
        (by_plate, "'PlateID'", {}),
        (by_missing_values, "the share of missing values", {}),
    ],
)
def test_the_headline_says_what_the_clusters_follow_and_the_advice_looks_beneath_it(
    make, subject, options, caplog
):
    data, truth = make()
    with caplog.at_level(logging.INFO, "vbvarsel"):
        study = fit(data, **options)
    assert adjusted_rand_score(truth, study.samples["cluster"]) > 0.9
    assert study.summary["follows"] == [subject]
    assert re.search(f"that follows? {subject}. Do not report", caplog.text)
    beneath = fit(data, **options | advised(study))
    assert adjusted_rand_score(truth, beneath.samples["cluster"]) < 0.1
    assert not beneath.summary["follows"]
    assert (beneath.predict(data)["cluster"] == beneath.samples["cluster"]).all()


@pytest.mark.parametrize(
    ("name", "is_technical"),
    [
        ("Flowcell2", True),
        ("tissue_source_site", True),
        ("primary_site", False),
        ("Breslow depth", False),
        ("germinal centre", False),
        ("platelets", False),
    ],
)
def test_names_that_look_technical(name, is_technical):
    assert bool(TECHNICAL.search(words(name))) == is_technical


def test_genes_of_sex_say_nothing_in_a_cohort_of_one_sex():
    data = cohort(shift=5).rename(columns={"gene0": "XIST", "gene100": "UTY", "gene200": "DDX3Y"})
    assert not fit(data).summary["follows"]


def test_a_grouping_that_goes_with_the_batch_is_said_to_be_gone(tmp_path):
    data = cohort(shift=5).assign(batch=["A"] * 30 + ["B"] * 60)
    study = fit(data, adjust_for="batch").write(tmp_path)
    assert study.summary["structure"] == "gradient" and named(study, "removed with batch")
    assert any("no method can tell" in text for text in study.summary["warnings"])
    assert "No association was found" not in (tmp_path / "report.html").read_text()
    assert named(Study.load(tmp_path).with_clusters(3), "removed with batch")
