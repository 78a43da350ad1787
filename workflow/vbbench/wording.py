"""How tables and captions show names and settings, in the paper's notation."""

import re

from vbbench.files import Json

PHRASES = {
    ("null", "release"): "null as in the code",
    ("null", "mle"): "null as in the equations",
    ("standardize", "True"): "standardised",
    ("standardize", "False"): "not standardised",
    ("select", "False"): "selection off",
    ("init", "truth"): "started at the true labels (a control)",
    ("init", "random"): "random start",
    ("warm_up", "0"): "no warm-up",
    ("n_init", "1"): "one start",
    ("n_clusters", "known"): "given the true K",
}
SYMBOLS = {
    "temperature": "T",
    "max_clusters": "K",
    "n_clusters": "given K",
    "annealed_iterations": "i_a",
}


def option(key: str, value: object) -> str:
    if key == "grid":
        return f"{value} priors"
    if key == "n_init" and str(value) != "1":
        return f"best of {value} starts"
    if key == "warm_up" and str(value) != "0":
        return f"warm-up of {value} (ours)"
    if value is None and key == "alpha0":
        value = "1/K"
    return PHRASES.get((key, str(value)), f"{SYMBOLS.get(key, key)} = {value}")


def settings(values: Json) -> str:
    return ", ".join(option(key, value) for key, value in values.items())


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def numbered(name: str) -> str | None:
    """ "Table S2" for tableS2, "Figure 3a" for figure3a, and None for what the paper lacks."""
    match = re.fullmatch(r"(table|figure)(S?\d[ab]?)", name)
    return f"{match[1].title()} {match[2]}" if match else None


def heading(name: str, title: str) -> str:
    return f"{number}. {title}" if (number := numbered(name)) else title
