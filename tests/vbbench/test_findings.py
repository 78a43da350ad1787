"""Claims and figures, from made-up fits whose answer is known."""

from dataclasses import replace

import numpy as np
import pytest

from vbbench.claims.evidence import RECORDED
from vbbench.claims.ledger import assess
from vbbench.claims.published import published_cells
from vbbench.claims.statements import in_text
from vbbench.datasets.known_truth import N_MARKERS
from vbbench.datasets.store import Copy, Dataset, Store, Truth, write_store
from vbbench.figures.drawing import write_figure
from vbbench.files import read_json, write_json, write_tsv
from vbbench.planning.catalogue import CROOK
from vbbench.results import RunResults
from vbbench.scoring import COLUMNS, score_experiment
from vbbench.tables import summaries
from vbbench.tables.summaries import Runs

SUBTYPES = np.repeat(["Basal", "Her2", "LumA", "LumB", "Normal"], 4)
X = np.random.default_rng(0).normal(size=(20, 6))


def fit(labels, selected=range(6), elbo=0.0):
    labels = np.asarray(labels, int).tolist()
    diagnostics = {"elbo": elbo}
    return {"status": "ok", "labels": labels, "selected": [*selected], "diagnostics": diagnostics}


def results_of(folder, dataset, experiments):
    """`experiments` has the fits of each setting. One alone is taken to have come out ten times."""
    for name, fits in experiments.items():
        store, file = folder / f"data/{name}.npz", folder / f"fits/{name}/vbvarsel.json"
        write_store(store, {dataset: Dataset(dataset, [Copy(X, Truth(SUBTYPES))])})
        runs = [
            {
                "dataset": dataset,
                "setting": setting,
                "settings": {"null": "release"} if "null=release" in setting else {},
                "fits": records if isinstance(records, list) else [records] * 10,
            }
            for setting, records in fits.items()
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
    for fact in ("search", "w = 0.01 (standardised)", "would not", "outside", "5 [5, 5], worse"):
        assert fact in two["note"]
    assert [row(swept, "pam50_elbo")[key] for key in ("verdict", "reproduced")] == ["worse", "-40"]


def test_a_result_at_a_stated_setting_is_judged_there_and_looked_for_elsewhere(swept):
    basal, ari = row(swept, "basal"), row(swept, "pam50_ari")
    assert basal["verdict"] == "worse" and "at w = 0.005, 0.01 (standardised)" in basal["note"]
    assert ari["verdict"] == "worse" and "No other value" in ari["note"]
    five = summaries.search_table("search", swept).rows[0]
    assert list(five.values())[1:] == ["5", "0.1, 1", "none", "yes", "yes"]


def test_a_claim_that_holds_only_under_an_open_reading_is_inconclusive(tmp_path):
    half, most = fit(np.zeros(20), range(3)), fit(np.zeros(20), range(5))
    raw = "grid=TCPA, standardize=False, null="
    fits = {"grid=TCPA": half, f"{raw}release": most, f"{raw}mle": half}
    retention = row(results_of(tmp_path, "tcpa", {"tcpa": fits}), "retention")
    assert (retention["verdict"], retention["verdict_as_printed"]) == ("inconclusive", "worse")
    assert retention["note"] == "Not standardised: 0.83 [0.83, 0.83], reproduced."


def test_each_null_has_its_verdict_and_runs_that_all_fail_are_not_stable(tmp_path):
    perfect, nothing = fit(np.arange(20) // 4), fit(np.zeros(20))
    varied = [perfect, fit(np.arange(20) // 8)] * 50
    fits = {
        "null=release, temperature=1": varied,
        "null=release, temperature=3H": [perfect] * 100,
        "null=mle, temperature=1": varied,
        "null=mle, temperature=3H": [nothing] * 100,
    }
    results = results_of(tmp_path, "noise_0.1", {"tableS6": fits})
    named = {statement.name: statement for statement in in_text()}
    spread = assess(results, replace(named["spread"], pairs=named["little_noise"].pairs)).row
    assert spread["reproduced"] == spread["reproduced_as_printed"]
    assert (spread["verdict"], spread["verdict_as_printed"]) == ("reproduced", "worse")


def test_the_release_gets_its_own_time_or_none(tmp_path):
    seconds = {"vbvarsel": "1", "authors_release": "4"}
    for table in CROOK:
        cells = [cell for cell in published_cells() if cell.experiment == table]
        cells.append(cells[0].by_release())  # at n = 100 only
        scores = [c._asdict() | {"seconds": seconds.get(c.method, "8")} for c in cells]
        write_tsv(tmp_path / f"scores/{table}.tsv", COLUMNS, (s | {"status": "ok"} for s in scores))
        write_json(
            tmp_path / f"fits/{table}/vbvarsel.json",
            {"runs": [cells[0]._asdict() | {"settings": {}}]},
        )
    results = RunResults(tmp_path, dict.fromkeys(CROOK))
    large, small = (assess(results, s).row for s in in_text()[:2])
    assert (large["reproduced"], large.get("release")) == ("8 [8, 8]", None)
    assert (small["reproduced"], small["release"]) == ("8 [8, 8]", "2 [2, 2]")


def test_figure_2_stands_in_with_the_two_clusters_that_the_search_found(tmp_path):
    five, two = fit(np.arange(20) % 5), fit(SUBTYPES == "Basal", elbo=-50)
    experiments = {
        "genes645": {"grid=A-TCGA": five},
        "genes645_search": {"w=0.1": five, "w=0.003": [two] * 19 + [five]},
    }
    results = results_of(tmp_path, "genes645", experiments)
    write_figure(
        "figure2", "figures.real_data:components_figure", results, tmp_path / "figure2.png"
    )
    figure = read_json(tmp_path / "figure2.json")
    assert figure["title"].endswith(": 2 clusters") and "Annealed" not in figure["title"]
    assert "search" in figure["caption"] and "at w = 0.003" in figure["caption"]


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
    write_figure(
        "figure2", "figures.real_data:components_figure", results, tmp_path / "figure2.png"
    )
    assert read_json(tmp_path / "figure2.json")["title"].endswith(f"breast matrix: {title}")


def optimum(tmp_path, plain, annealed):
    settings = {"1": plain, "2H": annealed}
    fits = {
        f"null=release, temperature={t}": [fit(np.zeros(20), elbo=elbo) for elbo in elbos]
        for t, elbos in settings.items()
    }
    (stated,) = (s for s in in_text() if s.name == "optimum_with_noise")
    return assess(results_of(tmp_path, "noise_0.5", {"tableS6": fits}), stated).row


def test_a_higher_bound_is_judged_pair_by_pair(tmp_path):
    data_sets = np.random.default_rng(0).normal(scale=1000, size=200)
    assert optimum(tmp_path, data_sets, data_sets + 1)["verdict"] == "reproduced"
    assert optimum(tmp_path, data_sets, data_sets - 1)["verdict"] == "worse"
    tied = optimum(tmp_path, data_sets, data_sets + 0.01)
    assert tied["reproduced"] == "0.5" and tied["verdict"] != "reproduced"


def test_a_claim_about_the_elbo_has_no_value_for_the_release_which_records_none(tmp_path):
    alone = optimum(tmp_path, np.zeros(20), np.ones(20))
    runs = read_json(ours := tmp_path / "fits/tableS6/vbvarsel.json")["runs"]
    for run in runs:
        run["setting"] = run["setting"].removeprefix("null=release, ")
        run["fits"] = [record | {"diagnostics": {}} for record in run["fits"]]
    write_json(theirs := ours.with_name("authors_release.json"), {"runs": runs})
    files = {"vbvarsel": ours, "authors_release": theirs}
    rows = score_experiment("tableS6", Store(tmp_path / "data/tableS6.npz"), files)
    write_tsv(tmp_path / "scores/tableS6.tsv", COLUMNS, rows)
    (stated,) = (s for s in in_text() if s.name == "optimum_with_noise")
    assert assess(RunResults(tmp_path, {"tableS6": {"methods": {}}}), stated).row == alone


def test_bounds_that_differ_by_chance_do_not_reproduce_the_claim(tmp_path):
    draws = np.random.default_rng(0).normal(scale=50, size=(20, 2, 100))
    assert sum(optimum(tmp_path, *pair)["verdict"] == "reproduced" for pair in draws) <= 2


def test_a_stand_in_bears_only_some_claims_and_gives_way_to_the_full_matrix(tmp_path):
    def judged(results, claim):
        return assess(results, next(s for s in in_text() if s.claim == claim)).row

    five = {"grid=TCGA": fit(np.arange(20) % 5)}
    results = results_of(tmp_path, "genes2095", {"genes2095": five})
    clusters = judged(results, "Full matrix: clusters")
    assert clusters["verdict"] == "reproduced" and "substitute" in clusters["note"]
    assert judged(results, "Full matrix: genes selected")["verdict"] == "not run"
    write_figure(
        "figure1", "figures.real_data:components_figure", results, tmp_path / "figure1.png"
    )
    assert "2,095 genes, in place of" in read_json(tmp_path / "figure1.json")["title"]

    results_of(tmp_path, "tcga_full", {"tcga_full": {"grid=TCGA": fit(np.arange(20) % 2)}})
    both = RunResults(tmp_path, {name: {"methods": {}} for name in ("tcga_full", "genes2095")})
    clusters = judged(both, "Full matrix: clusters")
    assert clusters["verdict"] == "worse" and "substitute" not in clusters["note"]


def test_restarts_count_only_within_their_budget_and_the_bound_chooses_among_them():
    elbo, ari = np.array([[0.0, 0], [5, 5], [9, -9]]), np.array([[0.1, 0.1], [0.2, 0.2], [0.3, 1]])
    runs = Runs(elbo, ari, iterations=np.array([[10.0, 40], [10, 10], [15, 10]]))
    assert np.array(runs.within(30))[:, 0].tolist() == [[5, 0], [0.2, 0.1], [20, 40]]
    assert runs.first(3).ari.tolist() == [[0.3, 0.2]]


def test_the_recorded_findings_are_those_of_the_snapshot(root):
    def cells(file, start):
        lines = (root / "results/snapshot" / file).read_text().splitlines()
        return next(line for line in lines if start in line).strip("| ").split(" | ")

    name, _, theirs, *others = cells("cohorts.md", "| Score, ")
    assert float(theirs) < min(float(score.split()[0]) for score in others)
    on_cohorts, ours = RECORDED.values()
    assert f"{name.split()[1]} real cohorts" in on_cohorts and theirs in on_cohorts
    found = float(cells("cohorts_targets.md", "subtype of 8%")[2].rstrip("%"))
    assert f"{found:.0f}%" in ours and f"{N_MARKERS} genes" in ours
