"""Refuse or warn of new samples that do not suit a model."""

import numpy as np
import pandas as pd

from vbvarsel.analysis.categories import categorical
from vbvarsel.arrays import Floats
from vbvarsel.io import InputError
from vbvarsel.io.errors import counted, listed
from vbvarsel.study.journal import Journal

MAX_ABSENT_SELECTED = 0.5
MAX_OUT_OF_RANGE = 0.4  # of new values; samples like the fitted ones put about 2 / N there
MANY_ATYPICAL = 0.25
RESCALE_ADVICE = "use --rescale, provided that they have a similar mix of subtypes."
RANKS_NEEDED, RANKS_ADVISED, RANKS_PER_CLUSTER = 10, 30, 5  # samples, for --rescale


def check_ranks(n: int, n_clusters: int, journal: Journal) -> None:
    if n < RANKS_NEEDED:
        raise InputError(
            f"--rescale ranks the new samples against each other, so it needs at least "
            f"{RANKS_NEEDED}, and there are {n}."
        )
    journal.note(
        "Rescaled each variable by its ranks among the new samples. This assumes that they "
        "have a similar mix of subtypes: a cohort of one subtype would be spread over all."
    )
    if n < (advised := max(RANKS_ADVISED, RANKS_PER_CLUSTER * n_clusters)):
        journal.warn(f"Ranks among {n} samples are rough: --rescale wants {advised} or more.")


def check_range(
    data: pd.DataFrame, ranges: Floats, needed: "pd.Index[str]", journal: Journal
) -> None:
    used = data.columns.get_indexer(needed.drop(categorical(data), errors="ignore"))
    values, (low, high) = data.iloc[:, used].to_numpy(), ranges[:, used]
    outside, observed = ((values < low) | (values > high)).sum(), (~np.isnan(values)).sum()
    if outside > MAX_OUT_OF_RANGE * observed:
        journal.warn(
            f"{outside / observed:.0%} of the values lie outside the range that the model was "
            f"fitted to. Give the new samples in the units of the first file, or {RESCALE_ADVICE}"
        )


def check_variables(present: "pd.Index[str]", needed: "pd.Index[str]", journal: Journal) -> None:
    absent = needed.difference(present, sort=False)
    lack = f"{len(absent):,} of the {counted(len(needed), 'variable')} that the model relies on"
    if len(absent) > MAX_ABSENT_SELECTED * len(needed):
        raise InputError(
            f"The new data lack {lack}: {listed(absent, 3)}. They have {listed(present, 3)}."
        )
    if len(absent):
        journal.warn(f"Treated as missing, as the new data lack them: {lack} ({listed(absent)}).")


def check_mix(faded: list[int], journal: Journal) -> None:
    if faded:
        journal.warn(
            "Do not rely on these clusters: the new samples seem to have another mix of subtypes, "
            f"which --rescale cannot handle. The markers of cluster {', '.join(map(str, faded))} "
            "hardly vary together in them, as when nearly all or none of the samples belong there. "
            "If they are in the units of the first file, leave out --rescale."
        )


def tell_of_strangers(samples: pd.DataFrame, journal: Journal, *, rescaled: bool) -> None:
    if "atypical" not in samples or not (n := int(samples["atypical"].sum())):
        return
    message = f"Atypical, as they resemble no cluster: {n:,} of {counted(len(samples), 'sample')}."
    if n > MANY_ATYPICAL * len(samples):
        advice = f" If they are from another platform or batch, {RESCALE_ADVICE}"
        journal.warn(f"{message} Their clusters mean little.{'' if rescaled else advice}")
    else:
        journal.note(message)
