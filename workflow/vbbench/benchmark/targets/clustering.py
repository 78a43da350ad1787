"""Accuracy, false gaps, the test for "no clusters" and speed."""

from collections.abc import Iterator
from itertools import chain

from vbbench.benchmark import summary
from vbbench.benchmark.summary import TOLD_K
from vbbench.benchmark.targets.target import Goal, Target, over
from vbbench.datasets.known_truth import GAPLESS, WITH_SUBTYPES
from vbbench.files import Json
from vbbench.results import RunResults
from vbvarsel.auto.constants import LEVEL

RECOVERED = {"gain": 0.95, "loss": 0.95, "four losses": 0.95, "subtype of 8%": 0.8}
IN_SOME_GROUPING = ("many small shifts", "under a batch")
# The floors of the scores are those of release 1.2.0, less 0.02.
DEVELOPMENT, SUBTYPES, TCPA = 0.38, 0.37, 0.63


def accuracy(results: RunResults) -> Iterator[Target]:
    goals: dict[str, Goal] = {"default": ("at least", DEVELOPMENT), TOLD_K: None}
    for setting, goal in goals.items():
        ari = summary.by_cohort(results, "development", "auto", setting)
        text = f"Development score, {'told' if setting == TOLD_K else 'not told'} K"
        yield Target(text, *over(ari.values(), "cohorts"), goal)
    for text, values in summary.ari_by_gap(results, "development").items():
        yield Target(f"Mean ARI of the sets {text} a gap", *over(values, "data sets"))
    tcpa = summary.by_dataset(results, "tcpa", "auto", "default")
    yield Target("ARI on TCPA", summary.mean(tcpa.values()), "1 cohort", ("at least", TCPA))


def accepted_subtypes(results: RunResults) -> Iterator[Target]:
    for method, setting, text, goal in (
        ("auto", "default", "not told K", ("at least", SUBTYPES)),
        ("auto", TOLD_K, "told K", None),
        ("kmeans_silhouette", "default", "k-means by silhouette", None),
        ("kmeans", TOLD_K, "k-means, told K", None),
    ):
        ari = summary.by_dataset(results, "subtypes", method, setting)
        yield Target(f"Mean ARI, {text}", *over(ari.values(), "data sets"), goal)
    recovered = {row["dataset"]: row["recovered"] for row in of_kind(results, "accepted subtypes")}
    text, each = "Subtypes that are a cluster of some grouping", [*chain(*recovered.values())]
    yield Target(text, *over(each, "subtypes"), None, "share")
    count = sum(recovered["glioma-rna"]) if "glioma-rna" in recovered else None
    yield Target("The same in glioma-rna", count, "3 subtypes", ("at least", 2), "amount")


def of_kind(results: RunResults, kind: str) -> list[Json]:
    return [row for row in summary.check_rows(results, "known_truth") if row["kind"] == kind]


def planted(results: RunResults) -> Iterator[Target]:
    for kind in WITH_SUBTYPES:
        found = [row["ari"] > 0.8 for row in of_kind(results, kind)]
        goal: Goal = ("at least", RECOVERED[kind]) if kind in RECOVERED else None
        yield Target(f"ARI over 0.8: {kind}", *over(found, "cohorts"), goal, "share")
    for kind in IN_SOME_GROUPING:
        found = [all(row["recovered"]) for row in of_kind(results, kind)]
        text = f"Every subtype is a cluster of some grouping: {kind}"
        yield Target(text, *over(found, "cohorts"), ("at least", 0.9), "share")
    for kind, text, goal in (
        ("large", "four subtypes among 2,400 or 5,000 samples", ("at least", 0.95)),
        ("forty", "forty clusters", None),
    ):
        rows = summary.check_rows(results, "large_cohorts")
        found = [row["ari"] > 0.9 for row in rows if row["kind"] == kind]
        yield Target(f"ARI over 0.9: {text}", *over(found, "cohorts"), goal, "share")
    same = [row["ari"] == 1 for row in of_kind(results, "negative")]
    text = "X and -X give the same clusters"
    yield Target(text, *over(same, "real sets"), ("at least", 1), "share")


def false_gaps(results: RunResults) -> Iterator[Target]:
    for kind in GAPLESS:
        claimed = [row["gap"] for row in of_kind(results, kind)]
        text = f"A gap is claimed in any grouping: {kind}"
        yield Target(text, *over(claimed, "cohorts"), ("at most", 0.07), "share")


def no_clusters(results: RunResults) -> Iterator[Target]:
    def rejected(shape: str) -> tuple[float | None, str]:
        rows = summary.check_rows(results, "clouds")
        return over([row["p"] <= LEVEL for row in rows if row["shape"] == shape], "data sets")

    yield Target(f"p at most {LEVEL}: real sets", *rejected("real"), ("at least", 0.8), "share")
    for shape, text, goal in (
        ("gaussian", "Gaussian clouds with their covariances", 0.07),
        ("gamma", "clouds whose leading factor is Gamma(4)", 0.1),
        ("t", "multivariate t clouds, 5 degrees of freedom", 0.2),
    ):
        yield Target(f"The same: {text}", *rejected(shape), ("at most", goal), "share")
    text = "The same: clouds whose leading factor is uniform"
    yield Target(text, *rejected("uniform"), None, "share")


def speed(results: RunResults) -> Iterator[Target]:
    seconds = {row["dataset"]: row.get("seconds") for row in summary.check_rows(results, "speed")}
    for dataset, text, goal in (
        ("simulated", "1,000 x 200, simulated", 1),
        ("tcpa", "TCPA, 5,157 x 217", 20),
        ("gordon-2002-full", "gordon-2002-full, 181 x 12,360", 5),
    ):
        yield Target(
            "CPU seconds, test included", seconds.get(dataset), text, ("at most", goal), "amount"
        )
