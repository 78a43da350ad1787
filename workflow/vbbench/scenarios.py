"""The import path of release 1.0.0 for `vbbench.datasets.scenarios`."""

from vbbench.datasets.scenarios import Scenario, Simulation, simulate

__all__ = ["Scenario", "Simulation", "simulate"]
