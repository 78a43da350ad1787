"""The benchmark's tables, figures and checks, and its experiments as a plan for the usual rules."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Self

from vbbench.files import Json
from vbbench.planning.catalogue import Product
from vbbench.planning.config import ConfigError, check_names, check_section, merge
from vbbench.planning.fingerprints import code_of
from vbbench.planning.plan import Plan

COMPARED = ("development", "top_variable", "tcpa")
LISTED = ("development", "subtypes", "sealed", "pair", "tcpa", "layers", "mixed")
BATCHES = ("development", "batches", "real_batches")
LAYERED = ("layers", "single_layers", "noise_layer", "lacking_layer")
SIMULATED_LAYERS = ("simulated_layers", "simulated_single_layers")
MIXED = ("mixed", "simulated_mixed", "categorical_noise")

CHECKS = {
    "clouds": Product("benchmark.checks:measure_null_test", ("development",)),
    "known_truth": Product("benchmark.checks:measure_known_truth", ("development", "subtypes")),
    "large_cohorts": Product("benchmark.checks:measure_large_cohorts", ()),
    "pair": Product("benchmark.checks:measure_pair", ("pair",)),
    "speed": Product("benchmark.checks:measure_speed", ("development", "tcpa", "layers")),
    "signature": Product("benchmark.checks:measure_signature", ("development",)),
    "next_cohort": Product("benchmark.checks:measure_next_cohort", ("development",)),
    "calibration": Product("benchmark.checks:measure_calibration", ("development",)),
    "strangers": Product("benchmark.checks:measure_atypical", ("tcpa",)),
}
TRAPS = {
    "sample_checks": Product("benchmark.traps:measure_sample_checks", ("development",)),
    "traps": Product("benchmark.traps:measure_traps", ("development",)),
    "small_cluster": Product("benchmark.traps:measure_small_cluster", ()),
    "checking_cost": Product("benchmark.traps:measure_checking_cost", ()),
}


TABLES = {
    "cohorts": Product("benchmark.tables:scores_table", COMPARED),
    "cohorts_differences": Product("benchmark.tables:differences_table", COMPARED),
    "cohorts_sealed": Product("benchmark.tables:sealed_table", ("sealed", "sealed_top_variable")),
    "cohorts_sets": Product("benchmark.tables:sets_table", LISTED, checks=("clouds",)),
    "cohorts_findings": Product(
        "benchmark.tables:findings_table", BATCHES, checks=("signature", "next_cohort")
    ),
    "cohorts_strangers": Product(
        "benchmark.tables:atypical_table", ("tcpa",), checks=("strangers",)
    ),
    "cohorts_layers": Product(
        "benchmark.tables:layers_table", (*LAYERED, *SIMULATED_LAYERS, *MIXED)
    ),
    "cohorts_targets": Product(
        "benchmark.targets:cohorts_targets_table",
        (*BATCHES, "subtypes", "tcpa", *LAYERED, *SIMULATED_LAYERS, *MIXED),
        checks=tuple(CHECKS),
    ),
    "cohorts_traps": Product(
        "benchmark.targets:cohorts_targets_table", ("development",), checks=tuple(TRAPS)
    ),
    "cohorts_named": Product("benchmark.tables:named_samples_table", (), checks=("sample_checks",)),
}
FIGURES = {"cohorts": Product("benchmark.tables:heat_map", COMPARED)}


@dataclass(frozen=True)
class Benchmark(Plan):
    tables: ClassVar = TABLES
    figures: ClassVar = FIGURES

    @classmethod
    def of(cls, config: Json) -> Self:
        """From the run's config, whose own experiments and studies play no part."""
        added = config["benchmark"]["methods"]
        defined = {
            name: entry for name, entry in added.items() if entry.keys() & {"uses", "command"}
        }
        methods = merge(config["methods"], added) | defined
        experiments = designs(config)
        own = config | {"methods": methods, "experiments": experiments, "studies": {}}
        check_section("benchmark", own)
        return cls(own | {"paper": True, "replicate_rules": []})

    def path(self, inside: str) -> str:
        return f"results/cohorts/{inside}"

    def user_files(self, experiment: str) -> list[str]:
        base = self.experiments[experiment].get("from")
        return [self.path(f"data/{base}.npz")] if base else []

    def outline(self, experiments: Iterable[str]) -> Json:
        outline = super().outline(experiments)
        for name, experiment in outline.items():
            experiment["datasets"] = self.experiments[name].get("about", {})
        return outline

    def inputs(self, product: Product) -> list[str]:
        """Every file that a table or figure may open."""
        checks = [self.path(f"checks/{name}.json") for name in product.checks]
        return self.findings(product.experiments) + checks

    def products(self) -> list[str]:
        tables = [self.path(f"tables/{name}.md") for name in TABLES]
        return tables + [self.path(f"figures/{name}.png") for name in FIGURES]

    def check_data(self, name: str) -> list[str]:
        return self.stores((CHECKS | TRAPS)[name].experiments)

    def check_job(self, name: str) -> Json:
        maker = f"vbbench.{(CHECKS | TRAPS)[name].maker}"
        return {
            "maker": maker,
            "seed": self.config["seed"],
            "time_limit": self.config["time_limit"],
            **{"enabled": True, "repeats": 1, **self.config["benchmark"]["checks"].get(name, {})},
            "code": code_of("check.py", maker),
        }


