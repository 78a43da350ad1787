"""Choosing the number of clusters by the bound, tempered by any correlation within them."""

from collections.abc import Mapping
from math import log

from vbvarsel.auto.correlation import redundancy
from vbvarsel.auto.data import Data
from vbvarsel.auto.search.path import Visit

# An even split that explains a whole eigenvalue gains half of it per sample, and costs ln 2.
EVEN_SPLIT = 1 / (2 * log(2))
# A fit is decisive if its melting point exceeds 1 by this many times what its redundancy does.
DECISIVE = 2.0


def melting_point(path: Mapping[int, Visit], K: int) -> float:
    """The temperature above which some fit with fewer clusters beats the one with K."""
    fit = path[K].fit
    return min(
        (fit.evidence - visit.fit.evidence) / max(visit.fit.log_prior - fit.log_prior, 1.0)
        for k, visit in path.items()
        if k < K
    )


def choose(path: Mapping[int, Visit], data: Data) -> tuple[int, float]:
    """The number of clusters, and the temperature at which it was chosen.

    The anchor is the finest decisive fit, or else the one that stands clearest of the correlation
    within its own clusters. That correlation sets the temperature at which finer fits must beat
    it: their own would not do, since slicing a continuum lowers it.
    """
    melting = {K: melting_point(path, K) for K in path if K > 1}
    margins = {K: point / path[K].redundancy for K, point in melting.items() if point > 1}
    if not margins:
        return 1, 1.0
    decisive = [K for K in margins if melting[K] - 1 > DECISIVE * (path[K].redundancy - 1)]
    anchor = max(decisive) if decisive else max(margins, key=margins.__getitem__)
    T = max(1.0, EVEN_SPLIT * path[anchor].redundancy)
    if margins[anchor] < EVEN_SPLIT:
        return 1, T

    def best_at(T: float) -> int:
        return max((K for K in path if anchor <= K), key=lambda K: path[K].fit.separation(T))

    # The finer fit may rest on other variables, whose correlation then counts too.
    fit, finer = path[anchor].fit, path[best_at(T)].fit
    if finer is not fit:
        added = data.of_variables(finer.selected & ~fit.selected)
        T = max(T, EVEN_SPLIT * redundancy(added, fit.q))
    return best_at(T), T
