"""Merge the user's config over the default, and check it and the system before any job starts."""

import json
import os
import shlex
import signal
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import cache, reduce
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from vbbench.datasets.sources import mirrors
from vbbench.files import Json, as_json, read_yaml
from vbbench.locations import CONFIG, PROJECT, WORKFLOW
from vbbench.planning.fingerprints import settings_of, source_of
from vbbench.planning.sweeps import expanded
from vbvarsel.study.options import option_schemas

PARTS = ("config", "cohorts")  # the schema comes in two files
# The cohorts that `datasets/cohorts.py` reads. Any other cohort is read as its config entry says.
PAPER_COHORTS = {
    *("pam50", "genes645", "genes2095", "tcga_full", "tcga_lock_dunson", "tcpa"),
    *("leukemia", "lymphoma", "christensen"),
}
# Names that the workflow gives to rows and tables of its own.
RESERVED = {"methods": {"oracle"}, "experiments": {"tableS1", "schedules", "targets"}}


class ConfigError(ValueError):
    def __init__(self, where: Iterable[Any], problem: str) -> None:
        super().__init__(f"Bad config at {'.'.join(map(str, where)) or 'the top level'}: {problem}")


def load_schema() -> Json:
    schema: Json = merge(*(read_yaml(WORKFLOW / "schemas" / f"{p}.schema.yaml") for p in PARTS))
    schema["$defs"]["study"]["properties"] |= option_schemas()
    return schema


@cache
def shipped_config() -> str:
    """As JSON, which expands YAML's anchors and turns the key `null` into "null"."""
    main = read_yaml(CONFIG / "config.yaml")
    parts = (read_yaml(PROJECT / name) for name in main.get("include", []))
    return json.dumps(reduce(merge, parts, main))


def included_by(given: Json) -> Iterator[Json]:
    """The files that a user's config includes. A shipped one need not have been copied."""
    # A copy of config.yaml from release 1.2.0 or earlier has a version, but no such list.
    names = given.get("include", ["config/cohorts.yaml"] if "version" in given else [])
    if not isinstance(names, list):
        raise ConfigError(["include"], "give a list of files.")
    for name in map(str, names):
        if Path(name).is_file():
            try:
                part = as_json(read_yaml(Path(name)) or {})
            except yaml.YAMLError as error:
                raise ConfigError(["include"], f"{name} is not valid YAML: {error}") from None
            if not isinstance(part, dict):
                raise ConfigError(["include"], f"{name} must hold keys and their values.")
            yield part
        elif not (PROJECT / name).is_file():
            raise ConfigError(["include"], f"there is no file {name}.")


def load_config(overrides: Mapping[str, Any]) -> Json:
    schema, given = load_schema(), as_json(overrides)
    merged = reduce(merge, [*included_by(given), given], json.loads(shipped_config()))
    config: Json = typed(merged, schema, schema["$defs"])
    validate(config, schema)
    add_named_methods(config)
    check_cohorts(config)
    check_references(config)
    named = [rule["method"] for rule in config["replicate_rules"] if "method" in rule]
    check_names(["replicate_rules"], named, config["methods"], "method")
    return config


def validate(value: Json, schema: Json, where: Iterable[str] = ()) -> None:
    if error := best_match(Draft202012Validator(schema).iter_errors(value)):
        path = [*where, *error.absolute_path]
        if error.validator == "additionalProperties":
            assert isinstance(error.schema, dict) and isinstance(error.instance, dict)
            check_names(path, error.instance, error.schema["properties"], "key")
        raise ConfigError(path, error.message)


def add_named_methods(config: Json) -> None:
    """An experiment or a study may name a method that only the benchmark defines."""
    lists = [entry["methods"] for entry in config["experiments"].values()]
    lists += [study.get("compare") for study in config["studies"].values()]
    named = {name for names in lists if isinstance(names, list) for name in names}
    for name, entry in config["benchmark"]["methods"].items():
        if name in named and name not in config["methods"]:
            config["methods"][name] = entry | {"enabled": True, "only_if_named": True}


def merge(base: Any, override: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(override, dict)):
        return override
    return base | {key: merge(base.get(key), value) for key, value in override.items()}


