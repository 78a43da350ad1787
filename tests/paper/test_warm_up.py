"""The iterations in which no variable may be dropped."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import adjusted_rand_score

from vbbench.datasets.scenarios import Scenario, simulate
from vbvarsel import VBVarSel
from vbvarsel.cli import main
from vbvarsel.study.fit.algorithms import RECIPE

TABLE_2 = Scenario(n=100, n_relevant=20)


def test_a_warm_up_is_a_fit_without_selection_and_then_the_papers_algorithm():
    X = simulate(TABLE_2, 0).X
    start = np.random.default_rng(0).dirichlet(np.ones(5), 100)
    held = VBVarSel(5, select=False, init=start, max_iter=4, tol=0).fit(X)
    then = VBVarSel(5, init=held.responsibilities_, max_iter=6, tol=0).fit(X)
    warmed = VBVarSel(5, warm_up=4, init=start, max_iter=10, tol=0).fit(X)
    assert_allclose(warmed.inclusion_, then.inclusion_, atol=1e-9)
    assert_allclose(warmed.elbo_trace_[4:], then.elbo_trace_, rtol=1e-10)


@pytest.mark.parametrize("c0", [1, 0.7])
def test_the_bound_never_falls_and_the_fit_does_not_stop_before_it_has_selected(c0):
    model = VBVarSel(5, warm_up=200, c0=c0, random_state=0).fit(simulate(TABLE_2, 1).X)
    assert model.n_iter_ > 201 and model.converged_ and model.selected_.sum() < 60
    assert np.diff(model.elbo_trace_).min() > -1e-6


def test_the_default_gives_what_release_1_2_0_did():
    data = simulate(TABLE_2, 0)
    model = VBVarSel(5, random_state=0).fit(data.X)
    assert_array_equal(
        model.elbo_trace_, VBVarSel(5, random_state=0, warm_up=0).fit(data.X).elbo_trace_
    )
    assert (model.n_iter_, model.elbo_) == (8, pytest.approx(-28830.56940056711, rel=1e-12))


def test_it_keeps_the_variables_that_the_printed_equations_lose():
    def kept(**settings):
        sets = [simulate(Scenario(n=100, n_relevant=20, standardize=True), s) for s in range(10)]
        fits = [VBVarSel(5, random_state=0, **settings).fit(data.X) for data in sets]
        return np.mean([m.selected_[d.relevant] for m, d in zip(fits, sets, strict=True)])

    assert kept() < 0.5 and kept(warm_up=13) > 0.9


@pytest.mark.parametrize("seed", range(3))
def test_it_selects_next_to_nothing_from_noise(seed):
    X = np.random.default_rng(seed).normal(size=(100, 200))
    assert VBVarSel(5, warm_up=13, n_init=5, random_state=0).fit(X).selected_.mean() < 0.05


@pytest.mark.parametrize(
    ("warm_up", "cause"), [(-1, "warm_up"), (1.5, "warm_up"), (500, "leaves none")]
)
def test_a_warm_up_that_cannot_be_is_refused(warm_up, cause):
    with pytest.raises(ValueError, match=cause):
        VBVarSel(warm_up=warm_up).fit(simulate(TABLE_2, 0).X)


@pytest.fixture
def table_2(tmp_path, monkeypatch, no_report):
    def write(seed):
        data = simulate(TABLE_2, seed)
        pd.DataFrame(data.X).add_prefix("gene").rename(index="s{}".format).to_csv("data.csv")
        return data

    monkeypatch.chdir(tmp_path)
    return write


@pytest.mark.parametrize("seed", range(3))
def test_the_manuals_command_recovers_the_clusters_of_table_2(root, table_2, seed):
    (command,) = re.findall(
        r"^vbvarsel (fit .*--algorithm paper.*)", (root / "docs/your-data.md").read_text(), re.M
    )
    data = table_2(seed)
    assert RECIPE in command and main([*shlex.split(command), "--stability", "0"]) == 0
    clusters = pd.read_csv("out/clusters.tsv", sep="\t")["cluster"]
    assert adjusted_rand_score(data.labels, clusters) > 0.95


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--schedule geometric --t0 2", "--t0 1, --warm-up 13 and --n-init 5"),
        ("--max-iter 2", "Raise --max-iter."),
        ("--warm-up 9 --max-iter 9", "--warm-up 9 leaves none of --max-iter 9"),
    ],
)
def test_the_commands_advice_names_flags(table_2, capsys, options, advice):
    table_2(0)
    main(shlex.split(f"fit data.csv -o out --algorithm paper --stability 0 {options}"))
    said = " ".join(capsys.readouterr().err.split())
    assert advice in said and not re.search(r"\w=|[a-z]_[a-z]", said)
