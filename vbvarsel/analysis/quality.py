"""Checks of samples: which failed, which were measured twice, and their sex."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit
from scipy.stats import median_abs_deviation
from sklearn.metrics.pairwise import euclidean_distances, nan_euclidean_distances

from vbvarsel._helpers.arrays import Floats, Integers, Mask
from vbvarsel._helpers.samples import aligned, patient_codes
from vbvarsel.analysis.moments import Moments, as_frame, categorical
from vbvarsel.auto.constants import FOLDS, LEADING_COMPONENTS, LEVEL, MIN_VARIABLES, SATURATION
from vbvarsel.auto.linear_algebra import component_scores, unit_length
from vbvarsel.auto.parts import spaced
from vbvarsel.auto.proposals import two_means

COLUMNS = ["sample", "check", "detail"]
FAR = 2  # a sample is reported only if it is off by this factor, however significant
ALWAYS = 10  # a sample that is off by this factor is reported, however much the others vary
MIN_SAMPLES = 10  # needed to estimate what is usual
VARIABLES = 1000  # the checks use this many, those that vary most
BLOCK = 256  # samples whose distances are all computed
TREES = 3  # ways in which a larger cohort is cut into such blocks
NEIGHBOUR = 8  # taken to be another specimen, so only smaller sets of copies are detected

# Genes that tell the sex: by symbol, former symbol, Ensembl id and Affymetrix U133 probe. Mouse
# symbols differ only in case.
ONLY_IN_FEMALES = "XIST ENSG00000229807 214218_S_AT 221728_X_AT 224588_AT 224590_AT 227671_AT TSIX"
ONLY_IN_MALES = """
    RPS4Y1 RPS4Y ENSG00000129824 201909_AT      DDX3Y DBY ENSG00000067048 205000_AT 205001_S_AT
    KDM5D JARID1D SMCY ENSG00000012817 206700_S_AT      UTY ENSG00000183878 211149_AT
    EIF1AY ENSG00000198692 204409_S_AT 204410_AT      USP9Y ENSG00000114374 206624_AT 228492_AT
    TXLNGY CYORF15A CYORF15B ENSG00000131002 214131_AT      ZFY NLGN4Y PRKY TMSB4Y EIF2S3Y
