"""A user's own simulations, and the curves of whatever an experiment varies."""

import re

import numpy as np
import pytest

from tests.vbbench.runs import ROOT, compare, data_job, fit_job, rows, snakemake
from vbbench.datasets.build import build_experiment
from vbbench.datasets.scenarios import Scenario, classify, simulate
from vbbench.datasets.sources import Sources
from vbbench.datasets.store import Store
from vbbench.fitting import Runner
from vbbench.planning.config import ConfigError, load_config
from vbbench.planning.plan import Plan

BLOBS = {"n": 40, "n_relevant": 6, "p": 12}


def plan_of(datasets, methods=("kmeans",), top=None, **more):
    experiment = {"datasets": datasets, "methods": list(methods), **more}
    return Plan(load_config({"experiments": {"mine": experiment}, **(top or {})}))


def built(tmp_path, body, top=None, **settings):
    (file := tmp_path / "design.py").write_text(
        f"import numpy as np\ndef simulate(seed, **given):\n X = np.random.rand(30, 4)\n {body}"
    )
    plan = plan_of({"own": {"simulate": {"file": str(file), **settings}}}, top=top, replicates=4)
    build_experiment(data_job(plan, "mine"), Sources([]), [], tmp_path / "data.npz")
    return plan, Store(tmp_path / "data.npz")


@pytest.mark.parametrize("relevant", ["[0, 3]", "[True, False, False, True]", "{3, 0}"])
def test_a_design_gets_its_settings_and_gives_its_truth(tmp_path, relevant):
    _, store = built(tmp_path, f"return X + given['shift'], ['a', 'b'] * 15, {relevant}", shift=5)
    assert store.matrix("own", 0).min() > 5 and store.datasets["own"]["n_clusters"] == 2
    assert store.truth("own", 0).relevant.tolist() == [True, False, False, True]
    assert not np.array_equal(store.matrix("own", 0), store.matrix("own", 1))


def test_each_replicate_is_told_its_own_number_of_clusters(tmp_path):
    plan, store = built(tmp_path, "return X, np.arange(30) % (2 + seed % 3)", {"max_samples": 20})
    job = fit_job(plan, "mine", "kmeans")
    fits = Runner(job, store).run("own", *job["variants"].values())[1]
    truths = [len(set(store.truth("own", i).labels)) for i in range(4)]
    assert [len(set(fit["labels"])) for fit in fits] == truths and len(set(truths)) > 1
    assert store.datasets["own"]["reduced"] and len(fits[0]["labels"]) == 20


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("return 1 / 0", "line 4: .* ZeroDivisionError"),
        ("raise SystemExit(2)", "SystemExit"),
        ("return given['size']", "KeyError: 'size'"),
        ("pass\ndel simulate", "defines no function simulate"),
        ("return (", "SyntaxError"),
        ("return X", "ndarray, not .X, labels."),
        ("return X.T, [0] * 30", r"labels .*\(30,\).* 4 rows"),
        ("return X[0], [0] * 4", r"X of shape \(4,\)"),
        ("return X.astype(str).astype(object) + 'x', [0] * 30", "not a matrix of numbers"),
        ("return X * np.inf, [0] * 30", "infinite"),
        ("return X, [None] * 30", "no label"),
        ("return X, X[:, 0]", "fractions"),
        ("return X, [0] * 30, [True]", "each of the 4 columns"),
        ("return X, [0] * 30, [4]", "from 0 to 3"),
        ("return X[:, : 2 + seed % 3], [0] * 30", "for the first replicate"),
    ],
)
def test_a_broken_design_is_named_with_its_cause(tmp_path, body, cause):
    with pytest.raises(ValueError, match=f"design.py.*{cause}"):
        built(tmp_path, body)
    assert not (tmp_path / "data.npz").exists()


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        ({"simulate": {"file": "none.py"}}, "a.simulate.file: .* none.py"),
        ({"simulate": BLOBS, "vary": {"strenght": [1, 2]}}, "Did you mean 'strength'"),
        ({"simulate": BLOBS, "vary": {"rho": [0.5, 2]}}, "simulate.rho: 2 is greater"),
        ({"simulate": BLOBS, "vary": {"n": [30, 30]}}, "two data sets .* 'a_n_30'"),
        ({"cohort": "pam50", "vary": {"n": [30]}}, "simulate"),
    ],
)
def test_a_mistake_in_a_design_is_refused_by_name(dataset, message):
    with pytest.raises(ConfigError, match=message):
        plan_of({"a": dataset})


def test_the_simulator_takes_a_mean_for_each_cluster_and_variable():
    design = {"n": 4000, "p": 5, "weights": [0.5, 0.5], "means": [[0, 1, 2], [3, 1, -2]]}
    entry = plan_of({"a": {"simulate": design | {"strength": 2}}}).datasets("mine")["a"]
    data = simulate(scenario := Scenario(**entry["simulate"]), 0)
    means = [data.signal[data.labels == k].mean(axis=0) for k in (0, 1)]
    np.testing.assert_allclose(means, [[0, 2, 4], [6, 2, -4]], atol=0.1)
    apart = np.ptp([data.X[data.labels == k].mean(axis=0) for k in (0, 1)], axis=0)
    assert data.relevant.tolist() == (apart > 1).tolist() and data.relevant.sum() == 2
    assert (classify(scenario, data) == data.labels).all()
    with pytest.raises(ValueError, match="one for each of 3"):
        Scenario(n=9, n_relevant=3, means=[[0, 1], [1, 0], [2, 2]])


