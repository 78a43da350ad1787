"""The comparison as a plan of its own, with an experiment for each data set.

A job is then one method on one data set, so adding or editing either refits nothing else. A suite
never changes, and is one experiment.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from vbbench.datasets.suite import SUITES
from vbbench.files import Json
from vbbench.planning.config import (
    PAPER_COHORTS,
    ConfigError,
    check_design,
    check_names,
    check_section,
    shipped_config,
)
from vbbench.planning.plan import DATA_FILES, Plan, is_comparing
from vbbench.planning.sweeps import design_sweeps, expanded
from vbvarsel.cli.compare import name_of
from vbvarsel.study.options import LABELS, PREPROCESSING, READING, options_in

FILE_OPTIONS = list(options_in(PREPROCESSING, LABELS, READING))
SIMULATED = {
    "time_limit": 60,
    "replicates_by_fit": [{"count": 10}],
    # Simulations use the paper's priors and the null model of its code. Real data use a grid.
    "settings": {"vbvarsel": {"standardize": False, "tol": 0.001}},
    "vary": {"vbvarsel": [{"null": ["release"]}]},
}
REAL = {"replicates_by_fit": [{"count": 3}]}


@dataclass(frozen=True)
class Comparison(Plan):
    @classmethod
    def of(cls, benchmark: Plan, config: Json) -> Self:
        """The rivals are the benchmark's methods, which include those of the run's config."""
        asked, known = config["compare"], benchmark.config["methods"]
        own, rivals = asked["methods"], asked["rivals"]
        check_names(["compare", "rivals"], rivals, known, "method")
        if taken := own.keys() & set(rivals):
            problem = f"{taken.pop()!r} is a rival's name too. Rename your method or its file."
            raise ConfigError(["compare", "methods"], problem)
        methods = own | {name: known[name] | {"enabled": True} for name in rivals}
        on = [name for name, entry in methods.items() if entry.get("enabled", True)]
        if not on:
            raise ConfigError(["compare"], "there is no method to rank.")
        if not any(methods[name].get("uses") == "random_labels" for name in on):
            on.append(control := "random_control" if "random" in methods else "random")
            methods[control] = json.loads(shipped_config())["methods"]["random"]
        if asked["against"]:
            check_names(["compare", "against"], [asked["against"]], on, "method")
        in_use = {Path(folder).resolve() for folder in ("results", benchmark.path(""))}
        if Path(asked["folder"]).resolve() in in_use:
            raise ConfigError(["compare", "folder"], "the workflow writes other results there.")

        experiments = {
            name: design
            | {"methods": on}
            | {
                key: {m: value for m, value in design.get(key, {}).items() if m in rivals}
                for key in ("settings", "vary")
            }
            for name, design in designs(config).items()
        }
        whole: Json = config | {"methods": methods, "studies": {}, "paper": True}
        check_section("compare", whole | {"experiments": {}})
        return cls(whole | {"experiments": experiments, "sweeps": sweeps_asked_for(config)})

    @property
    def is_asked_for(self) -> bool:
        return is_comparing(self.config)

    def path(self, inside: str) -> str:
        return str(Path(self.config["compare"]["folder"], inside))

    @property
    def report(self) -> str:
        return self.path("report.html")

    def study_files(self, study: str) -> list[str]:
        entry = self.config["compare"]["files"][study]
        return [entry[key] for key in DATA_FILES if entry.get(key)]

    def method(self, experiment: str, method: str) -> Json:
        memory = self.config["methods"][method].get(
            "mem_mb"
        )  # so that raising it reruns failed fits
        return super().method(experiment, method) | {"isolated": True, "mem_mb": memory}

    def time_limit(self, experiment: str, method: str) -> float:
        entry = self.config["methods"][method]
        limits = (entry, self.config["compare"], self.experiments[experiment], self.config)
        limit: float = next(given["time_limit"] for given in limits if given.get("time_limit"))
        return limit

    def report_job(self) -> Json:
        asked, outline = self.config["compare"], self.outline(self.experiments)
        for name, design in self.experiments.items():
            dataset = next(iter(design["datasets"].values()))
            cohort = self.config["cohorts"].get(dataset.get("cohort"), {})
            methods = outline[name]["methods"]
            for method in methods:
                is_control = self.config["methods"][method].get("uses") == "random_labels"
                variants = self.variants(name, method).items()
                given = [s for s, v in variants if v["settings"].get("n_clusters") == "known"]
                methods[method] |= {"control": is_control, "given_k": given}
            outline[name] |= {
                "suite": dataset.get("suite"),
                "simulated": bool(dataset.keys() & {"simulate", "suite"}),
                "local": name in asked["files"] or "file" in dataset.get("simulate", {}),
                "group": cohort.get("group", name),
                "credit": cohort.get("credit", ""),
            }
        first = self.methods(next(iter(self.experiments)))[0]
        return {
            "outline": outline,
            "own": list(asked["methods"]),
            "against": asked["against"] or first,
            "seed": self.config["seed"],
            "sweeps": self.config["sweeps"],
        }


def designs(config: Json) -> Json:
    """By the name of each data set that was asked for, its experiment."""
    asked, (single, sets) = config["compare"], choices(config)
    check_names(["compare", "simulations"], asked["simulations"], single, "simulation")
    suites = {f"suite-{version}": version for version in SUITES} | {"suite": max(SUITES)}
    names = asked["datasets"] or ([] if asked["files"] else [default_data(asked)])
    chosen: Json = {}
    for name in names:
        if name in single or name in sets:
            chosen |= {m: design_of(config, m, single[m]) for m in sets.get(name, [name])}
        elif name.endswith(".py"):
            check_design(["compare", "datasets"], design := {"file": name})
            if (stem := name_of(name)) in chosen or stem in names:
                raise ConfigError(["compare", "datasets"], f"{stem!r} names another data set too.")
            chosen[stem] = design_of(config, stem, {"simulate": design})
        else:
            check_names(["compare", "datasets"], [name], single | sets | suites, "data set")
            datasets = {design: {"suite": suites[name]} for design in SUITES[suites[name]]}
            chosen[f"suite-{suites[name]}"] = SIMULATED | {"datasets": datasets}
    for name, entry in asked["files"].items():
        if name in chosen:
            raise ConfigError(["compare", "files"], f"{name!r} names another data set too.")
        chosen[name] = REAL | {"datasets": {name: local_file(name, entry)}}
    return chosen


def default_data(asked: Json) -> str:
    """The suite, unless the config has its own list of `simulations`, as earlier ones could."""
    is_shipped = asked["simulations"] == json.loads(shipped_config())["compare"]["simulations"]
    return "suite" if is_shipped else "simulations"


def sweeps_asked_for(config: Json) -> list[Json]:
    """Among the designs of each experiment or varied design that `datasets` names."""
    families: Json = {}
    for experiment, name, entry in simulations(config):
        for family in {experiment, entry.get("varied_from", experiment)} & set(
            config["compare"]["datasets"]
        ):
            families.setdefault(family, {})[name] = entry
    found = [sweep for datasets in families.values() for sweep in design_sweeps(datasets)]
    return [sweep for i, sweep in enumerate(found) if sweep not in found[:i]]


def choices(config: Json) -> tuple[Json, dict[str, list[str]]]:
    """The data sets by name, and the names that stand for several."""
    single: Json = {name: {"cohort": name} for name in (*PAPER_COHORTS, *config["cohorts"])}
    sets = {"simulations": list(config["compare"]["simulations"])}
    for experiment, name, entry in simulations(config):
        single.setdefault(name, entry)
        for family in {experiment, entry.get("varied_from", experiment)}:
            sets.setdefault(family, []).append(name)
    for name, entry in config["cohorts"].items():
        if entry.get("enabled", True):
            for family in {entry.get("group", name), entry.get("collection", "development")}:
                sets.setdefault(family, []).append(name)
    return single, {name: members for name, members in sets.items() if name not in single}


def simulations(config: Json) -> Iterator[tuple[str, str, Json]]:
    for experiment, design in config["experiments"].items():
        for name, entry in expanded(design["datasets"]):
            if "simulate" in entry and not design.get("random_units"):
                yield experiment, name, entry


def design_of(config: Json, name: str, dataset: Json) -> Json:
    """A cohort's rivals get the settings and priors that the benchmark gives its collection."""
    if "simulate" in dataset:
        return SIMULATED | {"datasets": {name: dataset}}
    collection = config["cohorts"].get(name, {}).get("collection", "development")
    benchmark = config["benchmark"]["experiments"].get(collection, {})
    grids = {m: v for m, v in benchmark.get("vary", {}).items() if all("grid" in g for g in v)}
    given = {"settings": benchmark.get("settings", {}), "vary": grids}
    return REAL | given | {"datasets": {name: dataset}}


def local_file(name: str, entry: Json) -> Json:
    where = ["compare", "files", name]
    options = {key: value for key, value in entry.items() if key != "file"}
    check_names(where, options, FILE_OPTIONS, "option")
    if not isinstance(entry["file"], str):
        raise ConfigError([*where, "file"], "give one file: most methods take no layers.")
    if not (options.get("labels") or options.get("label_column")):
        raise ConfigError(where, "give 'labels' or 'label_column': ranking needs the true classes.")
    return {"file": entry["file"], "options": options}
