"""Find a sample in another list of ids, which may spell it differently."""

import re
from collections import defaultdict
from collections.abc import Iterable

BARCODE = re.compile(r"TCGA\.\w\w\.\w{4}(\.\d\d.*)?")
PATIENT, SAMPLE, VIAL = 12, 15, 16  # lengths of a TCGA barcode
# Pipelines name a column after its raw file: "[1] D:\runs\A1.raw.PG.Quantity" is the sample A1.
RAW_FILE = re.compile(
    r"(?:\[\d+\] |datafile:)?(?:.*[\\/])?(.+?)(?:[._]?Aligned.*|[._]sorted)?"
    r"\.(?:bam|sam|cram|cel|raw|wiff2?|mzml|mzxml|cdf|rcc|idat|htrms|dia|d(?=$|\.PG))(?:[. :].*)?",
    re.I,
)


def loose(name: str) -> str:
    """An id in the form that survives R, which turns 1-a into X1.a."""
    name = re.sub(r"^X(?=\d)", "", re.sub(r"[-_ ]", ".", name))
    return name.upper() if BARCODE.fullmatch(name.upper()) else name


def is_normal_tissue(name: str) -> bool:
    name = loose(name)
    return bool(BARCODE.fullmatch(name)) and name[PATIENT + 1 : PATIENT + 2] == "1"


def _without_file(name: str) -> str:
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
            for entry in keys:
                self._positions[entry].append(position)

    def of_sample(self, name: str) -> list[list[int]]:
        """The entries for this very sample, in groups from the closest match to the loosest."""
        form = loose(name)
        keys = [("exact", name), ("loose", form)]
        if BARCODE.fullmatch(form):
            keys += [("start", form[:VIAL]), ("start", form[:SAMPLE])]
        keys.append(("file", _without_file(name)))
        return [self._positions[entry] for entry in keys if entry in self._positions]

    def matches(self, name: str) -> list[list[int]]:
        """Those, and then its patient's. One sample's entry never covers another sample."""
        found, form = self.of_sample(name), loose(name)
        if BARCODE.fullmatch(form) and (patient := self._positions.get(("loose", form[:PATIENT]))):
            found.append(patient)
        return found
