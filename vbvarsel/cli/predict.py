"""`vbvarsel predict`."""

import io
import sys
from pathlib import Path
from typing import Any

from vbvarsel.cli.arguments import DONE, FILE, WRONG_ARGUMENTS, add_command, add_options
from vbvarsel.cli.console import fail, log, messages_to
from vbvarsel.study.options.study import LAYERS, READING
from vbvarsel.tsv import as_tsv

DESCRIPTION = """\
Assign new samples to the clusters of an earlier fit. Give them in the units of
the first file: its preprocessing is applied, and variables are matched by name.
For another platform use --rescale, which needs a whole cohort with a similar mix
of subtypes. A sample that resembles no cluster is marked as atypical.
For a model of several layers, give a file for each layer that was measured."""


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "predict",
        help="assign new samples with a saved model",
        usage="vbvarsel predict MODEL FILE [FILE ...] [-o TSV] [options]",
        description=DESCRIPTION,
    )
    add = parser.add_argument
    add("model", metavar="MODEL", help="model.npz, or the folder that holds it")
    add("file", metavar="FILE", nargs="+", help=FILE)
    add("-o", "--output", metavar="TSV", help="default: standard output")
    add("--overwrite", action="store_true", help="replace TSV if it exists")
    add("--rescale", action="store_true", help="map each variable by its ranks in FILE")
    add("--signature", action="store_true", help="use only the variables of signature.tsv")
    add("--annotations", metavar="FILE", action="append", help="with covariates or patients")
    add("--patient", metavar="NAME", help="the column of patients, whom the tests count once")
    add("--replication", metavar="TSV", help="write whether each cluster is there in FILE")
    add_options(parser, READING, LAYERS)
    parser.set_defaults(run=run)


def run(
    model: str,
    file: list[str],
    output: str | None = None,
    replication: str | None = None,
    overwrite: bool = False,
    **options: Any,
) -> int:
    from vbvarsel.study.inputs.files import layer_files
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