def typed(value: Any, schema: Json, definitions: Json) -> Any:
    """`--config` passes "true", and every nested number, as text: give them their types."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    if isinstance(value, dict):
        known, others = schema.get("properties", {}), schema.get("additionalProperties") or {}
        return {key: typed(v, known.get(key, others), definitions) for key, v in value.items()}
    if isinstance(value, list):
        return [typed(item, schema.get("items", {}), definitions) for item in value]
    if isinstance(value, str) and "string" not in schema.get("type", ""):
        try:
            parsed = json.loads(value.lower())
        except ValueError:
            return value
        return value if isinstance(parsed, str | list | dict) else parsed
    return value


def check_names(
    where: Iterable[Any], names: Iterable[str], known: Collection[str], what: str
) -> None:
    for name in names:
        if name not in known:
            close = get_close_matches(name, known, n=1)
            hint = f"Did you mean {close[0]!r}?" if close else f"Known: {', '.join(sorted(known))}."
            raise ConfigError(where, f"unknown {what} {name!r}. {hint}")


def check_one_of(where: Iterable[str], entry: Json, *keys: str) -> None:
    if sum(key in entry for key in keys) != 1:
        raise ConfigError(where, f"give either {' or '.join(map(repr, keys))}.")


def check_section(section: str, config: Json) -> None:
    """Check methods and experiments that the user's config has under another key."""
    try:
        check_references(config)
    except ConfigError as error:
        error.args = (str(error).replace(" at ", f" at {section}.", 1),)
        raise


def check_references(config: Json) -> None:
    methods = config["methods"]
    for section, reserved in RESERVED.items():
        if taken := reserved & set(config[section]):
            raise ConfigError([section], f"the name {taken.pop()!r} is reserved.")
    for name, method in methods.items():
        where = ["methods", name]
        check_one_of(where, method, "uses", "command", "file")
        if "file" in method and not Path(method["file"]).is_file():
            raise ConfigError([*where, "file"], f"there is no file {method['file']}.")
        if "uses" in method:
            check_names([*where, "uses"], [method["uses"]], built_in_methods(), "module")
        check_settings(config, where, name, [method.get("settings", {}), *method.get("vary", [])])
    for name, study in config["studies"].items():
        plain = isinstance(study["file"], str) and not study.keys() & {"categorical", "layer"}
        if study.get("compare") and not plain:
            raise ConfigError(
                ["studies", name, "compare"],
                "needs one file of numbers: most methods cannot use layers or categorical "
                "variables.",
            )
        if isinstance(study.get("compare"), list):
            check_names(["studies", name, "compare"], study["compare"], methods, "method")
    for name, experiment in config["experiments"].items():
        where = ["experiments", name]
        if name.startswith("study_"):
            raise ConfigError(where, "names that start with 'study_' are reserved for studies.")
        datasets = list(expanded(experiment["datasets"]))
        for dataset, entry in datasets:
            place = [*where, "datasets", entry.get("varied_from", dataset)]
            if [other for other, _ in datasets].count(dataset) > 1:
                raise ConfigError(place, f"two data sets would be called {dataset!r}.")
            check_dataset(config, place, entry)
        for key in ("methods", "settings", "vary"):
            if experiment.get(key, "all") != "all":
                check_names([*where, key], experiment[key], methods, "method")
        if "needs" in experiment:
            check_names(
                [*where, "needs"], [experiment["needs"]], config["experiments"], "experiment"
            )
        named = [
            rule["method"] for rule in experiment.get("replicates_by_fit", []) if "method" in rule
        ]
        check_names([*where, "replicates_by_fit"], named, methods, "method")
        for method, settings in experiment.get("settings", {}).items():
            check_settings(config, [*where, "settings", method], method, [settings])
        for method, variants in experiment.get("vary", {}).items():
            check_settings(config, [*where, "vary", method], method, variants)


def check_dataset(config: Json, where: list[str], entry: Json) -> None:
    if "kind" not in entry:  # the benchmark makes further kinds, which no config can name
        check_one_of(where, entry, "simulate", "cohort")
        if "simulate" in entry:
            check_design([*where, "simulate"], entry["simulate"])
    if "cohort" in entry:
        check_names(where, [entry["cohort"]], PAPER_COHORTS | set(config["cohorts"]), "cohort")


