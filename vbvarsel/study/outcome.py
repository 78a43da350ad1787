"""Survival times and events, as people write them. They never enter the fit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.study.annotations import as_numbers, column_of
from vbvarsel.study.journal import Journal

HAPPENED = re.compile(
    r"t|true|y|yes|event|dead|death|died|deceased|expired|dod"
    r"|(dead|died) (of|with) (disease|tumou?r)"
    r"|recur\w*( progress\w*)?|progress\w*|relaps\w*|metasta\w*"
)
CENSORED = re.compile(
    r"f|false|n|no|censor\w*|alive( .*)?|living( .*)?|ned|awd|lost to follow ?up"
    rf"|(disease|event|progression|recurrence|relapse) ?free|(no|not|non) ({HAPPENED.pattern})"
)
CODED = re.compile(r"(?P<code>\d+(?:[.,]0*)?)?\s*[:=]?\s*(?P<words>.*)", re.DOTALL)
FEW_EVENTS = 10


@dataclass(frozen=True)
class Outcome:
    """Under their columns' names, and NaN where unknown. `event` is 1, or 0 for censored."""

    time: "pd.Series[float]"
    event: "pd.Series[float]"


def read_outcome(annotations: pd.DataFrame, names: Sequence[str], journal: Journal) -> Outcome:
    time_text, event_text = (column_of(annotations, name, "--survival") for name in names)
    time, event = _times(time_text), _events(event_text)
    usable = time.notna() & event.notna()
    if not (n_events := int(event[usable].sum())):
        raise InputError(
            f"--survival: no sample has both a time in {quoted(time.name)} and an event in "
            f"{quoted(event.name)}, so there is nothing to compare."
        )
    happened, censored = (listed(event_text[event == code].unique()) for code in (1, 0))
    journal.note(
        f"Survival is known for {usable.sum():,} of {len(usable):,} samples, with "
        f"{counted(n_events, 'event')} ({happened}; censored: {censored or 'none'}). "
        "It is not used in the fit."
    )
    if "cens" in str(event.name).lower() and not event_text.str.contains("(?i)cens").any():
        journal.warn(f"In {quoted(event.name)}, {happened} was taken as the event. Check this.")
    for code, who in ((0, "censored samples"), (1, "samples with an event")):
        if (event == code).any() and time[event == code].isna().mean() > max(
            0.5, (~usable[event != code]).mean()
        ):
            journal.warn(
                f"Most {who} have no time in {quoted(time.name)}, which biases the survival "
                "curves. The column should hold the time to the event, or else to the last contact."
            )
    if n_events < FEW_EVENTS:
        journal.warn(f"With only {counted(n_events, 'event')}, survival says very little.")
    return Outcome(time, event)


def _times(text: "pd.Series[str]") -> "pd.Series[float]":
    time = as_numbers(text)
    problems = {
        "is no number. The time comes first, then the event": text.notna() & time.isna(),
        "is negative. Correct it, or leave the cell empty": time < 0,
    }
    for problem, wrong in problems.items():
        if wrong.any():
            raise InputError(
                f"--survival: the time {quoted(text[wrong].iloc[0])} of {quoted(wrong.idxmax())} "
                f"in {quoted(text.name)} {problem} ({counted(wrong.sum(), 'sample')} in all)."
            )
    return time


def _events(text: "pd.Series[str]") -> "pd.Series[float]":
    """Words decide where they are known, and else the code before them."""
    meaning, codes = {}, {}
    for cell in text.dropna().unique():
        parts = CODED.fullmatch(cell.strip())
        assert parts is not None  # every part is optional
        words = " ".join(re.split(r"[\W_]+", parts["words"].lower())).strip()
        if CENSORED.fullmatch(words) or HAPPENED.fullmatch(words):
            meaning[cell] = float(not CENSORED.fullmatch(words))
        elif parts["code"] and not words[:1].isdigit():
            codes[cell] = float(parts["code"].replace(",", "."))
    # R's survival package takes 1 and 2 for censored and dead.
    shift = 1 if set(codes.values()) == {1, 2} and not meaning else 0
    meaning |= {cell: code - shift for cell, code in codes.items() if code - shift in (0, 1)}
    if unclear := [cell for cell in text.dropna().unique() if cell not in meaning]:
        raise InputError(
            f"--survival: it is unclear whether {listed(unclear)} in {quoted(text.name)} is an "
            "event. Write 1 or 0, TRUE or FALSE, Dead or Alive, or 1:DECEASED or 0:LIVING."
        )
    return text.astype(object).map(meaning).astype(float)
