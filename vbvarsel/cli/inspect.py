"""`vbvarsel inspect`."""

import sys
from typing import Any

from vbvarsel.cli.arguments import DONE, FILE, add_command, add_options
from vbvarsel.cli.console import messages_to
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.options.study import KINDS, READING

DESCRIPTION = """\
Show how a file is read: its format, which way round it is, a corner of the
matrix, what was set aside, and the scale of the values. Suggests a command for
the fit. Nothing is fitted or written."""


def register(commands: Any) -> None:
    parser = add_command(
        commands,
        "inspect",
        help="show how a file is read, and fit nothing",
        usage="vbvarsel inspect FILE [options]",
        description=DESCRIPTION,
    )
    parser.add_argument("file", metavar="FILE", help=FILE)
    add_options(parser, READING, KINDS)
    parser.set_defaults(run=run)


def run(file: str, **options: Any) -> int:
    from vbvarsel.study.inspection import inspect_file

    with messages_to(sys.stdout):
        inspect_file(file, StudyOptions(**options))
    return DONE
