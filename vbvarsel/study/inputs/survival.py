"""Read survival times and events, and check them against each other. They never enter the fit."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import pandas as pd
from scipy.stats import fisher_exact

from vbvarsel.analysis.survival import FEW_EVENTS
from vbvarsel.io import InputError, find_column
from vbvarsel.io.cells import is_missing
from vbvarsel.io.errors import as_argument, counted, listed, quoted
from vbvarsel.io.samples.annotations import as_numbers, plain_word
from vbvarsel.io.vocabulary import LAST_CONTACT, TIME_UNIT, key, words
from vbvarsel.study.inputs.annotations import FAILED, column_of
from vbvarsel.study.journal import Journal

DAYS = {"day": 1, "week": 7, "month": 365.25 / 12, "year": 365.25}
TIME_OF_DAY = r"[ T]\d\d?:\d\d.*"
DATE_FORMATS = [
    *("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%b-%Y", "%b-%d-%Y", "%d-%B-%Y", "%B-%d-%Y"),
    *("%d-%m-%y", "%m-%d-%y", "%d-%b-%y", "%d%b%Y"),
]


@dataclass(frozen=True)
class Time:
    """The columns of a time: the first of `ends` that a sample has, minus `start` if given."""

    ends: tuple[str, ...]
    start: str | None = None

    @classmethod
    def parse(cls, word: str, annotations: pd.DataFrame) -> "Time":
        """A column's own name may hold commas, and R writes `Time (days)` with two dots."""
        readings = cls.readings(word)
        best = max(
            readings,
            key=lambda time: (
                sum(find_column(annotations.columns, name) is not None for name in time.columns)
                / len(time.columns)
            ),
        )
        names = [str(column_of(annotations, name, "--survival").name) for name in best.columns]
        return cls(tuple(names[: len(best.ends)]), best.start and names[-1])

    @classmethod
    def readings(cls, word: str) -> list["Time"]:
        cuts = [found.start() for found in re.finditer(r"(?<=.)(?=\.\..)", word)]
        halves = [(None, word), *((word[:i], word[i + 2 :]) for i in cuts)]
        return [
            cls(tuple(map(str.strip, ends)), start)
            for start, rest in halves
            for ends in ([rest], rest.split(","))
        ]

    @property
    def columns(self) -> tuple[str, ...]:
        return self.ends if self.start is None else (*self.ends, self.start)

    def __str__(self) -> str:
        return ("" if self.start is None else f"{self.start}..") + ",".join(self.ends)

    def read(self, annotations: pd.DataFrame, journal: Journal) -> "pd.Series[float]":
        cells = [_without_failures(annotations[name], journal) for name in self.columns]
        are_dates = bool(self.start) and any(map(holds_dates, cells))
        numbers = _as_days(cells) if are_dates else [_as_times(c, annotations) for c in cells]
        time = reduce(pd.Series.fillna, numbers[: len(self.ends)])
        if self.start is not None:
            time = time - numbers[-1]
        if (wrong := time < 0).any():
            is_reversed = self.start and not (time > 0).any()
            advice = "The start comes first" if is_reversed else "Correct it, or leave it empty"
            raise InputError(
                f"--survival: the time '{time[wrong].iloc[0]:g}' of {quoted(wrong.idxmax())} in "
                f"{quoted(self)} is negative ({counted(wrong.sum(), 'sample')} in all). {advice}."
            )
        if are_dates:
            return time.rename(f"Days from {self.start} to {' or '.join(self.ends)}")
        return time.rename(str(self))


def unit_of(name: str) -> str | None:
    """The key of `DAYS` that a column's name gives, if it gives just one."""
    units = set(re.findall(rf"\b({'|'.join(DAYS)})s?\b", words(name)))
    return units.pop() if len(units) == 1 else None


def holds_dates(text: "pd.Series[str]") -> bool:
    cells = _plain_dates(text.dropna())
    return any(2 * _dates(cells, form).count() > len(cells) for form in DATE_FORMATS)


