"""What a single name tells, and how repeated names are kept apart."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from vbvarsel.io import vocabulary as known
from vbvarsel.io.errors import counted, listed
from vbvarsel.io.request import Request
from vbvarsel.io.vocabulary import key


def is_id_heading(heading: str) -> bool:
    name = key(heading)
    return any(ids.fullmatch(name) for ids in (known.SAMPLE_ID, known.VARIABLE_ID, known.ANY_ID))


def describes_samples(name: str) -> bool:
    name = key(name)
    return name == "id" or bool(
        known.SAMPLE_ANNOTATION.fullmatch(name) or known.SAMPLE_ID.fullmatch(name)
    )


def describes_variables(name: str) -> bool:
    name = key(name)
    return name == "id" or bool(
        known.VARIABLE_ANNOTATION.fullmatch(name) or known.VARIABLE_ID.fullmatch(name)
    )


def columns_named(headings: Sequence[str], patterns: Sequence[re.Pattern[str]]) -> list[int]:
    """Those that fit the first pattern come first."""
    keys = list(enumerate(map(key, headings)))
    return list(dict.fromkeys(j for names in patterns for j, name in keys if names.fullmatch(name)))


def undescriptive(headings: Mapping[int, str], describes: Callable[[str], bool]) -> dict[int, str]:
    """The columns that are no annotation, by their own name or by the company that they keep."""
    keys = set(map(key, headings.values()))
    companions = set().union(*(names for sign, names in known.COMPANIONS.items() if sign in keys))
    return {
        j: name
        for j, name in headings.items()
        if not describes(name) and not (companions and key(name) in companions)
    }


def kept_apart(names: Sequence[str]) -> list[str]:
    """The names, with " (2)", " (3)" and so on after each repeat."""
    taken, seen, unique = set(names), Counter[str](), []
    if len(taken) == len(names):
        return list(names)
    for name in names:
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            name = f"{name} ({seen[name]})"
        unique.append(name)
    return unique


def variable_names(names: Sequence[str], request: Request) -> list[str]:
    if blank := names.count(""):
        request.warnings.append(f"{counted(blank, 'variable')} without a name: called 'unnamed'.")
    if dates := [n for n in names if ("-" in n or "/" in n) and known.DATE.fullmatch(n)]:
        request.warnings.append(
            f"{counted(len(dates), 'variable name')} in the form of a date ({listed(dates, 3)}). "
            "Excel does this to genes such as SEPT2 and MARCH1. They were kept as they are."
        )
    if not blank and len(set(names)) == len(names):
        return list(names)
    if repeats := [name for name, n in Counter(names).items() if n > 1 and name]:
        request.warnings.append(
            f"{counted(len(repeats), 'variable name')} repeated ({listed(repeats)}). "
            "Each is kept, and the repeats end in (2), (3) and so on."
        )
    return kept_apart([name or "unnamed" for name in names])
