"""Prepare every layer for the fit, in a way that can be repeated on new samples."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from vbvarsel._helpers.names import Matches, match_names
from vbvarsel.io import InputError, Matrix
from vbvarsel.io.cells import is_number
from vbvarsel.io.errors import as_argument, counted, listed, quoted
from vbvarsel.io.meaning.names import is_id_heading
from vbvarsel.io.sheet import is_text
from vbvarsel.study.inputs.reading import (
    as_levels,
    categorical_variables,
    describe_kinds,
    in_order,
    prefix,
)
from vbvarsel.study.inputs.transforms import (
    DESCRIPTIONS,
    FOR_COUNTS,
    Transformation,
    are_grades,
    learn_transformation,
)
from vbvarsel.study.journal import Journal

__all__ = ["DESCRIPTIONS", "LayerSteps", "Preprocessing", "learn_steps"]

Dropped = dict[str, list[str]]
MAX_LEVELS = 50


def find_variables(wanted: Sequence[str], names: pd.DataFrame) -> Matches:
    """Find the `wanted` variables by the ids in `names`, and the rest by its best column."""
    matches = match_names(wanted, names.index)
    absent = [name for name in wanted if name not in matches.found]
    free = names[~names.index.isin(list(matches.found.values()))]
    others = [
        (str(heading), cells, match_names(absent, cells))
        for heading, cells in (free.items() if absent else ())
        # A length or a position could equal an Entrez id by chance.
        if is_id_heading(str(heading)) or is_text(cells.iloc[:100].tolist())
    ]
    if others:
        heading, cells, more = max(others, key=lambda other: len(other[2].found))
        variable = dict(zip(cells, cells.index, strict=True))
        matches.found |= {name: variable[alias] for name, alias in more.found.items()}
        matches.rules |= dict.fromkeys(more.found, f"by the column {quoted(heading)}")
        unclear = dict.fromkeys([*matches.unclear, *more.unclear])
        matches.unclear = [name for name in unclear if name not in matches.found]
    return matches


def renamed(
    data: pd.DataFrame, matches: Matches, journal: Journal, prefix: str = ""
) -> pd.DataFrame:
    if matches.unclear:
        journal.warn(matches.doubt())
    if matches.is_exact:
        return data
    journal.note(f"Matched the model's variables: {matches.describe()}.")
    return data.rename(columns={prefix + new: prefix + name for name, new in matches.found.items()})


def with_model_names(matrix: Matrix, wanted: Sequence[str], journal: Journal) -> Matrix:
    matches = find_variables(wanted, matrix.variable_annotations)
    data = renamed(matrix.data, matches, journal)
    return replace(
        matrix, data=data, variable_annotations=matrix.variable_annotations.set_axis(data.columns)
    )


@dataclass(frozen=True)
class LayerSteps:
    name: str  # empty if it is the only layer
    numbers: Transformation
    categories: dict[str, list[str]] = field(default_factory=dict)

    @property
    def variables(self) -> list[str]:
        return [*self.numbers.variables, *self.categories]

    @property
    def inputs(self) -> list[str]:
        """The variables that are fitted, and those used to normalise a sample."""
        return list(dict.fromkeys([*self.variables, *self.numbers.scaled_by]))

    @property
    def worded(self) -> list[str]:
        """The variables whose categories are words."""
        return [n for n, levels in self.categories.items() if not all(map(is_number, levels))]

    def own(self, data: pd.DataFrame) -> pd.DataFrame:
        """Its columns of the joined layers, under their names in its file."""
        if not (start := prefix(self.name)):
            return data
        own = data.loc[:, [str(name).startswith(start) for name in data.columns]]
        return own.rename(columns=lambda name: name.removeprefix(start))

    def categorise(self, data: pd.DataFrame) -> pd.DataFrame:
        """A category that the fit did not see comes after those that it did."""
        columns = {}
        for name, column in data.reindex(columns=list(self.categories)).items():
            cells, seen = as_levels(column), self.categories[str(name)]
            unseen = in_order(set(cells.dropna()) - set(seen))
            columns[name] = pd.Categorical(cells, [*seen, *unseen])
        return pd.DataFrame(columns, index=data.index)


@dataclass(frozen=True)
class Preprocessing:
    """The preprocessing of every layer. With several layers, a variable is `layer:name`."""

    steps: list[LayerSteps]

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "steps" not in state:  # pickled by 1.0.0, which had one layer of numbers
            state = {"steps": [LayerSteps("", Transformation(**state))]}
        vars(self).update(state)

    @property
    def variables(self) -> list[str]:
        """The variables that are fitted."""
        return [prefix(own.name) + name for own in self.steps for name in own.variables]

    @property
    def layers(self) -> list[str] | None:
        """The layer of each variable, if there are several."""
        if len(self.steps) == 1:
            return None
        return [own.name for own in self.steps for _ in own.variables]

    @property
    def categories(self) -> dict[str, list[str]]:
        """The levels of each categorical variable."""
        return {prefix(s.name) + name: c for s in self.steps for name, c in s.categories.items()}

    def with_own_names(self, data: pd.DataFrame, journal: Journal) -> pd.DataFrame:
        """`data`, with the variables that it spells differently renamed."""
        for layer in self.steps:
            matches = match_names(layer.inputs, layer.own(data).columns)
            data = renamed(data, matches, journal, prefix(layer.name))
        return data

    def has_layer(self, data: pd.DataFrame) -> pd.DataFrame:
        """Samples x layers: whether there is any value."""
        return pd.DataFrame({own.name: own.own(data).notna().any(axis=1) for own in self.steps})

    def apply(self, data: pd.DataFrame) -> pd.DataFrame:
        """The fitted variables in their order, transformed. One that `data` lacks is NaN."""
        return self._each_layer(data, Transformation.apply)

    def for_ranking(self, data: pd.DataFrame) -> pd.DataFrame:
        """Like `apply`, with only the step that can change a variable's ranks."""
        return self._each_layer(data, Transformation.for_ranking)

    def _each_layer(
        self, data: pd.DataFrame, step: Callable[[Transformation, pd.DataFrame], pd.DataFrame]
    ) -> pd.DataFrame:
        parts = []
        for layer in self.steps:
            own = layer.own(data)
            if own.columns.empty or not layer.numbers.variables:
                part = own.reindex(columns=layer.numbers.variables)
            else:
                part = step(layer.numbers, own)
            if layer.categories:
                part = pd.concat([part, layer.categorise(own)], axis=1)
            parts.append(part.add_prefix(prefix(layer.name)) if layer.name else part)
        return parts[0] if len(parts) == 1 else pd.concat(parts, axis=1)


