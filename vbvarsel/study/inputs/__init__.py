"""Everything before the fit: from files or data frames to one prepared table, and its context."""

from vbvarsel.lazy import lazy_names

# Programs and pickles of earlier releases look for these here.
__getattr__ = lazy_names(__name__, {"PreparedStudy": "prepare", "prepare_study": "prepare"})
