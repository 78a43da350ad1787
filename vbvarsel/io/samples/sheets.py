"""Several tables about the samples, of which some may list patients instead."""

from collections.abc import Collection, Sequence
from contextlib import suppress

import pandas as pd

from vbvarsel.io.errors import InputError
from vbvarsel.io.formats.content import StrPath
from vbvarsel.io.samples.annotations import Annotations, annotations_by, read_annotations
from vbvarsel.io.vocabulary import PATIENT_ID, SAMPLE_ID, key


def read_sheets(
    paths: Sequence[StrPath],
    known: pd.DataFrame,
    missing: Sequence[str] = (),
    variables: Collection[str] = (),
) -> list[Annotations]:
    """Match each to the rows of `known`: by their ids, or by others that any table gives them."""
    samples = list(known.index)
    found: dict[int, Annotations] = {}
    refusals = {}
    for i, path in enumerate(paths):
        try:
            found[i] = read_annotations(path, samples, missing=missing, variables=variables)
        except InputError as error:
            refusals[i] = error
    # Patients may be numbered as the samples are, so a sheet of them goes by a link if it can.
    waiting = [i for i in range(len(paths)) if i in refusals or _lists_patients(found[i])]
    for _ in range(len(waiting)):  # a link may lead to a sheet that holds the next one
        for i in list(waiting):
            others = [known, *(sheet.table for j, sheet in found.items() if j != i)]
            linked = _through_links(paths[i], others, samples, missing)
            if linked and (i not in found or _is_better(linked, found[i])):
                found[i] = linked
                waiting.remove(i)
    for i, refusal in refusals.items():
        if i not in found:
            raise refusal
    return [found[i] for i in range(len(paths))]


def _lists_patients(sheet: Annotations) -> bool:
    return bool(PATIENT_ID.fullmatch(key(sheet.id_column or "")))


def _is_better(linked: Annotations, direct: Annotations) -> bool:
    is_other = not linked.table.equals(direct.table)
    return is_other and linked.id_column == direct.id_column and linked.n_found >= direct.n_found


def _through_links(
    path: StrPath, tables: list[pd.DataFrame], samples: list[str], missing: Sequence[str]
) -> Annotations | None:
    """By the ids that find most samples. Ages and scores would match numbered rows by chance."""
    found = []
    for name, ids in (column for table in tables for column in table.items()):
        if _names_ids(str(name)):
            with suppress(InputError):
                sheet = annotations_by(path, ids.dropna(), samples, missing)
                if sheet.id_column is None or _names_ids(sheet.id_column) or _are_words(ids):
                    found.append(sheet)
    return max(found, key=lambda sheet: sheet.n_found, default=None)


def _names_ids(heading: str) -> bool:
    name = key(heading)
    return bool(PATIENT_ID.fullmatch(name) or SAMPLE_ID.fullmatch(name)) or name == "id"


def _are_words(ids: "pd.Series[str]") -> bool:
    return not ids.str.isdigit().any()
