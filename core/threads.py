"""Threads, for a large array and for work that cannot be interrupted. Each call starts its own, so a fork inherits
no pool."""

import os
import threading
import time
from collections.abc import Callable
from functools import partial
from numbers import Integral
from typing import Any, Generic, TypeVar

from binodal.core.errors import BinodalError
from binodal.core.exports import public

T = TypeVar("T")

_GLANCE = 0.05  # seconds; on Windows, Ctrl-C does not end a wait
_VARIABLE = "BINODAL_NUM_THREADS"
_POINTS_PER_THREAD = 100_000  # below this, starting a thread costs more than it saves
_chosen: int | None = None


@public
def set_threads(count: int | None) -> None:
    """Set how many threads a large array may use. Results do not depend on it.

    Args:
        count: From 1 up. None restores the default.

    Examples:
        >>> bn.set_threads(1)
    """
    global _chosen
    if count is not None and (not isinstance(count, Integral) or count < 1):
        raise BinodalError(f"The thread count must be a whole number from 1 up, or None, not {count!r}.")
    _chosen = count


@public
def get_threads() -> int:
    """The count from `set_threads`, else from BINODAL_NUM_THREADS, else the cores open to this process.

    Returns:
        A count, from 1 up.

    Examples:
        >>> bn.get_threads() >= 1
        True
    """
    if _chosen is not None:
        return _chosen
    if text := os.environ.get(_VARIABLE, "").strip():
        if not text.isdecimal() or int(text) < 1:
            raise BinodalError(f"{_VARIABLE} must be a whole number from 1 up, not {text!r}.")
        return int(text)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _Helper(threading.Thread, Generic[T]):
    """One piece of work in a thread of its own, which starts at once."""

    def __init__(self, work: Callable[[], T]) -> None:
        super().__init__()
        self._work = work
        self._results: list[T] = []
        self._errors: list[Exception] = []
        self._done = threading.Event()  # once `join` is interrupted, Python 3.11 takes the thread for ended
        try:
            self.start()
        except RuntimeError:  # no thread is to be had, as at the interpreter's exit
            self.run()

    def run(self) -> None:
        try:
            self._results.append(self._work())
        except Exception as error:  # noqa: BLE001 (`result` raises it in the caller's thread)
            self._errors.append(error)
        finally:
            self._done.set()

    def result(self, meanwhile: Callable[[float], None] | None = None) -> T:
        """Wait for it. `meanwhile` is told now and then how many seconds that has taken."""
        start = time.monotonic()
        while not self._done.is_set():
            if meanwhile:
                meanwhile(time.monotonic() - start)
            self._done.wait(_GLANCE)
        if self._errors:
            raise self._errors[0]
        return self._results[0]


def interruptibly(work: Callable[[], T], meanwhile: Callable[[float], None]) -> T:
    """For work that is deaf to Ctrl-C. That ends the wait at once, and the work ends by itself."""
    return _Helper(work).result(meanwhile)


def _in_stints(call: Callable[..., int], arguments: tuple[Any, ...], start: int, stop: int, ended: list[bool]) -> bool:
    marked = 0
    while start < stop and not ended:
        answer = call(*arguments, start, stop)
        start, marked = answer >> 1, marked | answer & 1
    return marked == 1


def share(call: Callable[..., int], size: int, *arguments: Any) -> bool:
    """Run `call(*arguments, start, stop)` over range(size), and say whether it marked any stretch.

    It returns twice the index that it reached, plus 1 for a mark. Between two calls, Ctrl-C stops every thread.
    """
    ended: list[bool] = []
    if size < 2 * _POINTS_PER_THREAD:
        return _in_stints(call, arguments, 0, size, ended)
    count = min(get_threads(), size // _POINTS_PER_THREAD)
    own, *others = (
        partial(_in_stints, call, arguments, size * k // count, size * (k + 1) // count, ended) for k in range(count)
    )
    try:
        helpers = [_Helper(part) for part in others]
        return any([own(), *(helper.result() for helper in helpers)])
    finally:
        ended.append(True)
