"""A fit's inner tables by column of X, under the names that 1.0.0 gave them."""

import numpy as np

from vbvarsel._helpers.arrays import Floats
from vbvarsel.auto.classifier import Classifier
from vbvarsel.auto.coding import Ranks
from vbvarsel.auto.likelihoods import Gaussians


class InnerTables:
    """Each is built on request, with NaN for a variable that prediction does not use that way."""

    _classifier: Classifier
    n_features_in_: int

    @property
    def log_weights_(self) -> Floats:
        """E[ln pi_k]."""
        return self._classifier.parameters.log_pi[self._classifier.order]

    @property
    def log_precisions_(self) -> Floats:
        """E[ln tau_kj]."""
        return self._by_cluster("log_tau")

    @property
    def mean_precisions_(self) -> Floats:
        """beta_kj."""
        return self._by_cluster("beta")

    @property
    def quantiles_(self) -> Floats:
        """Each variable's sorted values, among which new ones are ranked."""
        ranked = [coder for coder in self._classifier.encoding.coders if isinstance(coder, Ranks)]
        size = max((coder.quantiles.shape[1] for coder in ranked), default=1)
        table = np.full((self.n_features_in_, size), np.nan)
        for coder in ranked:
            table[coder.columns] = coder.quantiles
        return table

    def _by_cluster(self, name: str) -> Floats:
        fit = self._classifier
        table = np.full((len(fit.order), self.n_features_in_), np.nan)
        for coder, clusters in zip(fit.encoding.coders, fit.parameters.clusters, strict=True):
            if isinstance(clusters, Gaussians):
                table[:, coder.columns] = getattr(clusters, name)[fit.order]
        return table
