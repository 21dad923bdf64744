"""Machine code on disk. A file is named for the very text that it was compiled from, and for its processor, so it
is never stale and never another machine's. It ends with a checksum, since damaged code would be run as it is."""

import contextlib
import hashlib
import os
import sys
from pathlib import Path

from binodal.core.files import write_whole

_SEAL = 32  # bytes


def digest(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def folders() -> list[Path]:
    """All are read, and the first that can be written takes new code."""
    package = Path(__file__).parent
    own = digest(str(package))  # so that two installations do not clear each other's
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "binodal", own), *[package / "__pycache__"] * (not os.access(package, os.W_OK))]
    system = {"darwin": "~/Library/Caches", "win32": os.environ.get("LOCALAPPDATA")}.get(sys.platform)
    user = os.path.expanduser(system or os.environ.get("XDG_CACHE_HOME") or "~/.cache")
    return [package / "__pycache__", Path(user, "binodal", own)]


def read(name: str, version: str) -> bytes | None:
    for folder in folders():
        with contextlib.suppress(OSError):
            data = (folder / f"{name}.{version}.code").read_bytes()
            if hashlib.sha256(data[:-_SEAL]).digest() == data[-_SEAL:]:
                return data[:-_SEAL]
    return None


def write(name: str, version: str, code: bytes) -> None:
    """In the place of the name's other versions. Where nothing can be written, nothing is kept."""
    for folder in folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            for stale in folder.glob(f"{name}.*.code"):
                stale.unlink(missing_ok=True)
            return write_whole(folder / f"{name}.{version}.code", code + hashlib.sha256(code).digest())
    return None
