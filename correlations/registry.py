"""Every correlation, by name. Importing a module of formulas defines them, in the order in which they are listed."""

from importlib import import_module

from binodal.correlations.definition import DEFINED

for _module in ("vapor_pressure", "enthalpy", "enthalpy_forms", "phase_change", "liquid_volume"):
    import_module(f"binodal.correlations.{_module}")

DEFINITIONS = DEFINED
