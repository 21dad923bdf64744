"""Sharing a large array among threads. They are started for each call, so a fork inherits no pool."""

import os
import threading
from collections.abc import Callable
from numbers import Integral
from typing import Any

from binodal.core.errors import BinodalError
from binodal.core.exports import public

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


def share(call: Callable[..., int], size: int, *arguments: Any) -> int:
    """Run `call(*arguments, start, stop)` over range(size), and add up what the parts return."""
    if size < 2 * _POINTS_PER_THREAD:
        return call(*arguments, 0, size)
    parts = min(get_threads(), size // _POINTS_PER_THREAD)
    counts: list[int | None] = [None] * parts

    def work(part: int) -> int:
        counts[part] = count = call(*arguments, size * part // parts, size * (part + 1) // parts)
        return count

    helpers = [threading.Thread(target=work, args=(part,)) for part in range(1, parts)]
    for helper in helpers:
        helper.start()
    work(0)
    for helper in helpers:
        helper.join()
    # A part whose thread died is run again here, where its exception reaches the caller.
    return sum(work(part) if count is None else count for part, count in enumerate(counts))
