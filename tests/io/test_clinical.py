"""Clinical sheets: several of them, and survival as it is written in them."""

import shlex
from pathlib import Path

import pandas as pd
import pytest

from vbvarsel.cli import build_parser
from vbvarsel.io import InputError
from vbvarsel.study import StudyOptions, prepare_study
from vbvarsel.study.inputs.context import read_comparison_data
from vbvarsel.study.inputs.survival import read_outcome
from vbvarsel.study.journal import Journal

pytestmark = pytest.mark.usefixtures("cases")


def prepared(*sheets, survival="", data="expr.tsv"):
    options = StudyOptions(annotations=sheets, survival=survival.split())
    study = prepare_study(data, options)
    return study, read_comparison_data(study, options).outcome


def counts(outcome):
    known = outcome.time.notna() & outcome.event.notna()
    return known.sum(), outcome.event[known].sum()


def outcome(time="t", event="e", **columns):
    n = len(next(iter(columns.values())))
    table = pd.DataFrame({"t": ["1"] * n, "e": ["1"] * n} | columns, dtype="string")
    return read_outcome(table, (time, event), Journal())


@pytest.mark.parametrize(
    "time", ["days_to_last_follow_up", "days_to_death", "days_to_last_follow_up,days_to_death"]
)
def test_half_of_gdcs_pair_is_refused_with_the_command_that_works(time):
    with pytest.raises(InputError, match="two columns") as refusal:
        prepared("survival_two_columns.tsv", survival=f"{time} vital_status")
    advised = " ".join(shlex.split(str(refusal.value).rpartition("--survival")[2]))
    _, found = prepared("survival_two_columns.tsv", survival=advised)
    assert counts(found) == (30, 12) and found.time["K11-T1"] == 2224


def test_half_a_pair_will_do_where_it_is_the_whole_time():
    pair = {"demographic.days_to_death": ["5", None], "diagnoses.days_to_last_followup": ["5", "9"]}
    assert outcome("diagnoses.days_to_last_followup", e=["1", "0"], **pair).time.tolist() == [5, 9]


def test_dates_give_days():
    _, found = prepared("survival_dates.tsv", survival="diagnosed..last_seen status")
    assert counts(found) == (30, 12) and found.time["K01-T1"] == 560
    with pytest.raises(InputError, match=r"holds dates.*START\.\.last_seen.*'diagnosed'"):
        prepared("survival_dates.tsv", survival="last_seen status")
    with pytest.raises(InputError, match="start comes first"):
        prepared("survival_dates.tsv", survival="last_seen..diagnosed status")


@pytest.mark.parametrize(
    "dates",
    [
        "02/01/2001|13/02/2001", "1/2/2001|2/13/2001", "02.01.01|13.02.01", "20010102|20010213",
        "2 Jan 2001|13 Feb 2001", "January 2, 2001|February 13, 2001", "02JAN2001|13FEB2001",
        "2001-01-02 10:30:00|13/02/2001", "36893|36935",
    ],
)  # fmt: skip
def test_dates_as_people_write_them(dates):
    start, end = dates.split("|")
    assert outcome("a..b,c", a=[start], b=[None], c=[end]).time.tolist() == [42]


def test_dates_that_could_be_either_way_are_refused():
    with pytest.raises(InputError, match="day or the month first"):
        outcome("a..b", a=["01/02/2001"], b=["03/04/2002"])


def test_a_name_may_hold_the_marks_itself():
    assert outcome("OS..days.", **{"OS..days.": ["7"]}).time.tolist() == [7]
    assert outcome("OS, days", **{"OS, days": ["7"]}).time.tolist() == [7]


@pytest.mark.parametrize("failure", ["-Inf", "#DIV/0!"])
def test_failed_calculations_are_missing_times_and_listed(failure):
    (sheet := Path("survival_minus_inf.tsv")).write_text(sheet.read_text().replace("-Inf", failure))
    study, found = prepared(sheet, survival="days status")
    assert counts(found) == (28, 12) and "'K03-T1', 'K08-T1'" in study.journal.warnings[0]


