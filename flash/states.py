"""A state, with its properties and their derivatives."""

from math import nan
from typing import Any

from binodal.core.engine.values import Value
from binodal.core.errors import BinodalError, require_choice
from binodal.core.result import Derive, Field, Result, View
from binodal.core.unit_system import ratio
from binodal.eos.formulas.regimes import regime_names
from binodal.saturation.fields import OF_STATE, extrapolated, field_of, partial_derivative
from binodal.saturation.properties import DENSITY, ENERGY, ENTROPY, PROPERTIES, VOLUME

VARIABLES = {"T": "K", "p": "Pa", "v": VOLUME, "rho": DENSITY, "h": ENERGY, "s": ENTROPY, "u": ENERGY, "g": ENERGY}
_DERIVATIVES: dict[tuple[str, str, str], tuple[Derive, str, str, str]] = {}
_RELEASED_ORDER = """
    z regime kappa_T fugacity fugacity_coefficient h_residual s_residual rho h s u g cp cv speed_of_sound alpha_p
    quality joule_thomson isentropic_exponent fundamental_derivative equilibrium_speed_of_sound extrapolated
"""


def _quality(view: View) -> Value:
    """From (T, p) it is not stored."""
    T, _, _, _, *stored = view._columns
    return stored[0] if stored else T * nan


def _derivative(of: str, by: str, at: str) -> tuple[Derive, str, str, str]:
    """Its function of the points, what the model must have for it, its name and its unit."""
    for name in (of, by, at):
        require_choice("variable", name, VARIABLES)
    if by == at or {by, at} == {"v", "rho"}:
        raise BinodalError(f"{by} cannot change while {at} is constant.")
    needs = "ideal" if {of, by, at} & set("hsug") else "residual"
    return partial_derivative(of, by, at), needs, f"d{of}_d{by}_{at}", ratio(VARIABLES[of], VARIABLES[by])


def _fields() -> dict[str, Field]:
    """In the order of released tables, and then any other declared property."""
    regimes = "Stable, metastable, supercritical or two-phase; empty for NaN."
    fields = {name: field_of(name, OF_STATE) for name in PROPERTIES} | {
        "regime": Field(None, regimes, lambda view: regime_names(view._columns[3]), dtype=object),
        "quality": Field("", "The vapor's share of a two-phase state; NaN in one phase.", _quality),
        "extrapolated": extrapolated(lambda T, p, v, *_: (T, p, v)),
    }
    return {name: fields[name] for name in _RELEASED_ORDER.split()} | fields


class State(Result, **_fields()):
    """One phase, or liquid and vapor together. In two phases cp, cv, speed_of_sound, alpha_p and kappa_T are NaN,
    but at a quality of exactly 0 or 1 everything is the saturated phase's.

    Examples:
        >>> x = bn.state(bn.Reference("water"), T=300.0, p=1e5)
        >>> x.regime, round(x.speed_of_sound), round(x.cp, 2)
        ('liquid', 1502, 75.32)
    """

    __slots__ = ()
    _headline = ("T", "p", "v", "z", "regime")

    T = Field("K", "Temperature.", 0)
    p = Field("Pa", "Pressure.", 1)
    v = Field(VOLUME, "Molar volume.", 2)

    def derivative(self, of: str, by: str, at: str) -> Any:
        """∂`of`/∂`by` at constant `at`, each one of T, p, v, rho, h, s, u and g. In two phases it is the equilibrium
        mixture's, and may be infinite.

        Args:
            of: The property that changes.
            by: The one that it is differentiated by.
            at: The one that is held constant.

        Returns:
            The derivative, in the ratio of the state's units.

        Examples:
            >>> round(bn.state(bn.Reference("water"), T=300.0, p=1e5).derivative("h", "T", "p"), 2)
            75.32
        """
        try:
            derive, needs, name, unit = _DERIVATIVES[of, by, at]
        except (KeyError, TypeError):
            derive, needs, name, unit = _DERIVATIVES[of, by, at] = _derivative(of, by, at)
        if needs not in self._source.met and (error := self._source.lacks(needs, name)):
            raise error
        return self._computed(derive, name, unit)

    def _headline_names(self) -> list[str]:
        """With what it was found from, and its quality if it may have one."""
        given = self._given or ("T", "p")
        return list(dict.fromkeys([*self._headline, *given, *["quality"] * (given != ("T", "p")), *self._marks()]))
