"""`vbvarsel predict` and `vbvarsel validate`."""

import io
import sys
from pathlib import Path
from typing import Any

from vbvarsel._helpers.text import as_tsv
from vbvarsel.cli.arguments import DONE, FILE, WRONG_ARGUMENTS, add_command, add_named, add_options
from vbvarsel.cli.console import fail, log, messages_to
from vbvarsel.study.options import LAYERS, OF_AN_ENDPOINT, READING, options_in

PREDICT_DESCRIPTION = """\
Assign new samples to the clusters of an earlier fit. Give them in the units of
the fitted data: its preprocessing is applied, and variables are matched by name.
For another platform use --rescale, which needs a whole cohort with a similar mix
of subtypes. A sample that resembles no cluster is marked as atypical.
For a model of several layers, give a file for each layer that was measured."""


def register_predict(commands: Any) -> None:
    parser = add_command(
        commands,
        "predict",
        help="assign new samples with a saved model",
        usage="vbvarsel predict MODEL FILE [FILE ...] [-o TSV] [options]",
        description=PREDICT_DESCRIPTION,
    )
    add = parser.add_argument
    add("model", metavar="MODEL", help="model.npz, or the folder that holds it")
    add("file", metavar="FILE", nargs="+", help=FILE)
    add("-o", "--output", metavar="TSV", help="default: standard output")
    add("--overwrite", action="store_true", help="replace TSV if it exists")
    add("--rescale", action="store_true", help="rescale each variable by its ranks in FILE")
    add("--signature", action="store_true", help="use only the variables of signature.tsv")
    add("--annotations", metavar="FILE", action="append", help="a table of covariates or patients")
    add("--patient", metavar="NAME", help="the column of patients, whom the tests count once")
    add(
        "--replication", metavar="TSV", help="write the test of whether each cluster recurs in FILE"
    )
    add_options(parser, READING, LAYERS)
    parser.set_defaults(run=run_predict)


def run_predict(
    model: str,
    file: list[str],
    output: str | None = None,
    replication: str | None = None,
    overwrite: bool = False,
    **options: Any,
) -> int:
    from vbvarsel.study.inputs.reading import layer_files
    from vbvarsel.study.outputs.folder import check_destination
    from vbvarsel.study.outputs.wording import describe_replication
    from vbvarsel.study.predict import examine_file

    output = None if output in ("-", "/dev/stdout") else output
    targets = [Path(name) for name in (output, replication) if name is not None]
    if len({target.resolve() for target in targets}) < len(targets):
        return fail("-o and --replication name the same file.", WRONG_ARGUMENTS)
    for target in targets:
        inputs = [Path(model), Path(model, "model.npz"), *(Path(f.path) for f in layer_files(file))]
        inputs += map(Path, options.get("annotations", ()))
        check_destination(target.parent, [target.name], inputs, overwrite=overwrite)
    with messages_to(sys.stderr):
        found = examine_file(model, file, **options)
        if found.replication is not None:
            log.info(describe_replication(found.replication))
            if replication is not None:
                _write(as_tsv(found.replication), replication, overwrite)
        elif replication is not None:
            return fail(
                "--replication needs 10 samples or more, and a model with clusters that is newer "
                "than vbvarsel 1.0.0."
            )
        _write(as_tsv(found.samples), output, overwrite)
    return DONE


def _write(table: str, name: str | None, overwrite: bool) -> None:
    from vbvarsel.study.outputs.folder import staged

    if name is None:
        if isinstance(sys.stdout, io.TextIOWrapper):  # a table is UTF-8 in any locale
            sys.stdout.reconfigure(encoding="utf-8")
        print(table, end="", flush=True)
        return
    target = Path(name)
    with staged(target.parent, [target.name] if overwrite else []) as stage:
        (stage / target.name).write_text(table, encoding="utf-8", newline="")
    log.info(f"Wrote {target}.")


VALIDATE_DESCRIPTION = """\
Assign other cohorts to the clusters of an earlier fit, test whether each cluster
recurs there, and pool their survival. Writes report.html, its figures and tables.
A cohort that cannot be used is named, and does not stop the others."""

VALIDATE_EXAMPLES = """\
examples:
  vbvarsel validate out a.tsv b.tsv -o check --rescale
  vbvarsel validate out a.tsv b.tsv -o check --annotations clinical.tsv --survival days dead
  vbvarsel validate out cohorts.rda --part 'GSE*' -o check --rescale --survival days dead"""


def register_validate(commands: Any) -> None:
    parser = add_command(
        commands,
        "validate",
        VALIDATE_EXAMPLES,
        help="test the clusters of a fit in other cohorts",
        usage="vbvarsel validate RESULTS COHORT [COHORT ...] -o DIR [options]",
        description=VALIDATE_DESCRIPTION,
    )
    add = parser.add_argument
    add("results", metavar="RESULTS", help="a folder written by fit or revise")
    add("cohorts", metavar="COHORT", nargs="+", help=f"FILE or NAME=FILE: {FILE}")
    add("-o", "--output", metavar="DIR", required=True, help="folder for the validation")
    add("--overwrite", action="store_true", help="replace an earlier validation in DIR")
    add("--rescale", action="store_true", help="rescale each variable by its ranks in its cohort")
    for flag, metavar, text in (
        ("--part", "PATTERN", "sheets of a workbook or objects of an R file, each a cohort"),
        (
            "--annotations",
            "FILE",
            ("a table of samples, for every cohort that it lists or for one as NAME=FILE"),
        ),
    ):
        add(flag, metavar=metavar, action="append", help=f"{text}; may be repeated")
    add("--label-column", metavar="NAME", help="known labels, to compare with the clusters")
    add("--patient", metavar="NAME", help="the column of patient ids, matched across cohorts")
    text = "as for fit; repeat it if the cohorts name these columns differently"
    add("--survival", metavar=("TIME", "EVENT"), nargs=2, action="append", help=text)
    add_named(parser, "with --survival", OF_AN_ENDPOINT)
    add_named(parser, READING.heading, [name for name in options_in(READING) if name != "part"])
    parser.set_defaults(run=run_validate)


def run_validate(
    results: str, cohorts: list[str], output: str, overwrite: bool = False, **options: Any
) -> int:
    from vbvarsel.study.outputs.writing import check_folder
    from vbvarsel.study.study import Study
    from vbvarsel.study.validation import refuse_a_study

    with messages_to(sys.stdout):
        refuse_a_study(Path(output))
        check_folder(Path(output), (), overwrite=overwrite, always=("report.html", "clusters.tsv"))
        Study.load(results).validate(cohorts, **options).write(output, overwrite=overwrite)
    return DONE
