"""Choose samples by name: `--columns`."""

import re
from collections.abc import Sequence
from fnmatch import translate

from vbvarsel.io.errors import listed, quoted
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
