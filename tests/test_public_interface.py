"""Programs written for a release keep working: its names stay, and its signatures only grow."""

import inspect
import os
import pickle
import sys
from functools import reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from sklearn.base import clone

import vbvarsel
from tests.vbbench.runs import run
from vbbench.planning.config import load_schema
from vbvarsel.cli import build_parser

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = {
    version: yaml.safe_load((FIXTURES / f"release-{version}" / "interface.yaml").read_text())
    for version in ("1.0.0", "1.1.0", "1.2.0")
}


def each(section):
    return [
        pytest.param(name, pinned, id=f"{version}-{name}")
        for version, interface in RELEASES.items()
        for name, pinned in interface[section].items()
    ]


def every(section):
    return {name for interface in RELEASES.values() for name in interface[section]}


@pytest.mark.parametrize(("path", "pinned"), each("signatures"))
def test_every_call_still_fits(path, pinned):
    module, name = path.split(":")
    found = reduce(getattr, name.split("."), import_module(module))
    if pinned is None:
        return
    now = dict(inspect.signature(found).parameters)
    positional = [name for name, kind, _ in pinned if kind == "POSITIONAL_OR_KEYWORD"]
    takes = [name for name, p in now.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
    assert takes[: len(positional)] == positional
    for name, _, default in pinned:
        parameter = now.pop(name)
        assert default in (None, repr(parameter.default)), name
    required = [p for p in now.values() if p.default is p.empty and "VAR" not in p.kind.name]
    assert not required


@pytest.mark.parametrize(("name", "attributes"), each("attributes"))
def test_fitted_attributes(name, attributes):
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(20, 3))).add_prefix("g")
    fitted = getattr(vbvarsel, name)(random_state=0).fit(data)
    assert [attribute for attribute in attributes if not hasattr(fitted, attribute)] == []


@pytest.mark.parametrize(("command", "flags"), each("flags"))
def test_flags_and_their_choices(command, flags):
    [commands] = [action for action in build_parser()._actions if action.metavar == "COMMAND"]
    actions = commands.choices[command]._option_string_actions
    for flag, choices in flags.items():
        assert set(choices) <= set(actions[flag].choices or choices), flag


def test_config_keys():
    schema = load_schema()
    # `load_config` checks a design against this once its `vary` is filled in.
    schema["$defs"]["dataset"]["properties"]["simulate"] = schema["$defs"]["scenario"]
    for path in every("config_keys"):
        node = schema
        for key in path.split("."):
            if "$ref" in node:
                node = schema["$defs"][node["$ref"].rpartition("/")[2]]
            node = node["additionalProperties"] if key == "*" else node["properties"].get(key)
            assert isinstance(node, dict), path


def test_targets(root, tmp_path):
    words = [sys.executable, "-m", "snakemake", "-s", root / "Snakefile", "--list-target-rules"]
    assert every("targets") <= set(run(words, cwd=tmp_path).split())


@pytest.mark.parametrize("version", RELEASES)
@pytest.mark.parametrize("name", ["auto", "paper"])
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_pickled_estimator_predicts_what_it_did(name, version):
    release = FIXTURES / f"release-{version}"
    estimator = pickle.loads((release / f"{name}.pickle").read_bytes())
    with np.load(release / "predictions.npz") as then:
        new = pd.DataFrame(then["new"]).add_prefix("g")
        np.testing.assert_allclose(estimator.predict_proba(new), then[f"{name}_probability"], 1e-6)
        np.testing.assert_allclose(estimator.score_samples(new), then[f"{name}_score"], 1e-6)
    restored = clone(estimator).restore(estimator.state())
    assert restored.predict(new).tolist() == estimator.predict(new).tolist()


@pytest.mark.parametrize("version", RELEASES)
def test_every_module_of_a_release_imports_and_has_its_public_names(version, root):
    """In a process of its own, where nothing has been imported under its new path."""
    code = """import importlib, sys, yaml
for path, names in yaml.safe_load(open(sys.argv[1])).items():
    module = importlib.import_module(path)
    assert not [name for name in names if not hasattr(module, name)], path
# Importing an old path must not have replaced anything that a fit uses.
import numpy, vbvarsel
X = numpy.random.default_rng(0).normal(size=(40, 30))
X[::2, :9] += 5
assert vbvarsel.Study.fit(X, stability=2, jobs=1, progress=False).summary["n_clusters"] == 2
"""
    listed = FIXTURES / f"release-{version}" / "modules.yaml"
    paths = {"PYTHONPATH": os.pathsep.join([str(root), str(root / "workflow")])}
    run([sys.executable, "-c", code, listed], env=os.environ | paths)


@pytest.mark.parametrize("package", ["", ".analysis", ".io", ".plotting", ".study"])
def test_dir_lists_the_public_names(package):
    module = import_module(f"vbvarsel{package}")
    assert set(module.__all__) <= set(dir(module))
