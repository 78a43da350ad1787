"""Claims and figures, from made-up fits whose answer is known."""

import numpy as np
import pytest

from vbbench.claims.ledger import assess
from vbbench.claims.statements import in_text
from vbbench.datasets.store import Copy, Dataset, Store, Truth, write_store
from vbbench.figures.drawing import write_figure
from vbbench.files import read_json, write_json
from vbbench.results import RunResults
from vbbench.scoring import COLUMNS, score_experiment
from vbbench.tables import search
from vbbench.tsv import write_tsv

SUBTYPES = np.repeat(["Basal", "Her2", "LumA", "LumB", "Normal"], 4)
X = np.random.default_rng(0).normal(size=(20, 6))


def fit(labels, selected=range(6), elbo=0.0):
    labels = np.asarray(labels, int).tolist()
    diagnostics = {"elbo": elbo}
    return {"status": "ok", "labels": labels, "selected": [*selected], "diagnostics": diagnostics}


def results_of(folder, dataset, experiments):
    """`experiments` has one fit for each setting, which is taken to have come out ten times."""
    for name, fits in experiments.items():
        store, file = folder / f"data/{name}.npz", folder / f"fits/{name}/vbvarsel.json"
        write_store(store, {dataset: Dataset(dataset, [Copy(X, Truth(SUBTYPES))])})
        runs = [
            {"dataset": dataset, "setting": setting, "settings": {}, "fits": [record] * 10}
            for setting, record in fits.items()
        ]
        write_json(file, {"runs": runs})
        rows = score_experiment(name, Store(store), {"vbvarsel": file})
        write_tsv(folder / f"scores/{name}.tsv", COLUMNS, rows)
    return RunResults(folder, {name: {"methods": {}} for name in experiments})


@pytest.fixture
def swept(tmp_path):
    five, two = fit(np.arange(20) % 5, elbo=-10), fit(SUBTYPES == "Basal", elbo=-50)
    sweep = {1: five, 0.1: five, 0.01: two, 0.005: two, 0.001: fit(np.zeros(20), elbo=-90)}
    experiments = {
        "pam50": {"grid=TCGA, w=1": five, "grid=TCGA, w=0.1, alpha0=0.01": five},
        "pam50_search": {f"standardize=True, w={w}": record for w, record in sweep.items()},
    }
    return results_of(tmp_path, "pam50", experiments)


def row(results, name):
    return assess(results, next(s for s in in_text() if s.name == name)).row


def test_a_result_found_by_search_is_marked_as_such(swept):
    two = row(swept, "pam50_two")
    assert two["verdict"] == "reproduced"
    assert two["note"] == (
        "Found by search at w = 0.01 (standardised), not chosen by the ELBO; outside the paper's "
        "priors table. At the lowest priors in that table: 5 [5, 5], worse."
    )
    assert [row(swept, "pam50_elbo")[key] for key in ("verdict", "reproduced")] == ["worse", "-40"]


def test_a_result_at_a_stated_setting_is_judged_there_and_looked_for_elsewhere(swept):
    basal, ari = row(swept, "basal"), row(swept, "pam50_ari")
    assert basal["verdict"] == "worse" and "at w = 0.005, 0.01 (standardised)" in basal["note"]
    assert ari["verdict"] == "worse" and "Not found in the sweep" in ari["note"]
    five = search.make("search", swept).rows[0]
    assert list(five.values())[1:] == ["5", "0.1, 1", "none", "yes", "yes"]


@pytest.mark.parametrize(
    ("record", "title"),
    [
        (fit(np.zeros(20), []), "1 cluster"),
        (fit(np.zeros(20)), "1 cluster"),
        (fit(np.arange(20) % 2 * 3 + 1, [2]), "2 clusters"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_figure_2_holds_up_with_one_cluster_or_no_genes(tmp_path, record, title):
    results = results_of(tmp_path, "tcga_full", {"tcga_full": {"grid=A-TCGA": record}})
    write_figure("figure2", "figures.components", results, tmp_path / "figure2.png")
    assert read_json(tmp_path / "figure2.json")["title"].endswith(f"breast matrix: {title}")
