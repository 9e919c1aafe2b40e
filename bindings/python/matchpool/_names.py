"""Hashable names for the library's numbers."""

import math
import operator
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from ._buffers import refuse_frame
from ._constants import ALL_SERVERS, NO_SERVER, Reason
from ._errors import Error, InvalidError

N = TypeVar("N", bound=Hashable)


class NamedMove(NamedTuple):
    """One change of placement, by names. A server is None where the client had or has none."""

    client: Any
    from_server: Any
    to_server: Any
    reason: Reason


def each_of(names: Iterable[N], what: str) -> Iterator[N]:
    """Refuses what a loop would take apart into something else than names."""
    if type(names) is not list:
        if isinstance(names, str | bytes):
            raise TypeError(f"{what} must be a collection of names, such as [{names!r}], not one name")
        if not hasattr(names, "__iter__"):
            raise TypeError(f"{what} must be a collection of names, not {names!r}")
        refuse_frame(names, what, "pass one of its columns")
        if _is_series(names) and _holds_numbers(names) and not _holds_numbers(names.index):  # type: ignore[attr-defined]
            raise TypeError(
                f"{what} is a Series of numbers with labels, and either could be the names: "
                "pass its to_dict() for the labels, or its tolist() for the numbers"
            )
    return iter(names)


def as_mapping(items: Any, what: str) -> Mapping[Any, Any] | None:
    """`items` if it maps names to something, as a dict or a pandas Series does."""
    if isinstance(items, Mapping):
        return items
    refuse_frame(items, what, "pass one of its columns")
    return dict(items.items()) if hasattr(items, "items") else None


def setting_of_each(setting: Any, names: list[N], what: str, whose: str) -> Mapping[N, Any] | None:
    """From a mapping for some of the names, or a collection in their order. None if it is one setting for all."""
    if _is_series(setting) and list(setting.index) == list(range(len(setting))) != names[: len(setting)]:
        raise TypeError(
            f"{what} is a Series whose labels only count its rows: "
            f"pass its tolist() for the order of the {whose}, or its to_dict() if the labels are their names"
        )
    mapping = as_mapping(setting, what)
    if mapping is not None:
        return mapping
    if callable(setting) or isinstance(setting, set | frozenset):
        raise TypeError(f"{what} must be a mapping, or in the order of the {whose}, not a {type(setting).__name__}")
    if isinstance(setting, str | bytes) or not hasattr(setting, "__iter__") or getattr(setting, "ndim", 1) == 0:
        return None
    each = list(islice(setting, len(names) + 1) if isinstance(setting, Iterator) else setting)
    if len(each) != len(names):
        raise InvalidError(f"there are {len(names)} {whose}, but {what} has {len(each)} items")
    return dict(zip(names, each, strict=True))


def need_mapping(items: Any, what: str) -> Mapping[Any, Any]:
    mapping = as_mapping(items, what)
    if mapping is None:
        raise TypeError(f"{what} must be a mapping, such as a dict, not a {type(items).__name__}")
    return mapping


class Ids(Generic[N]):
    """Names that come and go. An integer below `limit` is its own id, unless another name has taken that."""

    def __init__(self, limit: int, pairs: Iterable[tuple[N, int]] = ()) -> None:
        self._limit = self._lowest_spare = limit
        self.id_of = dict(pairs)
        self.name_of = {number: name for name, number in self.id_of.items()}

    def add(self, name: N) -> int:
        """The name's id, which it is given now if it has none."""
        number = self.id_of.get(name)
        if number is None:
            number = operator.index(name) if hasattr(name, "__index__") else -1  # type: ignore[arg-type]
            while not 0 <= number < self._limit or number in self.name_of:
                number = self._lowest_spare = (self._lowest_spare - 1) % self._limit
            self.name_of[number] = name
            self.id_of[name] = number
        return number

    @contextmanager
    def adding(self, names: Collection[N]) -> Iterator[list[int]]:
        """The ids of these names. Those that are new are forgotten again if the library refuses them."""
        new = [name for name in names if name not in self.id_of]
        try:
            yield list(map(self.add, names))
        except Error:
            for number in {self.id_of[name] for name in new}:
                self.forget(number)
            raise

    def forget(self, number: int) -> None:
        if number in self.name_of:
            self.id_of.pop(self.name_of[number], None)
            del self.name_of[number]

    def are_their_names(self) -> bool:
        return all(name == number for name, number in self.id_of.items())


