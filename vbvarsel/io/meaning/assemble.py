"""The last steps, which every format shares: from a block of numbers to a checked matrix."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats, Mask
from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.cells import NumberStyle
from vbvarsel.io.errors import REPEATS_NUMBERED, counted, listed, quoted
from vbvarsel.io.matrix import Axis, Matrix, NumericBlock, Orientation
from vbvarsel.io.meaning import orientation
from vbvarsel.io.meaning.names import (
    NO_QUANTITY,
    UNMARKED,
    describes_samples,
    kept_apart,
    matching_samples,
    rank,
)
from vbvarsel.io.meaning.quantities import ALL, refuse_unknown_families
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import is_classes
from vbvarsel.io.vocabulary import key

MIN_SAMPLES, MIN_VALUES = 3, 10
PREVIEW = 1000  # variables on which the samples are compared
FAR_FACTOR = 30  # times the usual size of the values

MIN_COUNTED = 10  # values that count up by one, before that is no coincidence
MIN_MEDIAN_INTENSITY = 1e4  # tells mass spectrometry from counts
FEW_REPEATS = 0.2  # the share of repeated ids up to which they may be gene symbols
CLASS_CODE_PREVIEW = 200  # variables that a row of class codes is compared with
WITH_CONTROLS = ("Olink export", "SomaScan ADAT")
CONTROL = re.compile(r"qc.*|blank|buffer|zerosample|standard.*|calibrator|pool(ed)?(qc)?")


def assemble(block: NumericBlock, request: Request) -> Matrix:
    """Put the samples in rows, take out totals and annotations, and check the ids and values."""
    if not (block.values.size or request.categorical):
        raise request.error("the table has no numbers to read.")
    values = _without_missing_codes(block.values, request)
    rows, columns = block.rows, block.columns
    ends = [end.reduce(values, axis=None, initial=0) for end in (np.fmin, np.fmax)]  # no copy
    if np.isinf(ends).any():
        i, j = np.argwhere(np.isinf(values))[0]
        raise request.error(
            f"{rows.place(i)}, {columns.place(j)} ({quoted(columns.names[j])}): the value is "
            "infinite, perhaps the logarithm of 0. Correct it, or add --missing inf."
        )
    way = _orientation(block, request)
    left_out = (
        _summary_positions(rows, request, is_rows=True),
        _summary_positions(columns, request, is_rows=False),
    )
    samples, variables = rows, columns
    if way.samples_in == "columns":
        values, samples, variables, left_out = values.T, columns, rows, left_out[::-1]

    about_samples = _annotation_variables(values, variables, way, request)
    for j in sorted(about_samples):
        cells = ["" if np.isnan(value) else f"{value:.15g}" for value in values[:, j]]
        samples.annotations.append((variables.names[j], cells))
    kept = [i for i, name in enumerate(samples.names) if not request.sets_aside(name)]
    if request.columns:
        kept = [kept[k] for k in matching_samples([[samples.names[i]] for i in kept], request)]
    kept = [i for i in kept if i not in left_out[0]]
    is_measured = np.ones(values.shape[1], dtype=bool)
    is_measured[[*about_samples, *left_out[1]]] = False
    measured = np.flatnonzero(is_measured).tolist()
    if not (kept and (measured or (request.categorical and samples.annotations))):
        raise request.error("nothing is left of the table once its annotations are set aside.")
    if (len(kept), len(measured)) != values.shape:
        values = values[np.ix_(np.array(kept), np.flatnonzero(is_measured))]
        samples, variables = samples.take(kept), variables.take(measured)

    values = _without_unmeasured(values, block, request)
    index = pd.Index(_sample_ids(samples, block, way, request), name="sample")
    _warn_of_atypical(
        values, list(index), way.samples_in == "columns" and not block.quantity, request
    )
    header = pd.Index(_variable_names(variables.names, request), name="variable")
    if controls := _controls(samples):
        request.warnings.append(
            f"The data include {counted(len(controls), 'sample')} marked as a blank, standard or "
            f"quality control ({listed(index[controls], 3)}). To leave them out, choose the other "
            "samples with --columns."
        )
    if not way.is_sure:
        request.warnings.append(orientation.guess_warning(way, len(index)))
    return Matrix(
        pd.DataFrame(values, index=index, columns=header, copy=False),
        _annotations(samples, index),
        _annotations(variables, header),
        block.format,
        way.samples_in,
        way.reason,
        tuple(request.notes),
        tuple(request.warnings),
        None if block.quantity in (ALL, UNMARKED) else block.quantity,
        way.is_sure,
        block.layer_column,
    )


def _orientation(block: NumericBlock, request: Request) -> Orientation:
    return (
        block.orientation
        or orientation.stated(block.samples_in, request)
        or orientation.by_names("", block.rows.names, block.columns.names)
        or orientation.by_values(block.values)
    )


def _without_missing_codes(values: Floats, request: Request) -> Floats:
    codes = [NumberStyle(request.decimal or ".").parse(word) for word in request.missing]
    numbers = [code for code in codes if code is not None]
    if np.inf in numbers:
        numbers.append(-np.inf)
    return np.where(np.isin(values, numbers), np.nan, values) if numbers else values


def _summary_positions(axis: Axis, request: Request, *, is_rows: bool) -> set[int]:
    """Totals come last, and rows of means first or last. A column "mean" may be a measurement."""
    names, positions = axis.names, range(len(axis.names))
    found = {
        i for i, name in enumerate(names) if "_" in name and vocab.COUNTER_SUMMARY.fullmatch(name)
    }
    if names and vocab.TOTAL.fullmatch(names[-1]):
        found.add(positions[-1])
    for order in (positions, positions[::-1]) if is_rows else ():
        found.update(takewhile(lambda i: vocab.SUMMARY_ROW.fullmatch(key(names[i])), order))
    if found:
        request.warnings.append(
            f"Left out {listed(names[i] for i in sorted(found))}: such names mark a total or "
            "another summary, not a measurement. To keep one, rename it in the file."
        )
    return found


def _annotation_variables(
    values: Floats, variables: Axis, way: Orientation, request: Request
) -> set[int]:
    """The variables that are annotations of the samples."""
    names, positions = variables.names, range(len(variables.names))
    found = {j for j in positions if request.sets_aside(names[j])} if request.set_aside else set()
    # In the middle of a list of genes, such a name is more likely a gene's.
    for order in (positions, positions[::-1]) if way.samples_in == "columns" else ():
        found.update(takewhile(lambda j: j in found or describes_samples(names[j]), order))
    if way.samples_in == "columns" and names and _is_class_code(values):
        found.add(0)
    if len(values) >= MIN_COUNTED:
        starts = np.flatnonzero(np.isin(values[0], (0, 1)) & (values[1] == values[0] + 1))
        found.update(starts[(np.diff(values[:, starts], axis=0) == 1).all(axis=0)].tolist())
    return found


def _is_class_code(values: Floats) -> bool:
    """Whether the first variable is a few small whole numbers, and the others are not whole."""
    codes, others = values[:, 0], values[:, 1:CLASS_CODE_PREVIEW]
    is_code = np.isin(codes, range(10)).all() and is_classes([str(code) for code in codes])
    return bool(is_code and others.shape[1] >= MIN_COUNTED and (others % 1 == 0).mean() < 0.02)


def _without_unmeasured(values: Floats, block: NumericBlock, request: Request) -> Floats:
    """A mass spectrometer's software writes 0 for a protein that it did not measure."""
    if request.as_written or not (block.is_proteomics or "lfq" in key(block.quantity or "")):
        return values
    if not (is_zero := values == 0).any() or not (values > 0).any() or (values < 0).any():
        return values
    if (position := rank(block.quantity or "")) is None or position == NO_QUANTITY:
        is_intensity = bool(np.median(values[values > 0]) > MIN_MEDIAN_INTENSITY)
    else:
        is_intensity = vocab.QUANTITIES[position].is_intensity
    if not is_intensity:
        return values
    request.notes.append(
        f"An intensity of 0 means not measured, so {counted(int(is_zero.sum()), 'value')} "
        "became missing."
    )
    return np.where(is_zero, np.nan, values)


