"""The tables and figures that a run makes, and the experiments that each one reads."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vbbench.files import Json

CROOK = ("table1", "table2", "table3", "table4")
ANNEALING = ("tableS2", "tableS3", "tableS4", "tableS5", "tableS6")
MISSPECIFIED = ("tableS7", "tableS8")
BREAST = ("pam50", "genes645", "tcga_full", "tableS9", "genes2095")
SEARCHES = ("pam50_search", "genes645_search", "tcpa_search")
SIMULATED = ("harder", "missing_and_noise", "random_units")
AUTHORS_RUNS = "authors_runs"  # the source that has their own runs for Tables 1 to 4
OURS = (*SIMULATED, "warm_up", "panel")

# Named targets, besides one for each experiment, table and figure.
GROUPS = {
    "simulations": (
        *CROOK,
        *ANNEALING,
        *MISSPECIFIED,
        "sensitivity",
        "starts",
        "optima",
        "scale_17373",
    ),
    "tcga": (*BREAST, "pam50_search", "genes645_search", "genome_wide"),
    "tcpa": ("tcpa", "tcpa_permuted", "tcpa_search"),
    "extensions": OURS,
}
# The default experiments that get a sweep report in a default run. A user's experiments always do.
SWEEPS = ("sensitivity", "scale_17373", "tableS9", *SEARCHES)
# Our additions that read the fits of the paper's experiments.
EXTENSIONS = ("survival", "survival_breast", "survival_tcpa")


class Product(NamedTuple):
    """A table, a figure or a check of the benchmark."""

    maker: str  # the `module:function` in `vbbench` that makes it
    experiments: tuple[str, ...]
    sources: tuple[str, ...] = ()  # the downloads that it reads itself
    checks: tuple[str, ...] = ()  # the benchmark's checks whose results it reads


SUMMARY_TABLES = {
    "tableS1": Product(
        "tables.experiments:priors_table",
        ("table1", *BREAST, "tcpa", "tcpa_permuted", "genome_wide", "panel"),
    ),
    "schedules": Product("tables.experiments:experiment_table", ANNEALING),
    "starts": Product("tables.summaries:starts_table", ("starts",)),
    "optima": Product("tables.summaries:optima_table", ("optima",)),
    "search": Product("tables.summaries:search_table", SEARCHES),
    "targets": Product(
        "tables.targets:targets_table", (*CROOK, *ANNEALING, *MISSPECIFIED, *SIMULATED)
    ),
    "survival": Product("survival:survival_table", ("genes645", "tcpa"), ("tcga-cdr",)),
}

FIGURES = {
    "figure1": Product(
        "figures.real_data:components_figure", ("tcga_full", "genes2095", "genes645")
    ),
    "figure2": Product(
        "figures.real_data:components_figure",
        ("tcga_full", "genes2095", "genes645", "genes645_search"),
    ),
    "figure3a": Product("figures.real_data:tissues_figure", ("tcpa",)),
    "figure3b": Product("figures.real_data:expression_figure", ("tcpa",)),
    "accuracy": Product("figures.simulations:replicates_figure", CROOK, (AUTHORS_RUNS,)),
    "selection": Product("figures.simulations:replicates_figure", CROOK, (AUTHORS_RUNS,)),
    "annealing": Product("figures.simulations:replicates_figure", ANNEALING),
    "heavy_tails": Product("figures.simulations:replicates_figure", MISSPECIFIED),
    "search": Product("figures.real_data:search_figure", SEARCHES),
    "optima": Product("figures.annealing:optima_figure", ("optima",)),
    "scale_17373": Product("figures.curves:scale_figure", ("scale_17373",)),
    "traces": Product("figures.annealing:traces_figure", ("tableS2",)),
    "schedules": Product("figures.annealing:schedules_figure", ANNEALING),
    "b0_sensitivity": Product("figures.curves:b0_figure", ("sensitivity",)),
    "time_accuracy": Product("figures.simulations:time_accuracy_figure", CROOK),
    "survival_breast": Product("survival:survival_figure", ("genes645",), ("tcga-cdr",)),
    "survival_tcpa": Product("survival:survival_figure", ("tcpa",), ("tcga-cdr",)),
}


# The sections of the report's two pages. A name stands for its table, its figure, or both.
PAPER: dict[str, Sequence[str]] = {
    "The simulation study": CROOK,
    "Breast cancer subtypes": ("figure1", "figure2"),
    "Pan-cancer proteins": ("figure3a", "figure3b"),
    "Supplementary tables": ("tableS1", *ANNEALING, *MISSPECIFIED, "tableS9"),
}
BEYOND: dict[str, Sequence[str]] = {
    "Every replicate of the simulations": ("accuracy", "selection", "heavy_tails", "time_accuracy"),
    "More on annealing": ("annealing", "optima", "schedules", "traces", "starts"),
    "Many variables": ("scale_17373",),
    "Sensitivity to the priors": ("b0_sensitivity", "sensitivity"),
    "The fits on real data": (
        "pam50",
        "genes645",
        "genes2095",
        "tcga_full",
        "tcpa",
        "tcpa_permuted",
    ),
    "A search for the published results on real data": ("search", *SEARCHES),
    "Survival": EXTENSIONS,
    "Other data, and our own method": ("genome_wide", *OURS, "targets"),
}
# Of the tables and figures that have neither a number in the paper nor an experiment's title.
DESCRIPTIONS = {
    "schedules": "Table and figure: every annealing schedule in every scenario.",
    "search": "Table and figure: the priors at which the published results on real data reproduce.",
    "targets": "Table: whether our default method meets its goals on the simulations.",
    "survival": "Table: how the clusters of TCGA and TCPA differ in survival.",
    "sweeps": "Curves and a report for every experiment that varies a number.",
    "accuracy": "Figure: VBVarSel's ARI in each replicate of Tables 1 to 4.",
    "selection": "Figure: VBVarSel's selection of variables in each replicate of Tables 1 to 4.",
    "annealing": "Figure: the ARI with and without annealing.",
    "heavy_tails": "Figure: VBVarSel's accuracy with heavy tails.",
    "traces": "Figure: the temperature and ELBO at each iteration, under several schedules.",
    "b0_sensitivity": "Figure: how the results depend on the prior b0.",
    "time_accuracy": "Figure: each method's accuracy and time.",
    "survival_breast": "Figure: survival by cluster of breast tumours.",
    "survival_tcpa": "Figure: survival by cluster of TCPA.",
}


def with_data(products: Mapping[str, Product], experiments: Json) -> dict[str, Product]:
    return {name: p for name, p in products.items() if set(p.experiments) & set(experiments)}


def tables(experiments: Json) -> dict[str, Product]:
    """One for each experiment, and the summaries. The paper's come first, in its order."""
    made = {name: Product("tables.experiments:experiment_table", (name,)) for name in experiments}
    summaries = with_data(SUMMARY_TABLES, experiments)
    # An experiment of the user's keeps its own table, should a summary have the same name.
    made |= {name: p for name, p in summaries.items() if name not in made or name in p.experiments}
    order = sorted(made, key=lambda name: (0, name) if name.startswith("table") else (1, ""))
    return {name: made[name] for name in order}


def figures(experiments: Json) -> dict[str, Product]:
    return with_data(FIGURES, experiments)


def description(name: str, experiments: Json) -> str:
    """What `snakemake --list-target-rules` prints for a target."""
    if name in experiments:
        kind = "Table and figure" if name in FIGURES else "Table"
        return f"{kind}: {experiments[name].get('title', name)}."
    return DESCRIPTIONS[name]
