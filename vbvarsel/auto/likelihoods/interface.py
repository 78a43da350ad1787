"""What the mixture asks of each kind of variable.

A relevant variable has conjugate parameters Phi_kj in each cluster. An irrelevant one follows a
fixed null, its distribution over all samples. A missing cell has no factor.
"""

from typing import NamedTuple, Protocol, Self

from vbvarsel.arrays import Floats, Integers, Mask
from vbvarsel.auto.assignment import Assignment


class Terms(NamedTuple):
    """E[ln f(x_n | k, u)] = log_density + (dimension ln u - distance u) / 2, weighted over j.

    Each broadcasts to K x N. Only numbers have a scale u, so categories leave two of them at 0.
    """

    log_density: Floats
    distance: Floats | float = 0.0
    dimension: Floats | float = 0.0


class Block(Protocol):
    """The cells of some variables of one kind."""

    def __len__(self) -> int: ...

    @property
    def n_variables(self) -> int: ...

    def of_samples(self, rows: Integers) -> Self: ...

    def of_variables(self, keep: Mask) -> Self: ...

    def summarise(self, q: Assignment) -> "ClusterSums": ...

    def log_scales(self, log_u: Floats) -> Floats:
        """What the samples' scales add to each variable's log Bayes factor."""

    def null_offset(self) -> Floats:
        """What the null takes from each log Bayes factor, whatever the clusters."""

    def null_log_density(self, weights: Floats) -> Floats:
        """Each sample's log density under the null, with a weight on each variable."""

    def residuals(self, u: Floats) -> Floats:
        """The samples as one cluster, in centred columns that have unit variance."""

    def per_residual(self, values: Floats) -> Floats:
        """A value for each variable, repeated for each of its columns in `residuals`."""


class ClusterSums(Protocol):
    """q(Phi_kj | gamma_j = 1), as sums over the observed cells."""

    def log_evidence(self) -> Floats:
        """Each cluster's log marginal likelihood, K x J, less the terms that the null shares."""

    def expectations(self) -> "Expectations": ...


class Expectations(Protocol):
    """What assigning a sample needs of q(Phi)."""

    def terms(self, block: Block, weights: Floats) -> Terms: ...
