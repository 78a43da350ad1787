"""Everything before the fit: from files or data frames to one prepared table."""

from vbvarsel._compat.study import __getattr__ as __getattr__  # for pickles of release 1.1.0
