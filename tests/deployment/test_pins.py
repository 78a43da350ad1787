import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

import vbvarsel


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
    requirements = (Requirement(entry) for entry in entries if isinstance(entry, str))
    return {r.name.removesuffix("-base"): r.specifier for r in requirements}


def test_conda_has_every_library_that_the_rules_import(root, required):
    libraries = {name for name in required if "snakemake" not in name and name != "stepmix"}
    assert set(conda_bounds(root / "envs/python.yaml")) == libraries | {"python"}


def test_conda_asks_only_for_the_packages_lower_bounds(root, required):
    for path in (root / "envs").glob("*.yaml"):
        for name, bounds in conda_bounds(path).items():
            assert {bound.operator for bound in bounds} <= {">="}, (path.name, name)
            assert name not in required or bounds == required[name].specifier, (path.name, name)


def test_the_pins_are_the_packages_requirements(pins, required):
    assert set(required) == set(pins)
    assert all(pins[name] in requirement.specifier for name, requirement in required.items())


def test_the_citation_has_the_packages_version(root):
    assert yaml.safe_load((root / "CITATION.cff").read_text())["version"] == vbvarsel.__version__
