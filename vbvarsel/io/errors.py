"""What the reader raises, and the wording that its messages share."""

import re
import shlex
from collections.abc import Iterable

from vbvarsel._helpers.arrays import shortlist


class InputError(ValueError):
    """A file or option that cannot be used. The message names the place and the cause."""


class InputWarning(UserWarning):
    """A file was read, but something in it deserves a look."""


def quoted(text: object) -> str:
    """A cell or name for a message: short, on one line, and with no terminal escapes."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[object], limit: int = 6) -> str:
    return shortlist(list(names), limit, quoted)


def counted(n: int, noun: str) -> str:
    return f"{n:,} {noun}{'' if n == 1 else 's'}"


def missing_library(source: str, library: str, extra: str) -> InputError:
    return InputError(
        f"{source}: reading this format needs {library}. Install it with `pip install {library}`, "
        f'or with `pip install ".[{extra}]"` in a clone of the project.'
    )


def as_argument(text: str) -> str:
    """Text for a command that the user may paste into a POSIX shell."""
    return text if re.fullmatch(r"[\w@%+=:,./-]+", text) else shlex.quote(text)
