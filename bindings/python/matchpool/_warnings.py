"""Warnings at code that runs, but seldom means what it says."""

import sys
import warnings
from types import FrameType


def warn(message: str) -> None:
    """A RuntimeWarning at the line that called into this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("matchpool._"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RuntimeWarning, stacklevel=level)


def flag(value: object, name: str) -> bool:
    """The truth of an argument."""
    if isinstance(value, str | bytes) and value:
        warn(f"{name} is {value!r}, and any text counts as True, even 'no': pass True or False")
    return bool(value)