def test_sweeps_are_found_however_the_designs_were_written():
    def found(plan, experiment="mine"):
        return [
            (s["parameter"], list(s["values"].values())) for s in plan.design_sweeps(experiment)
        ]

    by_hand = plan_of({"a": {"simulate": BLOBS | {"rho": 0.5}}, "b": {"simulate": BLOBS}})
    assert found(by_hand) == [("rho", [0, 0.5])]
    grid = plan_of({"a": {"simulate": BLOBS, "vary": {"n": [20, 30], "skewed": [True, False]}}})
    assert found(grid) == [("n", [20, 30])] * 2
    assert found(grid, "scale_17373") == [("p", [200, 1000, 5000, 17373])] * 2
    one = {"a": {"simulate": BLOBS}}
    assert plan_of(one, vary={"kmeans": [{"n_clusters": [2, 3]}]}).varies_a_number("mine")
    restarts = {"vbvarsel": [{"start": [1, 2], "standardize": [True, False]}]}
    assert not plan_of(one, ["vbvarsel"], vary=restarts).varies_a_number("mine")


def test_a_rival_that_an_experiment_names_stays_out_of_the_papers_tables():
    plan = plan_of({"a": {"simulate": BLOBS}}, ["sklearn_nmf"])
    assert plan.methods("mine") == ["sklearn_nmf"] and "sklearn_nmf" not in plan.methods("table1")


def manuals_example():
    text = (ROOT / "docs/compare.md").read_text().partition("## A simulation study")[2]
    return [re.search(f"```{kind}\n(.*?)```", text, re.DOTALL)[1] for kind in ("python", "yaml")]


@pytest.mark.slow
def test_the_manuals_study_gives_its_curves_and_an_edit_reruns_only_what_depends_on_it(tmp_path):
    import yaml

    code, config = manuals_example()
    (tmp_path / "mine.py").write_text(code)
    (tmp_path / "noise.py").write_text(NOISE)
    config = yaml.safe_load(config) | {"replicates": 3}
    config["experiments"]["noise"] = {
        "datasets": {"flat": {"simulate": {"file": "noise.py"}}},
        "methods": ["kmeans"],
        "vary": {"kmeans": [{"n_clusters": [2, 3]}]},
    }
    assert "sweeps/signal/report.html" in snakemake(tmp_path, config)
    folder = tmp_path / "results/sweeps/signal"
    curves = [row for row in rows(folder / "curves.tsv") if row["score"] == "ari"]
    mine = {row["value"]: float(row["mean"]) for row in curves if row["method"] == "My method"}
    assert len(curves) == 20 and mine["0.5"] < 0.2 < 0.9 < mine["2.5"]
    scores = rows(tmp_path / "results/scores.tsv")

    def aris(method):
        here = (r for r in scores if (r["method"], r["dataset"]) == (method, "markers_strength_1"))
        return np.array([float(row["ari"]) for row in here])

    (gap,) = (
        row
        for row in rows(folder / "differences.tsv")
        if row["method"].startswith("k-means")
        and (row["against"], row["value"], row["score"]) == ("My method", "1", "ari")
    )
    assert float(gap["difference"]) == pytest.approx(
        np.mean(aris("kmeans") - aris("mine")), abs=1e-5
    )
    assert (folder / "strength.pdf").is_file()
    assert "k-means has no significantly" in (folder.with_name("noise") / "report.html").read_text()

    (tmp_path / "noise.py").write_text(NOISE + "# edited")
    planned = snakemake(tmp_path, config, "--dry-run")
    assert "data/noise.npz" in planned and "data/signal.npz" not in planned
    (tmp_path / "noise.py").write_text(NOISE.replace("rng =", "rng = 1 / 0 or"))
    assert "noise.py, line 3" in snakemake(tmp_path, config, succeeds=False)


NOISE = """import numpy as np
def simulate(seed):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(40, 5)), rng.integers(2, size=40)
"""


@pytest.mark.slow
def test_compare_takes_a_design_beside_the_suite_and_says_how_to_cite_it(tmp_path):
    (tmp_path / "noise.py").write_text(NOISE)
    (tmp_path / "random.py").write_text("def fit(X, seed): return X.mean(axis=1) > 0")
    words = ["random.py", "--on", "suite", "noise.py", "--rivals", "kmeans", "--replicates", "2"]
    compare(tmp_path, *words, "--seed", "7")
    folder = tmp_path / "results/compare"
    ranking = [(r["Group"], r["Rank"]) for r in rows(folder / "tables/suite_1_ranking.tsv")]
    assert ranking == [
        ("Not given the true K", "1"),
        ("Given the true K", "1"),
        *[("Control", "")] * 2,
    ]
    assert len(rows(folder / "tables/simulations_ranking.tsv")) == 3  # it has no oracle
    cited = (folder / "report.html").read_text().partition("To cite")[2]
    assert re.search("version 1 .*suite", cited) and "seed 7" in cited
    assert f"vbvarsel compare {' '.join(words)}" in cited
    assert len(list(folder.glob("figures/*.pdf"))) == 4
