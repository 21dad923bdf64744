"""Forking while other threads use Binodal. A child has none of those threads, so a lock that one holds stays held.

Binodal imports what is heavy on first use, and Python holds a lock on each module while it is imported. So a fork
first waits for those imports, and for the compiler.
"""

import logging  # noqa: F401 (its own wait must come after ours, since the modules that we wait for take its lock)
import os
import sys
import threading
import time
from types import FrameType

_PATIENCE = 30.0  # seconds, in case the import in turn waits for the thread that forks

no_fork = threading.RLock()
"""While a thread holds this, no other forks."""


def _imports_for_binodal(frame: FrameType | None) -> bool:
    """Whether a thread, whose innermost frame this is, is within an import of Binodal or by Binodal."""
    importing = False
    while frame is not None:
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        if package == "binodal" and (importing or frame.f_code.co_name == "<module>"):
            return True
        importing, frame = importing or frame.f_code.co_filename.startswith("<frozen importlib"), frame.f_back
    return False


def _wait_for_other_threads() -> None:
    no_fork.acquire()
    own, deadline = threading.get_ident(), time.monotonic() + _PATIENCE
    while time.monotonic() < deadline:
        if not any(_imports_for_binodal(frame) for thread, frame in sys._current_frames().items() if thread != own):
            return
        time.sleep(0.005)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_wait_for_other_threads, after_in_parent=no_fork.release, after_in_child=no_fork.release)
