"""A table's columns as they were printed: in which unit, on which lines, and to how many digits."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from binodal.core.arrays import Array
from binodal.core.lazy import lazy
from binodal.core.units import DENSITY, Unit, gauge_unit, parse_unit
from binodal.eos.fluid import Fluid
from binodal.saturation.saturate import Saturation
from binodal.tables.labels import KINDS
from binodal.tables.read import FileTable

_DIGITS = 12  # converting to SI and back leaves so many as they were


@dataclass(frozen=True)
class Printed:
    """`values` are in SI, and volumes even if densities were printed. `ambient` is 0 but for gauge pressures.

    `stated` holds the standard uncertainties, if the table has any.
    """

    role: str
    header: str
    unit_text: str
    unit: Unit
    ambient: float
    values: Array
    fluid: Fluid
    stated: Array | None = None

    def at(self, rows: Any) -> "Printed":
        return replace(self, values=self.values[rows], stated=None if self.stated is None else self.stated[rows])

    @property
    def uncertainty(self) -> Array:
        return np.full(self.values.size, np.nan) if self.stated is None else self.stated

    def as_printed(self, values: Any) -> Any:
        return self.unit.from_si(1 / values if self.unit.kind == DENSITY else values - self.ambient, self.fluid)

    @lazy
    def _places(self) -> tuple[Array, Array]:
        """The powers of ten of each number's first digit and of its last that is not zero."""
        own = np.abs(self.as_printed(self.values))
        own = np.where(own < 1e-12 * np.nanmax(own, initial=0) if self.role[0] in "Ths" else own == 0, np.nan, own)
        first = np.floor(np.log10(own * (1 + 1e-13)))
        digits = np.round(own / 10 ** (first - _DIGITS + 1))
        return first, first - _DIGITS + 1 + sum(digits % 10.0**k == 0 for k in range(1, _DIGITS))

    @property
    def typical_digits(self) -> float:
        counts = (self._places[0] - self._places[1] + 1)[~np.isnan(self._places[0])]
        return float(np.median(counts)) if counts.size else 0.0

    @property
    def is_in_whole_steps(self) -> bool:
        doubled = 2 * self.as_printed(self.values)
        return bool(np.mean(np.abs(doubled - np.round(doubled)) < 1e-8) >= 0.7)

    @lazy
    def rounding(self) -> Array:
        """Half a unit of each value's last digit, in SI.

        Zeros at the end may have been printed or not, so the column's other numbers say how many count.
        """
        first, last = self._places
        if not (known := ~np.isnan(first)).any():
            return np.zeros(first.size)
        usual = np.fmax(
            np.quantile(last[known], 0.25, method="lower"),
            first - np.quantile((first - last)[known], 0.75, method="higher"),
        )
        half = (
            0.5
            * 10 ** np.fmin(last, usual + 1)
            * abs(self.unit.to_si(1.0, self.fluid) - self.unit.to_si(0.0, self.fluid))
        )
        return half * self.values**2 if self.unit.kind == DENSITY else half


def _with_uncertainties(columns: list[Printed], frame: Any) -> list[Printed]:
    return [
        replace(each, stated=frame[f"u_{each.role}"].to_numpy()) if f"u_{each.role}" in frame else each
        for each in columns
    ]


def of_file(table: FileTable, fluid: Fluid) -> tuple[list[Printed], Array]:
    """The columns, and each row's line."""
    columns = [
        Printed(role, column.header, column.unit_text, column.unit, table.ambient * column.gauge, values, fluid)
        for role, column, values in table.entries
    ]
    return _with_uncertainties(columns, table.frame), table.lines


def of_frame(frame: Any, fluid: Fluid) -> tuple[list[Printed], Array | None]:
    """What `read_table` noted in the frame's attrs gives the units and lines. Without that, the lines are None."""
    columns, written, runs = [], frame.attrs.get("written"), np.array(frame.attrs.get("lines") or [[]])
    for role in (role for role in KINDS if role in frame):
        if written is None or role in written or not {"h_liquid", "h_vapor"} <= set(frame):
            header, text, ambient = (written or {}).get(role) or (role, str(Saturation._fields[role].unit), 0.0)
            unit = gauge_unit(text) or parse_unit(text, *KINDS[role])
            columns.append(Printed(role, header, text, unit, ambient, frame[role].to_numpy(), fluid))
    columns = _with_uncertainties(columns, frame)
    if not runs.size or frame.index.dtype.kind != "i":
        return columns, None
    row, line = runs[np.searchsorted(runs[:, 0], frame.index, "right") - 1].T
    return columns, line + frame.index.to_numpy() - row
