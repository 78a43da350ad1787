"""The benchmark as a plan of its own, whose experiments the paper's rules can run."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

from vbbench.files import Json
from vbbench.planning.config import ConfigError, check_names, check_references, merge
from vbbench.planning.fingerprints import fingerprint
from vbbench.planning.plan import Plan

FOLDER = "results/cohorts"
COMPARED = ("development", "top_variable", "tcpa")
LAYERED = ("layers", "single_layers", "noise_layer", "lacking_layer")
SIMULATED_LAYERS = ("simulated_layers", "simulated_single_layers")
MIXED = ("mixed", "simulated_mixed", "categorical_noise")
FINDINGS = ("signature", "next_cohort", "calibration")
# The experiments whose data each check reads.
CHECKS = {
    "clouds": ("development",),
    "speed": ("development", "tcpa", "layers"),
    **dict.fromkeys(FINDINGS, ("development",)),
    "strangers": ("tcpa",),
}


class Product(NamedTuple):
    module: str  # within `vbbench`
    experiments: tuple[str, ...]
    checks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Benchmark(Plan):
    @classmethod
    def of(cls, config: Json) -> Self:
        """From the run's config, whose own experiments and studies play no part."""
        methods = merge(config["methods"], config["benchmark"]["methods"])
        experiments = designs(config) | in_random_units(config)
        own = config | {"methods": methods, "experiments": experiments, "studies": {}}
        try:
            check_references(own)
        except ConfigError as error:
            error.args = (str(error).replace(" at ", " at benchmark.", 1),)
            raise
        return cls(own | {"paper": True})

    def user_files(self, experiment: str) -> list[str]:
        base = self.experiments[experiment].get("from")
        return [f"{FOLDER}/data/{base}.npz"] if base else []

    def outline(self, experiments: Iterable[str]) -> Json:
        outline = super().outline(experiments)
        for name, experiment in outline.items():
            experiment["datasets"] = self.experiments[name].get("about", {})
        return outline

    def fits(self, experiment: str) -> list[str]:
        return [f"{FOLDER}/fits/{experiment}/{method}.json" for method in self.methods(experiment)]

    def scores(self, experiments: Iterable[str]) -> list[str]:
        return [f"{FOLDER}/scores/{e}.tsv" for e in experiments if e in self.experiments]

    def findings(self, product: Product) -> list[str]:
        """Every file that a table or figure may open."""
        on = [e for e in product.experiments if e in self.experiments]
        return [
            *self.scores(on),
            *(file for e in on for file in (f"{FOLDER}/data/{e}.npz", *self.fits(e))),
            *(f"{FOLDER}/checks/{name}.json" for name in product.checks),
        ]

    def products(self) -> list[str]:
        return [
            *(f"{FOLDER}/tables/{name}.md" for name in self.tables),
            *(f"{FOLDER}/figures/{name}.png" for name in self.figures),
        ]

    def check_data(self, name: str) -> list[str]:
        return [f"{FOLDER}/data/{e}.npz" for e in CHECKS[name] if e in self.experiments]

    def check_job(self, name: str) -> Json:
        return {
            "module": f"vbbench.benchmark.checks.{name}",
            "seed": self.config["seed"],
            "time_limit": self.config["time_limit"],
            **{"enabled": True, "repeats": 1, **self.config["benchmark"]["checks"].get(name, {})},
            "code": fingerprint("vbbench.benchmark.checking", f"vbbench.benchmark.checks.{name}"),
        }

    @property
    def tables(self) -> dict[str, Product]:
        return {
            "cohorts": Product("benchmark.tables.scores", COMPARED),
            "cohorts_differences": Product("benchmark.tables.differences", COMPARED),
        }

    @property
    def figures(self) -> dict[str, Product]:
        return {"cohorts": Product("benchmark.figure", COMPARED)}


def designs(config: Json) -> Json:
    """The experiments under `benchmark` that have data, each with its data sets spelled out."""
    given, experiments = config["benchmark"]["experiments"], dict[str, Json]()
    for position, (name, entry) in enumerate(given.items()):
        where = ["benchmark", "experiments", name]
        if len(entry.keys() & {"collection", "simulate", "from"}) != 1:
            raise ConfigError(where, "give one of 'collection', 'simulate' and 'from'.")
        if "collection" in entry:
            datasets, about = collection(config, entry["collection"])
        elif "simulate" in entry:
            datasets, about = simulations(entry["simulate"])
        else:
            check_names(where, [entry["from"]], list(given)[:position], "earlier experiment")
            datasets, about = changed(experiments.get(entry["from"], {}), entry["change"])
        if datasets and entry.get("enabled", True):
            design = {key: value for key, value in entry.items() if key != "simulate"}
            experiments[name] = {"replicates": 1, **design, "datasets": datasets, "about": about}
    return experiments


def collection(config: Json, name: str) -> tuple[Json, Json]:
    """The data sets, and what tables say about each."""
    about = {
        cohort: {
            "base": cohort,
            "group": (group := entry.get("group", cohort)),
            "shaped_defaults": group in config["benchmark"]["shaped_defaults"],
            "credit": entry.get("credit", ""),
            "classes": entry.get("classes", ""),
            "layers": list(entry.get("layers", ())),
        }
        for cohort, entry in config["cohorts"].items()
        if entry.get("enabled", True) and entry.get("collection", "development") == name
    }
    return {cohort: {"cohort": cohort} for cohort in about}, about


def simulations(entries: Json) -> tuple[Json, Json]:
    about = {
        name: {"base": name, "layers": list(entry["blocks"]) if entry.get("as_layers") else []}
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


def in_random_units(config: Json) -> Json:
    """The paper's simulations under their own names, with each variable in a unit of its own."""
    names = config["benchmark"]["random_units"]
    check_names(["benchmark", "random_units"], names, config["experiments"], "experiment")
    experiments = {}
    for name in names:
        original = config["experiments"][name]
        experiments[name] = {
            **{key: original[key] for key in ("title", "replicates") if key in original},
            "datasets": {
                dataset: {"kind": "random_units", **entry}
                for dataset, entry in original["datasets"].items()
                if "simulate" in entry
            },
            "methods": ["auto"],
            "vary": {"auto": [{}]},
        }
    return experiments
