"""Online bipartite matching.

Pool places clients on servers as they arrive, and NamedPool does so by names. Balancer and rebalance spread copies
evenly with the fewest moves. Prober matches when an offer can be declined. Planner and Hindsight predict and judge a
pool, and maximum_bipartite_matching takes a SciPy sparse matrix. Table is a compact hash table, ConcurrentTable is one
for many threads, and Finder finds eviction paths in a table of your own.
"""

from ._balancer.balancer import Balancer
from ._balancer.constants import BalancerCounter, Goal
from ._balancer.rebalance import rebalance
from ._balancer.results import Outlook, ServerSettings, Wish
from ._concurrent.table import ConcurrentTable
from ._constants import ALL_SERVERS, NO_SERVER, Reason, Status
from ._errors import (
    ClosedError,
    CorruptError,
    Error,
    InvalidError,
    LimitError,
    NoMemoryError,
    NoRoomError,
    PanicError,
    StoppedError,
    UnsupportedError,
)
from ._finder.finder import Finder, Slot
from ._library import VERSION as _VERSION
from ._mask import Mask
from ._names import NamedMove
from ._planning.hindsight import Hindsight
from ._planning.planner import Planner, PlannerState, SteadyState
from ._pool.constants import Choice, Counter, Policy
from ._pool.named import NamedOutcome, NamedPool
from ._pool.pool import Pool
from ._pool.results import Batch, Move, Outcome
from ._pool.sparse import maximum_bipartite_matching
from ._prober.constants import Strategy
from ._prober.prober import Edge, Plan, Prober
from ._table.constants import TableCounter
from ._table.table import Table

__version__ = _VERSION

__all__ = [
    "ALL_SERVERS",
    "NO_SERVER",
    "Balancer",
    "BalancerCounter",
    "Batch",
    "Choice",
    "ClosedError",
    "ConcurrentTable",
    "CorruptError",
    "Counter",
    "Edge",
    "Error",
    "Finder",
    "Goal",
    "Hindsight",
    "InvalidError",
    "LimitError",
    "Mask",
    "Move",
    "NamedMove",
    "NamedOutcome",
    "NamedPool",
    "NoMemoryError",
    "NoRoomError",
    "Outcome",
    "Outlook",
    "PanicError",
    "Plan",
    "Planner",
    "PlannerState",
    "Policy",
    "Pool",
    "Prober",
    "Reason",
    "ServerSettings",
    "Slot",
    "Status",
    "SteadyState",
    "StoppedError",
    "Strategy",
    "Table",
    "TableCounter",
    "UnsupportedError",
    "Wish",
    "__version__",
    "maximum_bipartite_matching",
    "rebalance",
]

# Pickles and tracebacks name a class by its module, and the private modules may change.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