def _without_failures(text: "pd.Series[str]", journal: Journal) -> "pd.Series[str]":
    cells = text.dropna().unique()
    if failures := [cell for cell in cells if FAILED.fullmatch(cell)]:
        samples = text.index[text.isin(failures)]
        journal.warn(
            f"In {quoted(text.name)}, {listed(failures)} is no time, and counts as missing for "
            f"{counted(len(samples), 'sample')}: {listed(samples, 20)}."
        )
    return text.mask(text.isin([*failures, *filter(is_missing, cells)]))


def _as_times(text: "pd.Series[str]", annotations: pd.DataFrame) -> "pd.Series[float]":
    time = as_numbers(text)
    # Eight digits are a number too.
    if (time.count() < text.count() or time.min() > 1e7) and holds_dates(text):
        starts = [n for n, c in annotations.items() if n != text.name and holds_dates(c)]
        raise InputError(
            f"--survival: {quoted(text.name)} holds dates. For the days since another date, "
            f"write {as_argument(f'START..{text.name}')}."
            + (f" The other dates are {listed(starts)}." if starts else "")
        )
    _refuse_unread(text, time, "number")
    return time


def _as_days(columns: Sequence["pd.Series[str]"]) -> list["pd.Series[float]"]:
    """All columns together decide whether the day or the month comes first."""
    written = pd.concat(columns).dropna().unique().tolist()
    cells = _plain_dates(pd.Series(written, written))
    iso = _dates(cells, DATE_FORMATS[0])  # a spreadsheet may have converted only some
    readings = [iso.fillna(_dates(cells, form)) for form in DATE_FORMATS]
    best = max(readings, key=lambda dates: dates.count())
    days = (best - pd.Timestamp(0)).dt.days
    found = [column.astype(object).map(days).astype(float) for column in columns]
    for column, numbers in zip(columns, found, strict=True):
        _refuse_unread(column, numbers, "date like the others")
    for other in readings:
        if other.notna().all() and (differs := other != best).any():
            raise InputError(
                f"--survival: {quoted(differs.idxmax())} could have the day or the month first, "
                "and no other date settles it. Write the dates as 2001-12-31."
            )
    return found


def _plain_dates(cells: "pd.Series[str]") -> "pd.Series[str]":
    cells = cells.astype(str).str.replace(TIME_OF_DAY, "", regex=True)
    cells = cells.str.replace(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
    return cells.str.replace(r"[-/., ]+", "-", regex=True)


def _dates(cells: "pd.Series[str]", form: str) -> "pd.Series[pd.Timestamp]":
    dates = pd.to_datetime(cells, format=form, errors="coerce")
    return dates.where(dates.dt.year > 1800)


def _refuse_unread(text: "pd.Series[str]", read: "pd.Series[float]", kind: str) -> None:
    if (wrong := text.notna() & read.isna()).any():
        raise InputError(
            f"--survival: the time {quoted(text[wrong].iloc[0])} of {quoted(wrong.idxmax())} in "
            f"{quoted(text.name)} is no {kind} ({counted(wrong.sum(), 'sample')} in all). "
            "Correct it, or leave the cell empty."
        )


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
    name = words(str(text.name))
    parts = {cell: _parts(cell) for cell in text.dropna().unique()}
    is_inverted = bool(MAYBE_ALIVE.search(name) or ALIVE.fullmatch(name))
    is_inverted &= not re.search(DEATH, name)
    is_relapse = ABOUT_RELAPSE.search(name) or any(
        re.fullmatch(RELAPSE, status) for _, status in parts.values()
    )
    meaning = {}
    for cell, (code, status) in parts.items():
        if status in ANSWERS:
            meaning[cell] = ANSWERS[status] ^ is_inverted
        elif ALIVE_BUT_ILL.fullmatch(status) and (code is not None or is_relapse):
            continue
        elif CENSORED.fullmatch(status) or HAPPENED.fullmatch(status):
            meaning[cell] = int(not CENSORED.fullmatch(status))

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
    text: "pd.Series[str]", events: Sequence[str], journal: Journal
) -> "pd.Series[float]":
    """1 for a status that --event names, and 0 for any other that is known."""
    cells, named = text.dropna().unique(), {plain_word(str(word)) for word in events}
    if absent := [w for w in events if plain_word(str(w)) not in map(plain_word, cells)]:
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
    status = words(parts["words"])
    if not parts["code"] or status[:1].isdigit():
        return None, status
    return int(re.split("[.,]", parts["code"])[0]), status


