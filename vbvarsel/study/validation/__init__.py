"""Carry a study's clusters to other cohorts: what `vbvarsel validate` does."""

from vbvarsel.study.validation.cohorts import Discovery
from vbvarsel.study.validation.validation import Validation, validate

__all__ = ["Discovery", "Validation", "validate"]
