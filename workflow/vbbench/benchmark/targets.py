"""The targets that AutoVBVarSel should meet on real cohorts, and the tables that report them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from statistics import fmean, median

import numpy as np

from vbbench.benchmark import summary
from vbbench.benchmark.summary import GIVEN_K, Values, check_rows
from vbbench.claims.published import Cell
from vbbench.datasets.known_truth import CLEAN, GAPLESS, GROUP_SIZES, WITH_SUBTYPES
from vbbench.files import Json
from vbbench.report.status import commit, machine
from vbbench.results import RunResults
from vbbench.scoring import adjusted_rand
from vbbench.tables.render import PrintedTable
from vbbench.tables.targets import Goal, Target, over
from vbvarsel.auto.constants import LEVEL

RECOVERED = {"gain": 0.95, "loss": 0.95, "four losses": 0.95, "subtype of 8%": 0.8}
IN_SOME_GROUPING = ("many small shifts", "under a batch")
# The lowest acceptable scores: those of release 1.2.0, minus 0.02.
DEVELOPMENT, SUBTYPES, TCPA = 0.38, 0.37, 0.63
ADJUSTED = "batches=known"
BANDS = ((0.0, 0.7), (0.7, 0.85), (0.85, 0.95), (0.95, 1.0))
FOUND = 0.8  # adjusted Rand index
COLUMNS = ["Topic", "Measure", "Target", "Measured", "On", "Verdict"]
CAPTION = (
    "AutoVBVarSel with one set of defaults, not given the true K unless a row says so. A gap is a "
    "significant separation between two clusters. A verdict compares the measured value with its "
    "target, without allowing for sampling error. docs/cohorts.md explains how each row is "
    "measured."
)


def share_of_cohorts(text: str, passed: list[bool] | list[float], goal: Goal = None) -> Target:
    return Target(text, *over(passed, "cohorts"), goal, "share")


def accuracy(results: RunResults) -> Iterator[Target]:
    goals: dict[str, Goal] = {"default": ("at least", DEVELOPMENT), GIVEN_K: None}
    for setting, goal in goals.items():
        ari = summary.by_cohort(results, "development", "auto", setting)
        text = f"Development score, {'given' if setting == GIVEN_K else 'not given'} the true K"
        yield Target(text, *over(ari.values(), "cohorts"), goal)
    for text, values in summary.ari_by_gap(results, "development").items():
        yield Target(f"Mean ARI of the sets {text} a gap", *over(values, "data sets"))
    tcpa = summary.by_dataset(results, "tcpa", "auto", "default")
    yield Target("ARI on TCPA", summary.mean(tcpa.values()), "1 cohort", ("at least", TCPA))


def accepted_subtypes(results: RunResults) -> Iterator[Target]:
    for method, setting, text, goal in (
        ("auto", "default", "not given the true K", ("at least", SUBTYPES)),
        ("auto", GIVEN_K, "given the true K", None),
        ("kmeans_silhouette", "default", "k-means by silhouette", None),
        ("kmeans", GIVEN_K, "k-means, given the true K", None),
    ):
        ari = summary.by_dataset(results, "subtypes", method, setting)
        yield Target(f"Mean ARI, {text}", *over(ari.values(), "data sets"), goal)
    recovered = {row["dataset"]: row["recovered"] for row in of_kind(results, "accepted subtypes")}
    text, each = "Subtypes that are a cluster of some grouping", [*chain(*recovered.values())]
    yield Target(text, *over(each, "subtypes"), None, "share")
    count = sum(recovered["glioma-rna"]) if "glioma-rna" in recovered else None
    yield Target("The same in glioma-rna", count, "3 subtypes", ("at least", 2), "amount")


def of_kind(results: RunResults, kind: str) -> list[Json]:
    return [row for row in check_rows(results, "known_truth") if row["kind"] == kind]


def planted(results: RunResults) -> Iterator[Target]:
    for kind in WITH_SUBTYPES:
        found = [row["ari"] > 0.8 for row in of_kind(results, kind)]
        goal: Goal = ("at least", RECOVERED[kind]) if kind in RECOVERED else None
        yield share_of_cohorts(f"ARI over 0.8: {kind}", found, goal)
    for kind in IN_SOME_GROUPING:
        found = [all(row["recovered"]) for row in of_kind(results, kind)]
        text = f"Every subtype is a cluster of some grouping: {kind}"
        yield share_of_cohorts(text, found, ("at least", 0.9))
    for kind, text, goal in (
        ("large", "four subtypes among 2,400 or 5,000 samples", ("at least", 0.95)),
        ("forty", "forty clusters", None),
    ):
        rows = check_rows(results, "large_cohorts")
        found = [row["ari"] > 0.9 for row in rows if row["kind"] == kind]
        yield share_of_cohorts(f"ARI over 0.9: {text}", found, goal)
    same = [row["ari"] == 1 for row in of_kind(results, "negative")]
    text = "X and -X give the same clusters"
    yield Target(text, *over(same, "real sets"), ("at least", 1), "share")


def false_gaps(results: RunResults) -> Iterator[Target]:
    for kind in GAPLESS:
        claimed = [row["gap"] for row in of_kind(results, kind)]
        text = f"A false gap is reported in any grouping: {kind}"
        yield share_of_cohorts(text, claimed, ("at most", 0.07))


def no_clusters(results: RunResults) -> Iterator[Target]:
    def rejected(shape: str) -> tuple[float | None, str]:
        rows = check_rows(results, "clouds")
        return over([row["p"] <= LEVEL for row in rows if row["shape"] == shape], "data sets")

    yield Target(
        f"Test for clusters, p at most {LEVEL}: real sets",
        *rejected("real"),
        ("at least", 0.8),
        "share",
    )
    for shape, text, goal in (
        ("gaussian", "a single Gaussian with each set's covariance", 0.07),
        ("gamma", "unclustered data whose leading factor is Gamma(4)", 0.1),
        ("t", "a single multivariate t, 5 degrees of freedom", 0.2),
    ):
        yield Target(f"The same: {text}", *rejected(shape), ("at most", goal), "share")
    text = "The same: unclustered data whose leading factor is uniform"
    yield Target(text, *rejected("uniform"), None, "share")


def speed(results: RunResults) -> Iterator[Target]:
    seconds = {row["dataset"]: row.get("seconds") for row in check_rows(results, "speed")}
    for dataset, text, goal in (
        ("simulated", "1,000 x 200, simulated", 1),
        ("tcpa", "TCPA, 5,157 x 217", 20),
        ("gordon-2002-full", "gordon-2002-full, 181 x 12,360", 5),
    ):
        yield Target(
            "CPU seconds, test included", seconds.get(dataset), text, ("at most", goal), "amount"
        )


def batch_ari(results: RunResults, experiment: str, setting: str) -> Values:
    """The ARI between the clusters and the batches, by data set."""
    values = {}
    for cell in results.cells(experiment):
        if (cell.method, cell.setting) == ("auto", setting) and results.has_finished(cell):
            fits, batch = results.fits(cell), results.dataset(cell)["batches"]
            values[cell.dataset] = fmean(adjusted_rand(batch, fit.labels) for fit in fits)
    return values


def checked(results: RunResults, check: str, key: str) -> Values:
    return {row["dataset"]: row[key] for row in check_rows(results, check)}


def of_cohorts(results: RunResults, values: Values) -> list[float]:
    return list(summary.grouped(values, summary.about(results, "development")).values())


def shifted_batches(results: RunResults) -> Iterator[Target]:
    clean = summary.by_cohort(results, "development", "auto", "default")
    for setting, text in ((ADJUSTED, "adjusted"), ("default", "not adjusted")):
        is_target = setting == ADJUSTED
        follows = over(of_cohorts(results, batch_ari(results, "batches", setting)), "cohorts")
        goal: Goal = ("under", 0.05) if is_target else None
        yield Target(f"Added batch effects, {text}: ARI with the batch", *follows, goal)
        losses = summary.minus(clean, summary.by_cohort(results, "batches", "auto", setting))
        goal = ("at most", 0.03) if is_target else None
        yield Target(
            "The same: ARI lost relative to the original data", *over(losses, "cohorts"), goal
        )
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
    rows = check_rows(results, "next_cohort")
    for key, text, goal in (
        ("real", f"Clusters that replicate in that half, p at most {LEVEL}", ("at least", 0.8)),
        ("random groups", "The same, for random groups", ("at most", 0.07)),
        ("shuffled genes", "The same, with that half's genes shuffled", ("at most", 0.07)),
    ):
        yield Target(
            text, *over([one for row in rows for one in row[key]], "clusters"), goal, "share"
        )
    correlations = [row["correlation"] for row in rows]
    yield Target("Mean correlation of the real clusters' centres", *over(correlations, "data sets"))
    for key, text in (
        ("pattern_p", "All clusters together replicate in that half"),
        ("gap_p", "Every gap replicates in that half"),
        ("cloud_gap_p", "Every gap replicates in a single Gaussian with that half's covariance"),
    ):
        passed = [p <= LEVEL for p in checked(results, "next_cohort", key).values()]
        yield Target(text, *over(passed, "data sets"), None, "share")
    for key, text in (
        ("warned_of_one", "Rescaling warns that the mix of subtypes differs: largest cluster only"),
        ("warned_of_all", "The same: the whole half"),
    ):
        warned = [w for w in checked(results, "next_cohort", key).values() if w is not None]
        yield Target(text, *over(warned, "data sets"), None, "share")

    def passes(key: str, *, shuffled: bool) -> tuple[float | None, str]:
        rows = check_rows(results, "pair")
        return over([row[key] <= LEVEL for row in rows if row["shuffled"] == shuffled], "tests")

    text = "Two breast cohorts: the cluster centres of each replicate in the other"
    yield Target(text, *passes("pattern_p", shuffled=False), ("at least", 1), "share")
    text = "The same, with the other's genes shuffled"
    yield Target(text, *passes("pattern_p", shuffled=True), ("at most", 0.07), "share")
    text = "Two breast cohorts: every gap replicates"
    yield Target(text, *passes("gap_p", shuffled=False), None, "share")


def atypical_samples(results: RunResults) -> Iterator[Target]:
    tissues = check_rows(results, "strangers")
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
        yield share_of_cohorts(text, values, goal)


def calibration(results: RunResults) -> Iterator[Target]:
    rows = check_rows(results, "calibration")
    given, stayed, drawn = (
        np.array([value for row in rows for value in row[key]])
        for key in ("probability", "stayed", "drawn")
    )
    for low, high in BANDS:
        band = (low < given) & (given <= high) & (drawn > 0)
        rate = float(stayed[band].sum() / drawn[band].sum()) if band.any() else None
        text = (
            f"Samples with probability {low:g} to {high:g} that keep their cluster in other refits"
        )
        goal: Goal = ("within 5 points of", 0.9) if low < 0.9 < high else None
        yield Target(text, rate, f"{band.sum():,} samples", goal, "share")


def ari_by_base(results: RunResults, experiment: str) -> Values:
    """The ARI by original data set, averaged over its changed versions."""
    values = summary.by_dataset(results, experiment, "auto", "default")
    return summary.grouped(values, summary.about(results, experiment), "base")


def best_layer(results: RunResults, experiment: str) -> Values:
    about, singles = summary.about(results, experiment), defaultdict(list)
    for dataset, value in summary.by_dataset(results, experiment, "auto", "default").items():
        singles[about[dataset]["base"]].append(value)
    return {base: max(values) for base, values in singles.items()}


def several_layers(results: RunResults) -> Iterator[Target]:
    whole = ari_by_base(results, "layers")
    yield Target("Mean ARI of the layered sets", *over(whole.values(), "sets"), ("at least", 0.48))
    best = best_layer(results, "single_layers")
    text = "ARI of the best single layer minus that of all layers"
    yield Target(text, *over(summary.minus(best, whole), "sets"), ("at most", 0.03))
    for experiment, text, goal in (
        ("noise_layer", "Loss when a layer of correlated noise is added", 0.05),
        ("lacking_layer", "Loss when a third of the samples lack a layer, each in turn", 0.08),
    ):
        losses = summary.minus(whole, ari_by_base(results, experiment))
        yield Target(text, *over(losses, "sets"), ("at most", goal))

    joint = ari_by_base(results, "simulated_layers").values()
    text = "Simulated layers that each separate different clusters: lowest ARI"
    yield Target(text, *over(joint, "designs", min), ("at least", 0.95))
    singles = best_layer(results, "simulated_single_layers").values()
    yield Target("The same: best single layer", *over(singles, "designs", max), ("at most", 0.7))

    timed = [row for row in check_rows(results, "speed") if "as_layers" in row]
    ratios = [row["as_layers"] / row["as_one"] for row in timed]
    text = "Time relative to one matrix of the same width"
    yield Target(f"{text}: mean ratio", *over(ratios, "sets"), ("at most", 1.5), "amount")
    yield Target("The same: largest ratio", *over(ratios, "sets", max), None, "amount")


def categories(results: RunResults) -> Iterator[Target]:
    values = ari_by_base(results, "mixed").values()
    yield Target("Mean ARI of the mixed sets", *over(values, "sets"), ("at least", 0.61))
    noise = Cell("categorical_noise", "independent_categories", "auto", "default")
    one = [row["n_clusters"] == "1" for row in results.cells(noise.experiment).get(noise, [])]
    text = "Independent categorical noise gives one cluster"
    yield Target(text, *over(one, "data sets"), ("at least", 0.95), "share")


def samples(results: RunResults) -> Iterator[Target]:
    rows = check_rows(results, "sample_checks")
    for kind, text in (("noisy", "Planted noisy samples"), ("copies", "Planted near copies")):
        caught = over([row["caught"] for row in rows if row["kind"] == kind], "cohorts")
        yield Target(f"{text} that are flagged", *caught, ("at least", 0.95), "share")
    for kind in (*CLEAN, "rare subtype"):
        named = over([row["n_named"] > 0 for row in rows if row["kind"] == kind], "cohorts")
        yield Target(f"Any sample is falsely flagged: {kind}", *named, ("at most", 0.05), "share")
    for key, text in (("time", "Time"), ("memory", "Memory")):
        ratios = over([row[key] for row in check_rows(results, "checking_cost")], "run")
        yield Target(f"{text} at 5,000 samples against 500", *ratios, ("at most", 12), "amount")
    share = over([row["share"] for row in check_rows(results, "checking_cost")], "run")
    yield Target("Share of a study's time, at 500 x 2,000", *share, ("at most", 0.1), "share")


def patients(results: RunResults) -> Iterator[Target]:
    rows, rarely = check_rows(results, "traps"), ("at most", 0.07)
    text = "A false gap is reported among 40 patients measured twice"
    yield share_of_cohorts(text, [row["gap as patients"] for row in rows], rarely)
    yield share_of_cohorts("The same, taken as 80 samples", [row["gap as samples"] for row in rows])
    for key, text in (("next gap p", "A gap"), ("in-group p", "The in-group proportion")):
        passed = [row[key] <= LEVEL for row in rows]
        yield share_of_cohorts(
            f"{text} is significant in a new cohort of that kind", passed, rarely
        )
    found = [row["ari as patients"] > FOUND for row in rows]
    yield share_of_cohorts(f"ARI over {FOUND}: two subtypes among such patients", found)


def confounded_batches(results: RunResults) -> Iterator[Target]:
    rows = check_rows(results, "traps")
    for key, text in (
        ("half", "half the cohort) and 15% of the other samples"),
        ("fifth", "a fifth of the cohort) and half of the other samples"),
    ):
        text = f"ARI over {FOUND}: a batch holds 85% of a subtype ({text}"
        yield share_of_cohorts(text, [row[key] > FOUND for row in rows], ("at least", 0.9))
    gaps = [row["gap when adjusted"] for row in rows]
    yield share_of_cohorts(
        "A false gap is reported in a flat gradient, adjusted for batch", gaps, ("at most", 0.07)
    )
    for size in GROUP_SIZES:
        gaps = [row[f"gap in groups of {size}"] for row in rows]
        yield share_of_cohorts(
            f"A false gap is reported, adjusted for groups of {size}", gaps, ("at most", 0.07)
        )
    found = [row["ari in pairs"] > FOUND for row in rows]
    yield share_of_cohorts(f"ARI over {FOUND}: two subtypes, adjusted for pairs", found)


def composition(results: RunResults) -> Iterator[Target]:
    goals: dict[str, Goal] = {"log-counts": ("at most", 0.1), "log-cpm": None}
    for transform, goal in goals.items():
        shares = [row[transform] for row in check_rows(results, "traps")]
        yield share_of_cohorts(
            f"Share of the selected genes that are false, with {transform}", shares, goal
        )


def small_cluster(results: RunResults) -> Iterator[Target]:
    rows = check_rows(results, "small_cluster")
    for level in (LEVEL, 0.01):
        text = f"Log-rank test with a cluster of four and no true effect, p at most {level}"
        yield share_of_cohorts(text, [row["p"] <= level for row in rows], ("at most", 2 * level))
        yield share_of_cohorts(
            "The same by chi-squared", [row["chi-squared p"] <= level for row in rows]
        )


TOPICS = {
    "Accuracy": accuracy,
    "Accepted subtypes": accepted_subtypes,
    "Known truth": planted,
    "False gaps": false_gaps,
    "No clusters": no_clusters,
    "Speed": speed,
    "Batches": shifted_batches,
    "Signature": signature,
    "A new cohort": next_cohort,
    "Atypical samples": atypical_samples,
    "Probability": calibration,
    "Layers": several_layers,
    "Categories": categories,
}
TRAPS = {
    "Samples": samples,
    "Patients": patients,
    "Batches": confounded_batches,
    "Composition": composition,
    "Survival": small_cluster,
}
TABLES = {
    "cohorts_targets": ("Real cohorts: the targets of AutoVBVarSel", TOPICS),
    "cohorts_traps": ("Simulated problems that could mislead a study", TRAPS),
}


def cohorts_targets_table(name: str, results: RunResults) -> PrintedTable:
    title, topics = TABLES[name]
    rows = [
        {"Topic": topic} | target.row()
        for topic, targets in topics.items()
        for target in targets(results)
    ]
    origin = f"Commit: {commit()}. Machine: {machine()}."
    caption = f"{CAPTION} {summary.NOT_HELD_OUT} {summary.warnings(results)} {origin}"
    return PrintedTable(title, caption, COLUMNS, rows)