# Two columns that make one time, as in GDC's sheets. They must be in the same unit.
TO_DEATH, TO_LAST_CONTACT = (
    re.compile(f"{TIME_UNIT}(?:to|of)?{end}|{end}{TIME_UNIT}") for end in ("death", LAST_CONTACT)
)
UNEVEN_LOSS = 0.01  # the level of Fisher's test of whether a missing time goes with the status


@dataclass(frozen=True)
class Outcome:
    """NaN where unknown. `event` is 1, or 0 for censored. `columns` are where they came from."""

    time: "pd.Series[float]"
    event: "pd.Series[float]"
    columns: tuple[str, ...] = ()
    covariates: pd.DataFrame | None = None  # of the Cox model

    def until(self, limit: float | None) -> "Outcome":
        """With everyone who is still followed at `limit` censored there."""
        if limit is None:
            return self
        is_later = (self.time > limit) & self.event.notna()
        return replace(self, time=self.time.clip(upper=limit), event=self.event.mask(is_later, 0.0))


def outcome_names(survival: Sequence[str]) -> list[str]:
    """Every column that the words of --survival may name."""
    times = Time.readings(survival[0]) if survival else []
    return [*dict.fromkeys(name for time in times for name in time.columns), *survival[1:]]


def read_outcome(
    annotations: pd.DataFrame,
    names: Sequence[str],
    journal: Journal,
    patients: "pd.Series[str] | None" = None,
    events: Sequence[str] = (),
) -> Outcome:
    asked, text = Time.parse(names[0], annotations), column_of(annotations, names[1], "--survival")
    try:
        time = asked.read(annotations, journal)
        event = named_events(text, events, journal) if events else read_events(text, journal)
    except InputError:
        _refuse_if_swapped(annotations[asked.ends[0]], text)
        raise
    _refuse_half_a_pair(asked, annotations, time, event)
    usable = time.notna() & event.notna()
    owners = annotations.index.to_series() if patients is None else patients
    if not (n_events := owners[usable & (event == 1)].nunique()):
        raise InputError(
            f"--survival: no sample has both a time in {quoted(asked)} and an event in "
            f"{quoted(event.name)}, so there is nothing to compare."
        )
    happened, censored = (listed(text[event == code].unique()) for code in (1, 0))
    journal.note(
        f"Survival is known for {owners[usable].nunique():,} of {owners.nunique():,} "
        f"{'samples' if owners.is_unique else 'patients'}, with "
        f"{counted(n_events, 'event')} ({happened}; censored: {censored or 'none'}). "
        "It is not used in the fit."
    )
    kinds = pd.DataFrame({"time": time, "event": event})[usable].groupby(owners).nunique()
    if len(torn := kinds.index[kinds.max(axis=1) > 1]):
        journal.warn(
            f"{counted(len(torn), 'patient')} with samples that disagree on survival "
            f"({listed(torn, 3)}). Each patient's survival is taken from the one sample that is "
            "used for that patient."
        )
    undated = usable & (event == 1) & annotations[asked.ends[0]].isna()
    if TO_DEATH.search(key(asked.ends[0])) and undated.any():
        journal.warn(
            f"{counted(undated.sum(), 'sample')} with an event but no {quoted(asked.ends[0])} got "
            f"the time of {quoted(asked.ends[1])}: {listed(time.index[undated])}."
        )
    _check_lost_times(asked, annotations, time, event, journal)
    if n_events < FEW_EVENTS:
        journal.warn(f"With only {counted(n_events, 'event')}, survival says very little.")
    return Outcome(time, event, (*asked.columns, str(event.name)))


