"""Simulated, downloaded and users' data sets, and the one form in which all are stored."""
