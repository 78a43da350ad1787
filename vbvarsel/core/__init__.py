"""The numerical core: NumPy and SciPy only, shared by both estimators."""
