"""Substances that no cubic describes."""

from binodal.core.errors import RangeWarning, warn
from binodal.eos.fluid import Fluid
from binodal.eos.names import name_key

# No molecular fluid has a critical point beyond these, so they find a metal or a salt whatever it is called.
_HIGHEST_TC, _HIGHEST_PC = 1250.0, 5e7

# Their vapors are dimers or longer chains. By name, formula and CAS number.
_ASSOCIATING = {
    name_key(name)
    for names in (
        ("acetic acid", "CH3COOH", "64-19-7"),
        ("formic acid", "HCOOH", "64-18-6"),
        ("propionic acid", "propanoic acid", "79-09-4"),
        ("hydrogen fluoride", "HF", "7664-39-3"),
        ("nitrogen dioxide", "NO2", "10102-44-0"),
        ("dinitrogen tetroxide", "N2O4", "10544-72-6"),
    )
    for name in names
}


def warn_if_far_out(fluid: Fluid, model: str) -> None:
    if fluid.Tc > _HIGHEST_TC or fluid.pc > _HIGHEST_PC:
        reason = "has the critical point of a metal, a salt or the like, whose liquid density"
    elif not _ASSOCIATING.isdisjoint(map(name_key, (fluid.name, fluid.cas or ""))):
        reason = "associates in its vapor, whose density and enthalpy of vaporization"
    else:
        return
    warn(f"{fluid.name} {reason} a cubic such as {model} can miss by half or more.", RangeWarning)