"""
SIGNS = dict.fromkeys(ONLY_IN_FEMALES.split(), -1) | dict.fromkeys(ONLY_IN_MALES.split(), 1)
BETWEEN_NAMES = re.compile(r"[^\w-]+")
AGREEMENT = 0.5  # the correlation that these genes need; in a cohort of one sex they are noise


def check_samples(
    data: ArrayLike | pd.DataFrame, *, reads: Any = None, patients: Any = None
) -> pd.DataFrame:
    """Find failed and duplicated samples. A row has the `sample`, the `check` and a `detail`.

    A sample is `noisy` if it has twice the usual noise, that is, variation that the other samples'
    leading principal components do not explain. It has `few values` if it has under half of the
    usual number, and `few reads` if under a quarter, which doubles the counting noise. To be
    reported, it must also be an outlier among the samples, or be off by a factor of ten. A `near
    copy` is under half as far from another sample as unrelated neighbours are. Categorical
    variables are ignored.

    Parameters
    ----------
    data
        Samples x variables, transformed as for the fit.
    reads
        Each sample's total count, if the data were counts.
    patients
        Each sample's patient. Samples of one patient are expected to be alike.

    Examples
    --------
    >>> X = np.random.default_rng(0).normal(size=(40, 200))
    >>> X[3] *= 4
    >>> X[8] = X[7] + 0.1
    >>> check_samples(X)[["sample", "check"]].to_numpy().tolist()
    [[3, 'noisy'], [7, 'near copy'], [8, 'near copy']]
    """
    frame, codes = as_frame(data), patient_codes(patients, data)
    frame = frame.drop(columns=names) if (names := categorical(frame)) else frame
    X, found = frame.to_numpy(), list[tuple[int, str, str]]()
    if len(X) >= MIN_SAMPLES and X.shape[1]:
        n_values = np.count_nonzero(~np.isnan(X), axis=1).astype(np.float64)
        found += _too_few(n_values, "values", FAR)
        if reads is not None:
            found += _too_few(np.asarray(aligned(reads, data, "reads"), float), "reads", FAR**2)
        rows = np.flatnonzero(n_values >= MIN_VARIABLES)
        if len(rows) >= MIN_SAMPLES and (Z := _standardised(X, rows)).shape[1] >= MIN_VARIABLES:
            found += [(rows[i], "noisy", detail) for i, detail in _noisy(Z)]
            for i, others in _near_copies(Z).items():
                others = [j for j in others if codes is None or codes[rows[i]] != codes[rows[j]]]
                if others:
                    copies = ", ".join(map(str, frame.index[rows[others]]))
                    found.append((rows[i], "near copy", f"nearly the same as {copies}"))
    return pd.DataFrame([(frame.index[i], *rest) for i, *rest in found], columns=COLUMNS)


def _stand_out(values: Floats, factor: float) -> Mask:
    """Over `factor` times the median, and further than chance takes any of so many samples."""
    excess = np.log(values) - np.nanmedian(np.log(values))
    spread = median_abs_deviation(excess, scale="normal", nan_policy="omit")
    # This measure of spread is as precise as a standard deviation from a third of the samples.
    by_chance = -stdtrit(len(values) / 3, LEVEL / len(values)) * spread
    return np.asarray(excess > np.clip(by_chance, np.log(factor), np.log(ALWAYS)))


def _too_few(counts: Floats, noun: str, factor: float) -> list[tuple[int, str, str]]:
    counts = np.where(counts > 0, counts, np.nan)  # a sample may lack the whole layer
    if np.isnan(counts).all():
        return []
    usual = f"where the median sample has {np.nanmedian(counts):,.0f}"
    return [
        (i, f"few {noun}", f"{counts[i]:,.0f} {noun}, {usual}")
        for i in np.flatnonzero(_stand_out(1 / counts, factor)).tolist()
    ]


def _standardised(X: Floats, rows: Integers) -> Floats:
    """The variables that vary most, in standard deviations, minus each sample's level."""
    moments = Moments.of(X, np.zeros(len(X), dtype=np.intp), 1)
    variance = moments.variance * (2 * moments.counts[0] >= len(rows))
    columns = np.argsort(-variance, kind="stable")[: min(VARIABLES, np.count_nonzero(variance))]
    unit = 1 / np.sqrt(variance[columns])
    Z = (X[np.ix_(rows, columns)] - moments.mean[columns]) * unit
    level = np.nan_to_num(Z) @ unit / np.maximum(~np.isnan(Z) @ unit**2, 1e-300)
    Z -= np.outer(level, unit)
    Z[np.count_nonzero(~np.isnan(Z), axis=1) < MIN_VARIABLES] = np.nan
    return np.asarray(Z, dtype=np.float32)


def _winsorised(Z: Floats) -> Floats:
    """Clipped by each sample's own spread, so that a rare subtype's markers do not dominate."""
    Z = np.nan_to_num(Z)
    limit = SATURATION * Z.std(axis=1, keepdims=True)
    return Z.clip(-limit, limit)


