"""The time of --survival: a column, `A,B` for B where A is empty, or `START..END`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import pandas as pd

from vbvarsel.io import InputError, find_column
from vbvarsel.io.cells import is_missing
from vbvarsel.io.errors import as_argument, counted, listed, quoted
from vbvarsel.io.samples.annotations import as_numbers
from vbvarsel.io.vocabulary import words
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
    """The first of the `ends` that a sample has, less its `start` if there is one."""

    ends: tuple[str, ...]
    start: str | None = None

    @classmethod
    def parse(cls, word: str, annotations: pd.DataFrame) -> "Time":
        """A column's own name may hold commas, and R writes `Time (days)` with two points."""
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
    """The columns settle together whether the day or the month comes first."""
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
