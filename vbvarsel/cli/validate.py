"""`vbvarsel validate`."""

import sys
from pathlib import Path
from typing import Any

from vbvarsel.cli.arguments import DONE, FILE, add_command, add_named
from vbvarsel.cli.console import messages_to
from vbvarsel.study.options.study import OF_AN_ENDPOINT, READING, options_in

DESCRIPTION = """\
Assign other cohorts to the clusters of an earlier fit, test whether each cluster
recurs there, and pool their survival. Writes report.html, its figures and tables.
A cohort that cannot be used is named, and does not stop the others."""

EXAMPLES = """\
examples:
  vbvarsel validate out a.tsv b.tsv -o check --rescale
  vbvarsel validate out a.tsv b.tsv -o check --annotations clinical.tsv --survival days dead
  vbvarsel validate out cohorts.rda --part 'GSE*' -o check --rescale --survival days dead"""


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "validate",
        EXAMPLES,
        help="test the clusters of a fit in other cohorts",
        usage="vbvarsel validate RESULTS COHORT [COHORT ...] -o DIR [options]",
        description=DESCRIPTION,
    )
    add = parser.add_argument
    add("results", metavar="RESULTS", help="a folder written by fit or revise")
    add("cohorts", metavar="COHORT", nargs="+", help=f"FILE or NAME=FILE: {FILE}")
    add("-o", "--output", metavar="DIR", required=True, help="folder for the validation")
    add("--overwrite", action="store_true", help="replace an earlier validation in DIR")
    add("--rescale", action="store_true", help="map each variable by its ranks in its cohort")
    for flag, metavar, text in (
        ("--part", "PATTERN", "sheets of a workbook or objects of an R file, each a cohort"),
        ("--annotations", "FILE", "for every cohort that it lists, or for one as NAME=FILE"),
    ):
        add(flag, metavar=metavar, action="append", help=f"{text}; may be repeated")
    add("--label-column", metavar="NAME", help="known labels, to compare with the clusters")
    add("--patient", metavar="NAME", help="the column of patients, whose ids hold across cohorts")
    text = "as for fit; repeat it if the cohorts name these columns differently"
    add("--survival", metavar=("TIME", "EVENT"), nargs=2, action="append", help=text)
    add_named(parser, "with --survival", OF_AN_ENDPOINT)
    add_named(parser, READING.heading, [name for name in options_in(READING) if name != "part"])
    parser.set_defaults(run=run)


def run(
    results: str, cohorts: list[str], output: str, overwrite: bool = False, **options: Any
) -> int:
    from vbvarsel.study.outputs.writing import check_folder
    from vbvarsel.study.study import Study
    from vbvarsel.study.validation.validation import refuse_a_study

    with messages_to(sys.stdout):
        refuse_a_study(Path(output))
        check_folder(Path(output), (), overwrite=overwrite, always=("report.html", "clusters.tsv"))
        Study.load(results).validate(cohorts, **options).write(output, overwrite=overwrite)
    return DONE
