"""Hashable names for the library's numbers."""

import operator
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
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
    return iter(names)


def as_mapping(items: Any, what: str) -> Mapping[Any, Any] | None:
    """`items` if it maps names to something, as a dict or a pandas Series does."""
    if isinstance(items, Mapping):
        return items
    refuse_frame(items, what, "pass one of its columns")
    return dict(items.items()) if hasattr(items, "items") else None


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
        """Pairs of a server's number and its setting, from a mapping of some servers or one setting for all."""
        mapping = as_mapping(setting, what)
        if mapping is not None:
            return [(self.number(name), value) for name, value in mapping.items()]
        if not isinstance(setting, list) and getattr(setting, "ndim", 0) == 0:
            return [(ALL_SERVERS, setting)]
        if len(setting) != len(self.names):
            raise InvalidError(f"there are {len(self.names)} servers, but {what} has {len(setting)} items")
        return list(enumerate(setting))


def _is_bool(name: object) -> bool:
    return type(name).__name__ in ("bool", "bool_")  # NumPy's too.
