"""What typer would take in silence or cannot take at all: a repeated option, and one whose value is optional."""

import re
from itertools import pairwise
from pathlib import Path
from typing import Any

from typer.core import TyperCommand

from binodal.cli.output import protect
from binodal.cli.streams import note

# The second number is followed by no hyphen, or "1,3-butadiene" would be a point.
_POINT = re.compile(r"boiling|[-+−]?[\d.][^,]*,\s*[\d.]+(e[-+]?\d+)?([^,\-\d.][^,]*)?", re.IGNORECASE)
BARE_ANCHOR = "boiling"


class Command(TyperCommand):
    def invoke(self, ctx: Any) -> Any:
        if equation := ctx.params.get("equation"):
            protect(Path(equation), *(Path(ctx.params[name]) for name in ("out", "plot") if ctx.params.get(name)))
        return super().invoke(ctx)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = [
            f"--anchor={BARE_ANCHOR}" if word == "--anchor" and not _POINT.fullmatch(after) else word
            for word, after in pairwise([*args, ""])
        ]
        parts = [part for word in words for part in (word.split("=", 1) if word.startswith("--") else [word])]
        for option in (each for each in self.params if not each.multiple and not getattr(each, "is_flag", True)):
            given = [after for word, after in pairwise(parts) if word in option.opts]
            if len(set(given)) > 1:
                note(f"{option.opts[0]} takes one value and was given {len(given)}. The last, {given[-1]}, is used.")
        return super().parse_args(ctx, words)
