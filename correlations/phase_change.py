"""The changes in Z and in cv at vaporization, over any vapor-pressure correlation f(Tr) = ln(p/pc)."""

from typing import Any

from binodal.core.numerics.taylor import Taylor
from binodal.correlations.definition import define
from binodal.correlations.enthalpy import velasco
from binodal.correlations.vapor_pressure import VELASCO_2015
from binodal.eos.fluid import R

DEFAULT_OVER = "ambrose-walton"


def _slopes(over: Any, Tr: Any) -> tuple[Any, Any]:
    """f′ and f″. If Tr is a series, being the independent variable, so are they."""
    series = isinstance(Tr, Taylor)
    f = over.formula(Taylor.variable(Tr.c[0], len(Tr.c) + 1) if series else Taylor.variable(Tr, 2))
    first = f.differentiated()
    return (first, first.differentiated()) if series else (f.derivative(1), f.derivative(2))


@define("velasco-delta-z", "delta_z", f"{VELASCO_2015}, eq 36")
def velasco_delta_z(Tr: Any, Tc: float, omega: float, over: Any = DEFAULT_OVER) -> Any:
    """delta_z = h_vap/(R*Tc*Tr^2*f′), f = ln(p/pc) of `over`, h_vap of velasco

    This is Clapeyron's equation.
    """
    return velasco(Tr, Tc, omega) / (R * Tc) / (Tr**2 * _slopes(over, Tr)[0])


@define("velasco-delta-cv", "delta_cv", f"{VELASCO_2015}, eq 37")
def velasco_delta_cv(Tr: Any, Tc: float, omega: float, over: Any = DEFAULT_OVER) -> Any:
    """delta_cv/(J/(mol K)) = (f′ + f″/f′)*h_vap/Tc, f = ln(p/pc) of `over`, h_vap of velasco

    This is the Yang–Yang equation for the jump in the two-phase cv.
    """
    first, second = _slopes(over, Tr)
    return (first + second / first) * velasco(Tr, Tc, omega) / Tc
