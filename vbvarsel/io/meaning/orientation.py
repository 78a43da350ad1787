"""Decide whether the samples of a table are its rows or its columns."""

import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from vbvarsel._helpers.arrays import Floats
from vbvarsel.io import vocabulary as vocab
from vbvarsel.io.errors import counted, quoted
from vbvarsel.io.grid import spread
from vbvarsel.io.matrix import Orientation
from vbvarsel.io.meaning.names import describes_variables
from vbvarsel.io.request import Request
from vbvarsel.io.vocabulary import key

OTHER = {"rows": "columns", "columns": "rows"}
CLEAR_SHARE = 0.8
PREVIEW = 500  # names or values along each axis
# The variables' means must explain this share of the variance of the ranks, and this many times
# the share that the samples' means explain.
LEVEL_SHARE, LEVEL_RATIO = 0.3, 3
FAINT_SHARE, MANY_ROWS = 0.1, 1000  # the lower share suffices with so many rows
MIN_SHORT_SIDE, MIN_LONG_SIDE = 3, 10
ASSUMED = Orientation("rows", "assumed, as neither the names nor the values show it", is_sure=False)


def stated(by_format: str | None, request: Request) -> Orientation | None:
    if request.samples_in is not None:
        return Orientation(request.samples_in, "as requested")
    return Orientation(by_format, "the format says so") if by_format else None


def by_names(
    corner: str, ids: Sequence[str], headings: Sequence[str], class_row: str | None = None
) -> Orientation | None:
    """The orientation from the row names, their heading, the column names or a row of labels."""
    names = [name for name in spread(headings, PREVIEW) if name and not describes_variables(name)]
    evidence: dict[str, str] = {}
    for axis, some, every in (("rows", spread(ids, PREVIEW), ids), ("columns", names, headings)):
        if example := _example(some, vocab.SAMPLE_NAME):
            evidence.setdefault(axis, f"the {axis} have sample ids such as {quoted(example)}")
        elif example := _example(some, vocab.VARIABLE_NAME) or _accession(some) or _gene(every):
            evidence.setdefault(
                OTHER[axis], f"the {axis} have variable names such as {quoted(example)}"
            )
    if len(evidence) == 1:
        samples_in, reason = evidence.popitem()
        return Orientation(samples_in, reason)
    if vocab.VARIABLE_ID.fullmatch(key(corner)):
        return Orientation("columns", f"the first column is headed {quoted(corner)}")
    if class_row is None and ids and vocab.SAMPLE_ANNOTATION.fullmatch(key(ids[0])):
        class_row = ids[0]
    if class_row is not None:
        return Orientation("columns", f"the row {quoted(class_row)} annotates the columns")
    # MetaboAnalyst and UCSC Xena put "Sample" above variables, as the title of the header.
    if vocab.SAMPLE_ID.fullmatch(key(corner)) and corner not in vocab.AMBIGUOUS_CORNER:
        return Orientation("rows", f"the ids are headed {quoted(corner)}")
    ends = dict.fromkeys([*headings[:50], *headings[-50:]])
    of_variables = [name for name in ends if vocab.ONLY_OF_VARIABLES.fullmatch(key(name))]
    if of_variables and not any(vocab.SAMPLE_ANNOTATION.fullmatch(key(name)) for name in ends):
        return Orientation("columns", f"the column {quoted(of_variables[0])} describes variables")
    return None


def by_values(values: Floats, hint: Orientation | None = None) -> Orientation:
    """The axis whose means differ far more holds the variables. Else use the hint, or rows."""
    rows, columns = (levels := _levels(values))["rows"], levels["columns"]
    if columns > max(LEVEL_SHARE, LEVEL_RATIO * rows):
        return Orientation("rows", "the columns have very different means, as variables do")
    # Clusters that differ in every variable look the same, so this alone is not sure.
    if rows > max(LEVEL_SHARE if len(values) < MANY_ROWS else FAINT_SHARE, LEVEL_RATIO * columns):
        is_backed = hint is not None and hint.samples_in == "columns"
        return Orientation(
            "columns", "the rows have very different means, as variables do", is_backed
        )
    return hint or ASSUMED


def are_serial_numbers(names: Sequence[str]) -> bool:
    """Whether names are like P17, P3, P9: sample ids, as variables are numbered in order."""
    parts = [found for name in names if (found := re.fullmatch(r"(\D+)(\d{1,9})", name))]
    numbers, prefixes = [int(part[2]) for part in parts], {part[1].lower() for part in parts}
    is_one_series = len(parts) == len(names) >= MIN_LONG_SIDE and len(prefixes) == 1
    is_ordered = numbers == sorted(numbers) or list(names) == sorted(names)
    return is_one_series and not (is_ordered or prefixes & {"v", "x"})


def guess_warning(way: Orientation, n_samples: int) -> str:
    axis = way.samples_in
    return (
        f"The names do not show which way round the table is, and {counted(n_samples, axis[:-1])} "
        f"were taken to be samples. If they are genes or other variables, use --samples-in "
        f"{OTHER[axis]}. If they are samples, --samples-in {axis} removes this warning."
    )


def _levels(values: Floats) -> dict[str, float]:
    """The share of the ranks' variance that the means of the rows, and of the columns, explain."""
    some = values[:: max(1, len(values) // PREVIEW), :: max(1, values.shape[1] // PREVIEW)]
    if min(some.shape) < MIN_SHORT_SIDE or max(some.shape) < MIN_LONG_SIDE:
        return dict.fromkeys(OTHER, 0.0)
    ranks = pd.Series(some.ravel()).rank().to_numpy().reshape(some.shape)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # rows or columns with no values
        levels = {}
        for name, axis in (("rows", 1), ("columns", 0)):
            within = np.nanmean(np.nanvar(ranks, axis=axis, ddof=1))
            levels[name] = float(np.nan_to_num(1 - within / np.nanvar(ranks, ddof=1)))
    # Centring takes the levels of the variables away, and leaves those of the samples.
    if (some < 0).sum() > 0.2 * np.isfinite(some).sum():
        levels["rows"] = min(levels["rows"], FAINT_SHARE)
    return levels


def _example(names: Sequence[str], pattern: re.Pattern[str]) -> str | None:
    matches = [name for name in names if pattern.fullmatch(name)]
    return matches[0] if matches and len(matches) >= CLEAR_SHARE * len(names) else None


def _accession(names: Sequence[str]) -> str | None:
    is_varied = any(re.match(r"\w\d+[A-Z]", name) for name in names)
    return _example(names, vocab.UNIPROT) if is_varied else None


def _gene(names: Sequence[str]) -> str | None:
    matches = sorted({name for name in names if vocab.FAMILIAR_GENE.fullmatch(name)})
    return matches[0] if len(matches) >= 3 else None
