"""The reader's error and warning classes, and helpers for writing its messages."""

import re
import shlex
from collections.abc import Iterable

from vbvarsel._helpers.arrays import shortlist

REPEATS_NUMBERED = "All were kept, with (2), (3) and so on added to the repeated names."


class InputError(ValueError):
    """A file or option that cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """A file was read, but something in it should be checked."""


def quoted(text: object) -> str:
    """A cell or name for a message: short, on one line, and with no terminal escapes."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[object], limit: int = 6) -> str:
    return shortlist(list(names), limit, quoted)


def counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def as_argument(text: str) -> str:
    """Text for a command that the user may paste into a POSIX shell."""
    return text if re.fullmatch(r"[\w@%+=:,./-]+", text) else shlex.quote(text)
