"""Several layers, and categories."""

from collections import defaultdict
from collections.abc import Iterator

from vbbench.benchmark import summary
from vbbench.benchmark.summary import Values
from vbbench.benchmark.targets.target import Target, over
from vbbench.claims.published import Cell
from vbbench.results import RunResults


def ari(results: RunResults, experiment: str) -> Values:
    """By the data set that was changed: with a copy for each layer, their mean."""
    values = summary.by_dataset(results, experiment, "auto", "default")
    return summary.grouped(values, summary.about(results, experiment), "base")


def best_layer(results: RunResults, experiment: str) -> Values:
    about, singles = summary.about(results, experiment), defaultdict(list)
    for dataset, value in summary.by_dataset(results, experiment, "auto", "default").items():
        singles[about[dataset]["base"]].append(value)
    return {base: max(values) for base, values in singles.items()}


def layers(results: RunResults) -> Iterator[Target]:
    whole = ari(results, "layers")
    yield Target("Mean ARI of the layered sets", *over(whole.values(), "sets"), ("at least", 0.48))
    best = best_layer(results, "single_layers")
    text = "The best single layer in hindsight, less that"
    yield Target(text, *over(summary.less(best, whole), "sets"), ("at most", 0.03))
    for experiment, text, goal in (
        ("noise_layer", "Loss when a layer of correlated noise is added", 0.05),
        ("lacking_layer", "Loss when a third of the samples lack a layer, each in turn", 0.08),
    ):
        losses = summary.less(whole, ari(results, experiment))
        yield Target(text, *over(losses, "sets"), ("at most", goal))

    joint = ari(results, "simulated_layers").values()
    text = "Simulated layers that each separate different clusters: lowest ARI"
    yield Target(text, *over(joint, "designs", min), ("at least", 0.95))
    singles = best_layer(results, "simulated_single_layers").values()
    yield Target("The same: best single layer", *over(singles, "designs", max), ("at most", 0.7))

    timed = [row for row in summary.check_rows(results, "speed") if "as_layers" in row]
    ratios = [row["as_layers"] / row["as_one"] for row in timed]
    text = "Time against one matrix of the same width"
    yield Target(f"{text}: mean ratio", *over(ratios, "sets"), ("at most", 1.5), "amount")
    yield Target("The same: largest ratio", *over(ratios, "sets", max), None, "amount")


def categories(results: RunResults) -> Iterator[Target]:
    values = ari(results, "mixed").values()
    yield Target("Mean ARI of the mixed sets", *over(values, "sets"), ("at least", 0.61))
    noise = Cell("categorical_noise", "independent_categories", "auto", "default")
    one = [row["n_clusters"] == "1" for row in results.cells(noise.experiment).get(noise, [])]
    text = "Independent categorical noise gives one cluster"
    yield Target(text, *over(one, "data sets"), ("at least", 0.95), "share")
