"""Interpret the names of rows and columns, and match them to the user's patterns."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase, translate
from functools import lru_cache

from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.request import Request
from vbvarsel.io.vocabulary import EVERYDAY_WORD, NOT_A_QUANTITY, QUANTITIES, key

SEPARATOR = re.compile(r"[\s_.:|-]+")
REPLICATE = re.compile(r"(r|rep)?\d+", re.I)
TRAILER = re.compile(r"( \[%\]|___\d)$")  # MaxQuant ends a prefix after the sample
MAX_WORDS = 6  # of a quantity's name
UNMARKED = "unmarked"  # the family of columns that carry a sample's name and nothing else
NO_QUANTITY = len(QUANTITIES)

ONLY_IN_REGEX = re.compile(r"[\\^$|+({]|\.[*?]")


def is_id_heading(heading: str) -> bool:
    name = key(heading)
    return any(ids.fullmatch(name) for ids in (vocab.SAMPLE_ID, vocab.VARIABLE_ID, vocab.ANY_ID))


def describes_samples(name: str) -> bool:
    name = key(name)
    return name == "id" or bool(
        vocab.SAMPLE_ANNOTATION.fullmatch(name) or vocab.SAMPLE_ID.fullmatch(name)
    )


def describes_variables(name: str) -> bool:
    name = key(name)
    return name == "id" or bool(
        vocab.VARIABLE_ANNOTATION.fullmatch(name) or vocab.VARIABLE_ID.fullmatch(name)
    )


def columns_named(headings: Sequence[str], patterns: Sequence[re.Pattern[str]]) -> list[int]:
    """Those that fit the first pattern come first."""
    keys = list(enumerate(map(key, headings)))
    return list(dict.fromkeys(j for names in patterns for j, name in keys if names.fullmatch(name)))


def without_annotations(
    headings: Mapping[int, str], describes: Callable[[str], bool]
) -> dict[int, str]:
    """The columns that are not annotations, judged by their name and by the names beside it."""
    keys = set(map(key, headings.values()))
    companions = set().union(*(names for sign, names in vocab.COMPANIONS.items() if sign in keys))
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


@dataclass(frozen=True)
class Family:
    """Columns that share a prefix or suffix, as "LFQ intensity A" and "LFQ intensity B" do."""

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
    """Its place in `QUANTITIES`; `NO_QUANTITY` for a statistic or score; None if unknown."""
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
        for name, is_prefix, sample in _affixes(heading):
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
            siblings = {rest for name in others for _, _, rest in _affixes(name)}
            if not others & family.samples and siblings & family.samples:
                return True
    return False


def _affixes(heading: str) -> Iterator[tuple[str, bool, str]]:
    trailer = ""
    if found := TRAILER.search(heading):
        heading, trailer = heading[: found.start()], found[0]
    gaps = [gap.span() for gap in SEPARATOR.finditer(heading)]
    gaps = [(start, end) for start, end in gaps if start and end < len(heading)]
    for start, end in gaps[:MAX_WORDS]:
        yield heading[:start] + trailer, True, heading[end:]
    for start, end in gaps[-MAX_WORDS:]:
        yield heading[end:], False, heading[:start]


def matching_samples(samples: Sequence[Sequence[str]], request: Request) -> list[int]:
    """The samples with a name that matches --columns, which is then cleared."""
    found: set[int] = set()
    for pattern in request.columns:
        for form in _pattern_forms(pattern):
            if fits := {i for i, names in enumerate(samples) if any(map(form.search, names))}:
                found |= fits
                break
        else:
            raise request.error(
                f"--columns {quoted(pattern)} fits no sample. The samples are named "
                f"{listed(names[0] for names in samples)}."
            )
    request.notes.append(f"Kept the samples whose names fit {listed(request.columns)}.")
    request.columns = ()
    return sorted(found)


def _pattern_forms(pattern: str) -> list[re.Pattern[str]]:
    """As the exact name, with wildcards, as a regular expression, and as a part of the name."""
    forms = [rf"\A{re.escape(pattern)}\Z", rf"\A{translate(pattern)}"]
    if ONLY_IN_REGEX.search(pattern) or not re.search(r"[*?]", pattern):
        forms += [pattern, re.escape(pattern)]
    compiled = []
    for form in forms:
        with suppress(re.error):
            compiled.append(re.compile(form))
    return compiled


def names_variable(patterns: Sequence[str], name: str) -> int:
    """2 if named in full, 1 if by a wildcard, else 0. Wildcards skip labels such as `subtype`."""
    whole, wildcards = _names_and_wildcards(tuple(patterns))
    if name.casefold() in whole:
        return 2
    return int(any(fnmatchcase(name, p) for p in wildcards) and not describes_samples(name))


@lru_cache(16)
def _names_and_wildcards(patterns: tuple[str, ...]) -> tuple[frozenset[str], list[str]]:
    return frozenset(map(str.casefold, patterns)), [p for p in patterns if "*" in p or "?" in p]
