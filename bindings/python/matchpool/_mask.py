"""Flags that NumPy takes for a mask."""

from typing import Any

from ._native import MaskBase


class Mask(MaskBase):
    """An array("B") of ones and zeros, which numpy.asarray reads as bools, without a copy."""

    __slots__ = ()

    # The array's own methods would give plain arrays, which NumPy reads as positions.
    def __getitem__(self, at: Any) -> Any:
        item = super().__getitem__(at)
        return Mask("B", item) if isinstance(at, slice) else item

    def __add__(self, other: Any) -> "Mask":
        return Mask("B", super().__add__(other))

    def __mul__(self, times: int) -> "Mask":
        return Mask("B", super().__mul__(times))

    __rmul__ = __mul__

    def __copy__(self) -> "Mask":
        return Mask("B", self)

    def __deepcopy__(self, memo: object) -> "Mask":
        return Mask("B", self)
