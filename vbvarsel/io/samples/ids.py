"""Find a sample in another list of ids, which may spell it differently."""

import re
from collections import defaultdict
from collections.abc import Iterable

BARCODE = re.compile(r"TCGA\.\w\w\.\w{4}(\.\d\d.*)?")
PATIENT, SAMPLE, VIAL = 12, 15, 16  # lengths of a TCGA barcode
OTHER_VIAL, OF_THE_PATIENT = 3, 6  # distances of a match
# Pipelines name a column after its raw file: "[1] D:\runs\A1.raw.PG.Quantity" is the sample A1.
RAW_FILE = re.compile(
    r"(?:\[\d+\] |datafile:)?(?:.*[\\/])?(.+?)(?:[._]?Aligned.*|[._]sorted)?"
    r"\.(?:bam|sam|cram|cel|raw|wiff2?|mzml|mzxml|cdf|rcc|idat|htrms|dia|d(?=$|\.PG))(?:[. :].*)?",
    re.I,
)
GEO_ACCESSION = re.compile(r"(GSM\d+)[-_. ].+")  # as in GSM12_Control
# It stays in the ids where a file has no other quantity.
INTENSITY = re.compile(r"^(LFQ[ .]intensity|Intensity|iBAQ)[ .]|[ .](MaxLFQ[ .])?Intensity$")


def loose(name: str) -> str:
    """An id in the form that survives R, which turns 1-a into X1.a."""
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
        """The entries that fit, in groups with their distance. One sample's never fit another."""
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
