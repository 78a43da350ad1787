"""The authors' package, run through the command contract in an environment of its own."""

import re
import site
import subprocess
import sys

import pytest

from vbbench.datasets.scenarios import Scenario, simulate
from vbbench.methods import command
from vbbench.planning.config import load_config
from vbbench.scoring import adjusted_rand


@pytest.mark.slow
def test_the_release_finds_clusters_and_variables(root, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    (packages,) = tmp_path.glob("lib/*/site-packages")
    pin = re.search(r"^vbvarsel==.*", (root / "envs/release.txt").read_text(), re.MULTILINE)[0]
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", packages]
    subprocess.run([*install, pin], check=True)
    (packages / "libraries.pth").write_text("\n".join(site.getsitepackages()))

    method = load_config({})["methods"]["authors_release"]
    assert not method["enabled"]
    settings = method["settings"] | {"interpreter": tmp_path / "bin/python"}
    settings |= {"w": [0.09, 0.11], "temperature": "2H", "max_clusters": 3}
    data = simulate(Scenario(60, 16, 24, weights=(0.5, 0.5), means=(-2, 2)), seed=0)
    result = command.fit(data.X, 1, command=method["command"], **settings)
    assert adjusted_rand(data.labels, result.labels) > 0.9
    assert result.selected.tolist() == data.relevant.tolist()