def test_the_order_is_blamed_only_when_it_is_wrong():
    with pytest.raises(InputError, match=r"time comes first.*--survival days status"):
        prepared("second_sheet.tsv", survival="status days")
    with pytest.raises(InputError, match="'soon' of '1' in 't' is no number") as refusal:
        outcome(t=["1", "soon"])
    assert "comes first" not in str(refusal.value)


def test_no_part_of_the_time_is_fitted():
    data = pd.read_csv("expr.tsv", sep="\t", index_col=0).T
    data.assign(a=[*range(5, 34), None], b=range(40, 100, 2), e=[0, 1] * 15).to_csv("both.csv")
    study, found = prepared(survival="a,b e", data="both.csv")
    assert list(study.data) == list(data) and found.time.iloc[[0, -1]].tolist() == [5, 98]


@pytest.mark.parametrize(
    ("name", "cells", "right"),
    [
        ("status", "0:Alive|1:Alive with recurrence", [0, 1]),
        ("status", "0:Alive with recurrence|1:Dead", [0, 1]),
        ("status", "1:Alive with recurrence|0:Dead", [0, 1]),
        ("status", "Alive with disease|Dead", [0, 1]),
        ("DFS", "Alive without recurrence|Recurred", [0, 1]),
        ("alive", "TRUE|FALSE", [0, 1]),
        ("isAlive", "1|0", [0, 1]),
        ("alive", "Alive|Dead", [0, 1]),
        ("censored", "yes|no", [0, 1]),
        ("CNSR", "1|0", [0, 1]),
        ("dead_or_alive", "0|1", [0, 1]),
        ("status", "0:Alive|1:Alive with recurrence|2:Dead", None),
        ("RFS_status", "Alive|Alive with recurrence|Dead", None),
    ],
)
def test_events_whose_words_alone_would_mislead(name, cells, right):
    if right is None:
        with pytest.raises(InputError, match=r"unclear whether '.*with recurrence'"):
            outcome(event=name, **{name: cells.split("|")})
    else:
        assert outcome(event=name, **{name: cells.split("|")}).event.tolist() == right


@pytest.mark.parametrize("order", [1, -1])
def test_patients_are_joined_through_the_sheet_of_samples(order):
    sheets = ["portal_sample.txt", "portal_patient.txt"][::order]
    study, found = prepared(*sheets, survival="OS_MONTHS OS_STATUS")
    assert counts(found) == (30, 12) and found.time["K02-T1"] == 44
    assert "through their 'PATIENT_ID'" in " ".join(study.journal.notes)
    with pytest.raises(InputError, match="second --annotations"):
        prepared("portal_patient.txt")


def test_patients_that_are_numbered_like_the_samples():
    Path("data.csv").write_text("sample_id,a,b\n1,1.5,2\n2,3,4.5\n3,5,7\n")
    Path("samples.csv").write_text("sample_id,patient_id\n1,3\n2,3\n3,1\n")
    Path("patients.csv").write_text("patient_id,age\n1,50\n2,60\n3,70\n")
    study, _ = prepared("patients.csv", "samples.csv", data="data.csv")
    assert study.annotations["age"].tolist() == ["70", "70", "50"]


def test_a_second_sheet_loses_nothing_of_the_first():
    study, _ = prepared("portal_sample.txt", "second_sheet.tsv")
    assert list(study.annotations) == ["PATIENT_ID", "SITE", "days", "status"]
    Path("other.csv").write_text("sample,days,status\nK01-T1,560.0,Alive\n")
    study, _ = prepared("second_sheet.tsv", "other.csv")
    assert study.annotations.loc["K01-T1"].to_dict() == {
        "days": "560",
        "status": "Dead",
        "status (other.csv)": "Alive",
    }
    assert "another 'status'" in study.journal.warnings[0]


@pytest.mark.parametrize(
    "words",
    ["--seed 1 --seed 2", "--survival a b --survival c d", "--standardize --no-standardize"],
)
def test_an_option_given_twice_says_which_value_counts(words, capsys):
    build_parser().parse_args(["fit", "x", "-o", "out", *words.split()])
    assert f"{words.split()[0]} is given twice" in capsys.readouterr().err


def test_so_does_an_option_of_a_layer():
    options = StudyOptions(layer=["expr:top-variable=5", "expr:top-variable=9"])
    assert "9 counts, and 5 does not" in prepare_study("expr.tsv", options).journal.warnings[0]
