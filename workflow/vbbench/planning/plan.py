"""From a checked config to jobs. A job's parameters hold only what can change its result."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import Any

from vbbench.claims.published import Cell, departures
from vbbench.claims.statements import contrasted_cells, judged_cells
from vbbench.datasets.build import BUILDERS
from vbbench.files import Json
from vbbench.locations import ENVS, WORKFLOW
from vbbench.planning.config import shipped_config, sources_of
from vbbench.planning.fingerprints import code_of, digest_of_own, with_neighbours
from vbbench.planning.sweeps import combinations, design_sweeps, expanded, varied_alone

BREAST = ["subtypes"]
COHORT_SOURCES = {
    "pam50": ["pam50", *BREAST],
    "genes645": ["genes645", *BREAST],
    "genes2095": ["dawnrank", "genes645", "pam50", *BREAST],
    "tcga_full": ["tcga_full", *BREAST],
    "tcga_lock_dunson": ["tcga_full", *BREAST],
}
GENE_POOLS = ["tcga_full", *COHORT_SOURCES["genes2095"]]  # what `real.gene_pool` may read
ABOUT_A_COHORT = {"enabled", "collection", "group", "credit", "classes"}
STUDY_KEYS = {"file", "compare", "replicates", "mem_mb", "minutes"}
DATA_FILES = ("file", "labels", "sequenced")
NOT_SHOWN = ("include", "mirror", "offline", "require_data", "download", "benchmark", "compare")
USUAL_REPLICATES = 10
ROLES = {"judged": judged_cells, "contrasted": contrasted_cells}


def setting_name(variant: Json) -> str:
    def show(value: Any) -> str:
        return " to ".join(map(str, value)) if isinstance(value, list) else str(value)

    return ", ".join(f"{key}={show(value)}" for key, value in variant.items()) or "default"


def is_among(
    cells: Iterable[Cell], experiment: str, dataset: str, method: str, settings: Json
) -> bool:
    """Whether one of these cells holds this fit, under either null model."""

    def has_the_settings_of(cell: Cell) -> bool:
        named = {key: value for key, value in cell.options().items() if key != "null"}
        return setting_name({key: settings.get(key) for key in named}) == setting_name(named)

    return any(has_the_settings_of(c) for c in cells if c[:3] == (experiment, dataset, method))


def kind_of(dataset: Json) -> str:
    """Its key in `BUILDERS`."""
    if "kind" in dataset:
        return str(dataset["kind"])
    if "plant" in dataset:
        return "planted"
    if "file" in dataset.get("simulate", {}):
        return "own_design"
    is_simulated = dataset.keys() & {"simulate", "suite"}
    return "simulated" if is_simulated else "real" if "cohort" in dataset else "study"


def is_comparing(config: Json) -> bool:
    return any(config["compare"][key] for key in ("methods", "datasets", "files"))


def with_folders(text: str) -> str:
    return text.replace("{workflow}", str(WORKFLOW)).replace("{envs}", str(ENVS))


@dataclass(frozen=True)
class Plan:
    config: Json

    @cached_property
    def shipped(self) -> Json:
        """The experiments of the default config."""
        return dict(json.loads(shipped_config())["experiments"])

    @property
    def paper(self) -> bool:
        """Whether the paper's experiments can run. A study or a comparison needs `paper: true`."""
        paper, own = self.config["paper"], self.config["studies"] or is_comparing(self.config)
        return not own if paper is None else bool(paper)

    @property
    def only_own(self) -> bool:
        """Whether a run without a target leaves the paper out: the config only adds experiments."""
        experiments = self.config["experiments"]
        own = any(name not in self.shipped for name in self.experiments)
        untouched = all(experiments.get(name) == entry for name, entry in self.shipped.items())
        return not self.paper or (self.config["paper"] is None and own and untouched)

    @property
    def by_default(self) -> list[str]:
        """The experiments of a run without a target."""
        return [e for e in self.experiments if not (self.only_own and e in self.shipped)]

    @cached_property
    def experiments(self) -> Json:
        """The enabled experiments, and one for each study that has `compare` set."""
        on = {
            name: experiment
            for name, experiment in self.config["experiments"].items()
            if experiment.get("enabled", True) and (self.paper or name not in self.shipped)
        }
        experiments = {
            name: entry | {"datasets": dict(expanded(entry["datasets"]))}
            for name, entry in on.items()
            if entry.get("needs", name) in on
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

    def path(self, inside: str) -> str:
        return f"results/{inside}"

    def fits(self, experiment: str) -> list[str]:
        return [self.path(f"fits/{experiment}/{name}.json") for name in self.methods(experiment)]

    def scores(self, experiments: Iterable[str]) -> list[str]:
        return [self.path(f"scores/{e}.tsv") for e in experiments if e in self.experiments]

    def stores(self, experiments: Iterable[str]) -> list[str]:
        return [self.path(f"data/{e}.npz") for e in experiments if e in self.experiments]

    def findings(self, experiments: Iterable[str]) -> list[str]:
        """Every file that `RunResults` may open for these experiments."""
        on = [e for e in experiments if e in self.experiments]
        return [*self.scores(on), *self.stores(on), *(file for e in on for file in self.fits(e))]

    def options(self, study: str) -> Json:
        """What `vbvarsel fit` would be given."""
        entry = self.config["studies"][study]
        given = {key: value for key, value in entry.items() if key not in STUDY_KEYS}
        return {"seed": self.config["seed"], **given}

    def listed_methods(self, experiment: str) -> list[str]:
        known, wanted = self.config["methods"], self.experiments[experiment]["methods"]
        if wanted == "all":
            return [name for name, entry in known.items() if not entry.get("only_if_named")]
        return list(wanted)

    def methods(self, experiment: str) -> list[str]:
        listed = self.listed_methods(experiment)
        return [name for name in listed if self.config["methods"][name].get("enabled", True)]

    def asked_replicates(self, experiment: str) -> int | None:
        asked: int | None = self.experiments[experiment].get(
            "replicates", self.config["replicates"]
        )
        return asked

    def count(self, experiment: str, dataset: str, method: str, settings: Json) -> int:
        """The replicates of one cell. The last matching rule wins, and 0 leaves it out."""
        count = USUAL_REPLICATES
        rules = self.experiments[experiment].get(
            "replicates_by_fit", self.config["replicate_rules"]
        )
        for rule in rules:
            if (
                rule.get("method", method) == method
                and any(fnmatchcase(experiment, name) for name in rule.get("experiments", ["*"]))
                and fnmatchcase(dataset, rule.get("dataset", "*"))
                and all(settings.get(k) in values for k, values in rule.get("settings", {}).items())
                and all(
                    rule[role] == is_among(cells(), experiment, dataset, method, settings)
                    for role, cells in ROLES.items()
                    if role in rule
                )
            ):
                count = rule["count"]
        return count and (self.asked_replicates(experiment) or count)

    def copies(self, experiment: str, dataset: str) -> int:
        """How many replicates to store: enough for disabled methods too, should one be enabled."""
        return max(
            self.count(experiment, dataset, method, variant["settings"])
            for method in self.listed_methods(experiment)
            for variant in self.variants(experiment, method).values()
        )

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
        return [entry[key] for key in DATA_FILES if entry.get(key)]

    def datasets(self, experiment: str) -> Json:
        """By name: how each is simulated or read, and how many copies of it the fits need."""
        design, datasets = self.experiments[experiment], {}
        for name, entry in design["datasets"].items():
            kind, rescaled = kind_of(entry), design.get("random_units")
            datasets[name] = {
                "kind": "random_units" if rescaled and kind == "simulated" else kind,
                **({"random_units": True} if rescaled and kind == "own_design" else {}),
                "replicates": max(self.copies(experiment, name), 1),
                **entry,
                **self.reading(entry),
            }
        return datasets

    def data_code(self, experiment: str) -> str:
        """A digest of our code that makes the data, and of the user's."""
        entries = self.datasets(experiment).values()
        ours = code_of("data.py", *sorted({BUILDERS[entry["kind"]] for entry in entries}))
        files = sorted({Path(e["simulate"]["file"]) for e in entries if e["kind"] == "own_design"})
        return ours + "".join(digest_of_own(with_neighbours(file)) for file in files)

    def design_sweeps(self, experiment: str) -> list[Json]:
        return design_sweeps(self.experiments[experiment]["datasets"])

    def varies_a_number(self, experiment: str) -> bool:
        """In its designs, or in the settings of one of its methods."""
        settings = (
            {
                name: Cell("", "", method, name).options()
                for name in self.variants(experiment, method)
            }
            for method in self.methods(experiment)
        )
        return bool(self.design_sweeps(experiment)) or any(any(varied_alone(s)) for s in settings)

    def method(self, experiment: str, method: str) -> Json:
        """How the method is called."""
        entry = self.config["methods"][method]
        file = entry.get("file")
        return {
            "module": f"vbbench.methods.{entry.get('uses', 'from_file' if file else 'command')}",
            "command": entry.get("command"),
            "file": file,
            "isolated": bool(file),  # the user's code may end its process, or never return
            "missing_values": entry.get("missing_values", False),
            "trace_memory": "uses" in entry
            and self.experiments[experiment].get("trace_memory", False),
        }

    def schedules(self, experiment: str, method: str) -> list[str]:
        """The temperatures among its settings, such as 1, 2G and 3H."""
        found = (
            temperature
            for variant in self.variants(experiment, method).values()
            for temperature in variant["grid"].get("temperature")
            or [variant["settings"].get("temperature", 1)]
        )
        return list(dict.fromkeys(map(str, found)))

    def replicates(self, experiment: str, method: str) -> dict[str, dict[str, int]]:
        """By setting and data set."""
        return {
            name: {
                dataset: self.count(experiment, dataset, method, variant["settings"])
                for dataset in self.experiments[experiment]["datasets"]
            }
            for name, variant in self.variants(experiment, method).items()
        }

    def time_limit(self, experiment: str, method: str) -> float:
        limit: float = self.config["methods"][method].get("time_limit", self.config["time_limit"])
        return limit

    def fit_code(self, experiment: str, method: str) -> str:
        """A digest of our code that the fits use, and of the user's."""
        entry = self.config["methods"][method]
        ours = code_of("fit.py", self.method(experiment, method)["module"])
        if "file" in entry:
            return ours + digest_of_own(with_neighbours(Path(entry["file"])))
        words = [Path(with_folders(str(word))) for word in entry.get("command", [])]
        return ours + digest_of_own(filter(is_file, words)) if words else ours

    def fit_summary(self, experiment: str, method: str) -> dict[str, str]:
        """A fit job's parameters in a few words each."""
        replicates = self.replicates(experiment, method)
        counts = sorted({n for by_data in replicates.values() for n in by_data.values()} - {0})
        names = list(replicates)
        shown = names if len(names) <= 4 else [names[0], f"and {len(names) - 1} more"]
        anneals = self.config["methods"][method].get("uses") == "vbvarsel"
        schedules = self.schedules(experiment, method)
        return {
            "method": method,
            "datasets": ", ".join(self.experiments[experiment]["datasets"]),
            "settings": "; ".join(shown),
            "schedules": f"T = {', '.join(schedules)}" if anneals or schedules != ["1"] else "none",
            "replicates": " or ".join(map(str, counts)) or "0",
            "seed": str(self.config["seed"]),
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
                "departures": departures(self.experiments[name]),
                "sweeps": self.design_sweeps(name),
            }
            for name in experiments
            if name in self.experiments
        }

    def shown_config(self) -> Json:
        """The config for the report, without download settings and unused entries."""
        shown = {key: value for key, value in self.config.items() if key not in NOT_SHOWN}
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


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a word of a command can be too long for a file name
        return False
