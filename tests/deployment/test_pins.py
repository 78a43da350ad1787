import ast
import re
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import vbvarsel
from vbbench.planning.fingerprints import imported_by


@pytest.fixture
def pins(root):
    text = (root / "envs/requirements.txt").read_text()
    return dict(re.findall(r"^([\w-]+)(?:\[\w+\])?==(\S+)$", text, re.MULTILINE))


@pytest.fixture
def required(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    return {r.name: r for r in map(Requirement, project["dependencies"] + extras)}


def conda_bounds(path):
    entries = yaml.safe_load(path.read_text())["dependencies"]
    requirements = (Requirement(e) for e in entries if isinstance(e, str) and "python" not in e)
    return {r.name.removesuffix("-base"): r.specifier for r in requirements}


def test_conda_has_the_pinned_version_of_every_library_that_the_rules_import(root, pins):
    found = conda_bounds(root / "envs/python.yaml")
    assert found == {
        n: f"=={v}" for n, v in pins.items() if "snakemake" not in n and n != "stepmix"
    }


def test_the_other_environments_ask_for_the_packages_lower_bounds(root, required):
    for path in set((root / "envs").glob("*.yaml")) - {root / "envs/python.yaml"}:
        for name, bounds in conda_bounds(path).items():
            assert name not in required or bounds == required[name].specifier, (path.name, name)


def test_no_environment_names_nodefaults_which_conda_takes_for_a_channel(root):
    for path in (root / "envs").glob("*.yaml"):
        assert "nodefaults" not in yaml.safe_load(path.read_text())["channels"]


def test_every_library_that_is_imported_is_declared(root, required):
    files = [*root.glob("vbvarsel/**/*.py"), *root.glob("workflow/vbbench/**/*.py")]
    modules = {n.partition(".")[0] for f in files for n in imported_by(ast.parse(f.read_bytes()))}
    packages = packages_distributions()
    imported = {canonicalize_name(name) for module in modules for name in packages.get(module, ())}
    # h5py is used only to read the files of anndata, which installs it.
    assert imported - {"vbvarsel-workflow", "h5py"} <= set(required)


def test_the_pins_are_the_packages_requirements(pins, required):
    assert set(required) == set(pins)
    assert all(pins[name] in requirement.specifier for name, requirement in required.items())


def test_the_citation_has_the_packages_version(root):
    assert yaml.safe_load((root / "CITATION.cff").read_text())["version"] == vbvarsel.__version__
