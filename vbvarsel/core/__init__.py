"""The numerical core of `VBVarSel`, the paper's algorithm: NumPy and SciPy only."""
