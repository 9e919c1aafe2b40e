"""Python functions as C callbacks."""

from collections.abc import Callable
from typing import Any

from ._library import ffi


class Catcher:
    """Keeps what its callbacks raise, which cannot pass through the library, until the call has ended."""

    def __init__(self) -> None:
        self.raised: BaseException | None = None

    def callback(self, c_type: str, function: Callable[..., Any], *, failure: int) -> Any:
        """The C function, which gives `failure` if `function` raises."""
        return ffi.callback(c_type, function, error=failure, onerror=self._keep)

    def take(self) -> BaseException | None:
        raised, self.raised = self.raised, None
        return raised

    def _keep(self, kind: object, exception: BaseException, traceback: Any) -> None:
        if self.raised is None:
            self.raised = exception.with_traceback(traceback)
