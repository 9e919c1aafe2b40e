"""Online bipartite matching.

Pool places clients on servers as they arrive. Table is a compact hash table. Prober matches when an offer can be
declined. Planner and Hindsight predict and judge a pool, and maximum_bipartite_matching takes a SciPy sparse matrix.
"""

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
    UnsupportedError,
)
from ._library import VERSION as _VERSION
from ._mask import Mask
from ._names import NamedMove
from ._planning.hindsight import Hindsight
from ._planning.planner import Planner, PlannerState, SteadyState
from ._pool.constants import Counter, Policy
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
    "Batch",
    "ClosedError",
    "CorruptError",
    "Counter",
    "Edge",
    "Error",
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
    "PanicError",
    "Plan",
    "Planner",
    "PlannerState",
    "Policy",
    "Pool",
    "Prober",
    "Reason",
    "Status",
    "SteadyState",
    "Strategy",
    "Table",
    "TableCounter",
    "UnsupportedError",
    "__version__",
    "maximum_bipartite_matching",
]

# Pickles and tracebacks name a class by its module, and the private modules may change.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__
