"""The result of reading a file, and the block of numbers that every format is first read into."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from vbvarsel._helpers.arrays import Floats, with_plain_nans
from vbvarsel.io.errors import counted, listed

MAF = "MAF, a list of mutations"
Columns = list[tuple[str, Sequence[str]]]  # each with its heading


@dataclass(frozen=True)
class Matrix:
    """The measurements and annotations of a file, and how it was read.

    Attributes
    ----------
    data
        Samples x variables: floats, NaN where missing, with text for ids and names.
    annotations, variable_annotations
        The other columns and rows, as text: a table by sample, and a table by variable.
    format, samples_in, reason
        The kind of file, whether its samples were in "rows" or "columns", and how that was known.
    notes, warnings
        Other decisions that the reader took, and what should be checked.
    quantity
        What the file calls the values, such as "LFQ intensity", if it says.
    is_sure
        False if the orientation is a guess. The last warning then says so.
    layer_column
        The column of `variable_annotations` that names each variable's layer, if the file holds
        several layers. In a long table it has a heading such as `view`.
    """

    data: pd.DataFrame
    annotations: pd.DataFrame
    variable_annotations: pd.DataFrame
    format: str
    samples_in: str
    reason: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    quantity: str | None = None
    is_sure: bool = True
    layer_column: str | None = None

    def layers(self) -> dict[str, "Matrix"]:
        """Each layer of the file, with the samples that have it. Empty if there is only one."""
        if self.layer_column is None:
            return {}
        found = {}
        for name, about in self.variable_annotations.groupby(self.layer_column, sort=False):
            own = about.set_axis(about.index.str.removeprefix(f"{name}:"))
            data = self.data[about.index].set_axis(own.index, axis=1).dropna(how="all")
            found[str(name)] = replace(
                self,
                data=data,
                annotations=self.annotations.loc[data.index],
                variable_annotations=own,
                layer_column=None,
            )
        return found

    def confirmed(self, reason: str) -> "Matrix":
        """A copy whose orientation counts as certain, for a `reason` from outside the file."""
        warnings = self.warnings if self.is_sure else self.warnings[:-1]
        return replace(self, reason=reason, warnings=warnings, is_sure=True)

    def describe(self) -> list[str]:
        """What was read and how that was decided, as a list of sentences."""
        n, p = self.data.shape
        missing = int(self.data.isna().to_numpy().sum())
        lines = [
            f"Read {counted(n, 'sample')} and {counted(p, 'variable')} ({self.format}), "
            f"with {counted(missing, 'missing value')}.",
            f"Samples are in {self.samples_in}: {self.reason}.",
            f"Samples: {listed(self.data.index, 2)}. "
            f"Variables: {listed(self.data.columns, 3) or 'none that hold numbers'}.",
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


class Orientation(NamedTuple):
    samples_in: str
    reason: str
    is_sure: bool = True


@dataclass
class Axis:
    """The rows or the columns of a table."""

    names: list[str]
    place: Callable[[int], str]  # where each is in the file, for messages
    annotations: Columns = field(default_factory=list)

    @classmethod
    def numbered(cls, kind: str, names: list[str], annotations: Columns) -> "Axis":
        """One whose places are "row 1", "row 2" and so on, if `kind` is "row"."""
        return cls(names, lambda i: f"{kind} {i + 1}", annotations)

    def take(self, kept: Sequence[int]) -> "Axis":
        return Axis(
            [self.names[i] for i in kept],
            lambda i: self.place(kept[i]),
            [(name, [cells[i] for i in kept]) for name, cells in self.annotations],
        )


@dataclass
class NumericBlock:
    """Numbers with the names of their rows and columns, oriented as in the file."""

    values: Floats
    rows: Axis
    columns: Axis
    format: str
    samples_in: str | None = None  # if the format prescribes it
    orientation: Orientation | None = None  # once it is decided
    quantity: str | None = None
    is_proteomics: bool = False
    layer_column: str | None = None

    def __post_init__(self) -> None:
        self.values = with_plain_nans(self.values)
