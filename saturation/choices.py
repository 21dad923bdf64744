"""The option `units=`, which `saturate`, `spinodal` and `state` share."""

from functools import lru_cache

from binodal.core.errors import UnitError
from binodal.core.pointwise import Form
from binodal.core.unit_system import UnitSystem
from binodal.eos.fluid import Fluid


@lru_cache(64)
def _parsed(units: str, fluid: Fluid) -> Form:
    system = UnitSystem.parse(units, fluid)
    for _, unit in system.chosen.values():
        unit.to_si(1.0, fluid)  # a mass basis without a molar mass is refused now, and not when a result is read
    return Form((), units=system)


def form_of_one(units: str, fluid: Fluid) -> Form:
    """That of a single point in these units."""
    if not isinstance(units, str) or not units.strip():
        raise UnitError(f'units takes words such as "mass,degC,bar", not {units!r}.')
    return _parsed(units, fluid)


def system_of(units: str | None, fluid: Fluid) -> UnitSystem | None:
    return None if units is None else form_of_one(units, fluid).units
