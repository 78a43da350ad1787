"""Measurements that are more than a fit and its ARI. Each module has `measure`."""
