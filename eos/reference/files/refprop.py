"""An equation in a REFPROP .FLD file. There is no public specification, so what is not recognised is refused."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from binodal.core.errors import DataWarning, warn
from binodal.eos.reference.files.entry import MOST_TERMS, Entry, Refusal

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?", re.ASCII)
_BLEND = re.compile(r"pseudo[- ]?pure|\.ppf\b", re.IGNORECASE)
_DATUMS = {"IIR": "IIR", "NBP": "NBP", "ASH": "ASHRAE"}
_T_ZERO = 298.15


class _Line(NamedTuple):
    number: int
    text: str

    @property
    def words(self) -> list[str]:
        return self.text.partition("!")[0].replace(",", " ").split()

    @property
    def is_numeric(self) -> bool:
        return bool(_NUMBER.fullmatch(self.words[0]))

    def refusal(self, fault: str) -> Refusal:
        return Refusal(f"line {self.number} ({' '.join(self.text.split())[:50]!r}) {fault}.")

    def numbers(self, what: str, count: int | None = None) -> list[float]:
        values = [float(word.lower().replace("d", "e")) if _NUMBER.fullmatch(word) else math.nan for word in self.words]
        if not all(map(math.isfinite, values)) or len(values) != (count or len(values)):
            raise self.refusal(f"should be {what}" + f", in {count} number{'s' * (count != 1)}" * bool(count))
        return values


class _Block:
    """The lines of one section that hold something, read in turn. The first names its model."""

    def __init__(self, head: _Line) -> None:
        self.head, self.lines, self.place = head, list[_Line](), 1

    @property
    def model(self) -> str:
        return self.lines[0].words[0].upper() if self.lines else ""

    def line(self, what: str) -> _Line:
        if self.place >= len(self.lines):
            last = (self.lines or [self.head])[-1].number
            raise self.head.refusal(f"opens a block that ends at line {last}, before {what}")
        self.place += 1
        return self.lines[self.place - 1]

    def numbers(self, what: str, count: int | None = None) -> list[float]:
        return self.line(what).numbers(what, count)

    def skip_limits(self) -> None:
        for _ in range(4):
            self.numbers("one of its four limits", 1)

    def counts(self, known: int) -> list[int]:
        """The first so many. Any further count must be 0."""
        values = (line := self.line("the counts of its terms")).numbers("the counts of its terms")
        if not all(value.is_integer() and 0 <= value <= MOST_TERMS for value in values):
            raise line.refusal(f"should be the counts of the terms: whole numbers up to {MOST_TERMS}")
        if any(values[known:]):
            raise line.refusal("counts a kind of term that Binodal does not know")
        return [*map(int, values), *[0] * known][:known]

    def rows(self, count: int, what: str, size: int | None = None) -> Iterator[tuple[_Line, list[float]]]:
        for k in range(count):
            line = self.line(label := f"{what} {k + 1} of {count}")
            yield line, line.numbers(label, size)

    def finish(self) -> None:
        if self.place < len(self.lines) and self.lines[self.place].is_numeric:
            raise self.lines[self.place].refusal("is a term beyond those that were counted")


def _sections(text: str) -> tuple[list[_Line], list[_Block]]:
    """The header's lines, and the blocks up to @END."""
    header, blocks = list[_Line](), list[_Block]()
    for line in (_Line(*each) for each in enumerate(re.split(r"\r\n|\r|\n", text), 1)):
        first = line.text.lstrip()[:1]
        if line.text.lstrip().upper().startswith("@END"):
            return header, blocks
        if first in ("#", "@"):
            blocks.append(_Block(line))
        elif not blocks:
            header.append(line)
        elif line.words and first not in ("?", ":"):
            blocks[-1].lines.append(line)
    if not blocks:
        raise Refusal("it is neither JSON nor a .FLD file: no line opens an equation with #EOS.")
    raise Refusal(f"it is cut short: it ends at line {line.number} without @END.")


