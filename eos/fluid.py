"""The constants that describe a pure fluid."""

import math
from dataclasses import dataclass, fields
from typing import Any

from binodal.core.display import html_table
from binodal.core.errors import BinodalError, FluidError
from binodal.core.exports import public
from binodal.core.quantities import number

R = 8.31446261815324
"""The molar gas constant, J/(mol K)."""

ATMOSPHERE = 101325.0

TC_ROUNDING = 1e-3
"""Tables round, and sources disagree on Tc: a row this little above it is the critical row, not a mistake."""

# name: (SI unit, meaning)
CONSTANTS = {
    "Tc": ("K", "critical temperature"),
    "pc": ("Pa", "critical pressure"),
    "omega": ("", "acentric factor"),
    "molar_mass": ("kg/mol", "molar mass"),
    "T_triple": ("K", "triple-point temperature"),
    "p_triple": ("Pa", "triple-point pressure"),
    "h_vap_triple": ("J/mol", "enthalpy of vaporization at the triple point"),
    "T_boil": ("K", "normal boiling point"),
    "h_vap_boil": ("J/mol", "enthalpy of vaporization at the boiling point"),
}
_REQUIRED = ("Tc", "pc", "omega")
_BELOW = {"T_triple": "Tc", "T_boil": "Tc", "p_triple": "pc"}
_HEAVIEST = 2.0  # kg/mol; hydrogen's molar mass in g/mol is just above it


@public
@dataclass(frozen=True, repr=False)
class Fluid:
    """A pure fluid: Tc (K), pc (Pa), ω, and whatever else is known of it, in SI molar units.

    `reference` is the name of the fluid's multiparameter equation in CoolProp, if it has one.

    >>> Fluid(name="mine", Tc=516.66, pc=3.2732e6, omega=0.3965).Tc
    516.66
    """

    name: str
    Tc: float
    pc: float
    omega: float
    molar_mass: float | None = None
    T_triple: float | None = None
    p_triple: float | None = None
    h_vap_triple: float | None = None
    T_boil: float | None = None
    h_vap_boil: float | None = None
    aliases: tuple[str, ...] = ()
    formula: str | None = None
    cas: str | None = None
    source: str = "given by the user"
    reference: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise FluidError(f"A fluid's name must be some text, not {self.name!r}.")
        aliases = (self.aliases,) if isinstance(self.aliases, str) else tuple(self.aliases)
        object.__setattr__(self, "aliases", aliases)
        for name in CONSTANTS:
            if name in _REQUIRED or getattr(self, name) is not None:
                object.__setattr__(self, name, self._checked(name))

    def _checked(self, name: str) -> float:
        unit, meaning = CONSTANTS[name]
        try:
            value = number(name, getattr(self, name), unit)
        except BinodalError as error:
            raise FluidError(f"{self.name}: {error}") from None
        # ω = −1 − log10(pr) at Tr = 0.7, and pr < 1 there.
        low = -1.0 if name == "omega" else 0.0
        high = getattr(self, _BELOW[name]) if name in _BELOW else math.inf
        if not low < value < high:
            limit = f" and below {_BELOW[name]} ({high:g} {unit})" if name in _BELOW else ""
            raise FluidError(
                f"{name} = {value:g} is impossible for {self.name}: the {meaning} must be above {low:g}{limit}."
            )
        if name == "molar_mass" and value > _HEAVIEST:
            raise FluidError(
                f"molar_mass = {value:g} kg/mol is impossible for {self.name}. "
                f"If that is in g/mol, give {value / 1000:g}."
            )
        return value

    def _rows(self) -> list[tuple[str, str]]:
        """Everything known, as (label, text) for a terminal, a notebook or a page."""
        words = [("formula", self.formula), ("CAS number", self.cas), ("aliases", ", ".join(self.aliases))]
        numbers = [
            (f"{meaning} ({name})", f"{getattr(self, name):.7g} {unit}".strip())
            for name, (unit, meaning) in CONSTANTS.items()
            if getattr(self, name) is not None
        ]
        return [*((label, text) for label, text in words if text), *numbers, ("source", self.source)]

    def _as_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        return f"Fluid(name={self.name!r}, Tc={self.Tc:.10g}, pc={self.pc:.10g}, omega={self.omega:.6g})"

    def _repr_html_(self) -> str:
        return html_table(self.name, (), self._rows())
