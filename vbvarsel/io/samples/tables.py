"""The tables in a file about the samples, and finding a sample among their ids."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import IO

import pandas as pd

from vbvarsel.io.errors import InputError
from vbvarsel.io.formats.content import opened, read_content
from vbvarsel.io.formats.frames import InMemory, sheet_in_memory
from vbvarsel.io.formats.layouts import geo_samples
from vbvarsel.io.formats.r import r_frames
from vbvarsel.io.formats.workbook import each_sheet
from vbvarsel.io.grid import Grid
from vbvarsel.io.header import find_header
from vbvarsel.io.matrix import NumericBlock
from vbvarsel.io.meaning.names import kept_apart
from vbvarsel.io.request import Request
from vbvarsel.io.sheet import Frame, Sheet

BARCODE = re.compile(r"TCGA\.\w\w\.\w{4}(\.\d\d.*)?")
PATIENT, SAMPLE, VIAL = 12, 15, 16  # lengths of a TCGA barcode
OTHER_VIAL, OF_THE_PATIENT = 3, 6  # distances in `IdIndex.ranked`, where 0 is an exact match
# Pipelines name a column after its raw file: "[1] D:\runs\A1.raw.PG.Quantity" is the sample A1.
RAW_FILE = re.compile(
    r"(?:\[\d+\] |datafile:)?(?:.*[\\/])?(.+?)(?:[._]?Aligned.*|[._]sorted)?"
    r"\.(?:bam|sam|cram|cel|raw|wiff2?|mzml|mzxml|cdf|rcc|idat|htrms|dia|d(?=$|\.PG))(?:[. :].*)?",
    re.I,
)
GEO_ACCESSION = re.compile(r"(GSM\d+)[-_. ].+")  # as in GSM12_Control
# These words stay in the ids of samples if a file has no other quantity.
INTENSITY = re.compile(r"^(LFQ[ .]intensity|Intensity|iBAQ)[ .]|[ .](MaxLFQ[ .])?Intensity$")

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
        rows = content.rows
        headings, columns = zip(("sample", rows.names), *rows.annotations, strict=True)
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
            f"this CLS file gives labels by position, so it needs one for each sample. It "
            f"announces {int(counts[1]):,} labels and has {len(labels):,}, and there are "
            f"{len(samples):,} samples."
        )
    if not set(labels) <= set(names):
        codes = [str(k) for k in range(len(names))]
        order = codes if set(labels) <= set(codes) else list(dict.fromkeys(labels))
        if len(order) == len(names):
            labels = [names[order.index(label)] for label in labels]
    return pd.DataFrame({"position in the CLS file": samples, "label": labels}, dtype=object)


def loose(name: str) -> str:
    """An id in a form that is the same before and after R has turned 1-a into X1.a."""
    name = re.sub(r"^X(?=\d)", "", re.sub(r"[-_ ]", ".", name))
    return name.upper() if BARCODE.fullmatch(name.upper()) else name


def is_normal_tissue(name: str) -> bool:
    name = loose(name)
    return bool(BARCODE.fullmatch(name)) and name[PATIENT + 1 : PATIENT + 2] == "1"


def is_patient(name: str) -> bool:
    name = loose(name)
    return bool(BARCODE.fullmatch(name)) and len(name) == PATIENT


def _without_file(name: str) -> str:
    name = INTENSITY.sub("", name)
    return loose(found[1] if (found := RAW_FILE.fullmatch(name)) else name)


class IdIndex:
    """The positions of an id in a list: exactly, else loosely, else by a TCGA barcode's start."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._positions: dict[tuple[str, str], list[int]] = defaultdict(list)
        for position, name in enumerate(ids):
            form = loose(name)
            keys = {("exact", name), ("loose", form), ("file", _without_file(name))}
            if BARCODE.fullmatch(form):
                keys |= {("start", form[:length]) for length in (PATIENT, SAMPLE, VIAL)}
            if found := GEO_ACCESSION.fullmatch(name):
                keys.add(("accession", found[1]))
            for entry in keys:
                self._positions[entry].append(position)

    def ranked(self, name: str) -> list[tuple[int, list[int]]]:
        """The matching positions, grouped by distance, closest first. Other samples never match."""
        form = loose(name)
        keys = {0: ("exact", name), 1: ("loose", form), 4: ("file", _without_file(name))}
        # One side must be the bare accession, since GSM12_a and GSM12_b are two samples.
        found = GEO_ACCESSION.fullmatch(name)
        keys[5] = ("exact", found[1]) if found else ("accession", name)
        if BARCODE.fullmatch(form):
            keys |= {2: ("start", form[:VIAL]), OTHER_VIAL: ("start", form[:SAMPLE])}
            keys[OF_THE_PATIENT] = ("loose", form[:PATIENT])
        return [
            (n, self._positions[key]) for n, key in sorted(keys.items()) if key in self._positions
        ]

    def matches(self, name: str) -> list[list[int]]:
        return [positions for _, positions in self.ranked(name)]

    def has_sample(self, name: str) -> bool:
        """Whether this very sample is listed, and not only its patient."""
        return any(distance < OF_THE_PATIENT for distance, _ in self.ranked(name))


def count_matches(samples: Sequence[str], ids: Iterable[str]) -> tuple[int, int]:
    """How many samples are listed themselves, and how many at least through their patient."""
    index = IdIndex(set(ids))
    return sum(map(index.has_sample, samples)), sum(bool(index.matches(s)) for s in samples)
