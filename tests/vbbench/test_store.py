"""A store keeps seeds in place of the matrices that they make."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from vbbench.datasets import real, recipes, simulated
from vbbench.datasets.build import Request
from vbbench.datasets.cohorts import Cohort
from vbbench.datasets.store import Store, write_store

DESIGN = {"simulate": {"n": 300, "n_relevant": 20, "rho": 0.3, "missing": 0.01}}
SEEDS = list(range(12))


@pytest.fixture(autouse=True)
def made_up_cohorts(monkeypatch):
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(300, 200))).add_prefix("g")
    cohort = Cohort("made up", data, pd.Series(["a", "b"] * 150))
    monkeypatch.setattr(real, "load", lambda *_: cohort)


def build(builder, entry):
    return builder(Request("d", entry, SEEDS, None, None))


@pytest.mark.parametrize(
    ("builder", "entry"),
    [
        (simulated.build_simulated, DESIGN),
        (simulated.build_random_units, DESIGN),
        (real.build_real, {"cohort": "any", "permute": 10}),
        (real.build_real, {"cohort": "any", "add_permuted": 50}),
    ],
)
def test_every_copy_comes_back_from_the_room_of_about_one(tmp_path, builder, entry):
    write_store(tmp_path / "d.npz", {"d": build(builder, entry)})
    store = Store(tmp_path / "d.npz")
    for index, copy in enumerate(build(builder, entry).copies):
        assert_array_equal(store.matrix("d", index), copy.X)
        assert_array_equal(store.truth("d", index).relevant, copy.truth.relevant)
    assert index == len(SEEDS) - 1
    assert (tmp_path / "d.npz").stat().st_size < 1.5 * copy.X.nbytes


def test_a_seed_that_now_gives_other_data_is_refused(tmp_path, monkeypatch):
    write_store(tmp_path / "d.npz", {"d": build(simulated.build_simulated, DESIGN)})
    make = recipes.MAKERS["simulate"]
    monkeypatch.setitem(recipes.MAKERS, "simulate", lambda seed, **d: make(seed, **d)[::-1])
    with pytest.raises(ValueError, match=r"seed of d .* NumPy"):
        Store(tmp_path / "d.npz").matrix("d", 0)
