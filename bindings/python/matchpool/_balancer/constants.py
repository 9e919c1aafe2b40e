"""The balancer's numbers in matchpool.h, which never change."""

from enum import IntEnum


class Goal(IntEnum):
    """What a plan puts first, once it has placed the most copies and spread them over zones."""

    EVEN = 1
    """Loads that follow the weights, and then the least cost."""
    CHEAP = 2
    """The least cost, and then loads that follow the weights."""


class BalancerCounter(IntEnum):
    """What Balancer.count can tell."""

    SERVERS = 1
    CLIENTS = 2
    LISTS = 3
    WANTED = 4
    """Copies that all clients want."""
    PLACED = 5
    """Copies on servers now."""
    STEPS = 6
    """Steps applied so far."""
    NEW_COPIES = 7
    """Those of them that were PLACED or MOVED."""
    BYTES = 8
    """Memory that the library holds."""
    GOAL = 9
    MOVE_COST = 10
    PER_ZONE = 11
    SPREAD_LISTS = 12
