import sys
from pathlib import Path

sys.path.insert(0, str(HOME))
from vbbench.locations import CONFIG, ENVS, use_our_engine

use_our_engine()  # the config's schema takes a study's options from it
from vbbench.benchmark.plan import Benchmark
from vbbench.comparison.plan import Comparison
from vbbench.planning import catalogue
from vbbench.planning.resources import fit_memory, fit_minutes
from vbbench.planning.fingerprints import code_of, digest
from vbbench.planning.config import (
    ConfigError,
    StartError,
    check_arguments,
    check_system,
    command_line,
    let_jobs_watch_this_process,
    load_config,
    mirror_warnings,
)
from vbbench.planning.plan import Plan
from vbbench.datasets.sources import next_attempt
from vbvarsel.study.options import FILE_OPTIONS

# The user's settings are merged over config/config.yaml and validated. The directive `configfile:`
# would not do, because --directory breaks it and a `module` with a config skips it.
try:
    check_system()
    check_arguments(sys.argv)
    config.update(load_config(config))
    # From the config to jobs: for the paper, for the benchmark on real cohorts, and for `compare`.
    PLAN = Plan(config)
    BENCHMARK = Benchmark.of(config)
    COMPARISON = Comparison.of(BENCHMARK, config)
except (ConfigError, StartError) as error:
    raise WorkflowError(str(error)) from None

if workflow.is_main_process:
    for line in mirror_warnings(config):
        logger.warning(line)

let_jobs_watch_this_process()

PYTHON = str(ENVS / "python.yaml")
TABLES = catalogue.tables(PLAN.experiments)
FIGURES = catalogue.figures(PLAN.experiments)
SOURCES = sorted(
    {name for e in PLAN.experiments for name in PLAN.sources(e)}
    | {name for product in (*TABLES.values(), *FIGURES.values()) for name in product.sources}
)
PUBLISHED = digest(sorted(CONFIG.joinpath("published").iterdir()))
ATTEMPTS = {}
fits, scores, findings = PLAN.fits, PLAN.scores, PLAN.findings  # also for the user's own rules


wildcard_constraints:
    experiment=r"[\w.-]+",
    method=r"[\w.-]+",
    name=r"[\w.-]+",


def per_job(function):
    """An input or a parameter, from a function that takes the job's wildcards by name."""
    return lambda wildcards: function(**wildcards)


def fit_summary(plan):
    """Snakemake prints no parameters, so a fit job's message lists them."""

    # It takes `resources`, so Snakemake does not rerun a job when this text changes. It is not
    # worked out again for a retry, so the message itself adds the memory and the time.
    def summary(wildcards, resources):
        fixed = (key for key in resources.keys() if not key.startswith(("_", "mem", "runtime")))
        asked = ", ".join(f"{key}={resources.get(key)}" for key in fixed)
        lines = plan.fit_summary(**wildcards) | {"resources": asked}
        return "\n".join(f"    {key}: {value}" for key, value in lines.items())

    return summary


def growing(amount):
    """A resource that doubles with each retry. `amount` is a number, or a function of wildcards."""

    def resource(wildcards, attempt):
        base = amount(**wildcards) if callable(amount) else amount
        return base * 2 ** (attempt - 1)

    return resource


def for_fits(request, plan=PLAN):
    """The same for a fit job, whose request depends on the size of its data."""

    def resource(wildcards, input, attempt):
        return request(plan, **wildcards, store=input.store) * 2 ** (attempt - 1)

    return resource


def attempt_of(wildcards):
    # Snakemake would not track this parameter if it took `output` as an argument.
    record = Path(str(rules.fetch.output.record).format(**wildcards))
    # Remembered, because Snakemake asks again once the job has rewritten the record.
    if wildcards.name not in ATTEMPTS:
        source = config["sources"][wildcards.name]
        ATTEMPTS[wildcards.name] = next_attempt(source, record, config)
    return ATTEMPTS[wildcards.name]


def records(names):
    return expand("resources/sources/{name}.json", name=names)


def table_code(product):
    return [code_of("present.py:table", f"vbbench.{product.maker}"), PUBLISHED]


def figure_code(product):
    return [code_of("present.py:figure", f"vbbench.{product.maker}"), PUBLISHED]


def products_of(experiments):
    """The tables and figures that need no other experiment."""
    files = []
    for pattern, products in (
        ("results/tables/{}.tsv", TABLES),
        ("results/figures/{}.png", FIGURES),
    ):
        for name, product in products.items():
            if set(product.experiments) & set(PLAN.experiments) <= set(experiments):
                files.append(pattern.format(name))
    return files + sweeps(experiments)


def sweeps(experiments, everywhere=False):
    """Reports on the experiments that vary a number. Most of the paper's are not made by default."""
    wanted = (
        e for e in experiments if everywhere or e in catalogue.SWEEPS or e not in PLAN.shipped
    )
    return [
        f"results/sweeps/{e}" for e in wanted if e in PLAN.experiments and PLAN.varies_a_number(e)
    ]


def named_targets():
    """The files of each name that can be asked for. A user's experiment keeps its name."""
    targets = {"cohorts": BENCHMARK.products(), "compare": [COMPARISON.report]}
    targets |= {name: [f"results/tables/{name}.tsv"] for name in TABLES}
    for name in FIGURES:
        targets.setdefault(name, []).append(f"results/figures/{name}.png")
    for name in PLAN.experiments:
        targets[name] += sweeps([name])
    targets.setdefault("sweeps", sweeps(PLAN.by_default, everywhere=True))
    for name, experiments in catalogue.GROUPS.items():
        targets[name] = products_of(experiments)
    targets["extensions"] += [f for name in catalogue.EXTENSIONS for f in targets.get(name, [])]
    return targets


def target(name):
    """The files of a named target. If it is switched off, only asking for it is an error."""

    def files(wildcards):
        if found := TARGETS.get(name):
            return found
        raise WorkflowError(f"{name} is switched off by `paper` or `enabled` in this config.")

    return files


def study_inputs(wildcards):
    entry = config["studies"][wildcards.name]
    files = entry["file"]
    paths = list(files.values()) if isinstance(files, dict) else files
    files = {key: entry[key] for key in FILE_OPTIONS if entry.get(key)}
    if not Path(files.get("variable_names", "")).is_file():  # then it names a column
        files.pop("variable_names", None)
    return {"file": paths} | files


def study_reports():
    return expand("results/studies/{name}", name=config["studies"])


def everything():
    files = [*study_reports(), *products_of(PLAN.by_default)]
    if COMPARISON.is_asked_for:
        files.append(COMPARISON.report)
    if PLAN.by_default:
        files.append("results/scores.tsv")
    if not PLAN.only_own:
        files += ["results/claims.tsv", "results/conclusions.tsv", "results/report.html"]
    return files


TARGETS = named_targets()