def _leading_axes(Z: Floats) -> Floats:
    """Components x variables. At length 1, no sample gets a component by being noisy."""
    some = unit_length(_winsorised(Z[spaced(len(Z), BLOCK)]))
    return unit_length(component_scores(some)[:, : min(LEADING_COMPONENTS, len(Z) // 4)].T @ some)


def _noisy(Z: Floats) -> Iterator[tuple[int, str]]:
    fold, noise = np.arange(len(Z)) % FOLDS, np.empty(len(Z))
    for held_out in (fold == f for f in range(FOLDS)):
        axes, own = _leading_axes(Z[~held_out]), Z[held_out]
        # The median, since a subtype moves a few variables and a failure moves them all.
        residuals = pd.DataFrame((own - _winsorised(own) @ axes.T @ axes).T)
        noise[held_out] = (residuals - residuals.median()).abs().median()
    noise = np.where(noise > 0, noise, np.nan)
    for i in np.flatnonzero(_stand_out(noise, FAR)).tolist() if np.isfinite(noise).any() else ():
        yield i, f"{noise[i] / np.nanmedian(noise):.1f} times the noise of the median sample"


def _near_copies(Z: Floats) -> dict[int, list[int]]:
    k = min(NEIGHBOUR, (len(Z) - 1) // 2)
    near, far = np.full((2, len(Z)), np.inf)  # to the k-th neighbour, and to the 2k-th
    pairs: list[tuple[int, int, float]] = []
    measure = nan_euclidean_distances if np.isnan(Z).any() else euclidean_distances
    for rows in _blocks(Z):
        distances = measure(Z[rows])
        distances[np.isnan(distances)] = np.inf
        np.fill_diagonal(distances, np.inf)
        ordered = np.sort(distances, axis=1)
        near[rows] = np.minimum(near[rows], ordered[:, k - 1])
        far[rows] = np.minimum(far[rows], ordered[:, 2 * k - 1])
        close = np.nonzero(FAR * distances < ordered[:, k - 1, None])
        pairs += zip(rows[close[0]], rows[close[1]], distances[close], strict=True)
    if not (placed := np.isfinite(far) & (near > 0)).any():
        return {}
    # In few dimensions, some pair is close by chance. Neighbours grow in number as the distance to
    # the power of the dimension, which gives the distance that no pair should come within.
    growth = np.median(far[placed] / near[placed])
    share = min(1 / FAR, growth ** np.log2(LEVEL**2 / (k * len(Z))))
    limit = share * np.minimum(near, np.median(near[placed]))
    copies: dict[int, set[int]] = {}
    for i, j, distance in pairs:
        if distance < min(limit[i], limit[j]):
            copies.setdefault(i, set()).add(j)
    return {i: sorted(copies[i]) for i in sorted(copies)}


def _blocks(Z: Floats) -> Iterator[Integers]:
    """The cohort halved along its widest direction, again and again, on several sets of axes."""

    def halved(points: Floats, rows: Integers) -> Iterator[Integers]:
        if len(rows) <= BLOCK:
            yield rows
            return
        ordered = rows[points[rows, points[rows].var(axis=0).argmax()].argsort()]
        for half in np.array_split(ordered, 2):
            yield from halved(points, half)

    scores, rng = np.nan_to_num(Z) @ _leading_axes(Z).T, np.random.default_rng(0)
    for _ in range(TREES if len(Z) > BLOCK else 1):
        rotation = np.linalg.qr(rng.standard_normal((scores.shape[1],) * 2))[0]
        yield from halved(scores @ rotation, np.arange(len(Z)))


def sex_signs(names: Iterable[str]) -> list[int]:
    """1 for a gene of males, -1 for one of females, and else 0. A name may be `XIST|7503`."""
    return [
        next(filter(None, map(SIGNS.get, BETWEEN_NAMES.split(name.upper()))), 0) for name in names
    ]


def sex_by_genes(genes: pd.DataFrame, signs: list[int]) -> "pd.Series[Any] | None":
    """None unless two genes or more, one of them on Y, divide the samples alike."""
    signed = (genes - genes.mean()) / genes.std() * signs
    agreement = signed.corr().to_numpy()[np.triu_indices(len(signs), 1)]
    if 1 not in signs or not pd.Series(agreement, dtype=float).quantile(0.75) > AGREEMENT:
        return None
    score = signed.mean(axis=1).dropna()
    sex = pd.Series(np.where(two_means(score.to_numpy()), "male", "female"), score.index)
    return sex.reindex(genes.index)
