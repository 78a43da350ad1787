"""Figures. Each module has `make(name, results)`, which returns a `Drawing`."""
