"""The benchmark's tables, figures and checks, and what each one reads."""

from typing import NamedTuple

COMPARED = ("development", "top_variable", "tcpa")
LISTED = ("development", "subtypes", "sealed", "pair", "tcpa", "layers", "mixed")
BATCHES = ("development", "batches", "real_batches")
LAYERED = ("layers", "single_layers", "noise_layer", "lacking_layer")
SIMULATED_LAYERS = ("simulated_layers", "simulated_single_layers")
MIXED = ("mixed", "simulated_mixed", "categorical_noise")

# The experiments whose data each check reads.
CHECKS: dict[str, tuple[str, ...]] = {
    "clouds": ("development",),
    "known_truth": ("development", "subtypes"),
    "large_cohorts": (),
    "pair": ("pair",),
    "speed": ("development", "tcpa", "layers"),
    "signature": ("development",),
    "next_cohort": ("development",),
    "calibration": ("development",),
    "strangers": ("tcpa",),
}
TRAPS = {
    "sample_checks": ("development",),
    "traps": ("development",),
    "small_cluster": (),
    "checking_cost": (),
}


class Product(NamedTuple):
    module: str  # within `vbbench`; it has `make(name, results)`
    experiments: tuple[str, ...]
    checks: tuple[str, ...] = ()


TABLES = {
    "cohorts": Product("benchmark.tables.scores", COMPARED),
    "cohorts_differences": Product("benchmark.tables.differences", COMPARED),
    "cohorts_sealed": Product("benchmark.tables.sealed", ("sealed", "sealed_top_variable")),
    "cohorts_sets": Product("benchmark.tables.sets", LISTED, ("clouds",)),
    "cohorts_findings": Product("benchmark.tables.findings", BATCHES, ("signature", "next_cohort")),
    "cohorts_strangers": Product("benchmark.tables.findings", ("tcpa",), ("strangers",)),
    "cohorts_layers": Product("benchmark.tables.layers", (*LAYERED, *SIMULATED_LAYERS, *MIXED)),
    "cohorts_targets": Product(
        "benchmark.tables.targets",
        (*BATCHES, "subtypes", "tcpa", *LAYERED, *SIMULATED_LAYERS, *MIXED),
        tuple(CHECKS),
    ),
    "cohorts_traps": Product("benchmark.tables.targets", ("development",), tuple(TRAPS)),
    "cohorts_named": Product("benchmark.tables.named_samples", (), ("sample_checks",)),
}
FIGURES = {"cohorts": Product("benchmark.figure", COMPARED)}