def _add_bell(entry: Entry, line: _Line, row: list[float]) -> None:
    """The second group holds four kinds of term."""
    n, t, d, l, m, *c = row
    if len(c) == 7 and (l, m) == (2, 2) and min(c) > 0 and (t, d) == (0, 1):
        b, beta, A, C, D, B, a = c
        entry.critical.append([n, a, b, beta, A, B, C, D])
    elif len(c) >= 4 and l > 0 and m == 1 and c[0] < 0 < c[1] and not any(c[3:]):
        # As in methanol: n τ^t δ^d exp[−g δ^l + β (τ − γ)].
        entry.add_term(n=n * math.exp(-c[1] * c[2]), t=t, d=d, g=-c[0], l=l, k=-c[1], m=1)
    elif len(c) < 4 or any(c[4:]) or max(c[:2]) > 0:
        raise line.refusal("is no Gaussian term, whose η and β are negative, nor a non-analytic one")
    elif (l, m) == (2, 2):
        entry.add_term(n=n, t=t, d=d, eta=-c[0], beta=-c[1], gamma=c[2], epsilon=c[3])
    elif not any(c[2:]):
        entry.add_term(n=n, t=t, d=d, g=-c[0] * (l > 0), l=l, k=-c[1] * (m > 0), m=m)
    else:
        raise line.refusal("is a kind of term that Binodal does not know")


def _add_residual(entry: Entry, block: _Block) -> None:
    plain, plain_size, bells, bell_size, gao, gao_size = block.counts(6)
    counted = block.lines[block.place - 1]
    if (plain and plain_size not in (4, 5)) or (bells and bell_size < 9) or (gao and gao_size < 10):
        raise counted.refusal("counts rows of a length that Binodal does not know")
    for _, (n, t, d, l, *g) in block.rows(plain, "ordinary term", plain_size):
        entry.add_term(n=n, t=t, d=d, l=l, g=(g[0] if g else 1) * (l > 0))
    for line, row in block.rows(bells, "Gaussian term", bell_size):
        _add_bell(entry, line, row)
    for line, (n, t, d, _, _, eta, q, gamma, epsilon, b, *rest) in block.rows(gao, "Gao term", gao_size):
        if any(rest) or not (eta < 0 < q and b > 0):
            raise line.refusal("is no Gao term, whose η is negative and whose β and b are positive")
        entry.add_term(n=n, t=t, d=d, eta=-eta, q=q, gamma=gamma, epsilon=epsilon, b=b)
    block.finish()


def _add_heat_capacity(entry: Entry, block: _Block) -> None:
    block.skip_limits()
    T_unit, cp_unit = block.numbers("the reducing T and cp", 2)
    scale = cp_unit / entry.R
    (powers, modes, cosh, sinh), part, per = block.counts(4), entry.ideal, T_unit / entry.T_reducing
    part.add(0, 0, -1)
    for _, (c, t) in block.rows(powers, "power of T", 2):
        part.add_heat_capacity(c * scale / math.pow(T_unit, t), t, entry.T_reducing, _T_ZERO)
    part.modes += ([c * scale, theta * per, -1] for _, (c, theta) in block.rows(modes, "Planck–Einstein term", 2))
    for count, sign in ((cosh, 1), (sinh, -1)):
        for line, (c, t, theta, inner, outer) in block.rows(count, "hyperbolic term", 5):
            if (t, inner, outer) != (-2, -1, -2):
                raise line.refusal("is a hyperbolic term whose exponents are not Aly and Lee's −2, −1 and −2")
            part.modes.append([-sign * c * scale / theta**2, 2 * abs(theta) * per, sign])
    block.finish()


def _add_ideal_energy(entry: Entry, block: _Block) -> None:
    in_kelvin = block.model.startswith("PX")
    if not in_kelvin:
        block.skip_limits()
    (logs, powers, modes, cosh, sinh), part = block.counts(5), entry.ideal
    part.add(0, 0, sum(a * t for _, (a, t) in block.rows(logs, "logarithm", 2)))
    part.powers += (row for _, row in block.rows(powers, "power of τ", 2))
    for line, (a, theta) in block.rows(modes, "Planck–Einstein term", 2):
        if (theta := theta / entry.T_reducing if in_kelvin else -theta) <= 0:
            raise line.refusal("has an exponent of the wrong sign")
        part.modes.append([a, theta, -1])
    for count, sign in ((cosh, 1), (sinh, -1)):
        for _, (a, theta) in block.rows(count, "hyperbolic term", 2):
            part.add_hyperbolic(a, theta, sign)
    block.finish()


