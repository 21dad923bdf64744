"""Other platforms' Pythons on x86-64 Linux: conda-forge's builds, with our wheel, under Wine and QEMU."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

VERSION = "3.13"
_SYSROOT = Path("/usr/aarch64-linux-gnu")
_DEBIAN = "Debian's wine, wine64, qemu-user-static, libc6-arm64-cross, libstdc++6-arm64-cross and libgcc-s1-arm64-cross"
_TYPER_FOR_WINE = "typer==0.20.0"  # later ones need pydantic_core, which Wine 8 cannot load


class Python(NamedTuple):
    """The words that start it, and what it needs in its environment."""

    command: list[str]
    environment: dict[str, str]

    def run(self, *arguments: str, folder: Path, **environment: str) -> str:
        """All that it printed. Wine's Python does not start without pipes."""
        own = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA_"))}
        done = subprocess.run(
            [*self.command, *arguments],
            cwd=folder,
            env=own | self.environment | environment,
            input=b"",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=900,
        )
        printed = done.stdout.decode("utf-8", "replace").replace("\0", "")
        if done.returncode:
            raise SystemExit(f"{' '.join(done.args)} ended with status {done.returncode}:\n{printed}")
        return printed


def require_tools() -> None:
    programs = ("micromamba", "wine", "qemu-aarch64-static", "qemu-x86_64-static")
    if missing := [name for name in programs if not shutil.which(name)] + [str(_SYSROOT)] * (not _SYSROOT.exists()):
        raise SystemExit(f"Missing: {', '.join(missing)}. This needs x86-64 Linux, micromamba, and {_DEBIAN}.")


def uv(*arguments: str | Path) -> None:
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *arguments], check=True)


def _install(home: Path, platform: str, site: str, tag: str, *requirements: str | Path) -> None:
    create = ["micromamba", "create", "-q", "-y", "-p", home, "-c", "conda-forge", "--platform", platform]
    systems = {"CONDA_OVERRIDE_WIN": "10", "CONDA_OVERRIDE_GLIBC": "2.36"}
    subprocess.run([*create, f"python={VERSION}"], env=os.environ | systems, check=True, stdout=subprocess.DEVNULL)
    foreign = ["--python-platform", tag, "--python-version", VERSION, "--only-binary", ":all:"]
    uv("pip", "install", "--python", sys.executable, "--target", home / site, *foreign, *requirements)


def windows(home: Path, wheel: Path) -> Python:
    _install(home, "win-64", "Lib/site-packages", "x86_64-pc-windows-msvc", wheel, _TYPER_FOR_WINE)
    (home / "DLLs" / "_wmi.pyd").unlink()  # Wine 8 lacks what it calls
    environment = {
        "WINEPREFIX": str(home / "wine"),
        "WINEPATH": f"Z:{home};Z:{home}/Library/bin".replace("/", "\\"),
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree,mshtml=;winedbg.exe=d",
        "WINEDEBUG": "-all",
        "LC_ALL": "C.UTF-8",  # for the names of files; the code page stays 1252
    }
    return Python(["wine", str(home / "python.exe")], environment)


def arm64(home: Path, wheel: Path) -> Python:
    _install(home, "linux-aarch64", f"lib/python{VERSION}/site-packages", "aarch64-manylinux_2_28", wheel)
    return Python(["qemu-aarch64-static", "-cpu", "max", "-L", str(_SYSROOT), str(home / f"bin/python{VERSION}")], {})


def old_x86() -> Python:
    """This very Python, on a processor without AVX."""
    return Python(["qemu-x86_64-static", "-cpu", "Nehalem", sys.executable], {"OPENBLAS_CORETYPE": "Nehalem"})
