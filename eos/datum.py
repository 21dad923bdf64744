"""Where a model's enthalpy and entropy are zero."""

from typing import Any, NamedTuple

from binodal.core.errors import ModelError, suggestion
from binodal.core.quantities import number
from binodal.eos.fluid import ATMOSPHERE

Datum = str | tuple[float, float, float, float] | None


class Convention(NamedTuple):
    """The saturated liquid at `T` or at `p` has this h (J/kg) and s (J/(kg K))."""

    T: float | None
    p: float | None
    h: float
    s: float
    text: str


CONVENTIONS = {
    "IIR": Convention(273.15, None, 2e5, 1e3, "200 kJ/kg and 1 kJ/(kg K) for the saturated liquid at 0 °C"),
    "ASHRAE": Convention(233.15, None, 0, 0, "zero for the saturated liquid at −40 °C"),
    "NBP": Convention(None, ATMOSPHERE, 0, 0, "zero for the saturated liquid at 1 atm"),
}
_STATE = (("T", "K"), ("p", "Pa"), ("h", "J/mol"), ("s", "J/(mol*K)"))


def checked_datum(datum: Any) -> Datum:
    if datum is None:
        return None
    if isinstance(datum, str):
        if datum.upper() not in CONVENTIONS:
            raise ModelError(f"Unknown datum {datum!r}. {suggestion(datum, CONVENTIONS)} Or give a state (T, p, h, s).")
        return datum.upper()
    if not hasattr(datum, "__len__") or len(datum) != len(_STATE):
        raise ModelError(f"datum must be one of {', '.join(CONVENTIONS)}, or a state (T, p, h, s), not {datum!r}.")
    T, p, h, s = (number(f"The datum's {name}", value, unit) for (name, unit), value in zip(_STATE, datum, strict=True))
    return T, p, h, s


def datum_text(datum: Datum, own: str) -> str:
    """For a table's note. `own` describes the ideal-gas part's choice."""
    if isinstance(datum, str):
        return f"{datum}, {CONVENTIONS[datum].text}"
    return (
        own
        if datum is None
        else "h = {2:.8g} J/mol and s = {3:.8g} J/(mol K) at {0:.8g} K and {1:.8g} Pa".format(*datum)
    )
