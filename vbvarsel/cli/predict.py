"""`vbvarsel predict`."""

import io
import sys
from pathlib import Path
from typing import Any

from vbvarsel.cli.arguments import DONE, FILE, add_command, add_options
from vbvarsel.cli.console import log, messages_to
from vbvarsel.study.options.reading import ReadingOptions
from vbvarsel.tsv import as_tsv

DESCRIPTION = """\
Assign new samples to the clusters of an earlier fit. Give them in the units of
the first file: its preprocessing is applied, and variables are matched by name."""


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "predict",
        help="assign new samples with a saved model",
        usage="vbvarsel predict MODEL FILE [-o TSV] [options]",
        description=DESCRIPTION,
    )
    add = parser.add_argument
    add("model", metavar="MODEL", help="model.npz, or the folder that holds it")
    add("file", metavar="FILE", help=FILE)
    add("-o", "--output", metavar="TSV", help="default: standard output")
    add("--overwrite", action="store_true", help="replace TSV if it exists")
    add_options(parser, ReadingOptions)
    parser.set_defaults(run=run)


def run(
    model: str, file: str, output: str | None = None, overwrite: bool = False, **options: Any
) -> int:
    from vbvarsel.study.folder import check_destination, staged
    from vbvarsel.study.predict import predict_file

    target = None if output in (None, "-", "/dev/stdout") else Path(str(output))
    if target is not None:
        inputs = [Path(model), Path(model, "model.npz"), Path(file)]
        check_destination(target.parent, [target.name], inputs, overwrite=overwrite)
    with messages_to(sys.stderr):
        table = as_tsv(predict_file(model, file, **options))
        if target is None:
            if isinstance(sys.stdout, io.TextIOWrapper):  # a table is UTF-8 in any locale
                sys.stdout.reconfigure(encoding="utf-8")
            print(table, end="", flush=True)
            return DONE
        with staged(target.parent, [target.name]) as stage:
            (stage / target.name).write_text(table, encoding="utf-8", newline="")
        log.info(f"Wrote {target}.")
    return DONE
