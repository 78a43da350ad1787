"""What the names of rows and columns tell, alone and in families, and choosing by name."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase, translate
from functools import lru_cache

from vbvarsel.io import vocabulary as known
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.request import Request
from vbvarsel.io.vocabulary import EVERYDAY_WORD, NOT_A_QUANTITY, QUANTITIES, key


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


SEPARATOR = re.compile(r"[\s_.:|-]+")
REPLICATE = re.compile(r"(r|rep)?\d+", re.I)
TRAILER = re.compile(r"( \[%\]|___\d)$")  # MaxQuant ends a prefix after the sample
MAX_WORDS = 6  # of a quantity's name
UNMARKED = "unmarked"  # the family of columns that carry a sample's name and nothing else
NO_QUANTITY = len(QUANTITIES)


@dataclass(frozen=True)
class Family:
    name: str
    columns: dict[int, str]  # the sample of each

    @property
    def samples(self) -> set[str]:
        return set(self.columns.values())

    @property
    def rank(self) -> int | None:
        return rank(self.name)

    def shares(self, samples: set[str]) -> bool:
        """Whether it repeats at least half of these samples, and has few others."""
        own = self.samples
        return 2 * len(own & samples) >= max(len(own), len(samples), 2)


@lru_cache(2**12)
def rank(name: str) -> int | None:
    """Its place in `QUANTITIES`; `NO_QUANTITY` if it is known to be none; None if unknown."""
    name = key(name)
    for position, quantity in enumerate(QUANTITIES):
        if quantity.pattern.fullmatch(name):
            return position
    return NO_QUANTITY if NOT_A_QUANTITY.fullmatch(name) else None


def every_family(headings: Mapping[int, str]) -> list[Family]:
    """A family for each prefix and suffix that several headings have. They overlap."""
    found: dict[tuple[str, bool], dict[int, str]] = defaultdict(dict)
    for j, heading in headings.items():
        if rank(heading) is not None:  # "Intensity" or "tpm_unstranded" names no sample
            continue
        for name, is_prefix, sample in _splits(heading):
            if rank(name) in (None, NO_QUANTITY) or not describes_variables(heading):
                found[name, is_prefix][j] = sample
    return [Family(name, columns) for (name, _), columns in found.items() if len(columns) > 1]


def known_families(families: list[Family]) -> list[Family]:
    """Those whose name is known. A column goes to the longest name: "LFQ intensity"."""
    known = sorted((f for f in families if f.rank is not None), key=lambda f: -len(f.name))
    longest = {j: family.name for family in known[::-1] for j in family.columns}
    taken: set[int] = set()
    found = []
    for family in known:
        own = {j: sample for j, sample in family.columns.items() if j not in taken}
        if len(own) > 1 and not _is_part_of_names(family, known, longest):
            found.append(Family(family.name, own))
            taken |= set(own)
    found = [family for family in found if not _is_a_group(family, families)]
    return sorted(found, key=lambda family: min(family.columns))


def _is_a_group(family: Family, families: list[Family]) -> bool:
    """Whether "Beta_1" is a replicate of beta cells, since "Alpha_1" is there too."""
    samples = family.samples
    return (
        bool(EVERYDAY_WORD.fullmatch(key(family.name)))
        and all(map(REPLICATE.fullmatch, samples))
        and any(other.shares(samples) for other in families if other.rank is None)
    )


def _is_part_of_names(family: Family, known: list[Family], longest: dict[int, str]) -> bool:
    """Whether "A_norm_count" is the count of A_norm: "A_tum_count" is there, "A_count" is not."""
    for shorter in known:
        if NO_QUANTITY in (family.rank, shorter.rank):
            continue
        if set(family.columns) < set(shorter.columns):
            others = {name for j, name in shorter.columns.items() if longest[j] == shorter.name}
            siblings = {rest for name in others for _, _, rest in _splits(name)}
            if not others & family.samples and siblings & family.samples:
                return True
    return False


def _splits(heading: str) -> Iterator[tuple[str, bool, str]]:
    trailer = ""
    if found := TRAILER.search(heading):
        heading, trailer = heading[: found.start()], found[0]
    gaps = [gap.span() for gap in SEPARATOR.finditer(heading)]
    gaps = [(start, end) for start, end in gaps if start and end < len(heading)]
    for start, end in gaps[:MAX_WORDS]:
        yield heading[:start] + trailer, True, heading[end:]
    for start, end in gaps[-MAX_WORDS:]:
        yield heading[end:], False, heading[:start]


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
