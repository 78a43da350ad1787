"""Give the variables of new samples the names that a model knows them by."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from vbvarsel.io import Matrix
from vbvarsel.io.errors import quoted
from vbvarsel.io.meaning.names import is_id_heading
from vbvarsel.io.sheet import is_text
from vbvarsel.names import Matches, match_names
from vbvarsel.study.journal import Journal


def find_variables(wanted: Sequence[str], names: pd.DataFrame) -> Matches:
    """`names` is indexed by the new variables. Its best column finds what the ids do not."""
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
