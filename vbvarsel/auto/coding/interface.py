"""What turns some columns of the data into a block, the same way for fitted and new samples."""

from typing import Protocol

from numpy.typing import DTypeLike

from vbvarsel.arrays import Floats, Integers
from vbvarsel.auto.likelihoods.interface import Block


class Coder(Protocol):
    @property
    def columns(self) -> Integers: ...

    def encode(self, X: Floats, dtype: DTypeLike) -> Block: ...

    def positions(self, X: Floats) -> Floats:
        """The fitted samples as centred points, whose distances say how alike they are.

        A typical number, or an even split in two, adds 1 to their variance.
        """
