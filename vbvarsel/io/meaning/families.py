"""Families of columns: a word before or after the same sample names, such as "A1 Intensity"."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from vbvarsel.io.meaning.names import describes_variables
from vbvarsel.io.vocabulary import EVERYDAY_WORD, NOT_A_QUANTITY, QUANTITIES, key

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
