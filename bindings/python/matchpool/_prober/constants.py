"""The prober's numbers in matchpool.h, which never change."""

from enum import IntEnum


class Strategy(IntEnum):
    """How a prober chooses its offers."""

    GREEDY = 1
    """The best plan on the free servers. No forecast. Start here."""
    SECRETARY = 2
    """Watches the first arrivals, then solves an LP for each. No forecast; for random order."""
    PLAN = 3
    """Follows the forecast's LP. For one forecast that stands for all arrivals."""
    OCRS = 4
    """Expects half of the forecast's LP, in any order fixed in advance."""
    RCRS = 5
    """Expects at least 1 - 1/e of the forecast's LP, in random order."""
    PRICED = 6
    """Offers a server only for more than its price, which comes from the forecast's LP. With a forecast, start here."""
