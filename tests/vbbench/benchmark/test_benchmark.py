"""The plan, the arithmetic of the tables, and the whole target on made-up cohorts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from tests.vbbench.benchmark.made_up import small_benchmark
from tests.vbbench.runs import rows, snakemake
from vbbench.benchmark import checks, summary
from vbbench.benchmark.plan import Benchmark
from vbbench.benchmark.tables import compared
from vbbench.datasets.sources import file_name
from vbbench.planning.config import ConfigError, load_config
from vbbench.planning.plan import Plan
from vbbench.tables.targets import Target


def test_the_development_set_is_67_sets_in_48_cohorts_and_no_part_of_the_default_run():
    config = load_config({})
    about = Benchmark.of(config).outline(["development"])["development"]["datasets"]
    assert (len(about), len({facts["group"] for facts in about.values()})) == (67, 48)
    assert not Plan(config).experiments.keys() & {"development", "layers", "mixed"}


def test_no_two_sources_share_a_file_name():
    names = [file_name(source).lower() for source in load_config({})["sources"].values()]
    assert len(set(names)) == len(names)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"cohorts": {"new": {"credit": "x"}}}, "cohorts.new: .*'table' or 'layers'"),
        ({"cohorts": {"new": {"table": {"source": "alom"}}}}, "Did you mean 'alon'"),
        ({"cohorts": {"heart": {"table": {"dorp": []}}}}, "unknown key 'dorp'"),
        ({"benchmark": {"experiments": {"mixed": {"methods": ["x"]}}}}, "benchmark.experiments.mi"),
        ({"benchmark": {"experiments": {"batches": {"from": "mixed"}}}}, "earlier experiment"),
        ({"benchmark": {"methods": {"auto": {"settings": {"unit": 1}}}}}, "setting 'unit'"),
    ],
)
def test_a_mistake_is_refused_by_name(overrides, message):
    with pytest.raises(ConfigError, match=message):
        Benchmark.of(load_config(overrides))


def test_a_method_of_the_users_may_share_a_name_with_one_of_the_benchmark():
    config = load_config({"methods": {"consensus_kmeans": {"command": ["mine", "{data}"]}}})
    assert "command" not in Benchmark.of(config).config["methods"]["consensus_kmeans"]


def test_a_cohort_counts_once_however_many_sets_it_has():
    about = {name: {"group": name[0]} for name in ("a1", "a2", "a3", "b")}
    by_cohort = summary.grouped({"a1": 1, "a2": 1, "a3": 0.4, "b": 0}, about)
    assert summary.mean(by_cohort.values()) == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("shift", "verdict"), [(0.3, "better"), (0, "not shown to differ"), (-0.3, "worse")]
)
def test_the_interval_is_that_of_a_paired_t_test(shift, verdict):
    differences = np.array([0.2, -0.1, 0.05, 0, -0.12]) + shift
    low, high = stats.ttest_1samp(differences, 0).confidence_interval()
    row = compared(list(differences))
    assert (row["95% interval"], row["Verdict"]) == (f"[{low:.3f}, {high:.3f}]", verdict)


@pytest.mark.parametrize(
    ("value", "goal", "verdict"),
    [
        (0.4599, ("at least", 0.46), "missed"),
        (19 / 20, ("at least", 0.95), "met"),
        (0.05, ("under", 0.05), "missed"),
        (0.96, ("within 5 points of", 0.9), "missed"),
        (None, ("at most", 1), "not run"),
        (0.5, None, "for information"),
    ],
)
def test_verdicts(value, goal, verdict):
    assert Target("", value, "", goal).row()["Verdict"] == verdict


@pytest.mark.parametrize(
    ("shape", "skew", "kurtosis"),
    [("gaussian", 0, 0), ("gamma", 1, 1.5), ("uniform", 0, -1.2), ("t", None, None)],
)
def test_unclustered_data_have_the_covariance_of_their_set(shape, skew, kurtosis):
    rng = np.random.default_rng(0)
    X = rng.standard_normal((6, 9)) * np.arange(1, 10)
    loadings = checks.loadings_of(X)
    drawn = checks.unclustered_like(np.tile(X, (20_000, 1)), loadings, shape, rng)
    spread = np.outer(*[X.std(axis=0, ddof=1)] * 2)
    assert_allclose(np.cov(drawn.T) / spread, np.cov(X.T) / spread, atol=0.05)
    leading = drawn @ np.linalg.svd(X - X.mean(axis=0))[2][0]
    if shape == "t":
        assert stats.kurtosis(leading) > 2.5
    else:
        assert_allclose(
            [abs(stats.skew(leading)), stats.kurtosis(leading)], [skew, kurtosis], atol=0.15
        )


@pytest.mark.slow
def test_the_target_on_made_up_cohorts(tmp_path):
    kept = {"development": ["auto", "kmeans"], "batches": ["auto"]}
    experiments = {
        name: {"enabled": name in kept, "replicates": 1, "methods": kept.get(name, ["auto"])}
        for name in load_config({})["benchmark"]["experiments"]
    }
    checks = {
        "clouds": {"repeats": 1},
        "large_cohorts": {"repeats": 1},
        "speed": {"enabled": False},
    }
    checks |= {"small_cluster": {"repeats": 20}, "checking_cost": {"enabled": False}}
    config = small_benchmark(tmp_path / "mirror", experiments=experiments, checks=checks)
    printed = snakemake(tmp_path / "run", config, "cohorts")
    assert "absent.tsv is missing" in printed and "broken.rda could not be read" in printed

    def table(name, key):
        return {row[key]: row for row in rows(tmp_path / f"run/results/cohorts/tables/{name}.tsv")}

    scores = {name: row["AutoVBVarSel"] for name, row in table("cohorts", "Cohort").items()}
    assert scores == {
        "Score, 4 cohorts": "1.00 (on 2)",
        **dict.fromkeys(["a", "b"], "1.00"),
        **dict.fromkeys(["TCPA", "absent", "broken"], "not run"),
    }
    assert "could not be read" in table("cohorts_sets", "Data set")["broken"]["Note"]
    assert table("cohorts_differences", "Against")["k-means, told K"]["Difference"] == "0.000"
    findings = table("cohorts_findings", "Data set")["b"]
    assert min(float(findings[key]) for key in ("Shifted, adjusted", "Signature", "Rescaled")) > 0.9
    targets = table("cohorts_targets", "Measure")
    (real,) = (row for name, row in targets.items() if name.endswith("0.05: real sets"))
    assert real["Measured"] == "100.0%"
    (large,) = (row for name, row in targets.items() if "2,400 or 5,000 samples" in name)
    assert (large["Measured"], large["On"]) == ("100.0%", "2 cohorts")
    traps = table("cohorts_traps", "Measure")
    (log_rank,) = (row for name, row in traps.items() if "rank" in name and "0.05" in name)
    assert log_rank["On"] == "20 cohorts"
    assert "3 of the 3" in (tmp_path / "run/results/cohorts/tables/cohorts_named.md").read_text()
    assert targets["ARI on TCPA"]["Verdict"] == "not run"
    assert (tmp_path / "run/results/cohorts/figures/cohorts.png").stat().st_size > 10_000
