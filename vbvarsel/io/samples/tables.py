"""The tables in a file about the samples, with every cell as text."""

import re
from collections.abc import Iterator, Sequence
from typing import IO

import pandas as pd

from vbvarsel.io.errors import InputError
from vbvarsel.io.formats.content import opened, read_content
from vbvarsel.io.formats.layouts import geo_samples
from vbvarsel.io.formats.memory import InMemory, sheet_in_memory
from vbvarsel.io.formats.r import r_frames
from vbvarsel.io.formats.workbook import each_sheet
from vbvarsel.io.grid import Grid
from vbvarsel.io.header import find_header
from vbvarsel.io.matrix import NumericBlock
from vbvarsel.io.meaning.names import kept_apart
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Frame, Sheet

CLS_COUNTS = re.compile(r"(\d{1,9})\s+\d+\s+1")


def text_tables(request: Request, samples: Sequence[str]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Each table with the name of its sheet. `samples` are the ids for a file that has none."""
    if isinstance(source := request.source, InMemory):
        yield "", _as_table(sheet_in_memory(source.content, samples, request), samples, request)
        return
    refusal: InputError | None = request.error("the file holds no table.")
    with opened(request.source, request) as (kind, stream):
        for name, content in _contents(kind, stream, request):
            try:
                table = _as_table(content, samples, request)
            except InputError as error:  # a sheet of notes does not spoil a workbook
                refusal = refusal and error
                continue
            refusal = None
            yield name, table
    if refusal:
        raise refusal


def _contents(
    kind: str, stream: IO[bytes], request: Request
) -> Iterator[tuple[str, Grid | Sheet | NumericBlock]]:
    if kind in ("xlsx", "xls"):
        yield from each_sheet(stream, kind, request)
    elif kind == "r":
        yield from ((name, Frame.sheet(frame, "")) for name, frame in r_frames(stream, request))
    else:
        yield "", read_content(kind, stream, request)


def _as_table(
    content: Grid | Sheet | NumericBlock, samples: Sequence[str], request: Request
) -> pd.DataFrame:
    if isinstance(content, NumericBlock):
        headings, columns = zip(
            ("sample", content.rows.names), *content.rows.annotations, strict=True
        )
        return pd.DataFrame(dict(zip(kept_apart(headings), columns, strict=True)), dtype=object)
    if isinstance(content, Grid):
        for table in (geo_samples(content), _cls(content, samples, request)):
            if table is not None:
                return table
        headed = find_header(content, request, numeric=False)
        content = Sheet(headed.grid, headed.headings)
    if not content.headings:
        raise request.error("the table is empty.")
    texts = content.body.texts(range(len(content.headings)))
    return pd.DataFrame(dict(zip(kept_apart(content.headings), texts, strict=True)), dtype=object)


def _cls(grid: Grid, samples: Sequence[str], request: Request) -> pd.DataFrame | None:
    """GSEA's classes: the counts, the names of the classes, and a class for each sample in turn."""
    lines = [row.text.strip() for row in grid.rows[:4]]
    counts = CLS_COUNTS.fullmatch(lines[0]) if len(lines) > 2 else None
    if not counts or not lines[1].startswith("#"):
        return None
    names = lines[1].removeprefix("#").split()
    labels = [label for row in grid.rows[2:] for label in row.text.split()]
    if not len(labels) == int(counts[1]) == len(samples):
        raise request.error(
            f"this CLS file gives classes by position. It announces {int(counts[1]):,} and has "
            f"{len(labels):,}, and there are {len(samples):,} samples."
        )
    if not set(labels) <= set(names):
        codes = [str(k) for k in range(len(names))]
        order = codes if set(labels) <= set(codes) else list(dict.fromkeys(labels))
        if len(order) == len(names):
            labels = [names[order.index(label)] for label in labels]
    return pd.DataFrame({"position in the CLS file": samples, "label": labels}, dtype=object)
