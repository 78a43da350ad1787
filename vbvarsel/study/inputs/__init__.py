"""Everything before the fit: from files or data frames to one prepared table, and its context."""

import lazy_loader

# Programs and pickles of earlier releases look for these here.
__getattr__ = lazy_loader.attach(__name__, [], {"prepare": ["PreparedStudy", "prepare_study"]})[0]