def learn_steps(
    name: str,
    data: pd.DataFrame,
    options: Mapping[str, Any],
    journal: Journal,
    *,
    find_binary: bool,
    wanted: Collection[str] | None = None,
) -> tuple[LayerSteps, Dropped]:
    """One layer's preprocessing, and the variables that it drops under each reason."""
    transform, top = options["transform"], options.get("top_variable")
    if rare := _rare(data, options.get("min_frequency"), journal):
        data = data.drop(columns=rare)
    chosen = categorical_variables(
        data,
        options["categorical"],
        options["numeric"],
        find_binary=find_binary and transform not in FOR_COUNTS,  # which says that all are counts
    )
    categories, dropped = _learn_categories(
        data[[n for n in chosen if wanted is None or n in wanted]], top
    )
    numeric = data.drop(columns=chosen) if chosen else data
    if find_binary and transform == "none" and not options["numeric"] and are_grades(numeric):
        star = f"--layer {as_argument(f'{name}:categorical=*')}" if name else "--categorical '*'"
        journal.warn(
            "The values look like graded events, such as mutations: mostly 0, and else 1, 2 or 3. "
            f"Fitted as numbers, these seldom show clusters. To fit them as categories, add {star}"
        )
    numbers, also = learn_transformation(numeric, transform, top, journal, wanted)
    dropped = {reason: [*also[reason], *names] for reason, names in dropped.items()}
    dropped |= {"rare": rare} if rare else {}
    dropped |= (
        {} if wanted is None else {"not listed": [n for n in data.columns if n not in wanted]}
    )
    steps = LayerSteps(name, numbers, categories)
    if not steps.variables:
        raise InputError("every variable is constant or missing, so there is nothing to cluster.")

    if numbers.transform != "none":
        journal.note(f"Transformed to {DESCRIPTIONS[transform]}.")
    journal.extend(describe_kinds(categories), ())
    for reason in ("all missing", "constant"):
        if names := dropped[reason]:
            journal.note(f"Dropped {counted(len(names), 'variable')} as {reason}: {listed(names)}.")
    if n_less := len(dropped["less variable"]):
        kept = len(steps.variables)
        journal.note(f"Kept the {kept:,} of {kept + n_less:,} variables that vary most.")
    return steps, {reason: [prefix(name) + n for n in names] for reason, names in dropped.items()}


def _rare(data: pd.DataFrame, least: float | None, journal: Journal) -> list[str]:
    """The variables of 0 and 1 that are 1 in too few of the samples that have a value."""
    if least is None:
        return []
    numbers = data.select_dtypes("number")
    binary = numbers.loc[:, np.asarray(np.isin(numbers.fillna(0), (0, 1)).all(axis=0))]
    rare = list(binary.columns[binary.mean() < least])
    if len(rare) == data.shape[1]:
        raise InputError(
            f"--min-frequency {least:g} leaves nothing: the highest is {binary.mean().max():.2g}."
        )
    if len(binary.columns):
        journal.note(
            f"Dropped {len(rare):,} of {counted(binary.shape[1], 'variable')} of 0 and 1, as fewer "
            f"than {100 * least:g}% of the samples have a 1."
        )
    else:
        journal.note("--min-frequency drops nothing here, as no variable is only 0 and 1.")
    return rare


def _learn_categories(data: pd.DataFrame, top: int | None) -> tuple[dict[str, list[str]], Dropped]:
    shares = {
        str(name): as_levels(column).value_counts(normalize=True) for name, column in data.items()
    }
    limit = max(2, min(MAX_LEVELS, len(data) // 2))
    if many := [name for name, share in shares.items() if len(share) > limit]:
        raise InputError(
            f"--categorical: {listed(many)} would have more than {limit} categories, as an id or a "
            "measurement does. Leave it out with --set-aside, or fit it as a number with --numeric."
        )
    varying = [name for name, share in shares.items() if len(share) > 1]
    # The chance that two samples agree is least for the variables that vary most.
    kept = set(sorted(varying, key=lambda name: float((shares[name] ** 2).sum()))[:top])
    return {name: in_order(shares[name].index) for name in varying if name in kept}, {
        "all missing": [name for name, share in shares.items() if share.empty],
        "constant": [name for name, share in shares.items() if len(share) == 1],
        "less variable": [name for name in varying if name not in kept],
    }
