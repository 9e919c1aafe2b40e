"""What every class that owns a C handle shares: its calls, its lock and its end."""

import os
import threading
import weakref
from array import array
from functools import partial
from typing import Any, ClassVar, TypeVar

from ._buffers import pointer, zeros
from ._errors import ERR_LIMIT, ClosedError, Error, InvalidError, error
from ._library import address_of, ffi, lib, text
from ._native import Gate

Self = TypeVar("Self", bound="Handle")

_living: "weakref.WeakValueDictionary[int, Handle]" = weakref.WeakValueDictionary()


class Handle:
    """Owns a C handle, and frees it when closed or collected."""

    _c_type: ClassVar[str]
    _prefix: ClassVar[str]

    def _open(self, function: Any, *arguments: Any, about: str) -> None:
        out = ffi.new(f"{self._c_type} **")
        status = function(*arguments, out)
        if status < 0:
            raise error(status, about=about)
        owner = ffi.gc(out[0], getattr(lib, f"{self._prefix}_free"))
        self._gate = Gate(owner, address_of(owner), self._new_lock(), partial(_refusal, type(self).__name__))
        self._call = self._gate.call  # Any call whose first parameter is the handle. Other threads run meanwhile.
        _living[id(self)] = self

    def _new_lock(self) -> "threading.RLock | None":
        return None

    def _after_fork(self) -> None:
        self._gate.after_fork(lock_was_held=False)

    @property
    def closed(self) -> bool:
        """Whether close was called."""
        return self._gate.closed

    def close(self) -> None:
        """Frees the memory now. Any later use but close raises ClosedError."""
        self._gate.close()

    def __enter__(self: Self) -> Self:
        self._gate.check()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError(f"a {type(self).__name__} cannot be pickled or copied")

    def __repr__(self) -> str:
        return represent(self)

    def _summary(self) -> str:
        """What follows the class's name in the repr of a handle that can be read."""
        raise NotImplementedError

    def _read(self, function: Any, *arguments: Any, about: str = "") -> int:
        """A call whose error has no message."""
        status = self._call(function, *arguments)
        if status < 0:
            raise error(status, about=about)
        return status

    def _value(self, c_type: str, function: Any, *arguments: Any, about: str = "") -> Any:
        """The output of such a call that has one, or None unless it says OK."""
        out = ffi.new(f"{c_type} *")
        return None if self._read(function, *arguments, out, about=about) else out[0]


class LockedHandle(Handle):
    """A handle that one thread at a time may use."""

    def _new_lock(self) -> threading.RLock:
        self._lock = threading.RLock()
        return self._lock

    def _after_fork(self) -> None:
        if self._lock.acquire(blocking=False):
            self._lock.release()
        else:
            self._lock._at_fork_reinit()  # type: ignore[attr-defined]
            self._gate.after_fork(lock_was_held=True)

    @property
    def lock(self) -> threading.RLock:
        """Each method holds this. Hold it yourself to keep other threads out between calls."""
        return self._lock

    def _change(self, function: Any, *arguments: Any) -> int:
        """A non-const call, whose error has a message."""
        with self._lock:
            status = self._call(function, *arguments)
            if status < 0:
                raise error(status, self._message())
            return status

    def _message(self) -> str:
        return text(self._call(getattr(lib, f"{self._prefix}_message")))

    def _changed(self, c_type: str, function: Any, *arguments: Any) -> Any:
        """The output of a non-const call that has one, or None unless it says OK."""
        out = ffi.new(f"{c_type} *")
        return None if self._change(function, *arguments, out) else out[0]

    def _array(self, code: str, function: Any, *arguments: Any, about: str = "") -> "array[int]":
        """The output of a call that ends in an array, its room and the number needed."""
        return self._arrays(code, function, *arguments, about=about)[0]

    def _arrays(self, codes: str, function: Any, *arguments: Any, about: str = "") -> "list[array[int]]":
        """The same for an array of each code."""
        needed = ffi.new("size_t *")
        with self._lock:
            status = self._call(function, *arguments, *[ffi.NULL] * len(codes), 0, needed)
            if status < 0 and not (status == ERR_LIMIT and needed[0]):
                raise error(status, about=about)
            arrays = [zeros(code, needed[0]) for code in codes]
            if needed[0]:
                self._read(function, *arguments, *map(pointer, arrays, codes), needed[0], needed, about=about)
        return arrays


def represent(handle: Any) -> str:
    """Never raises, since debuggers and tracebacks ask at any time."""
    try:
        summary = ", closed" if handle.closed else handle._summary()
    except (Error, AttributeError):
        summary = ", not readable now"
    return f"<matchpool.{type(handle).__name__}{summary}>"


def _refusal(kind: str, reason: str) -> Error:
    if reason == "busy":
        return InvalidError(f"a callback or signal handler cannot use the {kind} that it interrupts")
    if reason == "forked":
        return ClosedError(f"this {kind} is lost to this process, which was forked while another thread was using it")
    return ClosedError(f"this {kind} is closed")


def _after_fork() -> None:
    for handle in list(_living.values()):
        handle._after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
