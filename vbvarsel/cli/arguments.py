"""What the subcommands' arguments share. One that is not given keeps the library's default."""

import sys
from argparse import (
    SUPPRESS,
    Action,
    ArgumentParser,
    BooleanOptionalAction,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Iterable
from typing import Any

from vbvarsel.study.options import OPTIONS, Group, Option, flag, options_in

DONE, FAILED, WRONG_ARGUMENTS, INTERRUPTED = 0, 1, 2, 130
EXIT_CODES = """\
exit codes:
  0 done, even if no clusters were found    1 a file cannot be used or written
  2 wrong arguments                         130 interrupted"""

FILE = "CSV, TSV, Excel, R (.rds, .RData), Parquet, h5ad, GCT or GEO; may be compressed"


class Store(Action):
    """If an option is given twice, use the last value, as scripts expect, and warn."""

    def __call__(self, parser: Any, namespace: Namespace, value: Any, name: Any = None) -> None:
        earlier = getattr(namespace, self.dest, self.default)
        if earlier is not self.default and earlier != value:
            message = f"{name} is given twice: {value!r} counts, and {earlier!r} does not."
            print(f"Warning: {message}", file=sys.stderr)
        setattr(namespace, self.dest, value)


class Switch(Store, BooleanOptionalAction):
    def __call__(self, parser: Any, namespace: Namespace, value: Any, name: Any = None) -> None:
        super().__call__(parser, namespace, not name.startswith("--no-"), flag(self.dest))


class Parser(ArgumentParser):
    """Takes a word such as -01A- for the value of the option before it, unless it is an option."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        options, words = self._option_string_actions, list[str]()
        for word in sys.argv[1:] if args is None else args:
            last = options.get(words[-1]) if words and "--" not in words else None
            is_value = word[:1] == "-" and word[:2] not in ("--", *options)
            if last is not None and last.nargs is None and is_value:
                words[-1] += f"={word}"
            else:
                words.append(word)
        return super().parse_known_args(words, namespace)


def add_command(commands: Any, name: str, examples: str = "", **texts: str) -> ArgumentParser:
    parser: ArgumentParser = commands.add_parser(
        name,
        epilog=f"{examples}\n\n{EXIT_CODES}".lstrip(),
        formatter_class=RawDescriptionHelpFormatter,
        argument_default=SUPPRESS,
        allow_abbrev=False,  # an abbreviation would break when an option is added
        **texts,
    )
    parser.register("action", None, Store)
    return parser


def add_options(parser: ArgumentParser, *groups: Group) -> None:
    for group in groups:
        add_named(parser, group.heading, options_in(group))


def add_named(parser: ArgumentParser, heading: str, names: Iterable[str]) -> list[Action]:
    section = parser.add_argument_group(heading)
    return [section.add_argument(flag(name), **_settings(OPTIONS[name])) for name in names]


def add_folded(parser: ArgumentParser, group: Group) -> None:
    """Options that only --help-all lists."""
    actions = add_named(parser, group.heading, options_in(group))
    texts = [action.help for action in actions]

    class HelpAll(Action):
        def __call__(self, *_: Any, **__: Any) -> None:
            for action, text in zip(actions, texts, strict=True):
                action.help = text
            parser.print_help()
            parser.exit()

    for action in actions:
        action.help = SUPPRESS
    text = f"show the {len(actions)} options for use {group.heading} too"
    parser.add_argument("--help-all", action=HelpAll, nargs=0, help=text)


def _settings(option: Option) -> dict[str, Any]:
    if option.kind is bool:
        action = Switch if option.default is None else "store_true"
        return {"action": action, "help": option.help}
    default = "" if option.default in (None, ()) else f" (default: {option.default})"
    settings: dict[str, Any] = {
        "type": option.kind,
        "metavar": option.metavar,
        "choices": option.choices or None,
        "help": option.help + default,
    }
    if option.count:
        return settings | {"nargs": option.count, "metavar": tuple(str(option.metavar).split())}
    return settings | {"action": "append"} if option.is_list else settings
