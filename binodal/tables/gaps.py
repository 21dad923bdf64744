"""Closing the wide gaps in an .xlsx sheet, which is loaded as one rectangle, so that a stray cell costs nothing."""

import re
from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import NamedTuple

_FILLED = re.compile(rb'<(?:\w+:)?c\b[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>(?!</)')
_PLACES = re.compile(rb'(<(?:\w+:)?(?:c\b[^<>]*?\br|(?:mergeCell|dimension)\b[^<>]*?\bref)=")([A-Z\d:]+)')
_WIDEST = 30  # empty columns that stay, so that those of a table keep their numbers


class Packed(NamedTuple):
    """`xml` is empty if the sheet needs no packing. `extent` counts rows, columns and filled cells."""

    xml: bytes = b""
    lines: tuple[int, ...] = ()
    extent: tuple[int, int, int] = (0, 0, 0)


def _number(letters: bytes) -> int:
    return sum((letter - 64) * 26**k for k, letter in enumerate(letters[::-1]))


def _letters(number: int) -> bytes:
    return _letters((number - 1) // 26) + bytes([65 + (number - 1) % 26]) if number else b""


def _closed(places: Iterable[int], widest: int) -> tuple[list[int], list[int]]:
    """The old places in order, from 0, and the new ones."""
    old = sorted({0, *places})
    return old, [0, *accumulate(min(b - a, widest + 1) for a, b in pairwise(old))]


def _moved(place: int, old: list[int], new: list[int]) -> int:
    k = bisect_right(old, place) - 1
    return max(1, min(new[k] + place - old[k], new[k + 1] - 1 if k + 1 < len(new) else new[k]))


def without_gaps(xml: bytes) -> Packed:
    rows, letters, filled = set(), set(), 0
    for cell in _FILLED.finditer(xml):
        rows.add(int(cell[2]))
        letters.add(cell[1])
        filled += 1
    down, across = _closed(rows, 0), _closed(map(_number, letters), _WIDEST)
    if down[0][-1] * across[0][-1] <= 10 * filled + 10_000:
        return Packed(extent=(down[0][-1], across[0][-1], filled))

    def place(found: re.Match[bytes]) -> bytes:
        return b"%s%d" % (_letters(_moved(_number(found[1]), *across)), _moved(int(found[2]), *down))

    xml = re.sub(rb"<(?:\w+:)?c\b[^<>]*(?:/>|></(?:\w+:)?c>)", b"", xml)
    xml = _PLACES.sub(lambda found: found[1] + re.sub(rb"([A-Z]+)(\d+)", place, found[2]), xml)
    return Packed(xml, tuple(down[0][1:]), (down[1][-1], across[1][-1], filled))
