"""The event of --survival, from its words, its codes and the name of its column."""

import re
from collections.abc import Sequence

import pandas as pd

from vbvarsel.io import InputError
from vbvarsel.io.errors import listed, quoted
from vbvarsel.io.samples.annotations import plain_word
from vbvarsel.io.vocabulary import words as as_words
from vbvarsel.study.journal import Journal

ANSWERS = dict.fromkeys(("t", "true", "y", "yes"), 1) | dict.fromkeys(("f", "false", "n", "no"), 0)
RELAPSE = r"recur\w*( progress\w*)?|progress\w*|relaps\w*|metasta\w*"
DEATH = r"dead|death|died|deceased|expired|dod|(dead|died) (of|with) (disease|tumou?r)"
HAPPENED = re.compile(f"event|{DEATH}|{RELAPSE}")
CENSORED = re.compile(
    r"censor\w*|alive( .*)?|living( .*)?|ned|awd|lost to follow ?up"
    rf"|(disease|event|progression|recurrence|relapse) ?free|(no|not|non) ({HAPPENED.pattern})"
)
# Censored in overall survival, and an event in relapse-free survival.
ALIVE_BUT_ILL = re.compile(
    rf"awd|(alive|living) (?!.*\b(no|not|without|w o|free)\b).*({RELAPSE}|disease|tumou?r).*"
)
ABOUT_RELAPSE = re.compile(rf"\b([drpe]|dm|dr)f[si]\b|free|{RELAPSE}")
CODED = re.compile(r"(?P<code>\d+(?:[.,]0*)?)?\s*[:=]?\s*(?P<words>.*)", re.DOTALL)
# Names of a column in which "yes" is the absence of the event. In the first, so is 1.
ALIVE = re.compile(r"(is |still |patient )?(alive|living|survived|survivor)( (at|after) .*)?|cnsr")
MAYBE_ALIVE = re.compile(r"alive|living|cens|free$")


def read_events(text: "pd.Series[str]", journal: Journal) -> "pd.Series[float]":
    """1 for the event and 0 for censored. Words decide where they are clear, and else the code."""
    name = as_words(str(text.name))
    parts = {cell: _parts(cell) for cell in text.dropna().unique()}
    is_inverted = bool(MAYBE_ALIVE.search(name) or ALIVE.fullmatch(name))
    is_inverted &= not re.search(DEATH, name)
    is_relapse = ABOUT_RELAPSE.search(name) or any(
        re.fullmatch(RELAPSE, words) for _, words in parts.values()
    )
    meaning = {}
    for cell, (code, words) in parts.items():
        if words in ANSWERS:
            meaning[cell] = ANSWERS[words] ^ is_inverted
        elif ALIVE_BUT_ILL.fullmatch(words) and (code is not None or is_relapse):
            continue
        elif CENSORED.fullmatch(words) or HAPPENED.fullmatch(words):
            meaning[cell] = int(not CENSORED.fullmatch(words))

    codes = {cell: code for cell, (code, _) in parts.items() if code is not None}
    is_guess = is_inverted and not any(cell in meaning for cell in codes) and bool(codes)
    # R's survival package takes 1 and 2 for censored and dead.
    low = 1 if set(codes.values()) == {1, 2} else 0
    schemes = [{low: 0, low + 1: 1}, {low: 1, low + 1: 0}]
    for scheme in schemes[::-1] if ALIVE.fullmatch(name) and not low else schemes:
        if all(scheme.get(codes[cell]) == meaning[cell] for cell in codes.keys() & meaning):
            meaning |= {cell: scheme[code] for cell, code in codes.items() if code in scheme}
            break
    if unclear := [cell for cell in parts if cell not in meaning]:
        raise InputError(
            f"--survival: it is unclear whether {listed(unclear)} in {quoted(text.name)} is an "
            "event. Name the status that is one with --event WORD, or write 1 or 0, TRUE or FALSE, "
            "Dead or Alive, or 1:DECEASED or 0:LIVING."
        )
    if is_guess:
        happened = listed(cell for cell in parts if meaning[cell]) or "nothing"
        journal.warn(f"In {quoted(text.name)}, {happened} was taken as the event. Check this.")
    return text.astype(object).map(meaning).astype(float)


def named_events(
    text: "pd.Series[str]", words: Sequence[str], journal: Journal
) -> "pd.Series[float]":
    """1 for a status that --event names, and 0 for any other that is known."""
    cells, named = text.dropna().unique(), {plain_word(str(word)) for word in words}
    if absent := [w for w in words if plain_word(str(w)) not in map(plain_word, cells)]:
        raise InputError(
            f"--event: no sample has {listed(absent)} in {quoted(text.name)}, only {listed(cells)}."
        )
    meaning = {cell: float(plain_word(cell) in named) for cell in cells}
    if len({plain_word(cell) for cell in cells} - named) > 1:
        journal.warn(
            f"In {quoted(text.name)}, all of {listed((c for c in cells if not meaning[c]), 12)} "
            "count as censored. Name a further event with --event, and a status that is not known "
            "with --missing."
        )
    return text.astype(object).map(meaning).astype(float)


def _parts(cell: str) -> tuple[int | None, str]:
    """The code and the words of `1:DECEASED`."""
    parts = CODED.fullmatch(cell.strip())
    assert parts is not None  # every part is optional
    words = as_words(parts["words"])
    if not parts["code"] or words[:1].isdigit():
        return None, words
    return int(re.split("[.,]", parts["code"])[0]), words
