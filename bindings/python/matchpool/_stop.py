"""Ending a long call, for Ctrl-C or for the caller's own reasons."""

from collections.abc import Callable
from typing import Any, ClassVar

from ._callbacks import Catcher
from ._errors import StoppedError, error
from ._handle import LockedHandle
from ._library import ffi
from ._native import SignalWatch


class _OwnStop(Catcher):
    """A caller's function as a matchpool_stop. Python sees Ctrl-C while it runs, as in any Python code."""

    def __init__(self) -> None:
        super().__init__()
        self.stop: Callable[[], object] = bool
        self.ask = self.callback("matchpool_stop", self._ask, failure=True)

    def _ask(self, context: Any) -> bool:
        if self.raised is None and self.stop():
            self.raised = StoppedError("the stop callback ended the call")
        return self.raised is not None


class Stoppable(LockedHandle):
    """A handle whose long calls ask now and then whether to stop."""

    _c_set_stop: ClassVar[Any]

    def _open(self, function: Any, *arguments: Any, about: str) -> None:
        super()._open(function, *arguments, about=about)
        # Both live as long as the handle, so the library is never left with a freed one.
        self._watch = SignalWatch()
        self._own_stop: _OwnStop | None = None
        Stoppable.set_stop(self, None)

    def set_stop(self, stop: Callable[[], object] | None) -> None:
        """Has long calls ask `stop` about once a millisecond, and raise StoppedError if it gives True. None for none.

        It must not use the handle. If it raises, so does the call. Ctrl-C works with or without it. Copies lack it.
        """
        if stop is not None and not callable(stop):
            raise TypeError(f"stop must be a function or None, not {stop!r}")
        with self._lock:
            if stop is None:
                callback, context = self._watch.addresses()
                self._change(self._c_set_stop, ffi.cast("matchpool_stop", callback), ffi.cast("void *", context))
            else:
                self._own_stop = self._own_stop or _OwnStop()
                self._change(self._c_set_stop, self._own_stop.ask, ffi.NULL)
            if self._own_stop is not None:
                self._own_stop.stop = bool if stop is None else stop

    def _change(self, function: Any, *arguments: Any) -> int:
        with self._lock:
            status = self._call(function, *arguments)
            raised = self._why_stopped()
            if raised is not None:
                raise raised
            if status < 0:
                raise error(status, self._message())
            return status

    def _why_stopped(self) -> BaseException | None:
        """The exception for the latest call, if that was told to stop."""
        raised = self._watch.take_raised()
        return self._own_stop.take() if raised is None and self._own_stop is not None else raised
