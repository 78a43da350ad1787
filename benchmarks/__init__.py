"""Measurements that the docs quote. `make bench` runs the one on speed."""
