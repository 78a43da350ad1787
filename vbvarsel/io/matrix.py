"""The result of reading, and the last steps that every format shares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from vbvarsel.arrays import Floats
from vbvarsel.io.errors import counted, listed, quoted
from vbvarsel.io.names import SUMMARY, kept_apart, variable_names
from vbvarsel.io.request import Request


@dataclass(frozen=True)
class Matrix:
    """A file as it was read.

    Attributes
    ----------
    data
        Samples x variables: floats, NaN where missing, with text for ids and names.
    annotations, variable_annotations
        What was set aside, as text: one row per sample, and one per variable.
    format, samples_in, reason
        The kind of file, whether its samples were in "rows" or "columns", and how that was known.
    notes, warnings
        Other decisions that the reader took, and what deserves a look.
    """

    data: pd.DataFrame
    annotations: pd.DataFrame
    variable_annotations: pd.DataFrame
    format: str
    samples_in: str
    reason: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    def describe(self) -> list[str]:
        """What was read and how that was decided, a sentence a line."""
        n, p = self.data.shape
        missing = int(np.isnan(self.data.to_numpy()).sum())
        lines = [
            f"Read {counted(n, 'sample')} and {counted(p, 'variable')} ({self.format}), "
            f"with {counted(missing, 'missing value')}.",
            f"Samples are in {self.samples_in}: {self.reason}.",
            f"Samples: {listed(self.data.index, 2)}. Variables: {listed(self.data.columns, 3)}.",
        ]
        for kind, frame in (
            ("samples", self.annotations),
            ("variables", self.variable_annotations),
        ):
            if len(frame.columns):
                lines.append(
                    f"Set aside as annotations of the {kind}: {listed(frame.columns, 12)}."
                )
        return [*lines, *self.notes]


@dataclass
class Axis:
    """The rows or the columns of a table."""

    names: list[str]
    place: Callable[[int], str]
    annotations: list[tuple[str, Sequence[str]]] = field(default_factory=list)

    def frame(self, index: "pd.Index[str]", kept: list[int]) -> pd.DataFrame:
        names = kept_apart([name for name, _ in self.annotations])
        columns = [[cells[i] for i in kept] for _, cells in self.annotations]
        return pd.DataFrame(dict(zip(names, columns, strict=True)), index=index, dtype=object)


def assemble(
    values: Floats,
    rows: Axis,
    columns: Axis,
    format: str,
    orientation: tuple[str, str],
    request: Request,
) -> Matrix:
    """Check a table in the file's own orientation, and turn it to samples x variables."""
    if not values.size:
        raise request.error("the table has no numbers to read.")
    if np.isinf(values).any():
        i, j = np.argwhere(np.isinf(values))[0]
        raise request.error(
            f"{rows.place(i)}, {columns.place(j)} ({quoted(columns.names[j])}): the value is "
            "infinite, perhaps the logarithm of 0. Correct it, or leave the cell empty."
        )
    samples, variables = rows, columns
    if orientation[0] == "columns":
        values, samples, variables = values.T, columns, rows

    for j, name in enumerate(variables.names):
        if name in request.set_aside:
            cells = ["" if np.isnan(value) else f"{value:.15g}" for value in values[:, j]]
            samples.annotations.append((name, cells))
    kept_samples, kept_variables = _measured(samples, request), _measured(variables, request)
    if not (kept_samples and kept_variables):
        raise request.error("nothing is left of the table once its annotations are set aside.")
    if (len(kept_samples), len(kept_variables)) != values.shape:
        values = values[np.ix_(kept_samples, kept_variables)]
    _check_sample_ids(samples, kept_samples, request)

    index = pd.Index([samples.names[i] for i in kept_samples], name="sample", dtype=object)
    names = variable_names([variables.names[j] for j in kept_variables], request)
    header = pd.Index(names, name="variable", dtype=object)
    return Matrix(
        pd.DataFrame(values, index=index, columns=header, copy=False),
        samples.frame(index, kept_samples),
        variables.frame(header, kept_variables),
        format,
        *orientation,
        tuple(request.notes),
        tuple(request.warnings),
    )


def _measured(axis: Axis, request: Request) -> list[int]:
    # A total comes last; elsewhere, "mean" is more likely a measurement.
    last = len(axis.names) - 1
    summaries = {
        i: name
        for i, name in enumerate(axis.names)
        if SUMMARY.fullmatch(name) and (i == last or "_" in name)
    }
    if summaries:
        request.warnings.append(
            f"Left out as a summary of the other values: {listed(summaries.values())}. "
            "Rename it to keep it."
        )
    names = enumerate(axis.names)
    return [i for i, name in names if i not in summaries and name not in request.set_aside]


def _check_sample_ids(samples: Axis, kept: list[int], request: Request) -> None:
    first: dict[str, int] = {}
    for i in kept:
        name = samples.names[i]
        if not name:
            raise request.error(f"{samples.place(i)}: the sample has no id.")
        if first.setdefault(name, i) != i:
            raise request.error(
                f"{samples.place(i)}: the sample id {quoted(name)} is also at "
                f"{samples.place(first[name])}. Each sample needs its own id. If these are "
                "variables, say where the samples are with --samples-in."
            )
