"""From a checked config to jobs. A job is described by just what decides its result."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil, prod
from pathlib import Path
from typing import Any

from vbbench.files import Json
from vbbench.locations import ENVS, WORKFLOW
from vbbench.planning.config import sources_of
from vbbench.planning.fingerprints import digest, fingerprint

BREAST = ["subtypes"]
COHORT_SOURCES = {
    "pam50": ["pam50", *BREAST],
    "genes645": ["genes645", *BREAST],
    "tcga_full": ["tcga_full", *BREAST],
    "tcga_lock_dunson": ["tcga_full", *BREAST],
}
GENE_POOLS = ["tcga_full", "genes645"]  # added genes come from the first that is there
ABOUT_A_COHORT = {"enabled", "collection", "group", "credit", "classes"}
STUDY_KEYS = {"file", "compare", "replicates", "mem_mb", "minutes"}
SECONDS_PER_FIT = 5  # asked of a scheduler, unless the method says otherwise


def combinations(grid: Json) -> Iterator[Json]:
    for values in product(*grid.values()):
        yield dict(zip(grid, values, strict=True))


def setting_name(variant: Json) -> str:
    def show(value: Any) -> str:
        return " to ".join(map(str, value)) if isinstance(value, list) else str(value)

    return ", ".join(f"{key}={show(value)}" for key, value in variant.items()) or "default"


def kind_of(dataset: Json) -> str:
    """The module of `vbbench.datasets` that builds it."""
    if "kind" in dataset:
        return str(dataset["kind"])
    return "simulated" if "simulate" in dataset else "real" if "cohort" in dataset else "study"


def with_folders(text: str) -> str:
    return text.replace("{workflow}", str(WORKFLOW)).replace("{envs}", str(ENVS))


@dataclass(frozen=True)
class Plan:
    config: Json

    @property
    def paper(self) -> bool:
        """A config with studies runs only those, unless it asks for the paper too."""
        paper = self.config["paper"]
        return not self.config["studies"] if paper is None else bool(paper)

    @cached_property
    def experiments(self) -> Json:
        """Those switched on, and one for each study that is to be compared."""
        experiments = {
            name: experiment
            for name, experiment in self.config["experiments"].items()
            if self.paper and experiment.get("enabled", True)
        }
        for name, study in self.config["studies"].items():
            if compare := study.get("compare"):
                options = {k: v for k, v in self.options(name).items() if k != "stability"}
                experiments[f"study_{name}"] = {
                    "title": f"All methods on the study {name}",
                    "datasets": {name: {"file": study["file"], "options": options}},
                    "methods": "all" if compare is True else compare,
                    "replicates": study.get("replicates", 3),
                    "settings": {"vbvarsel": {"standardize": True}},
                }
        return experiments

    def options(self, study: str) -> Json:
        """What `vbvarsel fit` would be given."""
        entry = self.config["studies"][study]
        given = {key: value for key, value in entry.items() if key not in STUDY_KEYS}
        return {"seed": self.config["seed"], **given}

    def methods(self, experiment: str) -> list[str]:
        known, wanted = self.config["methods"], self.experiments[experiment]["methods"]
        names = known if wanted == "all" else wanted
        return [name for name in names if known[name].get("enabled", True)]

    def replicates(self, experiment: str) -> int:
        return int(self.experiments[experiment].get("replicates", self.config["replicates"]))

    def sources(self, experiment: str) -> list[str]:
        names: list[str] = []
        for dataset in self.experiments[experiment]["datasets"].values():
            if reading := self.reading(dataset):
                names += sources_of(reading["reading"])
            elif cohort := dataset.get("cohort"):
                names += COHORT_SOURCES.get(cohort, [cohort])
            if dataset.get("add_permuted"):
                names += GENE_POOLS
        return sorted(set(names))

    def reading(self, dataset: Json) -> Json:
        """How its cohort is read, if the config says so, as a key to add to the data set."""
        entry = self.config["cohorts"].get(dataset.get("cohort"), {})
        reading = {key: value for key, value in entry.items() if key not in ABOUT_A_COHORT}
        return {"reading": reading} if reading.keys() & {"table", "layers"} else {}

    def user_files(self, experiment: str) -> list[str]:
        datasets = self.experiments[experiment]["datasets"]
        return [f for name, d in datasets.items() if "file" in d for f in self.study_files(name)]

    def study_files(self, study: str) -> list[str]:
        entry = self.config["studies"][study]
        return [entry[key] for key in ("file", "labels") if entry.get(key)]

    def data_job(self, experiment: str) -> Json:
        datasets = self.experiments[experiment]["datasets"]
        modules = sorted({f"vbbench.datasets.{kind_of(entry)}" for entry in datasets.values()})
        return {
            "seed": self.config["seed"],
            "replicates": self.replicates(experiment),
            "max_samples": self.config["max_samples"],
            "datasets": {
                name: {"kind": kind_of(d), **d, **self.reading(d)} for name, d in datasets.items()
            },
            "code": fingerprint("vbbench.datasets.build", *modules),
        }

    def fit_job(self, experiment: str, method: str) -> Json:
        entry = self.config["methods"][method]
        module = f"vbbench.methods.{entry.get('uses', 'command')}"
        words = [Path(with_folders(str(word))) for word in entry.get("command", [])]
        return {
            "module": module,
            "command": entry.get("command"),
            "seed": self.config["seed"],
            "replicates": self.replicates(experiment),
            "time_limit": entry.get("time_limit", self.config["time_limit"]),
            "missing_values": entry.get("missing_values", False),
            "variants": self.variants(experiment, method),
            "code": fingerprint("vbbench.fitting", module),
            "scripts": digest(word for word in words if is_file(word)),
        }

    def variants(self, experiment: str, method: str) -> Json:
        """By name: the settings, and the grid from which the ELBO chooses the rest."""
        entry, design = self.config["methods"][method], self.experiments[experiment]
        variants = {}
        for group in design.get("vary", {}).get(method, entry.get("vary", [{}])):
            for variant in combinations(group):
                fixed = design.get("settings", {}).get(method, {}) | variant
                settings = entry.get("settings", {}) | fixed
                grid = self.config["grids"][settings.pop("grid")] if "grid" in settings else {}
                free = {key: values for key, values in grid.items() if key not in fixed}
                variants[setting_name(variant)] = {"settings": settings, "grid": free}
        return variants

    def outline(self, experiments: Iterable[str]) -> Json:
        """What a table or figure needs to know of those experiments that are switched on."""

        def method(name: str) -> Json:
            entry = self.config["methods"][name]
            return {
                "label": entry.get("label", name),
                "reimplemented": entry.get("reimplemented", False),
                "external": "command" in entry,
            }

        return {
            name: {
                "title": self.experiments[name].get("title", name),
                "methods": {m: method(m) for m in self.methods(name)},
            }
            for name in experiments
            if name in self.experiments
        }

    def shown_config(self) -> Json:
        """For the report: without how this machine gets its files, or what this run leaves out."""
        hidden = ("mirror", "offline", "require_data", "download", "benchmark")
        shown = {key: value for key, value in self.config.items() if key not in hidden}
        used = {
            "sources": {name for e in self.experiments for name in self.sources(e)},
            "cohorts": {
                d.get("cohort") for e in self.experiments.values() for d in e["datasets"].values()
            },
        }
        return shown | {
            key: {name: entry for name, entry in shown[key].items() if name in names}
            for key, names in used.items()
        }

    def conda_environment(self, method: str) -> str:
        """A relative path is taken from the working directory."""
        path = with_folders(self.config["methods"][method].get("conda", "{envs}/python.yaml"))
        return str(Path(path).absolute())

    def fit_memory(self, experiment: str, method: str) -> int:
        """Megabytes."""
        largest = max(map(cells, self.experiments[experiment]["datasets"].values()))
        return int(self.config["methods"][method].get("mem_mb", 1000 + largest * 200 // 10**6))

    def fit_minutes(self, experiment: str, method: str) -> int:
        job, datasets = self.fit_job(experiment, method), self.experiments[experiment]["datasets"]
        fits = sum(
            job["replicates"] + prod(map(len, variant["grid"].values()))
            for variant in job["variants"].values()
        )
        seconds = self.config["methods"][method].get("seconds_per_fit", SECONDS_PER_FIT)
        size = sum(max(cells(dataset) / 200_000, 0.1) for dataset in datasets.values())
        return int(5 + ceil(fits * size * seconds / 60))


def cells(dataset: Json) -> int:
    """Roughly how many values a data set holds, without opening it."""
    if scenario := dataset.get("simulate"):
        return int(scenario["n"] * scenario.get("p", 200))
    sizes = {"tcga_full": 6_200_000, "tcpa": 1_200_000, None: 10_000_000}
    return sizes.get(dataset.get("cohort"), 300_000)


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a word of a command can be too long for a file name
        return False
