"""`VBVarSel`, the paper's algorithm: `estimator.py`, on a core of NumPy and SciPy only."""
