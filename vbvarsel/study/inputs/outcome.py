"""Survival times and events, checked against each other. They never enter the fit."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.stats import fisher_exact

from vbvarsel.analysis.survival import FEW_EVENTS
from vbvarsel.io import InputError
from vbvarsel.io.errors import as_argument, counted, listed, quoted
from vbvarsel.io.samples.annotations import as_numbers
from vbvarsel.io.vocabulary import LAST_CONTACT, TIME_UNIT, key
from vbvarsel.study.inputs.annotations import column_of
from vbvarsel.study.inputs.events import named_events, read_events
from vbvarsel.study.inputs.times import Time
from vbvarsel.study.journal import Journal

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
            f"({listed(torn, 3)}). That of the sample which stands for the patient counts."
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
            f"{problem} If another column has theirs, name both, the time to the event first: A,B."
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
    """One column of a pair leaves out the living, or has the dead die at their last visit."""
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
