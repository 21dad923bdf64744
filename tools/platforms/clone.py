"""The source as git checks it out on Windows."""

import shutil
from pathlib import Path

from tools.published import ROOT

LINKED = ("core", "correlations", "eos", "flash", "saturation")


def clone_without_links(folder: Path) -> None:
    """Each symbolic link becomes a text file that holds its target."""
    for name in ("binodal", *LINKED):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__", *LINKED))
    for name in LINKED:
        (folder / "binodal" / name).write_text(f"../{name}", encoding="utf-8")
