"""A fit is compared with the paper only if it repeats the paper's experiment."""

import pytest

from tests.vbbench.runs import rows, small_config, snakemake
from vbbench.claims.published import Cell, published_cells, published_designs, unpublished_settings
from vbbench.claims.statements import in_text
from vbbench.planning.config import load_config
from vbbench.planning.plan import Plan
from vbbench.planning.sweeps import combinations

DATASET = "crook_n100_rel05"
JUDGED = {*published_cells(), *(c for s in in_text() for pair in s.pairs for c in pair if c)}


def departures(experiment, **changes):
    plan = Plan(load_config({"experiments": {experiment: changes}}))
    return plan.outline([experiment])[experiment]["departures"]


def test_the_default_config_has_the_papers_designs_and_priors():
    plan = Plan(load_config({}))
    assert not any(
        entry["departures"]
        for entry in plan.outline(plan.experiments).values()
        if "random unit" not in entry["title"]
    )
    for cell in JUDGED:
        assert cell.dataset in published_designs()
        variant = plan.variants(cell.experiment, cell.method)[cell.setting]
        for point in combinations(variant["grid"]):
            assert not unpublished_settings(cell, variant["settings"] | point)


@pytest.mark.parametrize(
    ("experiment", "changes", "cause"),
    [
        ("table1", {"datasets": {DATASET: {"simulate": {"n": 30}}}}, "n is 30, not 100"),
        ("table1", {"datasets": {DATASET: {"simulate": {"rho": 0.3}}}}, "rho is 0.3"),
        ("table1", {"random_units": True}, "random_units"),
        ("tableS9", {"datasets": {"pam50_plus_50": {"add_permuted": 5}}}, "is 5, not 50"),
        ("tcpa", {"datasets": {"tcpa": {"cohort": "leukemia"}}}, "cohort is leukemia"),
    ],
)
def test_other_data_are_named(experiment, changes, cause):
    assert cause in next(iter(departures(experiment, **changes).values()))


def test_spelling_out_a_default_changes_nothing():
    same = {"simulate": {"p": 200, "means": [0, 2, -2]}}
    assert not departures("table1", datasets={DATASET: same})


@pytest.mark.parametrize(
    ("settings", "is_the_papers"),
    [
        ({"alpha0": 0.5, "w": [0.1, 1], "tol": 0.1}, True),
        ({"w": 50}, False),
        ({"max_clusters": 2}, False),
        ({"temperature": "3G"}, False),
        ({"n_init": 5}, False),
    ],
)
def test_priors_may_move_within_the_papers_ranges(settings, is_the_papers):
    cell = Cell("table1", DATASET, "vbvarsel", "null=release")
    assert (not unpublished_settings(cell, settings)) == is_the_papers


@pytest.mark.slow
def test_a_smaller_table_1_is_not_judged_against_the_paper(tmp_path):
    table1 = {
        "enabled": True,
        "methods": ["vbvarsel"],
        "vary": {"vbvarsel": [{"null": ["release", "mle"]}]},
        "datasets": {DATASET: {"simulate": {"n": 30}}},
    }
    config = small_config(replicates=6, experiments={"table1": table1})
    snakemake(tmp_path, config, "--cores", "2", "table1", "accuracy", "results/claims.tsv")
    results = tmp_path / "results"
    for row in rows(results / "tables/table1.tsv"):
        assert bool(row["ARI (paper)"]) == ("1,000" in row["Data"] and row["Method"] != "Oracle")
    assert "n is 30, not 100" in (results / "tables/table1.md").read_text()
    assert "no published value" in (results / "figures/accuracy.json").read_text()
    claims = [c for c in rows(results / "claims.tsv") if c["claim"].startswith("ARI of VBVarSel")]
    small, large = (c for c in claims if c["source"] == "Table 1")
    assert small["verdict"] == small["verdict_as_printed"] == "not comparable"
    assert large["verdict"] != "not comparable"
    evidence = rows(results / "conclusions.tsv")[0]["evidence"]
    assert evidence.startswith("1 of its 8") and "not comparable" in evidence
