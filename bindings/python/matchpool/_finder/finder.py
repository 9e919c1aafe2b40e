"""The finder."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from .._buffers import Integers, c_array
from .._callbacks import Catcher
from .._constants import Status
from .._errors import InvalidError, error
from .._handle import LockedHandle
from .._library import ffi, lib
from .._numbers import constant, seed_or_random, size, u32
from .._pool.constants import Policy

FreeSlot: TypeAlias = Callable[[int], int | None]
ResidentBuckets: TypeAlias = Callable[[int, int], Integers]

_NO_SLOT = 2**32 - 1
_OUT_OF_RANGE = 2**32 - 2
"""An answer of either callback that ends the search."""


class Slot(NamedTuple):
    """A place in your table."""

    bucket: int
    position: int


class _Questions(Catcher):
    """The two C callbacks, which ask the functions of the search that is under way."""

    def __init__(self, slots: int, choices: int) -> None:
        super().__init__()
        self._slots, self._choices = slots, choices
        self.functions: Any = None
        self.free_slot = self.callback("matchpool_free_slot", self._free_slot, failure=_OUT_OF_RANGE)
        self.resident_buckets = self.callback("matchpool_resident_buckets", self._buckets, failure=_OUT_OF_RANGE)

    def _free_slot(self, bucket: int, context: Any) -> int:
        position = self.functions[0](bucket)
        if position is None:
            return _NO_SLOT
        if isinstance(position, bool) or not 0 <= position < self._slots:
            raise InvalidError(f"free_slot gave {position!r}, not None or a position from 0 to {self._slots - 1}")
        return u32(position, "a position")

    def _buckets(self, bucket: int, position: int, out: Any, context: Any) -> int:
        buckets = c_array(self.functions[1](bucket, position), "Q", "what resident_buckets gives")
        if len(buckets) > self._choices:
            raise InvalidError(f"resident_buckets gave {len(buckets)} buckets, but choices is {self._choices}")
        ffi.memmove(out, buckets, ffi.sizeof(buckets))
        return len(buckets)


class Finder(LockedHandle):
    """Finds eviction paths in a cuckoo table or filter that you own. It keeps nothing about your table.

    Args:
        slots: The slots in each bucket, from 1 to 64.
        choices: The most buckets that a key has, from 2 to 64.
        policy: SHORTEST_PATH for the fewest moves, or BINARY_BFS. A Policy, or its name.
        max_visits: The most buckets that one search asks about.
        seed: Makes the choices of BINARY_BFS repeatable.
    """

    _c_type = "matchpool_finder"
    _prefix = "matchpool_finder"

    def __init__(
        self,
        *,
        slots: int,
        choices: int = 2,
        policy: Policy | str = Policy.SHORTEST_PATH,
        max_visits: int = 4096,
        seed: int | None = None,
    ) -> None:
        number = constant(Policy, policy, "policy")
        shape = u32(slots, "slots"), u32(choices, "choices"), size(max_visits, "max_visits")
        self._shape = f"{slots} slots, {choices} choices, at most {max_visits} visits"
        about = f"a finder with policy {policy!r}, {self._shape}"
        self._open(lib.matchpool_finder_new, number, *shape, seed_or_random(seed), about=about)
        self._policy = Policy(number)
        self._questions = _Questions(*shape[:2])

    def find(self, buckets: Integers, free_slot: FreeSlot, resident_buckets: ResidentBuckets) -> list[Slot] | None:
        """A path that makes room for a key with these buckets, or None if the search finds none.

        path[0] is free. For i from 1, copy the resident of path[i] to path[i - 1]; then store the key in path[-1].
        If either function raises, so does this. They must not use the finder.

        Args:
            buckets: Those that the key may use, each from 0 to 2**64 - 1.
            free_slot: Gives the position of a free slot in a bucket, or None.
            resident_buckets: Gives the buckets that the resident of a bucket and position may use; none to pin it.
        """
        starts, questions = c_array(buckets, "Q", "buckets"), self._questions
        path, length = ffi.new("const matchpool_slot **"), ffi.new("size_t *")
        callbacks = questions.free_slot, questions.resident_buckets, ffi.NULL
        with self._lock:
            outer, questions.functions = questions.functions, (free_slot, resident_buckets)
            try:
                status = self._call(lib.matchpool_finder_find, starts, len(starts), *callbacks, path, length)
            finally:
                questions.functions = outer  # Not None if a callback has called this, and was refused.
            if (raised := questions.take()) is not None:
                raise raised
            if status < 0:
                raise error(status, self._message())
            return [Slot(slot.bucket, slot.index) for slot in path[0][0 : length[0]]] if status == Status.OK else None

    @property
    def visits(self) -> int:
        """The buckets that the latest search asked about."""
        return self._call(lib.matchpool_finder_visits)

    @property
    def nbytes(self) -> int:
        """All the memory that the library holds for this finder."""
        return self._call(lib.matchpool_finder_bytes)

    def _summary(self) -> str:
        return f" {self._policy.name}: {self._shape}"
