"""The one test that every method of the default config inherits."""

import json
import shutil
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.metrics import adjusted_rand_score

from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.planning.config import built_in_methods, load_config
from vbbench.planning.plan import Plan

PLAN = Plan(load_config({}))
# The control must not find the clusters, and as packaged SUGSVarSel does not.
NEED_NOT_CLUSTER = {"random", "sugsvarsel"}


def test_every_module_is_in_the_config():
    assert built_in_methods() == {m["uses"] for m in PLAN.config["methods"].values() if "uses" in m}


@pytest.mark.parametrize("method", PLAN.config["methods"])
def test_contract(method, require):
    job = PLAN.fit_job("table1", method)
    settings = next(iter(job["variants"].values()))["settings"]
    if settings.get("n_clusters") == "known":
        settings["n_clusters"] = 3
    if job["command"]:
        require(shutil.which(job["command"][0]), f"needs {job['command'][0]}")
        settings["command"] = job["command"]
    data = simulate(Scenario(n=60, n_relevant=16, p=24, means=(0, 3, -3)), seed=0)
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