def _check_lost_times(
    asked: Time,
    annotations: pd.DataFrame,
    time: "pd.Series[float]",
    event: "pd.Series[float]",
    journal: Journal,
) -> None:
    """Survival is biased if times are missing more often for the living, or for the dead."""
    for code, who in ((0, "censored samples"), (1, "samples with an event")):
        own, others = time[event == code].isna(), time[event == 1 - code].isna()
        counts = np.array([[lost.sum(), (~lost).sum()] for lost in (own, others)])
        is_most = own.mean() > max(0.5, others.mean() if len(others) else 0)
        if not (is_most or fisher_exact(counts, "greater").pvalue <= UNEVEN_LOSS):
            continue
        problem = (
            f"{'Most' if is_most else 'Many'} {who} have no time in {quoted(asked)} "
            f"({own.sum():,} of {len(own):,}), which biases the survival curves."
        )
        units = {_unit(TO_DEATH, asked.ends[0])} - {None} if code == 0 else set()
        visits = [n for n in annotations.columns if _unit(TO_LAST_CONTACT, n) in units]
        found = [
            n for n in visits if n not in asked.ends and annotations[n][own.index[own]].count()
        ]
        if found:
            whole = replace(asked, ends=(*asked.ends, *found))
            raise InputError(
                f"--survival: {problem} {listed(found)} has theirs. Use --survival "
                f"{as_argument(str(whole))} {as_argument(str(event.name))}"
            )
        journal.warn(
            f"{problem} If their times are in another column, give both columns as A,B, with the "
            "time to the event first."
        )


def _refuse_if_swapped(first: "pd.Series[str]", second: "pd.Series[str]") -> None:
    try:
        read_events(first, Journal(is_quiet=True))
    except InputError:
        return
    if as_numbers(second).nunique() > first.nunique():
        raise InputError(
            "--survival: The time comes first, then the event: "
            f"--survival {as_argument(str(second.name))} {as_argument(str(first.name))}"
        ) from None


def _refuse_half_a_pair(
    asked: Time, annotations: pd.DataFrame, time: "pd.Series[float]", event: "pd.Series[float]"
) -> None:
    """Refuse just one of the columns for death and last contact, which would bias survival."""
    units = {_unit(end, name) for end in (TO_DEATH, TO_LAST_CONTACT) for name in asked.ends}
    if _unit(TO_DEATH, asked.ends[0]) and len(asked.ends) > 1:
        return
    fullest = annotations.count().sort_values(ascending=False, kind="stable").index
    deaths, contacts = (
        [name for name in (*asked.ends, *fullest) if _unit(end, name) in units - {None}]
        for end in (TO_DEATH, TO_LAST_CONTACT)
    )
    if not (deaths and contacts):
        return
    pair, quiet, n = replace(asked, ends=(deaths[0], contacts[0])), Journal(is_quiet=True), 0
    with suppress(InputError):  # the other column is no time after all
        died = replace(pair, ends=pair.ends[:1]).read(annotations, quiet)
        if event[died.notna()].mean() > 0.5:  # or else the event is not death
            is_other = died.notna() & (died != time)
            is_other |= time.isna() & (event == 0) & annotations[contacts[0]].notna()
            n = int((is_other & event.notna()).sum())
    if n:
        raise InputError(
            f"--survival: the time is in two columns, {quoted(deaths[0])} for the dead and "
            f"{quoted(contacts[0])} for the living. As given, it would be wrong or missing for "
            f"{counted(n, 'sample')}. Use --survival {as_argument(str(pair))} "
            f"{as_argument(str(event.name))}"
        )


def _unit(end: re.Pattern[str], name: str) -> str | None:
    return (found[1] or found[2]) if (found := end.search(key(name))) else None
