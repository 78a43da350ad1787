"""`vbvarsel example`."""

import sys
from typing import Any

from vbvarsel.cli.arguments import DONE, add_command
from vbvarsel.cli.console import for_shell, log, messages_to

DESCRIPTION = """\
Write a small made-up study to try: expression and protein of tumours on two plates,
their survival, and gene sets. Prints the command that fits it. Needs no network."""


def register(commands: Any) -> None:
    parser = add_command(commands, "example", help="write a study to try", description=DESCRIPTION)
    parser.add_argument("output", metavar="DIR", help="folder for its files")
    parser.add_argument(
        "--overwrite", action="store_true", help="write it again where it already is"
    )
    parser.set_defaults(run=run)


def run(output: str, overwrite: bool = False) -> int:
    from vbvarsel.study.example import write_example

    with messages_to(sys.stdout):
        commands = write_example(output, overwrite=overwrite)
        fit, predict = (for_shell(["vbvarsel", *words]) for words in commands)
        log.info(f"Wrote a made-up study to {output}; its README.txt lists the files.")
        log.info(f"Find its subtypes, and then open the report that this writes:\n\n  {fit}\n")
        log.info(f"Then assign new samples from another platform:\n\n  {predict}")
    return DONE