def list_id(lists: Ids[Any], name: Hashable) -> int:
    if name not in lists.id_of:
        raise InvalidError(f"there is no list {name!r}: make it with set_list")
    return lists.id_of[name]


class Servers(Generic[N]):
    """The names of the servers 0, 1, 2 and so on."""

    def __init__(self, names: Iterable[N]) -> None:
        self.names: list[N] = []
        self.number_of: dict[N, int] = {}
        for name in each_of(names, "servers"):
            self.check_new(name)
            self.add(name)

    def check_new(self, name: N) -> None:
        if name is None:
            raise InvalidError("None cannot name a server, since it stands for no server")
        refuse_missing(name, "server")
        if name in self.number_of:
            raise InvalidError(f"there is a server {name!r} already")

    def add(self, name: N) -> None:
        self.number_of[name] = len(self.names)
        self.names.append(name)

    def number(self, name: Any) -> int:
        number = self.number_of.get(name)
        if number is None:
            raise InvalidError(f"there is no server {name!r}")
        # False and True equal 0 and 1, so a mask would pass for those servers.
        if _is_bool(name) and not _is_bool(self.names[number]):
            raise TypeError(f"{name} is a bool, where the name of a server is needed")
        return number

    def number_or_all(self, name: Any) -> int:
        return ALL_SERVERS if name not in self.number_of and name == ALL_SERVERS else self.number(name)

    def numbers(self, names: Iterable[N], what: str) -> list[int]:
        items, number_of = each_of(names, what), self.number_of
        if 0 in number_of or 1 in number_of:
            return [number_of[name] if type(name) is int and name in number_of else self.number(name) for name in items]
        return [number_of[name] if name in number_of else self.number(name) for name in items]

    def one_or_many(self, names: Any) -> Iterable[N]:
        """A collection of servers, from one, from a single server, or from None."""
        if type(names) is list:
            return names
        if names is None:
            return ()
        is_one = isinstance(names, str | bytes) or not hasattr(names, "__iter__")
        return (names,) if is_one or (isinstance(names, Hashable) and names in self.number_of) else names

    def name(self, number: int | None) -> N | None:
        return None if number is None or number == NO_SERVER else self.names[number]

    def settings(self, setting: Any, what: str) -> list[tuple[int, Any]]:
        """Pairs of a server's number and its setting, from what setting_of_each takes."""
        mapping = setting_of_each(setting, self.names, what, "servers")
        if mapping is None:
            return [(ALL_SERVERS, setting)]
        return [(self.number(name), value) for name, value in mapping.items()]


def own_or_given(servers: object, given: object, what: str) -> object:
    """The setting that a mapping of servers carries, or else the keyword's, whose default is 1."""
    if not isinstance(servers, Mapping):
        return given
    if type(given) is not int or given != 1:
        raise TypeError(f"a mapping of servers gives the {what} of each, so `{what}` cannot be given too")
    return servers


def refuse_missing(name: object, what: str) -> None:
    """NaN, which pandas has for an empty cell, differs from itself."""
    if (isinstance(name, float) and math.isnan(name)) or type(name).__name__ == "NAType":
        raise InvalidError(f"{name} is a missing value, which cannot name a {what}")


def _is_series(items: object) -> bool:
    return hasattr(items, "iloc") and hasattr(items, "dtype")


def _holds_numbers(column: Any) -> bool:
    return column.dtype.kind in "iuf"


def _is_bool(name: object) -> bool:
    return type(name).__name__ in ("bool", "bool_")  # NumPy's too.
