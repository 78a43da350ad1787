"""The tables and figures that a run makes, and the experiments that each one reads."""

from collections.abc import Mapping
from typing import NamedTuple

from vbbench.files import Json

CROOK = ("table1", "table2", "table3", "table4")
ANNEALING = ("tableS2", "tableS3", "tableS4", "tableS5", "tableS6")
MISSPECIFIED = ("tableS7", "tableS8")
BREAST = ("pam50", "genes645", "tcga_full", "tableS9")
OURS = ("harder", "missing_and_noise", "panel")

# Named targets, besides one for each experiment, table and figure.
GROUPS = {
    "simulations": (*CROOK, *ANNEALING, *MISSPECIFIED, "sensitivity"),
    "tcga": BREAST,
    "tcpa": ("tcpa", "tcpa_permuted"),
    "extensions": OURS,
}


class Product(NamedTuple):
    module: str  # within `vbbench`; it has `make(name, results)`
    experiments: tuple[str, ...]


SUMMARY_TABLES = {
    "tableS1": Product("tables.priors", ("table1", *BREAST, "tcpa", "tcpa_permuted", "panel")),
    "schedules": Product("tables.experiments", ANNEALING),
    "targets": Product(
        "tables.targets", (*CROOK, *ANNEALING, *MISSPECIFIED, *OURS, "pam50", "genes645", "tcpa")
    ),
}

FIGURES = {
    "figure1": Product("figures.components", ("tcga_full", "genes645")),
    "figure2": Product("figures.components", ("tcga_full", "genes645")),
    "figure3a": Product("figures.tissues", ("tcpa",)),
    "figure3b": Product("figures.expression", ("tcpa",)),
    "traces": Product("figures.traces", ("tableS2",)),
    "schedules": Product("figures.schedules", ANNEALING),
    "b0_sensitivity": Product("figures.sensitivity", ("sensitivity",)),
    "time_accuracy": Product("figures.time_accuracy", CROOK),
}


def with_data(products: Mapping[str, Product], experiments: Json) -> dict[str, Product]:
    return {name: p for name, p in products.items() if set(p.experiments) & set(experiments)}


def tables(experiments: Json) -> dict[str, Product]:
    """One for each experiment, and the summaries. The paper's come first, in its order."""
    made = {name: Product("tables.experiments", (name,)) for name in experiments}
    made |= with_data(SUMMARY_TABLES, experiments)
    order = sorted(made, key=lambda name: (0, name) if name.startswith("table") else (1, ""))
    return {name: made[name] for name in order}


def figures(experiments: Json) -> dict[str, Product]:
    return with_data(FIGURES, experiments)
