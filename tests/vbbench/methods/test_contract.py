"""The one test that every method of the default config inherits."""

import json
import shutil
import subprocess
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.metrics import adjusted_rand_score

from tests.vbbench.runs import fit_job
from vbbench.benchmark.plan import Benchmark
from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.datasets.store import KNOWN
from vbbench.planning.config import built_in_methods, load_config
from vbbench.planning.plan import Plan

PLAN = Plan(load_config({}))
BENCHMARK = Benchmark.of(PLAN.config)
METHODS = BENCHMARK.config["methods"]  # the paper's, and those of the cohorts alone
# The control must not find the clusters, and as packaged SUGSVarSel does not.
NEED_NOT_CLUSTER = {"random", "sugsvarsel"}
R_PACKAGES = {"mclust": "mclust", "consensus_cluster_plus": "ConsensusClusterPlus"}


def is_installed(method):
    if method not in R_PACKAGES:
        return find_spec(method) is not None
    probe = ["Rscript", "-e", f"find.package('{R_PACKAGES[method]}')"]
    return shutil.which("Rscript") and subprocess.run(probe, capture_output=True).returncode == 0


def test_every_module_is_in_the_config():
    assert built_in_methods() == {m["uses"] for m in METHODS.values() if "uses" in m}


# The authors' release needs an environment of its own: test_authors_release.py builds one.
@pytest.mark.parametrize("method", [name for name in METHODS if name != "authors_release"])
def test_contract(method, require):
    of_paper = method in PLAN.config["methods"]
    job = fit_job(PLAN, "table1", method) if of_paper else fit_job(BENCHMARK, "mixed", method)
    settings = next(iter(job["variants"].values()))["settings"]
    settings |= {key: None for key in KNOWN if key in settings}
    settings |= {
        key: 4 for key in ("max_clusters", "resamples") if key in settings and not of_paper
    }
    if settings.get("n_clusters") == "known":
        settings["n_clusters"] = 3
    if job["command"]:
        require(is_installed(method), f"needs the package of {method}")
        settings["command"] = job["command"]
    # NMF needs a factor for each cluster, which clusters along one line do not have.
    means = (3.0 * (np.arange(16) % 3 == np.c_[0:3])) if method == "sklearn_nmf" else (0, 3, -3)
    data = simulate(Scenario(n=60, n_relevant=16, p=24, means=means), seed=0)
    data.X.flags.writeable = False
    before = np.random.get_state()  # noqa: NPY002

    first, again = (import_module(job["module"]).fit(data.X, 1, **settings) for _ in range(2))
    assert first.labels.shape == (60,) and first.labels.dtype.kind == "i"
    assert first.selected.shape == (24,) and first.selected.dtype == bool
    assert isinstance(json.loads(json.dumps(first.diagnostics)), dict)
    assert_array_equal(first.labels, again.labels)
    assert_array_equal(first.selected, again.selected)
    np.testing.assert_equal(np.random.get_state(), before)  # noqa: NPY002
    if method not in NEED_NOT_CLUSTER:
        assert adjusted_rand_score(data.labels, first.labels) > 0.5
