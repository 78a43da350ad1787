"""Each cohort's survival in one unit of time, and the model of them all."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from vbvarsel.analysis.moments import split_kind
from vbvarsel.analysis.survival import PooledSurvival, pool_survival
from vbvarsel.io import InputError, find_column
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.study.inputs.annotations import once_each
from vbvarsel.study.inputs.covariates import choose_survival_covariates
from vbvarsel.study.inputs.survival import DAYS, Outcome, read_outcome, unit_of
from vbvarsel.study.journal import Journal
from vbvarsel.study.options import StudyOptions
from vbvarsel.study.validation.cohorts import Cohort

# Median times to an event that differ by this factor suggest another unit. Years to months is 12.
OTHER_UNIT = 6


def about(cohort: str, journal: Journal) -> Journal:
    return replace(journal, prefix=f"{cohort}: ")


def read_outcomes(
    cohorts: Sequence[Cohort],
    endpoints: Sequence[Sequence[str]],
    options: StudyOptions,
    journal: Journal,
) -> dict[str, Outcome]:
    """Each cohort's survival, with one sample per patient. Warns of cohorts that have none."""
    outcomes, problems = {}, {}
    for cohort in (cohort for cohort in cohorts if len(cohort.clusters)):
        try:
            outcomes[cohort.name] = _read(
                cohort, endpoints, options.event, about(cohort.name, journal)
            )
        except InputError as error:
            problems[cohort.name] = str(error).removeprefix("--survival: ")
    if not outcomes and problems:
        name, problem = next(iter(problems.items()))
        raise InputError(f"--survival: no cohort has usable survival. In {name}, {problem}")
    for name, problem in problems.items():
        about(name, journal).warn(f"Left out of survival: {problem.partition(' The samples')[0]}")
    outcomes = _in_one_unit(outcomes, options.survival_limit, journal)
    return {name: outcome.until(options.survival_limit) for name, outcome in outcomes.items()}


def _read(
    cohort: Cohort, endpoints: Sequence[Sequence[str]], events: Sequence[str], journal: Journal
) -> Outcome:
    known = cohort.annotations.loc[cohort.clusters.index]
    known, patients = known.loc[:, known.notna().any()], cohort.patients[known.index]
    errors: list[tuple[bool, int, InputError]] = []
    for endpoint in endpoints:
        own = Journal(is_quiet=True)
        status = (
            known[column].dropna().str.casefold()
            if (column := find_column(known.columns, endpoint[1]))
            else pd.Series()
        )
        # Cohorts may have different words for the event.
        used = [word for word in events if word.casefold() in set(status)] or events
        try:
            outcome = read_outcome(known, endpoint, own, patients, used)
        except InputError as error:
            errors.append((column is None, len(errors), error))
            continue
        journal.record(own.notes)
        journal.extend((), own.warnings)
        usable = cohort.clusters[outcome.time.notna() & outcome.event.notna()]
        rows = once_each(patients, usable, journal)
        return replace(outcome, time=outcome.time[rows], event=outcome.event[rows])
    raise min(errors)[2]


def _in_one_unit(
    outcomes: dict[str, Outcome], limit: float | None, journal: Journal
) -> dict[str, Outcome]:
    """Convert times to the first unit that a column's name gives. A unit is never guessed."""
    units = {
        name: unit
        for name, outcome in outcomes.items()
        if (unit := unit_of(str(outcome.time.name)))
    }
    first = next(iter(units.values()), "")
    for name, unit in units.items():
        if unit != first:
            time = (outcomes[name].time * DAYS[unit] / DAYS[first]).rename(f"{first}s")
            outcomes[name] = replace(outcomes[name], time=time)
            about(name, journal).warn(f"Its times are in {unit}s, and were converted to {first}s.")
    medians = pd.Series(
        {name: o.time[o.event == 1].median() for name, o in outcomes.items()}, dtype=float
    )
    logs = medians[medians > 0].map(np.log)
    if logs.empty:
        return outcomes
    alike = pd.DataFrame(
        np.abs(logs.to_numpy()[:, None] - logs.to_numpy()) < np.log(OTHER_UNIT),
        logs.index,
        logs.index,
    )
    usual = str(alike.sum().idxmax())
    for name in logs.index[~alike[usual]]:
        effect = "Hazard ratios do not depend on the unit, but its curves do."
        if limit is not None:
            effect = "It is left out of survival, since --survival-limit needs one unit."
            del outcomes[name]
        about(name, journal).warn(
            "Its times seem to be in another unit: the median time to an event is "
            f"{medians[name]:.3g}, against {medians[usual]:.3g} in {usual}. {effect} To have them "
            "converted, put days, months or years in the columns' names."
        )
    return outcomes


def pool(
    cohorts: Mapping[str, Cohort],
    outcomes: Mapping[str, Outcome],
    words: Sequence[str],
    reference: int | None,
    journal: Journal,
) -> PooledSurvival | None:
    """`words` are those of --survival-adjust. A cohort that lacks such a column is left out."""
    wanted, sheets, tables = [split_kind(word)[0] for word in words], {}, {}
    for name, outcome in outcomes.items():
        known = cohorts[name].annotations.loc[outcome.time.index]
        columns = {one: find_column(known.columns[known.notna().any()], one) for one in wanted}
        if absent := [one for one, column in columns.items() if column is None]:
            about(name, journal).warn(
                f"Left out of the adjusted model, as it has no {listed(absent)}."
            )
        else:
            sheets[name] = pd.DataFrame({one: known[c] for one, c in columns.items()}, known.index)
            tables[name] = cohorts[name].clusters[known.index].to_frame("cluster")
            tables[name] = tables[name].assign(time=outcome.time, event=outcome.event)
    if not tables:
        if outcomes:
            raise InputError(
                "--survival-adjust: no cohort with survival has "
                f"{' and '.join(map(quoted, wanted))}."
            )
        return None
    known, table = pd.concat(sheets), pd.concat(tables)
    names = table.index.get_level_values(0)
    known, table, covariates = known.reset_index(drop=True), table.reset_index(drop=True), None
    if words:
        whole = Outcome(table["time"], table["event"], next(iter(outcomes.values())).columns)
        covariates = choose_survival_covariates(known, words, whole, journal)
    try:
        return pool_survival(
            names.to_numpy(),
            table["cluster"],
            table["time"],
            table["event"],
            covariates=covariates,
            reference=reference,
        )
    except ValueError as error:
        journal.warn(f"Survival was not pooled over {counted(len(tables), 'cohort')}. {error}")
        return None
