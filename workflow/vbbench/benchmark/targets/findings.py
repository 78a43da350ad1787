"""Batches, the signature, the next cohort, strangers and probabilities."""

from collections.abc import Iterator
from contextlib import suppress
from statistics import fmean, median

import numpy as np

from vbbench.benchmark import summary
from vbbench.benchmark.summary import Values
from vbbench.benchmark.targets.target import Goal, Target, over
from vbbench.results import NotRun, RunResults
from vbbench.scoring import adjusted_rand
from vbvarsel.auto.constants import LEVEL

ADJUSTED = "batches=known"
BANDS = ((0.0, 0.7), (0.7, 0.85), (0.85, 0.95), (0.95, 1.0))


def batch_ari(results: RunResults, experiment: str, setting: str) -> Values:
    """How far the clusters follow the batches."""
    values = {}
    for cell in results.cells(experiment):
        if (cell.method, cell.setting) == ("auto", setting):
            with suppress(NotRun):
                fits, batch = results.fits(cell), results.dataset(cell)["batches"]
                values[cell.dataset] = fmean(adjusted_rand(batch, fit.labels) for fit in fits)
    return values


def checked(results: RunResults, check: str, key: str) -> Values:
    return {row["dataset"]: row[key] for row in summary.check_rows(results, check)}


def of_cohorts(results: RunResults, values: Values) -> list[float]:
    return list(summary.grouped(values, summary.about(results, "development")).values())


def batches(results: RunResults) -> Iterator[Target]:
    clean = summary.by_cohort(results, "development", "auto", "default")
    for setting, text in ((ADJUSTED, "adjusted"), ("default", "not adjusted")):
        is_target = setting == ADJUSTED
        follows = over(of_cohorts(results, batch_ari(results, "batches", setting)), "cohorts")
        goal: Goal = ("under", 0.05) if is_target else None
        yield Target(f"Shifted copies, {text}: ARI with the batch", *follows, goal)
        losses = summary.less(clean, summary.by_cohort(results, "batches", "auto", setting))
        goal = ("at most", 0.03) if is_target else None
        yield Target("The same: score lost against the clean sets", *over(losses, "cohorts"), goal)
    ari = summary.by_dataset(results, "real_batches", "auto", ADJUSTED).get("stemcells")
    text = "stemcells, adjusted for the study: ARI with the cell type"
    yield Target(text, ari, "1 cohort", ("at least", 0.45))
    ari = batch_ari(results, "real_batches", ADJUSTED).get("stemcells")
    yield Target("The same: ARI with the study", ari, "1 cohort")


def signature(results: RunResults) -> Iterator[Target]:
    def middle(key: str) -> tuple[float | None, str]:
        return over(of_cohorts(results, checked(results, "signature", key)), "cohorts", median)

    text = "Median cross-validated agreement, with at most 10 variables a cluster"
    yield Target(text, *middle("agreement"), ("at least", 0.9), "share")
    yield Target("Median number of variables a cluster", *middle("per_cluster"), None, "amount")


def next_cohort(results: RunResults) -> Iterator[Target]:
    for key, text in (
        ("rescaled", "Held-out half on another platform's scale, rescaled: same cluster"),
        ("unscaled", "The same, not rescaled"),
    ):
        values = of_cohorts(results, checked(results, "next_cohort", key))
        yield Target(text, *over(values, "cohorts"), None, "share")
    rows = summary.check_rows(results, "next_cohort")
    for key, text, goal in (
        ("real", f"Clusters that recur in that half, p at most {LEVEL}", ("at least", 0.8)),
        ("random groups", "The same, for random groups", ("at most", 0.07)),
        ("shuffled genes", "The same, with that half's genes shuffled", ("at most", 0.07)),
    ):
        yield Target(
            text, *over([one for row in rows for one in row[key]], "clusters"), goal, "share"
        )
    correlations = [row["correlation"] for row in rows]
    yield Target("Mean correlation of the real clusters' centres", *over(correlations, "data sets"))
    for key, text in (
        ("pattern_p", "All clusters together recur"),
        ("gap_p", "Every gap recurs in it"),
        ("cloud_gap_p", "Every gap recurs in a Gaussian cloud with its covariance"),
    ):
        passed = [p <= LEVEL for p in checked(results, "next_cohort", key).values()]
        yield Target(text, *over(passed, "data sets"), None, "share")
    for key, text in (
        ("warned_of_one", "Rescaling warns of another mix: the largest cluster of that half alone"),
        ("warned_of_all", "The same: the whole half"),
    ):
        warned = [w for w in checked(results, "next_cohort", key).values() if w is not None]
        yield Target(text, *over(warned, "data sets"), None, "share")

    def passes(key: str, *, shuffled: bool) -> tuple[float | None, str]:
        rows = summary.check_rows(results, "pair")
        return over([row[key] <= LEVEL for row in rows if row["shuffled"] == shuffled], "tests")

    text = "Two breast cohorts: the pattern of each recurs in the other"
    yield Target(text, *passes("pattern_p", shuffled=False), ("at least", 1), "share")
    text = "The same, with the other's genes shuffled"
    yield Target(text, *passes("pattern_p", shuffled=True), ("at most", 0.07), "share")
    text = "Two breast cohorts: every gap recurs"
    yield Target(text, *passes("gap_p", shuffled=False), None, "share")


def strangers(results: RunResults) -> Iterator[Target]:
    tissues = summary.check_rows(results, "strangers")
    ordinary = over([row["ordinary_marked"] for row in tissues], "fits")
    yield Target("Ordinary TCPA samples marked atypical", *ordinary, ("at most", 0.05), "share")
    caught = over([row["marked"] >= 0.9 for row in tissues], "tissues")
    text = "TCPA tissues of which at least 90% are marked when left out"
    yield Target(text, *caught, ("over", 0.5), "share")
    marked = over([row["marked"] for row in tissues], "tissues", median)
    yield Target("The same: share marked in the median tissue", *marked, None, "share")
    goals: dict[str, Goal] = {"ordinary": ("at most", 0.05), "shuffled": None}
    for kind, goal in goals.items():
        values = of_cohorts(results, checked(results, "next_cohort", f"{kind}_marked"))
        text = f"Held-out halves of the development sets, {kind}: marked atypical"
        yield Target(text, *over(values, "cohorts"), goal, "share")


def calibration(results: RunResults) -> Iterator[Target]:
    rows = summary.check_rows(results, "calibration")
    given, stayed, drawn = (
        np.array([value for row in rows for value in row[key]])
        for key in ("probability", "stayed", "drawn")
    )
    for low, high in BANDS:
        band = (low < given) & (given <= high) & (drawn > 0)
        rate = float(stayed[band].sum() / drawn[band].sum()) if band.any() else None
        text = f"Samples given {low:g} to {high:g} that stay in their cluster in other refits"
        goal: Goal = ("within 5 points of", 0.9) if low < 0.9 < high else None
        yield Target(text, rate, f"{band.sum():,} samples", goal, "share")
