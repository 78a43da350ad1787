"""Programs written for a release keep working: its names stay, and its signatures only grow."""

import inspect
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
from vbvarsel.cli.parser import build_parser
from vbvarsel.moved import MOVED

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


@pytest.mark.parametrize("old", [*MOVED, "core.factors", "study.layers.reading"])
def test_an_old_path_gives_the_module_that_moved(old):
    module = import_module(f"vbvarsel.{old}")
    assert module.__name__ != f"vbvarsel.{old}" and module is import_module(module.__name__)


@pytest.mark.parametrize("package", ["", ".analysis", ".io", ".plotting", ".study"])
def test_dir_lists_the_public_names(package):
    module = import_module(f"vbvarsel{package}")
    assert set(module.__all__) <= set(dir(module))
