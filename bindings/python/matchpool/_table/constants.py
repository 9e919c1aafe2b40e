"""The table's numbers in matchpool.h, which never change."""

from enum import IntEnum


class TableCounter(IntEnum):
    """What Table.count can tell."""

    CAPACITY = 1
    """The entries that it holds without growing."""
    EVICTIONS = 2
    """How many times an insert has moved an entry out of its way."""
    LONGEST_PATH = 3
    """The most entries moved to free one slot."""
    REBUILDS = 4
    """How many times all entries have moved."""
    KEY_SIZE = 5
    VALUE_SIZE = 6
    CHOICES = 7
    FIXED = 8
    DENSE = 9
