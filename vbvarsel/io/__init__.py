"""Read a matrix from the files that researchers have. docs/file-formats.md has the rules."""

from vbvarsel.io.errors import InputError, InputWarning
from vbvarsel.io.matrix import Matrix
from vbvarsel.io.reader import read_matrix
from vbvarsel.io.samples.annotations import Annotations, find_column, known, read_annotations

__all__ = [
    "Annotations",
    "InputError",
    "InputWarning",
    "Matrix",
    "find_column",
    "known",
    "read_annotations",
    "read_matrix",
]
