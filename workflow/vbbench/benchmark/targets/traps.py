"""What would mislead a study: bad samples, repeated patients, batches, composition, few events."""

from collections.abc import Iterator

from vbbench.benchmark.summary import check_rows
from vbbench.benchmark.targets.target import Goal, Target, over
from vbbench.datasets.traps import CLEAN, GROUP_SIZES
from vbbench.results import RunResults
from vbvarsel.auto.constants import LEVEL

FOUND = 0.8  # adjusted Rand index


def samples(results: RunResults) -> Iterator[Target]:
    rows = check_rows(results, "sample_checks")
    for kind, text in (("noisy", "Planted noisy samples"), ("copies", "Planted near copies")):
        caught = over([row["caught"] for row in rows if row["kind"] == kind], "cohorts")
        yield Target(f"{text} that are named", *caught, ("at least", 0.95), "share")
    for kind in (*CLEAN, "rare subtype"):
        named = over([row["n_named"] > 0 for row in rows if row["kind"] == kind], "cohorts")
        yield Target(f"Any sample is named: {kind}", *named, ("at most", 0.05), "share")
    for key, text in (("time", "Time"), ("memory", "Memory")):
        ratios = over([row[key] for row in check_rows(results, "checking_cost")], "run")
        yield Target(f"{text} at 5,000 samples against 500", *ratios, ("at most", 12), "amount")
    share = over([row["share"] for row in check_rows(results, "checking_cost")], "run")
    yield Target("Share of a study's time, at 500 x 2,000", *share, ("at most", 0.1), "share")


def _share(text: str, passed: list[bool] | list[float], goal: Goal = None) -> Target:
    return Target(text, *over(passed, "cohorts"), goal, "share")


def patients(results: RunResults) -> Iterator[Target]:
    rows, rarely = check_rows(results, "traps"), ("at most", 0.07)
    text = "A gap is claimed among 40 patients measured twice"
    yield _share(text, [row["gap as patients"] for row in rows], rarely)
    yield _share("The same, taken as 80 samples", [row["gap as samples"] for row in rows])
    for key, text in (("next gap p", "A gap"), ("in-group p", "The in-group proportion")):
        passed = [row[key] <= LEVEL for row in rows]
        yield _share(f"{text} passes in such a next cohort", passed, rarely)
    found = [row["ari as patients"] > FOUND for row in rows]
    yield _share(f"ARI over {FOUND}: two subtypes among such patients", found)


def batches(results: RunResults) -> Iterator[Target]:
    rows = check_rows(results, "traps")
    for key, text in (
        ("half", "half the cohort, and 15% of the rest"),
        ("fifth", "a fifth of the cohort, and half of the rest"),
    ):
        text = f"ARI over {FOUND}: a batch holds 85% of a subtype of {text}"
        yield _share(text, [row[key] > FOUND for row in rows], ("at least", 0.9))
    gaps = [row["gap when adjusted"] for row in rows]
    yield _share("A gap is claimed in a flat gradient, adjusted", gaps, ("at most", 0.07))
    for size in GROUP_SIZES:
        gaps = [row[f"gap in groups of {size}"] for row in rows]
        yield _share(f"A gap is claimed, adjusted for groups of {size}", gaps, ("at most", 0.07))
    found = [row["ari in pairs"] > FOUND for row in rows]
    yield _share(f"ARI over {FOUND}: two subtypes, adjusted for pairs", found)


def composition(results: RunResults) -> Iterator[Target]:
    goals: dict[str, Goal] = {"log-counts": ("at most", 0.1), "log-cpm": None}
    for transform, goal in goals.items():
        shares = [row[transform] for row in check_rows(results, "traps")]
        yield _share(f"False share of the selected genes, with {transform}", shares, goal)


def small_cluster(results: RunResults) -> Iterator[Target]:
    rows = check_rows(results, "small_cluster")
    for level in (LEVEL, 0.01):
        text = f"Null log-rank with a cluster of four, p at most {level}"
        yield _share(text, [row["p"] <= level for row in rows], ("at most", 2 * level))
        yield _share("The same by chi-squared", [row["chi-squared p"] <= level for row in rows])
