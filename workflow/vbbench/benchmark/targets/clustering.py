"""Accuracy, the test for "no clusters" and speed."""

from collections.abc import Iterator

from vbbench.benchmark import summary
from vbbench.benchmark.summary import TOLD_K
from vbbench.benchmark.targets.target import Target, over
from vbbench.results import RunResults

LEVEL = 0.05


def accuracy(results: RunResults) -> Iterator[Target]:
    for told, setting, goal in (("not told K", "default", 0.46), ("told K", TOLD_K, 0.5)):
        ari = summary.by_cohort(results, "development", "auto", setting)
        yield Target(
            f"Development score, {told}", *over(ari.values(), "cohorts"), ("at least", goal)
        )
    tcpa = summary.by_dataset(results, "tcpa", "auto", "default")
    yield Target("ARI on TCPA", summary.mean(tcpa.values()), "1 cohort", ("at least", 0.62))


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
