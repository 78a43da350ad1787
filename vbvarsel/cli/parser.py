"""The subcommands. Each is a module with `register(commands)`, which sets the default `run`."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter

from vbvarsel import __version__
from vbvarsel.cli import compare, example, fit, inspect, predict, revise, validate
from vbvarsel.cli.arguments import EXIT_CODES, Parser

COMMANDS = (example, inspect, fit, revise, predict, validate, compare)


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
    for command in COMMANDS:
        command.register(commands)
    commands.add_parser("reproduce", help="regenerate the paper; arguments go to Snakemake")
    return parser
