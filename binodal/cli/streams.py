"""Standard output and standard error, either of which may be closed, or lose its reader as after `| head`."""

import errno
import os
import sys
from pathlib import Path
from typing import Any

from binodal.core.display import printable


def prepare() -> None:
    """Files and pipes get UTF-8, unless PYTHONIOENCODING says otherwise. Windows would give them a code page, which
    lacks "ω" and most of the world's letters. A terminal keeps its own encoding, and shows "?" for what that lacks."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure") and not stream.closed:
            chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="replace")


def _write(stream: Any, text: str) -> None:
    if stream is None or stream.closed:
        return
    try:
        stream.write(f"{text}\n")
        stream.flush()
    except OSError as error:
        # What is still in the buffer would fail again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if error.errno not in (errno.EPIPE, errno.EBADF, errno.EINVAL):  # the last is Windows' broken pipe
            raise


def say(text: str) -> None:
    _write(sys.stdout, text)


def note(text: str) -> None:
    _write(sys.stderr, printable(text))


def wrote(path: Path) -> None:
    note(f"Wrote {path}.")