def designs(config: Json) -> Json:
    """The experiments under `benchmark` that have data, each with its data sets spelled out."""
    given, experiments = config["benchmark"]["experiments"], dict[str, Json]()
    for position, (name, entry) in enumerate(given.items()):
        where = ["benchmark", "experiments", name]
        if len(entry.keys() & {"collection", "simulate", "from"}) != 1:
            raise ConfigError(where, "give one of 'collection', 'simulate' and 'from'.")
        if "collection" in entry:
            datasets, about = collection(config, entry["collection"], entry.get("with"))
        elif "simulate" in entry:
            datasets, about = simulations(entry["simulate"])
        else:
            check_names(where, [entry["from"]], list(given)[:position], "earlier experiment")
            datasets, about = changed(experiments.get(entry["from"], {}), entry["change"])
        if datasets and entry.get("enabled", True):
            design = {
                key: value for key, value in entry.items() if key not in ("simulate", "every")
            }
            if skipped := thinned(about, entry.get("every", {}), entry["methods"]):
                design["replicates_by_fit"] = [*design.get("replicates_by_fit", []), *skipped]
            experiments[name] = {"replicates": 1, **design, "datasets": datasets, "about": about}
    return experiments


def thinned(about: Json, every: Json, methods: list[str]) -> list[Json]:
    """The rules that give a slow method only every n-th cohort, in the config's order."""
    cohorts = list(dict.fromkeys(facts.get("group", name) for name, facts in about.items()))
    return [
        {"method": method, "dataset": name, "count": 0}
        for method, n in every.items()
        for name, facts in about.items()
        if method in methods and cohorts.index(facts.get("group", name)) % n
    ]


def collection(config: Json, name: str, needed: str | None) -> tuple[Json, Json]:
    """The data sets, or those whose entry has the key `needed`, and what tables say about each."""
    about = {
        cohort: {
            "base": cohort,
            "group": entry.get("group", cohort),
            "credit": entry.get("credit", ""),
            "classes": entry.get("classes", ""),
            "layers": list(entry.get("layers", ())),
        }
        for cohort, entry in config["cohorts"].items()
        if entry.get("enabled", True) and entry.get("collection", "development") == name
        if needed is None or needed in entry
    }
    return {cohort: {"cohort": cohort} for cohort in about}, about


def simulations(entries: Json) -> tuple[Json, Json]:
    about = {
        name: {
            "base": name,
            "title": entry["title"],
            "layers": list(entry["blocks"]) if entry.get("as_layers") else [],
        }
        for name, entry in entries.items()
    }
    return {name: {"kind": "blocks", "design": entry} for name, entry in entries.items()}, about


def changed(base: Json, change: Json) -> tuple[Json, Json]:
    """A changed copy of each data set of another experiment, or one for each of its layers."""
    ((how, amount),) = change.items()
    datasets, about = {}, {}
    for original, facts in base.get("about", {}).items():
        for value in facts["layers"] if amount == "each" else [amount]:
            name = f"{original}.{value}" if amount == "each" else original
            datasets[name] = {"kind": "changed", "of": original, "how": how, "value": value}
            about[name] = facts
    return datasets, about
