"""Read a matrix from the files that researchers have. docs/file-formats.md has the rules."""

from vbvarsel.io.errors import InputError, InputWarning
from vbvarsel.io.matrix import Matrix
from vbvarsel.io.reader import read_matrix

__all__ = ["InputError", "InputWarning", "Matrix", "read_matrix"]
