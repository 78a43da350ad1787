import numpy as np
import pytest

from tests.vbbench.runs import fit_job
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.store import Copy, Dataset, Store, Truth, write_store
from vbbench.files import read_json
from vbbench.fitting import Runner, attempt, fit_experiment
from vbbench.methods.contract import Clustering
from vbbench.planning.config import load_config
from vbbench.planning.plan import Plan

X = simulate(Scenario(60, 10, 20), seed=0).X


def variant(grid=None, **settings):
    return {"settings": settings, "grid": grid or {}, "replicates": {"d": 2}}


def runner(tmp_path, method, X=X, n_clusters=None):
    write_store(tmp_path / "d.npz", {"d": Dataset("d", [Copy(X, Truth())], n_clusters)})
    job = fit_job(Plan(load_config({"replicates": 2})), "table1", method)
    return Runner(job, Store(tmp_path / "d.npz"))


def test_the_elbo_chooses_from_the_grid_without_any_labels(tmp_path):
    grid = variant({"b0": [1000, 3, -1, 100]}, max_clusters=3, grid_starts=2)
    used, fits = runner(tmp_path, "vbvarsel").run("d", grid)
    assert used["settings"]["b0"] == 3
    assert [fit["diagnostics"]["b0"] for fit in fits] == [3, 3]


def test_a_range_of_w_is_drawn_for_each_replicate(tmp_path):
    _, fits = runner(tmp_path, "vbvarsel").run("d", variant(w=[0.01, 1]))
    first, second = (fit["diagnostics"]["b0"] for fit in fits)
    assert first != second and 0.5 <= min(first, second) <= max(first, second) <= 50


@pytest.mark.parametrize(
    ("data", "n_clusters", "reason"),
    [(X, None, "told K"), (np.where(X > 3, np.nan, X), 3, "missing values")],
)
def test_a_method_that_does_not_apply_is_not_run(tmp_path, data, n_clusters, reason):
    _, fits = runner(tmp_path, "kmeans", data, n_clusters).run("d", variant(n_clusters="known"))
    assert [(fit["status"], reason in fit["reason"]) for fit in fits] == [("not run", True)] * 2


def test_another_start_has_another_seed(tmp_path):
    run = runner(tmp_path, "random").run
    first, again, second = (
        run("d", variant(start=s, n_clusters=3))[1][0]["labels"] for s in (1, 1, 2)
    )
    assert first == again != second


def test_running_out_of_memory_is_no_result():
    with pytest.raises(MemoryError, match=r"60 x 20 values.*--retries"):
        attempt(lambda X, seed: np.empty(2**55), X, 0, {}, 60)


def test_a_method_cannot_swallow_its_time_limit():
    def stubborn(X, seed):
        for _ in range(10_000):
            try:
                np.linalg.svd(np.ones((200, 200)))
            except Exception:
                continue

    assert attempt(stubborn, X, 0, {}, 0.05)["status"] == "timed out"


def test_a_result_of_the_wrong_shape_fails():
    record = attempt(lambda X, seed: Clustering(np.zeros(3, int), np.ones(20, bool)), X, 0, {}, 60)
    assert record["status"] == "failed" and "label per sample" in record["reason"]


def control_job(**changes):
    settings = {
        "settings": {"init": "truth", "max_clusters": 3, "max_iter": 1, "tol": 0},
        "grid": {},
    }
    job = fit_job(Plan(load_config({})), "scale_17373", "vbvarsel")
    settings["settings"] |= changes
    return job | {"variants": {"control": settings | {"replicates": {"data": 2}}}}


def test_a_control_starts_at_the_true_labels_and_its_memory_is_traced(tmp_path):
    X, labels = np.random.default_rng(0).normal(size=(30, 400)), np.tile(["a", "b", "c"], 10)

    def fits(truth, **changes):
        write_store(tmp_path / "data.npz", {"data": Dataset("noise", [Copy(X, Truth(truth))])})
        fit_experiment(control_job(**changes), Store(tmp_path / "data.npz"), tmp_path / "fits.json")
        return read_json(tmp_path / "fits.json")["runs"][0]["fits"]

    first, second = fits(labels)
    assert first["labels"] == [0, 1, 2] * 10
    assert (
        2 * X.nbytes < 1e6 * first["allocated_mb"] < 50 * X.nbytes and "allocated_mb" not in second
    )
    assert "needs every label" in fits(None)[0]["reason"]
    assert "3 classes" in fits(labels, max_clusters=2)[0]["reason"]