def check_design(where: list[str], design: Json) -> None:
    """The settings of a user's own simulation are checked only when its function is called."""
    if "file" not in design:
        validate(design, scenario_schema(), where)
    elif not (Path(str(design["file"])).is_file() and str(design["file"]).endswith(".py")):
        raise ConfigError([*where, "file"], f"there is no Python file {design['file']}.")
    elif "seed" in design:
        raise ConfigError(
            where, "remove `seed`: each replicate's seed is derived from the top-level `seed`."
        )


@cache
def scenario_schema() -> Json:
    definitions = load_schema()["$defs"]
    return {**definitions["scenario"], "$defs": definitions}


def check_cohorts(config: Json) -> None:
    for name, entry in config["cohorts"].items():
        if name not in PAPER_COHORTS:
            check_one_of(["cohorts", name], entry, "table", "layers")
        if {"layers", "nominal"} <= entry.keys():
            raise ConfigError(["cohorts", name], "'nominal' goes with 'table', not with 'layers'.")
        check_names(["cohorts", name], sources_of(entry), config["sources"], "source")


def sources_of(cohort: Json) -> list[str]:
    places = [cohort.get(key, {}) for key in ("table", "labels", "batches")]
    return [p["source"] for p in (*places, *cohort.get("layers", {}).values()) if "source" in p]


def built_in_methods() -> set[str]:
    """A method is one file, or one folder with `fit` in its `__init__.py`."""
    folder = WORKFLOW / "vbbench" / "methods"
    names = {path.stem for path in folder.glob("[a-z]*.py")}
    names |= {path.parent.name for path in folder.glob("*/__init__.py")}
    return names - {"contract", "command", "from_file", "shared"}


def check_settings(config: Json, where: list[str], method: str, groups: list[Json]) -> None:
    entry = config["methods"][method]
    if "command" in entry:
        words = " ".join(map(str, entry["command"]))
        known: set[str] | None = {part.partition("}")[0] for part in words.split("{")[1:]}
    elif "file" in entry:
        known = None  # a user's `fit` rejects unknown settings when it is called
    else:
        module = f"vbbench.methods.{entry['uses']}"
        known = settings_of(module) if source_of(module) else None
    if known is None:
        return
    for settings in groups:
        check_names(where, settings, known | {"grid", "grid_starts", "start"}, "setting")
        starts = settings.get("grid_starts", 1)
        if any(
            type(n) is not int or n < 1 for n in (starts if isinstance(starts, list) else [starts])
        ):
            raise ConfigError(
                where, f"grid_starts must be an integer of at least 1, not {starts!r}."
            )
        grids = settings.get("grid", [])
        for grid in grids if isinstance(grids, list) else [grids]:
            check_names([*where, "grid"], [str(grid)], config["grids"], "grid")
            check_names(["grids", grid], config["grids"][grid], known, "setting")


class StartError(Exception):
    pass


def check_system() -> None:
    if not hasattr(signal, "SIGALRM"):
        raise StartError(
            "The workflow runs on Linux and macOS, and on Windows only inside WSL: its time limits "
            "need the signal SIGALRM, which this system lacks. `vbvarsel fit` does not need it."
        )


def check_arguments(arguments: Sequence[str]) -> None:
    if sum(word.partition("=")[0] in ("--configfile", "--configfiles") for word in arguments) > 1:
        raise StartError(
            "--configfile is given more than once, and Snakemake reads only the last. List the "
            "files after one --configfile, as in: --configfile config/thorough.yaml mine.yaml"
        )


def let_jobs_watch_this_process() -> None:
    """scripts/adapter.py ends a job when the Snakemake that started it is killed."""
    os.environ["VBBENCH_SNAKEMAKE_PID"] = str(os.getpid())


def command_line() -> str:
    """The command that started this run. `vbvarsel` passes its own in the environment."""
    return os.environ.get("VBVARSEL_COMMAND") or shlex.join(["snakemake", *sys.argv[1:]])


def mirror_warnings(config: Json) -> list[str]:
    return [
        f"The mirror {folder} is not a folder, so it is ignored. Relative paths start at "
        f"{Path.cwd()}."
        for folder in mirrors(config["mirror"])
        if not folder.is_dir()
    ]
