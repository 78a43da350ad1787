import sys
from pathlib import Path

sys.path.insert(0, str(HOME))
from vbbench.locations import CONFIG, ENVS, use_our_engine

use_our_engine()  # the config's schema takes a study's options from it
from vbbench.benchmark.plan import Benchmark
from vbbench.comparison.plan import Comparison
from vbbench.planning import catalogue, checks
from vbbench.planning.resources import fit_memory, fit_minutes
from vbbench.planning.fingerprints import code_of, digest
from vbbench.planning.config import ConfigError, load_config
from vbbench.planning.plan import Plan
from vbbench.report.closing import closing_line
from vbbench.report.unfinished import every_fit_failed, unfinished_fits
from vbbench.datasets.sources import next_attempt
from vbvarsel.study.options.schema import FILE_OPTIONS

# Not `configfile:`, which --directory breaks and a `module` with a config skips.
try:
    checks.check_system()
    checks.check_arguments(sys.argv)
    PLAN = Plan(load_config(config))
    BENCHMARK = Benchmark.of(PLAN.config)
    COMPARISON = Comparison.of(BENCHMARK, PLAN.config)
except (ConfigError, checks.StartError) as error:
    raise WorkflowError(str(error)) from None

if workflow.is_main_process:
    for line in checks.mirror_warnings(PLAN.config):
        logger.warning(line)

PYTHON = str(ENVS / "python.yaml")
TABLES = catalogue.tables(PLAN.experiments)
FIGURES = catalogue.figures(PLAN.experiments)
SOURCES = sorted(
    {name for e in PLAN.experiments for name in PLAN.sources(e)}
    | {name for product in (*TABLES.values(), *FIGURES.values()) for name in product.sources}
)
PUBLISHED = digest(sorted(CONFIG.joinpath("published").iterdir()))
ATTEMPTS = {}
RULE_NAMES = """all default fetch data fit score scores table figure claims page snapshot study
    studies example_data""".split()


wildcard_constraints:
    experiment=r"[\w.-]+",
    method=r"[\w.-]+",
    name=r"[\w.-]+",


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
        source = PLAN.config["sources"][wildcards.name]
        ATTEMPTS[wildcards.name] = next_attempt(source, record, PLAN.config)
    return ATTEMPTS[wildcards.name]


def records(names):
    return expand("resources/sources/{name}.json", name=names)


def fits(experiment):
    return expand("results/fits/{e}/{m}.json", e=experiment, m=PLAN.methods(experiment))


def scores(experiments):
    return [f"results/scores/{e}.tsv" for e in experiments if e in PLAN.experiments]


def findings(experiments):
    """Every file that `RunResults` may open for these experiments."""
    on = [e for e in experiments if e in PLAN.experiments]
    data = expand("results/data/{e}.npz", e=on)
    return [*scores(on), *data, *(file for e in on for file in fits(e))]


def product_job(product, plan=PLAN):
    script = "figure.py" if "figure" in product.module else "table.py"
    return {
        "module": product.module,
        "outline": plan.outline(product.experiments),
        "code": [code_of(script, f"vbbench.{product.module}"), PUBLISHED],
    }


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
    return files


def named_targets():
    targets = {name: [f"results/tables/{name}.tsv"] for name in TABLES}
    for name in FIGURES:
        targets.setdefault(name, []).append(f"results/figures/{name}.png")
    for name, experiments in catalogue.GROUPS.items():
        targets[name] = products_of(experiments)
    targets["extensions"] += [f for name in catalogue.EXTENSIONS for f in targets.get(name, [])]
    return targets


def study_inputs(wildcards):
    entry = PLAN.config["studies"][wildcards.name]
    files = entry["file"]
    paths = list(files.values()) if isinstance(files, dict) else files
    return {"file": paths} | {key: entry[key] for key in FILE_OPTIONS if entry.get(key)}


def study_reports():
    return expand("results/studies/{name}", name=PLAN.config["studies"])


def everything():
    files = [*study_reports(), *products_of(PLAN.by_default)]
    if COMPARISON.is_asked_for:
        files.append(COMPARISON.report)
    if PLAN.by_default:
        files.append("results/scores.tsv")
    if not PLAN.only_own:
        files += ["results/claims.tsv", "results/conclusions.tsv", "results/report.html"]
    return files


def tell_problems():
    files = [*scores(PLAN.experiments), *BENCHMARK.scores(BENCHMARK.experiments)]
    if COMPARISON.is_asked_for:
        files += COMPARISON.scores()
    files = [file for file in files if Path(file).is_file()]
    for line in unfinished_fits(files):
        logger.warning(line)
    if every_fit_failed(files):
        raise WorkflowError("Every fit failed.")


def tell_headline():
    own = [name for name in PLAN.experiments if name not in PLAN.shipped]
    pages = [f"{folder}/report.html" for folder in study_reports()]
    if COMPARISON.is_asked_for:
        pages.append(COMPARISON.report)
    if PLAN.only_own:
        pages, conclusions = [*pages, *expand("results/tables/{e}.md", e=own)], None
    else:
        pages, conclusions = ["results/report.html", *pages], Path("results/conclusions.tsv")
    if line := closing_line(conclusions, list(map(Path, pages))):
        logger.warning(line)
