"""What `AutoVBVarSel` keeps for earlier releases: their attributes, saved states and pickles.

`vbvarsel.auto` imports this module, so its classes are imported only inside the functions.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from vbvarsel._helpers.arrays import Floats

if TYPE_CHECKING:
    from vbvarsel.auto.classifier import Classifier


def upgrade_pickle(state: dict[str, Any]) -> dict[str, Any]:
    """A pickled estimator's attributes, with those that its release lacked."""
    from vbvarsel.auto.significance import N_ROTATIONS

    # Pickles hold no version, so it is told from the attributes that each version added.
    markers = {1: "units", 2: "gaps_", 3: "grouping"}
    version = next((v for v, name in markers.items() if name not in state), 4)
    added = attributes_added_since(version, state) if "labels_" in state else {}
    return {"units": "auto", "n_rotations": N_ROTATIONS, "grouping": 0} | state | added


def attributes_added_since(version: int, old: Mapping[str, Any]) -> dict[str, Any]:
    """The fitted attributes that a state of this version lacks, set so that it predicts alike."""
    added: dict[str, Any] = {}
    if version < 4:
        added |= {"groupings_": (), "_search_version": 1}
    if version < 3:  # testing for gaps needs the fitted samples, which the state does not hold
        K = int(old["n_clusters_"])
        added["gaps_"] = np.full((K, K), np.nan)
        added["correlated_"] = bool(old.get("profiles_", False))
    if version < 2:
        added |= _added_since_release_1(old)
    return added


def _added_since_release_1(old: Mapping[str, Any]) -> dict[str, Any]:
    from vbvarsel.auto import classifier, coding, inputs, layers, likelihoods, model, significance

    quantiles, c = old["quantiles_"], old["inclusion_"]
    columns = np.flatnonzero((quantiles > quantiles[:, :1]).any(axis=1))
    tables = ("means_", "precisions_", "log_precisions_", "mean_precisions_")
    clusters = likelihoods.Gaussians(*(old[name][:, columns] for name in tables))
    layer = layers.Layer(np.arange(len(c)), "separate", 1.0, float(c.mean()), 1.0)
    return {
        "influence_": c,
        "units_": "separate",
        "profiles_": False,
        "p_value_": np.nan,
        "null_": significance.CLOUD,
        "layers_": {inputs.ONLY_LAYER: layer},
        "_classifier": classifier.Classifier(
            classifier.Encoding((coding.Ranks(columns, quantiles[columns]),), np.ones(1)),
            model.Parameters(old["log_weights_"], c[columns], (clusters,)),
            float(old["degrees_of_freedom_"]),
            np.arange(len(clusters.m)),
        ),
        "_categories": (),
        "_adjustment": None,
    }


class AttributesOfRelease1:
    """The fit's parameters by column of X, under the names that release 1.0.0 gave them.

    Each is built on request. A variable that prediction does not use in that form gets NaN.
    """

    _classifier: "Classifier"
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
        from vbvarsel.auto.coding import Ranks

        ranked = [coder for coder in self._classifier.encoding.coders if isinstance(coder, Ranks)]
        size = max((coder.quantiles.shape[1] for coder in ranked), default=1)
        table = np.full((self.n_features_in_, size), np.nan)
        for coder in ranked:
            table[coder.columns] = coder.quantiles
        return table

    def _by_cluster(self, name: str) -> Floats:
        from vbvarsel.auto.likelihoods import Gaussians

        fit = self._classifier
        table = np.full((len(fit.order), self.n_features_in_), np.nan)
        for coder, clusters in zip(fit.encoding.coders, fit.parameters.clusters, strict=True):
            if isinstance(clusters, Gaussians):
                table[:, coder.columns] = getattr(clusters, name)[fit.order]
        return table