def _datum(header: list[_Line]) -> Any:
    """OT0 is an ideal gas, and OTH a real state, at the T, p, h and s of the next line: K, kPa and per mole."""
    for line, after in pairwise([*header[11:17], header[-1]]):
        if (word := line.words[0].upper()) in _DATUMS:
            return _DATUMS[word]
        if word in ("OT0", "OTH"):
            T, p, h, s = after.numbers("the datum's T, p, h and s", 4)
            return word, T, p * 1e3, h, s
    return None


def _add_ideal(entry: Entry, pointer: _Line, blocks: list[_Block], header: list[_Line]) -> None:
    helpers = {each.model: each for each in reversed(blocks) if each.head.text.strip()[1:4].upper() == "AUX"}
    name = pointer.words[0].upper()
    if name not in helpers or name[:2] not in ("CP", "PH", "PX"):
        raise pointer.refusal("should name the ideal part, and no CPP, PH0 or PX0 block has that name")
    # REFPROP's own PX0 blocks keep powers of T where others would have powers of τ.
    doubtful = name[:2] == "PX" and any(row[-1] < 0 for row in _pairs(helpers[name]))
    if doubtful and "CPP" in helpers:
        name = "CPP"
    elif doubtful:
        warn(
            "The PX0 block's negative exponents are read as powers of τ, not of T. Check cp.",
            DataWarning,
        )
    try:
        (_add_heat_capacity if name[:2] == "CP" else _add_ideal_energy)(entry, helpers[name])
    except (ArithmeticError, ValueError) as error:
        raise error if isinstance(error, Refusal) else helpers[name].head.refusal("has impossible numbers") from None
    if name[:2] == "CP" and not (datum := _datum(header)):
        raise Refusal("its header names no datum, near line 14: IIR, NBP, ASH, OT0 or OTH.")
    entry.datum = datum if name[:2] == "CP" else None


def _pairs(block: _Block) -> list[list[float]]:
    return [line.numbers("a term") for line in block.lines[2:] if line.is_numeric]


def _surface_tension(block: _Block) -> dict[str, Any] | None:
    if block.model != "ST1":
        warn(f"The surface tension at line {block.head.number} is not of the model ST1, and is left out.", DataWarning)
        return None
    block.skip_limits()
    (count,), (Tc,) = block.counts(1), block.numbers("its critical temperature", 1)
    rows = [row for _, row in block.rows(count, "surface-tension term", 2)]
    block.finish()
    return {"Tc": Tc, "a": [row[0] for row in rows], "n": [row[1] for row in rows]} if rows else None


def read_fld(text: str) -> Entry:
    above, blocks = _sections(text)
    header = [line for line in above if line.words]
    chosen = [each for each in blocks if each.head.words[0].upper() == "#EOS"]
    if len(chosen) != 1 or len(header) < 2:
        fault = f"line {chosen[1].head.number} opens a second" if chosen[1:] else "it has none"
        raise Refusal(f"it needs a header and one recommended equation, opened by #EOS, and {fault}.")
    block = chosen[0]
    if blend := next((line for line in (*above[:5], *block.lines[:1]) if _BLEND.search(line.text)), None):
        raise blend.refusal("marks a blend, and Binodal handles pure fluids")
    if not re.fullmatch(r"FE\w", block.model):
        raise (block.lines or [block.head])[0].refusal("names a model that is no Helmholtz equation, as FEQ is")
    T_min, T_max, p_max, _ = (block.numbers(f"the limit of {name}", 1)[0] for name in ("low T", "high T", "p", "ρ"))
    pointer = block.line("the name of the ideal part")
    grams, T_triple, *_ = (
        block.numbers(name, 1)[0]
        for name in ("the molar mass", "the triple point's T", "its p", "its ρ", "the boiling point", "ω")
    )
    block.numbers("Tc, pc and ρc", 3)
    (T_reducing, rho), (R,) = block.numbers("the reducing T and ρ", 2), block.numbers("the gas constant", 1)
    name, cas = header[0].text.partition("!")[0].strip(), header[1].words[0]
    entry = Entry(name, grams / 1e3, R, T_reducing, rho * 1e3, T_min, T_max, p_max * 1e3, T_triple, cas)
    _add_residual(entry, block)
    entry.check()
    _add_ideal(entry, pointer, blocks, header)
    tension = next((each for each in blocks if each.head.words[0].upper() == "#STN"), None)
    entry.surface_tension = _surface_tension(tension) if tension else None
    return entry
