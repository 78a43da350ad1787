"""The options that go to `read_matrix`, under the same names."""

# ruff: noqa: RUF009 (`option` returns a dataclass field)

from collections.abc import Sequence
from dataclasses import dataclass

from vbvarsel.study.options.declaration import FilePath, Options, declared, option


@dataclass(frozen=True, kw_only=True)
class ReadingOptions(Options):
    """reading, where the file does not settle it"""

    samples_in: str | None = option(
        None, None, "which way round the table is", choices=("rows", "columns")
    )
    set_aside: Sequence[str] = option(
        (), "NAME", "a column or row of numbers that is no measurement; may be repeated"
    )
    columns: Sequence[str] = option(
        (), "PATTERN", "keep the samples whose names fit, such as 'Tumour_*'; may be repeated"
    )
    quantity: str | None = option(
        None, "NAME", "which to read where a sample has several, such as 'LFQ intensity' or TPM"
    )
    missing: Sequence[str] = option(
        (), "TEXT", "a word or number that means no value, such as Filtered; may be repeated"
    )
    as_written: bool = option(False, None, "keep decoys, contaminants and intensities of 0")
    sequenced: FilePath | None = option(
        None, "FILE", "for a MAF, the samples that were sequenced; with no row they are wild type"
    )
    part: str | None = option(
        None, "NAME", "sheet of a workbook, file of a zip, layer of an h5ad or object of an R file"
    )
    delimiter: str | None = option(None, "MARK", "tab, comma, semicolon, bar, space or a character")
    decimal: str | None = option(None, "MARK", "the decimal mark: . or ,", choices=(".", ","))
    encoding: str | None = option(None, "NAME", "for example cp1250")


READING = tuple(declared(ReadingOptions))
