"""Accuracy, false gaps, the test for "no clusters" and speed."""

from collections.abc import Iterator

from vbbench.benchmark import summary
from vbbench.benchmark.summary import TOLD_K
from vbbench.benchmark.targets.target import Goal, Target, over
from vbbench.datasets.known_truth import GAPLESS, WITH_SUBTYPES
from vbbench.files import Json
from vbbench.results import RunResults
from vbvarsel.auto import constants
from vbvarsel.auto.constants import LEVEL

RECOVERED = {"gain": 0.95, "loss": 0.95, "four losses": 0.95, "subtype of 8%": 0.8}


def accuracy(results: RunResults) -> Iterator[Target]:
    goals: dict[str, Goal] = {"default": ("at least", 0.4), TOLD_K: None}
    for setting, goal in goals.items():
        ari = summary.by_cohort(results, "development", "auto", setting)
        text = f"Development score, {'told' if setting == TOLD_K else 'not told'} K"
        yield Target(text, *over(ari.values(), "cohorts"), goal)
    for text, values in summary.ari_by_gap(results, "development").items():
        yield Target(f"Mean ARI of the sets {text} a gap", *over(values, "data sets"))
    tcpa = summary.by_dataset(results, "tcpa", "auto", "default")
    yield Target("ARI on TCPA", summary.mean(tcpa.values()), "1 cohort", ("at least", 0.6))


def of_kind(results: RunResults, kind: str) -> list[Json]:
    return [row for row in summary.check_rows(results, "known_truth") if row["kind"] == kind]


def planted(results: RunResults) -> Iterator[Target]:
    for kind in WITH_SUBTYPES:
        found = [row["ari"] > 0.8 for row in of_kind(results, kind)]
        goal: Goal = ("at least", RECOVERED[kind]) if kind in RECOVERED else None
        yield Target(f"ARI over 0.8: {kind}", *over(found, "cohorts"), goal, "share")
    same = [row["ari"] == 1 for row in of_kind(results, "negative")]
    text = "X and -X give the same clusters"
    yield Target(text, *over(same, "real sets"), ("at least", 1), "share")


def false_gaps(results: RunResults) -> Iterator[Target]:
    for kind in GAPLESS:
        claimed = [row["gap"] for row in of_kind(results, kind)]
        text = f"A gap is claimed: {kind}"
        yield Target(text, *over(claimed, "cohorts"), ("at most", 0.07), "share")


def simplicity(results: RunResults) -> Iterator[Target]:
    count = sum(name.isupper() for name in vars(constants))
    yield Target("Named constants", count, "auto/constants.py", ("at most", 35), "amount")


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
