"""The `vbvarsel` command. Nothing heavy is imported until the arguments have been parsed."""

import atexit
import gc
import os
import shlex
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Sequence

from vbvarsel import __version__
from vbvarsel.cli import compare, first_steps, fit, new_samples
from vbvarsel.cli.arguments import EXIT_CODES, INTERRUPTED, Parser
from vbvarsel.cli.console import execute

__all__ = ["main"]
# Each adds a subcommand, and sets the function that runs it as the default of `run`.
COMMANDS = (
    first_steps.register_example,
    first_steps.register_inspect,
    fit.register_fit,
    fit.register_revise,
    new_samples.register_predict,
    new_samples.register_validate,
    compare.register,
)


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="vbvarsel",
        description="Find subtypes among samples, and the variables that mark them.",
        epilog=f"Start with: vbvarsel fit expression.tsv -o out\n\n{EXIT_CODES}",
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"vbvarsel {__version__}")
    commands = parser.add_subparsers(
        required=True, title="commands", metavar="COMMAND", parser_class=Parser
    )
    for register in COMMANDS:
        register(commands)
    commands.add_parser("reproduce", help="regenerate the paper; arguments go to Snakemake")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    if arguments is None:  # run as a program: collecting garbage would only scan the imports
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if arguments[:1] in (["compare"], ["reproduce"]):  # a comparison's report quotes it
        os.environ["VBVARSEL_COMMAND"] = shlex.join(["vbvarsel", *arguments])
    try:
        if arguments[:1] == ["reproduce"]:
            from vbvarsel.cli.reproduce import run

            return run(arguments[1:])
        try:
            parsed = build_parser().parse_args(arguments)
        except SystemExit as stop:  # after the help, the version or a usage error
            return int(stop.code or 0)
        return execute(**vars(parsed))
    except KeyboardInterrupt:
        print("\nvbvarsel: interrupted.", file=sys.stderr)
        return INTERRUPTED
