"""Find variables in another list of names, which may spell them differently."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

VERSION = re.compile(r"\b(ENS[A-Z]*[GTP]\d{6,}|[NX][MRP]_\d+)\.\d+")
# ESR1|2099, or DepMap's ESR1 (2099). A single digit there marks a repeated name.
BETWEEN_PARTS = re.compile(r"\|| \((?=\d\d+\)$)|(?<=\d\d)\)$")
EXACTLY = "exactly"


def _unversioned(name: str) -> str:
    return VERSION.sub(r"\1", name.upper())


def _as_in_r(name: str) -> list[str]:
    """What make.names() gives."""
    return [("" if re.match(r"[^\W\d_]|\.(?!\d)", name) else "X") + re.sub(r"\W", ".", name)]


def _parts(name: str) -> list[str]:
    parts = BETWEEN_PARTS.split(name) if "|" in name or " (" in name else []
    return [part for part in parts if part not in ("", "?")]


# Tried in turn. Each has the form in which names are compared, and the rewritings of one side.
# Only one side is rewritten, or CD4+ would match CD4-, since R writes both as "CD4.".
RULES: dict[str, tuple[Callable[[str], str], Callable[[str], list[str]]]] = {
    "in another case": (str.upper, lambda name: [name]),
    "without the version": (_unversioned, lambda name: [name]),
    "as R rewrites names": (_unversioned, _as_in_r),
    "by one part of the name": (_unversioned, _parts),
}


@dataclass
class Matches:
    """`found` maps each wanted name to the offered one. `unclear` names had ambiguous matches."""

    found: dict[Any, Any] = field(default_factory=dict)
    rules: dict[Any, str] = field(default_factory=dict)  # by which each was found
    unclear: list[str] = field(default_factory=list)

    @property
    def is_exact(self) -> bool:
        return set(self.rules.values()) <= {EXACTLY}

    def describe(self) -> str:
        """How many matched by each rule, with an example."""
        example = {rule: name for name, rule in reversed(self.rules.items())}
        return ", ".join(
            f"{n:,} {rule}"
            + f" ({example[rule]!r} is {self.found[example[rule]]!r})" * (rule != EXACTLY)
            for rule, n in Counter(self.rules.values()).items()
        )

    def doubt(self) -> str:
        shown = ", ".join(map(repr, self.unclear[:3]))
        return (
            "Some names were left unmatched, because the match is ambiguous and "
            f"would merge two names: {len(self.unclear):,}, such as {shown}."
        )


def match_names(wanted: Iterable[Any], offered: Iterable[Any]) -> Matches:
    """Pair names one to one: exactly, and then those that are left by each of `RULES`.

    Examples
    --------
    >>> match_names(["TP53", "HLA-A", "CD4+", "CD4-"], ["HLA.A", "TP53", "CD4."]).found
    {'TP53': 'TP53', 'HLA-A': 'HLA.A'}
    """
    wanted, counts = dict.fromkeys(wanted), Counter(offered)
    found = {name: name for name in wanted if counts[name] == 1}
    matches = Matches(found, dict.fromkeys(found, EXACTLY), [n for n in wanted if counts[n] > 1])
    left = [name for name in wanted if isinstance(name, str) and not counts[name]]
    free = [name for name in counts if isinstance(name, str) and name not in wanted]
    for rule, (form, rewrite) in RULES.items():
        if not (left and free):
            break
        pairs = _matching_pairs(left, free, form, rewrite)
        pairs |= {(a, b) for b, a in _matching_pairs(free, left, form, rewrite)}
        n_left, n_free = (Counter(pair[side] for pair in pairs) for side in (0, 1))
        clear = {a: b for a, b in pairs if n_left[a] == n_free[b] == counts[b] == 1}
        for name in filter(n_left.__contains__, left):
            if name in clear:
                matches.found[name], matches.rules[name] = clear[name], rule
            else:
                matches.unclear.append(name)
        left, free = [a for a in left if a not in n_left], [b for b in free if b not in n_free]
    return matches


def _matching_pairs(
    names: list[str],
    others: list[str],
    form: Callable[[str], str],
    rewrite: Callable[[str], list[str]],
) -> set[tuple[str, str]]:
    by_form = defaultdict(list)
    for other in others:
        by_form[form(other)].append(other)
    return {(a, b) for a in names for new in rewrite(form(a)) for b in by_form.get(new, ())}
