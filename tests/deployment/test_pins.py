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


def conda_pins(path):
    entries = (entry.split("=") for entry in yaml.safe_load(path.read_text())["dependencies"])
    return {
        name.removesuffix("-base"): version
        for name, version in entries
        if name != "python" and not name.startswith("r-")
    }


def test_conda_and_pip_pin_the_same_versions(root, pins):
    libraries = {name: version for name, version in pins.items() if "snakemake" not in name}
    assert conda_pins(root / "envs/python.yaml") == libraries
    assert conda_pins(root / "envs/mclust.yaml") == {"numpy": pins["numpy"]}


def test_the_pins_are_the_packages_requirements(root, pins):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    extras = [line for extra in project["optional-dependencies"].values() for line in extra]
    required = {r.name: r for r in map(Requirement, project["dependencies"] + extras)}
    assert set(required) == set(pins)
    assert all(pins[name] in requirement.specifier for name, requirement in required.items())


def test_the_citation_has_the_packages_version(root):
    assert yaml.safe_load((root / "CITATION.cff").read_text())["version"] == vbvarsel.__version__