def _sample_ids(
    samples: Axis, block: NumericBlock, way: Orientation, request: Request
) -> list[str]:
    names = samples.names
    if "" in names:
        raise request.error(f"{samples.place(names.index(''))}: the sample has no id.")
    unique = kept_apart(names)
    if not (again := [i for i, name in enumerate(names) if unique[i] != name]):
        return names
    if way.samples_in == "columns" and is_classes(names):
        samples.annotations.insert(0, ("label", names))
        request.warnings.append(
            f"The header repeats {listed(dict.fromkeys(names))}, so these were read as class "
            "labels and stored as the annotation 'label'. To give each sample its own id, (2), (3) "
            "and so on were added to the repeated names."
        )
        return unique
    # Controls are run on every plate, and beside a row of classes ids often repeat.
    has_classes = way.samples_in == "columns" and "class" in dict(samples.annotations)
    may_repeat = block.format in WITH_CONTROLS or has_classes or _controls(samples)
    if may_repeat and len(again) < len(names) / 2:
        repeated = dict.fromkeys(names[i] for i in again)
        request.warnings.append(
            f"Found {counted(len(repeated), 'sample id')} repeated ({listed(repeated)}). "
            + REPEATS_NUMBERED
        )
        return unique
    name, advice = names[again[0]], ""
    if way == orientation.ASSUMED and len(again) < FEW_REPEATS * len(names):
        advice = " If the rows are variables, use --samples-in columns."
    raise request.error(
        f"{samples.place(again[0])}: the sample id {quoted(name)} is also at "
        f"{samples.place(names.index(name))}. Each sample needs its own id.{advice}"
    )


