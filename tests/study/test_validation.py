"""`vbvarsel validate`, and the analyses that name a cluster."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vbvarsel import Study
from vbvarsel.cli import main
from vbvarsel.io import InputError

QUICK = {"stability": 0, "progress": False, "signature_length": 0}
GENES = [f"id{j}" for j in range(60)]
SYMBOLS = {gene: f"SYM{j}" for j, gene in enumerate(GENES)}


def cohort(seed, n=60, prefix=None):
    """Three subtypes of ten markers each. The first dies three times as fast."""
    rng, truth = np.random.default_rng(seed), np.arange(n) % 3
    X = rng.normal(size=(n, 60)) + 4 * (truth[:, None] == np.arange(60) // 10)
    ids = [f"{prefix or f'c{seed}_'}{i}" for i in range(n)]
    known = {
        "days": np.ceil(rng.exponential(np.where(truth == 0, 300, 900))),
        "dead": (rng.random(n) < 0.8) * 1,
        "age": rng.integers(40, 80, n),
        "kind": np.array(list("ABC"))[truth],
    }
    return pd.DataFrame(X, ids, GENES), pd.DataFrame(known, ids)


@pytest.fixture(scope="module")
def study():
    data, known = cohort(0)
    return Study.fit(data, annotations=known, variable_names=SYMBOLS, **QUICK)


def number_of(study, kind):
    return int(study.samples.cluster[study.annotations.kind == kind].iloc[0])


def test_the_command_goes_from_a_folder_to_a_forest_plot(study, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    study.named({1: "<b>first</b>"}).write("out")
    (a, known_a), (b, known_b) = cohort(1), cohort(2, 90)
    a.join(known_a).to_csv("a.csv", index_label="sample")
    np.exp(b / 3).to_csv("b.csv", index_label="sample")
    known_b.to_csv("sheet.csv", index_label="sample")
    a.iloc[:, :5].add_prefix("other").to_csv("few.csv", index_label="sample")
    words = "validate out a.csv second=b.csv few.csv -o check --rescale --annotations sheet.csv"
    words += " --survival days dead --label-column kind"
    assert main([*words.split(), "--survival-reference", str(number_of(study, "B"))]) == 0
    told = capsys.readouterr()
    assert (
        told.out.splitlines()[-1].startswith("The clusters recur in 2 of 2")
        and "few: Not assigned" in told.err
    )

    survival = pd.read_csv("check/survival.tsv", sep="\t")
    assert list(survival)[:6] == ["cohort", "cluster", "hazard_ratio", "lower", "upper", "p_value"]
    pooled = survival.query("cohort == 'pooled'").set_index("cluster")
    assert pooled.lower[number_of(study, "A")] > 1.5 and pooled["size"].sum() == 150
    clusters, tested = (
        pd.read_csv(f"check/{name}.tsv", sep="\t") for name in ("clusters", "replication")
    )
    assert (
        tested.query("cluster != 'all'")["size"].tolist()
        == clusters.groupby(["cohort", "cluster"]).size().tolist()
    )
    summary = json.loads(Path("check/summary.json").read_text())
    assert [one["ari"] for one in summary["cohorts"].values()] == [1, 1] and list(
        summary["skipped"]
    ) == ["few"]
    page = Path("check/report.html").read_text(encoding="utf-8")
    assert "<b>first" not in page and "&lt;b&gt;first" in page and page.count("<img") == 5
    assert Path("check/figures/forest.pdf").is_file()

    assert (
        main(words.split()) == 1
        and main([*words.replace("-o check", "-o out").split(), "--overwrite"]) == 1
    )
    assert "holds a study" in capsys.readouterr().err and Path("out/model.npz").is_file()


def test_unrelated_cohorts_and_outcomes_validate_nothing(study):
    data, known = cohort(1)
    noise = pd.DataFrame(np.random.default_rng(0).normal(size=data.shape), data.index, GENES)
    found = study.validate(
        {"noise": noise}, annotations=known, survival=("days", "dead"), rescale=True
    )
    assert found.headline.startswith("The clusters recur in 0") and found.pooled.p_value > 0.05


def test_a_patient_counts_once_and_an_id_alone_is_no_proof(study):
    (a, known_a), (b, known_b) = cohort(1, prefix="s"), cohort(2, prefix="s")
    again = pd.concat([a[:10].rename(index="copy {}".format), cohort(0)[0][:5], cohort(3)[0]])
    known = pd.concat([known_a[:10].rename(index="copy {}".format), cohort(0)[1][:5], cohort(3)[1]])
    found = study.validate(
        {"a": a, "b": b, "c": again},
        annotations={"a": known_a, "b": known_b, "c": known},
        survival=("days", "dead"),
    )
    assert found.tables["clusters"].also_in.value_counts().to_dict() == {
        "": 180,
        "a": 10,
        "the first cohort": 5,
    }
    assert found.summary["survival"]["n_patients"] == 180
    assert any(
        text.startswith("b: 60 samples") and "as in a" in text for text in found.summary["warnings"]
    )
    by_position = study.validate([a, b], annotations=[known_a, known_b], survival=("days", "dead"))
    pd.testing.assert_series_equal(by_position.outcomes["cohort2"].time, found.outcomes["b"].time)


def test_cohorts_with_other_units_or_no_survival_are_named_and_the_rest_go_on(study):
    data, known = zip(*(cohort(seed) for seed in (1, 2, 3, 4)), strict=True)
    cohorts = dict(zip("abcd", data, strict=True))
    plain = study.validate(
        dict(zip("abc", data, strict=False)),
        annotations=pd.concat(known),
        survival=("days", "dead"),
    )
    sheets = {
        "a": known[0],
        "b": known[1].assign(months=known[1].days / (365.25 / 12)).drop(columns="days"),
        "c": known[2].assign(days=known[2].days / 365),
        "d": known[3][["age"]],
    }
    options = {"annotations": sheets, "survival": [("days", "dead"), ("months", "dead")]}
    found = study.validate(cohorts, **options)
    pd.testing.assert_frame_equal(found.pooled.table, plain.pooled.table)
    np.testing.assert_allclose(found.outcomes["b"].time, known[1].days)
    said = "\n".join(found.summary["warnings"])
    assert re.search("^c: .*another unit", said, re.M) and "d: Left out of survival" in said
    limited = study.validate(cohorts, **options, survival_limit=365, survival_adjust="age")
    assert list(limited.outcomes) == ["a", "b"] and limited.pooled.covariates == ["age"]
    assert limited.summary["survival"]["n_events"] == sum(
        ((k.days <= 365) & (k.dead == 1)).sum() for k in known[:2]
    )


def test_a_cohort_of_two_samples_is_assigned_but_not_tested(study, tmp_path):
    data, known = cohort(1)
    found = study.validate(
        {"two": data[:2], "rest": data[2:]}, annotations=known, survival=("days", "dead")
    ).write(tmp_path)
    assert found.headline.endswith("1 of 1 cohort") and len(found.tables["clusters"]) == 60


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"survival": ("weeks", "dead")}, "In a, there is no column 'weeks'"),
        (
            {"survival": ("days", "dead"), "survival_adjust": "stage"},
            "no cohort with survival has 'stage'",
        ),
        ({"survival": ("days", "dead"), "survival_reference": 7}, "no cluster '7'"),
        ({"label_column": "subtype"}, "no cohort has 'subtype'"),
        ({"annotations": cohort(2)[1]}, "fits no cohort"),
        ({"annotations": {"z": cohort(1)[1]}}, "no cohort 'z'"),
        ({"part": "GSE*"}, "--part"),
    ],
)
def test_bad_input_is_refused_with_its_cause(study, options, cause):
    data, known = cohort(1)
    with pytest.raises(InputError, match=cause):
        study.validate({"a": data}, **{"annotations": known} | options)


def test_symbols_in_the_file_are_shown_and_tables_keep_their_ids(tmp_path):
    table = cohort(0)[0].T
    table.insert(0, "gene", [*list(SYMBOLS.values())[:-1], "SYM0"])
    table.to_csv(tmp_path / "data.tsv", sep="\t", index_label="probe_id")
    found = Study.fit(tmp_path / "data.tsv", stability=0, progress=False).styled(
        heatmap_variables=["sym3", "id0", "id59"], order=[3]
    )
    for table in (
        found.markers,
        found.tables["signature"].reset_index(),
        found.tables["effects"][:-1].reset_index(),
    ):
        assert table.variable_name.tolist() == table.variable.map(SYMBOLS).tolist()
    texts = [text.get_text() for text in found.figures["heatmap"].texts]
    assert {"SYM3", "SYM0 (id0)", "SYM0 (id59)"} <= set(texts) and texts[0].startswith("3")
    found.write(tmp_path / "out")
    assert '">SYM1' in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert [t.get_text() for t in Study.load(tmp_path / "out").figures["heatmap"].texts] == texts
    assert (
        "variable_name"
        not in Study.fit(tmp_path / "data.tsv", variable_names="none", **QUICK).markers
    )


@pytest.mark.parametrize(
    "text", ["gene\nSYM1\nid2\nsym11\nSYM21\nABSENT\n", "SYM1, id2, sym11 SYM21;ABSENT"]
)
def test_a_list_of_variables_is_fitted_and_counts_are_scaled_by_all(tmp_path, text):
    (tmp_path / "list.txt").write_text(text)
    pd.Series(SYMBOLS).to_csv(tmp_path / "names.csv", header=False)
    counts, options = np.round(50 * np.exp(cohort(0)[0] / 2)), QUICK | {"transform": "log-cpm"}
    found = Study.fit(
        counts, variables=tmp_path / "list.txt", variable_names=tmp_path / "names.csv", **options
    )
    pd.testing.assert_frame_equal(
        found.data, Study.fit(counts, **options).data[["id1", "id2", "id11", "id21"]]
    )
    assert any(
        "lack 1 of" in warning and "ABSENT" in warning for warning in found.summary["warnings"]
    )
    with pytest.raises(InputError, match="nothing in"):
        Study.fit(counts, variables=["TP53"], **options)


def test_samples_are_kept_by_their_annotations():
    data, known = cohort(0)
    known["old"] = (known.age > 45) * 1.0
    found = Study.fit(data, annotations=known, keep=["kind=a", "kind=B", "old=1"], **QUICK)
    assert list(found.samples.index) == list(known.query("kind != 'C' and old == 1").index)
    with pytest.raises(InputError, match="no sample has 'D' in 'kind'"):
        Study.fit(data, annotations=known, keep={"kind": "D"}, **QUICK)


def test_revise_adds_analyses_as_a_fit_with_them_has_them(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data, known = cohort(0)
    rows = [
        (s, gene)
        for i, s in enumerate(data.index[:-3])
        for gene in ("TP53",) * (i % 3 == 0) + ("TTN",) * (i % 2) + ("X",)
    ]
    maf = pd.DataFrame(rows, columns=["Tumor_Sample_Barcode", "Hugo_Symbol"]).assign(
        Variant_Classification="Missense_Mutation", Start_Position=7
    )
    maf.to_csv("calls.maf", sep="\t", index=False)
    Path("sets.gmt").write_text(
        "".join(
            f"set{i}\tna\t" + "\t".join(list(SYMBOLS.values())[10 * i : 10 * i + 10]) + "\n"
            for i in range(5)
        )
    )
    known[["days", "dead"]].add_prefix("rfs_").to_csv("more.csv", index_label="sample")
    study.compared_with(survival=("days", "dead"), survival_adjust="age").write("out")
    words = "--mutations calls.maf --gene-sets sets.gmt --annotations more.csv --order 2,1"
    words += " --survival rfs_days rfs_dead --survival-limit 500 --survival-reference 2"
    assert main(["revise", "out", "-o", "more", *words.split()]) == 0
    revised = Study.load("more")
    direct = Study.fit(
        data,
        annotations=[known, "more.csv"],
        variable_names=SYMBOLS,
        mutations="calls.maf",
        gene_sets="sets.gmt",
        survival=("rfs_days", "rfs_dead"),
        survival_limit=500,
        survival_reference=2,
        **QUICK,
    )
    assert (
        revised.tables.keys() == direct.tables.keys()
        and {"oncoprint", "pathways"} <= revised.figures.keys()
    )
    for name, table in direct.tables.items():
        pd.testing.assert_frame_equal(revised.tables[name], table, obj=name)
    tables, first = revised.tables, number_of(study, "A")
    assert tables["mutations"].query("fdr < 0.05").gene.unique().tolist() == ["TP53"]
    assert tables["mutations"].loc[first].iloc[0][["mutated", "size"]].tolist() == [19, 19]
    assert tables["pathways"].loc[first].iloc[0][["gene_set", "direction"]].tolist() == [
        "set0",
        "up",
    ]
    assert tables["survival"].events.sum() == ((known.days <= 500) & (known.dead == 1)).sum()
    assert tables["survival"].hazard_ratio[2] == 1 and len(tables["survival_pairs"]) == 3
    assert not any("Adjusting survival" in note for note in revised.summary["notes"])

    as_sheet = study.compared_with(annotations="calls.maf", gene_sets={"none": ["A", "B", "C"]})
    assert "Start_Position" not in as_sheet.annotations
    assert all(
        any(word in text for text in as_sheet.summary["warnings"])
        for word in ("--mutations", "No gene set was tested")
    )
    with pytest.raises(TypeError, match="needs a new fit"):
        study.compared_with(transform="log2")


def test_mutations_in_a_layer_are_an_oncoprint():
    data = cohort(0)[0]
    calls = (data.iloc[:, :30] > 2).astype(int).add_prefix("m")
    figure = Study.fit({"rna": data, "dna": calls}, **QUICK).figures["heatmap_dna"]
    assert "Wild type" in [text.get_text() for text in figure.texts]


def test_the_help_folds_the_options_of_the_paper(capsys):
    for flag in ("--help", "--help-all"):
        assert main(["fit", flag]) == 0
        assert ("--annealed-iterations" in capsys.readouterr().out) == (flag == "--help-all")
