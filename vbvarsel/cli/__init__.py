"""The `vbvarsel` command. Nothing heavy is imported until the arguments have been parsed."""

import atexit
import gc
import os
import shlex
import sys
from collections.abc import Sequence

from vbvarsel.cli.arguments import INTERRUPTED
from vbvarsel.cli.console import execute
from vbvarsel.cli.parser import build_parser

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    if arguments is None:  # the process is ours, and its objects are few but for the imports
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments[:1] in (["compare"], ["reproduce"]):  # a comparison's report quotes it
        os.environ["VBVARSEL_COMMAND"] = shlex.join(["vbvarsel", *arguments])
    try:
        if arguments[:1] == ["reproduce"]:
            from vbvarsel.reproduce import run

            return run(arguments[1:])
        try:
            parsed = build_parser().parse_args(arguments)
        except SystemExit as stop:  # after the help, the version or a usage error
            return int(stop.code or 0)
        return execute(**vars(parsed))
    except KeyboardInterrupt:
        print("\nvbvarsel: interrupted.", file=sys.stderr)
        return INTERRUPTED
