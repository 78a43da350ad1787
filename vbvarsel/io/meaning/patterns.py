"""Choose samples or variables by name."""

import re
from collections.abc import Sequence
from fnmatch import fnmatchcase, translate
from functools import lru_cache

from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.meaning.names import describes_samples
from vbvarsel.io.request import Request

ONLY_IN_REGEX = re.compile(r"[\\^$|+({]|\.[*?]")


def matching(samples: Sequence[Sequence[str]], request: Request) -> list[int]:
    """The samples of which a name fits a pattern. This uses up the option."""
    found: set[int] = set()
    for pattern in request.columns:
        for form in _forms(pattern):
            if fits := {i for i, names in enumerate(samples) if any(map(form.search, names))}:
                found |= fits
                break
        else:
            raise request.error(
                f"--columns {quoted(pattern)} fits no sample. They are named "
                f"{listed(names[0] for names in samples)}."
            )
    request.notes.append(f"Kept the samples that fit {listed(request.columns)}.")
    request.columns = ()
    return sorted(found)


def names_variable(patterns: Sequence[str], name: str) -> int:
    """2 if it is named in full, 1 if by a wildcard, else 0. No wildcard takes in a `subtype`."""
    whole, wildcards = _split(tuple(patterns))
    if name.casefold() in whole:
        return 2
    return int(any(fnmatchcase(name, p) for p in wildcards) and not describes_samples(name))


@lru_cache(16)
def _split(patterns: tuple[str, ...]) -> tuple[frozenset[str], list[str]]:
    return frozenset(map(str.casefold, patterns)), [p for p in patterns if "*" in p or "?" in p]


def _forms(pattern: str) -> list[re.Pattern[str]]:
    """As the very name, with wildcards, as a regular expression, and as a part of the name."""
    forms = [rf"\A{re.escape(pattern)}\Z", rf"\A{translate(pattern)}"]
    if ONLY_IN_REGEX.search(pattern) or not re.search(r"[*?]", pattern):
        forms += [pattern, re.escape(pattern)]
    compiled = []
    for form in forms:
        try:
            compiled.append(re.compile(form))
        except re.error:
            continue
    return compiled
