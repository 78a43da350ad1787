"""Which jobs a config plans, with how many replicates, and what they ask of a scheduler."""

import tracemalloc

import numpy as np
import pytest

from tests.vbbench.runs import SMALL, data_job, fit_job
from vbbench.claims.published import RELEASE, published_cells
from vbbench.claims.statements import in_text
from vbbench.claims.verdict import FEWEST_REPLICATES
from vbbench.datasets.own import write_breast_cancer
from vbbench.datasets.store import Copy, Dataset, Truth, write_store
from vbbench.locations import CONFIG
from vbbench.methods import sparse_hclust
from vbbench.planning import config
from vbbench.planning.config import load_config, merge, read_yaml
from vbbench.planning.plan import Plan
from vbbench.planning.resources import fit_memory, fit_minutes

DEFAULT = Plan(load_config({}))
OWN = {"experiments": {"mine": {"datasets": {"blobs": SMALL}, "methods": ["random"]}}}


def counts(plan):
    return {
        (experiment, dataset, method, setting): count
        for experiment in plan.experiments
        for method in plan.methods(experiment)
        for setting, variant in fit_job(plan, experiment, method)["variants"].items()
        for dataset, count in variant["replicates"].items()
        if count
    }


def samples(cell):
    dataset = DEFAULT.experiments[cell.experiment]["datasets"][cell.dataset]
    return dataset.get("simulate", {}).get("n")


def test_judged_cells_of_100_samples_get_200_replicates_and_all_have_their_data():
    planned = counts(DEFAULT)
    judged = {*published_cells(), *(c for s in in_text() for pair in s.pairs for c in pair if c)}
    assert min(planned[c] for c in judged if c.method == "vbvarsel" and samples(c) == 100) == 200
    assert min(planned[cell] for cell in judged if cell.experiment != "scale_17373") >= 10
    assert min(planned[cell] for cell in judged) >= FEWEST_REPLICATES
    for (experiment, dataset, *_), count in planned.items():
        assert count <= DEFAULT.copies(experiment, dataset)


@pytest.mark.parametrize("number", [3, 10])
def test_whoever_sets_replicates_gets_that_number(number):
    assert set(counts(Plan(load_config({"replicates": number}))).values()) == {number}


def test_an_experiments_own_number_comes_first():
    planned = counts(Plan(load_config({"experiments": {"tableS2": {"replicates": 4}}})))
    assert {count for cell, count in planned.items() if cell[0] == "tableS2"} == {4}


def test_the_release_runs_on_the_published_cells_of_100_samples_and_on_the_same_data():
    plan = Plan(load_config({"methods": {RELEASE: {"enabled": True}}}))
    ours = [c for c in published_cells() if c.method == "vbvarsel" and samples(c) == 100]
    assert {c for c in counts(plan) if c[2] == RELEASE} == {c.by_release() for c in ours}
    assert data_job(plan, "table1") == data_job(DEFAULT, "table1")


@pytest.mark.parametrize(
    ("more", "with_paper", "has_its_targets"),
    [
        ({}, False, True),
        ({"paper": False}, False, False),
        ({"studies": {"study": {"file": "x.csv"}}}, False, False),
        ({"paper": True}, True, True),
        ({"experiments": {"table2": {"enabled": False}}}, True, True),
    ],
)
def test_an_experiment_of_ones_own_runs_alone_unless_the_paper_is_asked_for(
    more, with_paper, has_its_targets
):
    plan = Plan(load_config(merge(OWN, more)))
    assert "mine" in plan.by_default
    assert (plan.by_default != ["mine"]) == with_paper
    assert ("table1" in plan.experiments) == has_its_targets


def test_switching_an_experiment_off_takes_its_sweep_along():
    plan = Plan(load_config({"experiments": {"tcpa": {"enabled": False}}}))
    assert {"tcpa_search", "pam50_search"} & set(plan.experiments) == {"pam50_search"}


def study(file):
    studies = {"studies": {"mine": {"file": str(file), "compare": True}}}
    return Plan(load_config(read_yaml(CONFIG / "thorough.yaml") | studies))


def stored(path, X):
    write_store(path, {"mine": Dataset("mine", [Copy(X, Truth())])})
    return path


def test_a_study_asks_for_time_by_its_size(tmp_path):
    write_breast_cancer(tmp_path / "x.csv")
    plan, store = study(tmp_path / "x.csv"), tmp_path / "data.npz"
    guessed = fit_minutes(plan, "study_mine", "vscc", store)
    small, large = (
        fit_minutes(plan, "study_mine", "vscc", stored(store, np.zeros(shape)))
        for shape in ((569, 30), (1000, 400))
    )
    assert guessed < 30
    assert (small, large) == (5 + 3 * 3, 5 + 3 * 60)  # 30 minutes a fit at 1,000 x 200


@pytest.mark.parametrize("shape", [(20, 1200), (1500, 10)])
def test_sparse_hclust_asks_for_the_memory_that_it_takes(shape, tmp_path):
    X = np.random.default_rng(0).normal(size=shape)
    tracemalloc.start()
    try:
        sparse_hclust.fit(X, 0, n_bounds=2, permutations=2, exact_shuffles=False)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
    asked = fit_memory(study("x.csv"), "study_mine", "sparse_hclust", stored(tmp_path / "d.npz", X))
    assert peak <= asked - 1000 < 3 * peak  # the first 1,000 MB are for Python itself


def test_a_second_configfile_flag_is_refused_since_it_would_drop_the_first():
    config.check_arguments(["snakemake", "--configfile", "a.yaml", "b.yaml", "--config", "seed=1"])
    with pytest.raises(config.StartError, match="reads only the last"):
        config.check_arguments(["snakemake", "--configfile=a.yaml", "--configfile", "b.yaml"])


def test_a_copy_of_the_config_of_1_2_0_keeps_its_replicates(root):
    old = read_yaml(root / "tests/fixtures/release-1.2.0/config.yaml")
    planned = counts(Plan(load_config(old)))
    assert planned == counts(Plan(load_config(old | {"replicate_rules": []})))
    assert (
        planned["tableS2", "correlated_per_pair", "vbvarsel", "null=release, temperature=2G"]
        == 2000
    )


def test_an_experiments_own_rules_replace_the_runs():
    rules = {"replicates_by_fit": [{"count": 7, "method": "vscc"}]}
    planned = counts(Plan(load_config({"experiments": {"table1": rules}})))
    assert {count for cell, count in planned.items() if cell[0] == "table1"} == {7, 10}
