"""Clustering methods, one module each. `contract.py` says what each must do."""
