"""P-values by permutation, for counts that are too small for the chi-squared distribution."""

from collections.abc import Callable

from vbvarsel.arrays import Floats

PERMUTATIONS, BATCH, ENOUGH = 10_000, 500, 50


def permutation_p_value(observed: float, draw: Callable[[int], Floats]) -> float:
    """`draw(n)` gives n statistics under the null. As Besag and Clifford advise, drawing stops
    once the p-value is clearly not small."""
    reached, drawn = 0, 0
    while drawn < PERMUTATIONS and reached < ENOUGH:
        reached += int((draw(BATCH) >= observed - 1e-9).sum())
        drawn += BATCH
    return (reached + 1) / (drawn + 1)