def _variable_names(names: Sequence[str], request: Request) -> list[str]:
    if blank := names.count(""):
        request.warnings.append(
            f"Gave the name 'unnamed' to {counted(blank, 'variable')} without one."
        )
    if dates := [n for n in names if ("-" in n or "/" in n) and vocab.DATE.fullmatch(n)]:
        request.warnings.append(
            f"Found {counted(len(dates), 'variable name')} in the form of a date "
            f"({listed(dates, 3)}). Excel turns genes such as SEPT2 and MARCH1 into dates. "
            "The names were left unchanged; correct them in the file if they are genes."
        )
    if not blank and len(set(names)) == len(names):
        return list(names)
    if repeats := [name for name, n in Counter(names).items() if n > 1 and name]:
        request.warnings.append(
            f"Found {counted(len(repeats), 'variable name')} repeated ({listed(repeats)}). "
            + REPEATS_NUMBERED
        )
    return kept_apart([name or "unnamed" for name in names])


def _controls(samples: Axis) -> list[int]:
    kinds = [c for name, c in samples.annotations if key(name) in ("sampletype", "filetype", "qc")]
    return sorted({i for cells in kinds for i, c in enumerate(cells) if CONTROL.fullmatch(key(c))})


def _annotations(axis: Axis, index: "pd.Index[str]") -> pd.DataFrame:
    names = kept_apart([name for name, _ in axis.annotations])
    columns = [list(cells) for _, cells in axis.annotations]
    return pd.DataFrame(dict(zip(names, columns, strict=True)), index=index, dtype=object)


def _warn_of_atypical(values: Floats, names: list[str], may_refuse: bool, request: Request) -> None:
    odd = _atypical_samples(values)
    if odd and may_refuse:
        refuse_unknown_families(names, {i for some in odd.values() for i in some}, request)
    for phrase, some in odd.items():
        request.warnings.append(
            f"Unlike the other samples, {listed(names[i] for i in some)} "
            f"{'has' if len(some) == 1 else 'have'} {phrase}. If these are not samples, exclude "
            "them with --set-aside NAME, or choose the samples with --columns."
        )


def _atypical_samples(data: Floats) -> dict[str, list[int]]:
    """Detect by their values the rows that may not be samples, grouped by how they differ."""
    some = data[:, :: max(1, data.shape[1] // PREVIEW)]
    rows = np.flatnonzero((~np.isnan(some)).sum(axis=1) >= MIN_VALUES)
    if len(rows) < MIN_SAMPLES or are_calls(some):
        return {}
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # samples of nothing but zeros
        tests = _atypical_by_test(some[rows])
    found, seen = {}, np.zeros(len(rows), dtype=bool)
    for phrase, is_odd in tests.items():
        if (is_odd & ~seen).any():
            found[phrase] = rows[is_odd & ~seen].tolist()
            seen |= is_odd
    return found


def _atypical_by_test(values: Floats) -> dict[str, Mask]:
    # Zeros are ignored: they occur in every kind of data, and sparse data have many.
    is_set = ~np.isnan(values) & (values != 0)
    n = is_set.sum(axis=1)

    def only(has: Mask) -> Mask:
        """Samples in which all values have the property, while in most others few have."""
        share = (has & is_set).sum(axis=1) / n
        is_pure = (share == 1) & (n >= MIN_VALUES)
        return np.asarray(is_pure & (2 * (share < 0.3).sum() >= (n > 0).sum()))

    low, high = np.nanmin(values, axis=1), np.nanmax(values, axis=1)
    size = np.nansum(np.abs(values), axis=1) / n
    usual = np.nanquantile(size, 0.5, method="higher")
    is_whole, negative = values == np.round(values), (values < 0).sum(axis=1) / n
    is_rare = 4 * (low < 0).sum() <= len(values)
    width = np.median(high - low)
    is_apart = (low > np.median(high) + width) | (high < np.median(low) - width)
    return {
        "only values between 0 and 1": only((values > 0) & (values <= 1)),
        "only whole numbers": only(is_whole),
        "fractions among whole numbers": ((~is_whole & is_set).sum(axis=1) > n / 2)
        & (2 * (is_whole | ~is_set).all(axis=1).sum() > len(values)),
        "many negative values": (negative > 0.25) & is_rare & (np.median(low) >= 0),
        "only zeros": (n == 0) & (np.median(n) > values.shape[1] / 2),
        "far larger values": size > FAR_FACTOR * usual,
        "far smaller values": size < usual / FAR_FACTOR,
        "values outside the range of the others": is_apart
        & (is_apart.sum() <= max(1, len(values) / 10)),
    }


def are_calls(values: Floats) -> bool:
    """Whether these are copy-number calls from -2 to 2, in which samples may differ widely."""
    return bool((values < 0).any() and np.isin(values[~np.isnan(values)], range(-2, 3)).all())
