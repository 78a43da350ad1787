"""The benchmark as a plan of its own, whose experiments the paper's rules can run."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Self

from vbbench.benchmark.catalogue import CHECKS, FIGURES, TABLES, TRAPS, Product
from vbbench.files import Json
from vbbench.planning.config import ConfigError, check_names, check_references, merge
from vbbench.planning.fingerprints import code_of
from vbbench.planning.plan import Plan

FOLDER = "results/cohorts"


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
        try:
            check_references(own)
        except ConfigError as error:
            error.args = (str(error).replace(" at ", " at benchmark.", 1),)
            raise
        return cls(own | {"paper": True, "replicate_rules": []})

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
            *(f"{FOLDER}/tables/{name}.md" for name in TABLES),
            *(f"{FOLDER}/figures/{name}.png" for name in FIGURES),
        ]

    def check_data(self, name: str) -> list[str]:
        return [f"{FOLDER}/data/{e}.npz" for e in (CHECKS | TRAPS)[name] if e in self.experiments]

    def check_job(self, name: str) -> Json:
        return {
            "module": f"vbbench.benchmark.checks.{name}",
            "seed": self.config["seed"],
            "time_limit": self.config["time_limit"],
            **{"enabled": True, "repeats": 1, **self.config["benchmark"]["checks"].get(name, {})},
            "code": code_of("check.py", f"vbbench.benchmark.checks.{name}"),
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
