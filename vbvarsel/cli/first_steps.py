"""`vbvarsel example` and `vbvarsel inspect`."""

import sys
from typing import Any

from vbvarsel.cli.arguments import DONE, FILE, add_command, add_options
from vbvarsel.cli.console import for_shell, log, messages_to
from vbvarsel.study.options import KINDS, READING, StudyOptions

EXAMPLE_DESCRIPTION = """\
Write a small made-up study to try: expression and protein of tumours on two plates,
their survival, and gene sets. Prints the command that fits it. Needs no network."""


def register_example(commands: Any) -> None:
    parser = add_command(
        commands, "example", help="write a study to try", description=EXAMPLE_DESCRIPTION
    )
    parser.add_argument("output", metavar="DIR", help="folder for its files")
    parser.add_argument(
        "--overwrite", action="store_true", help="write it again where it already is"
    )
    parser.set_defaults(run=run_example)


def run_example(output: str, overwrite: bool = False) -> int:
    from vbvarsel.study.example import write_example

    with messages_to(sys.stdout):
        commands = write_example(output, overwrite=overwrite)
        fit, predict = (for_shell(["vbvarsel", *words]) for words in commands)
        log.info(f"Wrote a made-up study to {output}; its README.txt lists the files.")
        log.info(f"Find its subtypes, and then open the report that this writes:\n\n  {fit}\n")
        log.info(f"Then assign new samples from another platform:\n\n  {predict}")
    return DONE


INSPECT_DESCRIPTION = """\
Show how a file is read: its format, which way round it is, a corner of the
matrix, what was set aside, and the scale of the values. Suggests a command for
the fit. Nothing is fitted or written."""


def register_inspect(commands: Any) -> None:
    parser = add_command(
        commands,
        "inspect",
        help="show how a file is read, and fit nothing",
        usage="vbvarsel inspect FILE [options]",
        description=INSPECT_DESCRIPTION,
    )
    parser.add_argument("file", metavar="FILE", help=FILE)
    add_options(parser, READING, KINDS)
    parser.set_defaults(run=run_inspect)


def run_inspect(file: str, **options: Any) -> int:
    from vbvarsel.study.inspection import inspect_file

    with messages_to(sys.stdout):
        inspect_file(file, StudyOptions(**options))
    return DONE
