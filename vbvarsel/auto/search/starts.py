"""Starting partitions from the principal components.

Growth from one cluster follows whichever variables it selects first. These starts look at all.
"""

import numpy as np

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.correlation import noise_edge, principal_components
from vbvarsel.auto.data import Data
from vbvarsel.auto.search.moves import two_means

MAX_COMPONENTS = 20
ROTATIONS = 30


class Spectrum:
    """The principal components that stand out of the noise."""

    def __init__(self, data: Data) -> None:
        E = data.residuals(np.ones(len(data)))
        components = principal_components(E, MAX_COMPONENTS)
        strong = np.square(components).mean(axis=1) > noise_edge(E.shape[1], len(E) - 1)
        self.components: Floats = components[strong]
        self._loadings = self.components @ E / np.linalg.norm(self.components, axis=1)[:, None]

    def bisection(self, at_most: int) -> Integers:
        """Cut the widest cluster until there are two per component and one more."""
        points = self.components.T
        labels = np.zeros(len(points), dtype=np.intp)
        for new in range(1, min(2 * len(self.components) + 1, at_most)):
            centred = [points[labels == k] - points[labels == k].mean(axis=0) for k in range(new)]
            k = int(np.argmax([np.square(cluster).sum() for cluster in centred]))
            if len(centred[k]) < 2:
                break
            side = two_means(principal_components(centred[k], 1)[0])
            if not side.any():
                break
            labels[np.flatnonzero(labels == k)[side]] = new
        return labels

    def thirds(self) -> list[Integers]:
        """Per block of correlated variables, the samples that are low, middling and high on it."""
        rotation = np.eye(len(self.components))
        for _ in range(ROTATIONS):  # quartimax, which turns each component towards one block
            left, _, right = np.linalg.svd((rotation @ self._loadings) ** 3 @ self._loadings.T)
            rotation = left @ right
        axes = rotation @ (self.components / np.linalg.norm(self.components, axis=1)[:, None])
        return [np.digitize(axis, np.quantile(axis, [1 / 3, 2 / 3])) for axis in axes]
