"""`vbvarsel fit`."""

import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from vbvarsel.cli.arguments import DONE, FILE, WRONG_ARGUMENTS, add_command, add_folded, add_options
from vbvarsel.cli.console import fail, messages_to
from vbvarsel.study.options.study import GROUPS, PAPER, StudyOptions

DESCRIPTION = """\
Cluster the samples of a table and find the variables that tell them apart.
Several files are layers of the same samples, matched by id.
Writes report.html, its figures and tables, summary.json, model.npz, and study.npz
with the fitted values and annotations: all of them, or none."""

EXAMPLES = """\
examples:
  vbvarsel fit expression.tsv -o out
  vbvarsel fit counts.csv.gz -o out --transform log-counts --top-variable 2000
  vbvarsel fit data.xlsx -o out --labels clinical.csv --label-column subtype
  vbvarsel fit rna.tsv -o out --annotations clinical.tsv --survival OS.time OS
  vbvarsel fit rna.tsv methylation.tsv -o out --layer rna:transform=log-counts
  vbvarsel fit expression.tsv -o out --algorithm paper --schedule geometric"""


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "fit",
        EXAMPLES,
        help="from a table to clusters, markers and a report",
        usage="vbvarsel fit FILE [FILE ...] -o DIR [options]",
        description=DESCRIPTION,
    )
    add = parser.add_argument
    add("file", metavar="FILE", nargs="+", help=FILE)
    add("-o", "--output", metavar="DIR", required=True, help="folder for the results")
    add("--overwrite", action="store_true", help="replace earlier results in DIR")
    add("--no-progress", dest="progress", action="store_false", help="show no bars")
    add_options(parser, *(group for group in GROUPS if group is not PAPER))
    add_folded(parser, PAPER)
    parser.set_defaults(run=run)


def run(
    file: list[str], output: str, overwrite: bool = False, progress: bool = True, **settings: Any
) -> int:
    with _head_start(settings):
        return _fit(file, output, overwrite, progress, settings)


def _head_start(settings: dict[str, Any]) -> AbstractContextManager[None]:
    """Start a worker for the refits, if this process has its own imports still before it."""
    if "sklearn" in sys.modules or settings.get("stability") == 0 or settings.get("jobs") == 1:
        return nullcontext()
    from joblib import cpu_count

    from vbvarsel.analysis.workers import one_started_early

    return one_started_early() if cpu_count() > 1 else nullcontext()


def _fit(
    file: list[str], output: str, overwrite: bool, progress: bool, settings: dict[str, Any]
) -> int:
    from vbvarsel.io import InputError
    from vbvarsel.study.study import run_study

    try:
        options = StudyOptions(**settings)
    except InputError as error:
        return fail(str(error), WRONG_ARGUMENTS)
    with messages_to(sys.stdout):
        run_study(file, output, options, overwrite=overwrite, progress=progress)
    return DONE
