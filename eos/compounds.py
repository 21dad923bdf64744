"""Constants from the optional `chemicals` package, for compounds that the catalogue lacks."""

import re
from functools import cache
from importlib.util import find_spec

from binodal.core.errors import FluidError
from binodal.eos.fluid import Fluid


def installed() -> bool:
    return find_spec("chemicals") is not None


@cache
def find_cas(name: str) -> str | None:
    """The CAS number for a name or CAS number. Never for a formula, which would pick an isomer unasked."""
    text = " ".join(name.lower().split())
    if len(text) < 3 or not installed():
        return None
    from chemicals import identifiers

    database = identifiers.get_pubchem_db()
    if re.fullmatch(r"\d+-\d\d-\d", text):
        found = database.search_CAS(text)
    else:
        found = database.search_name(text) or database.search_name(text.replace(" ", ""))
    return found.CASs if found and found.formula.lower() != text else None


@cache
def load(cas: str) -> Fluid:
    """The compound with this CAS number. Its `source` names the table behind each constant."""
    import chemicals
    from chemicals import acentric, critical, phase_change

    compound = chemicals.identifiers.get_pubchem_db().search_CAS(cas)
    lookups = {
        "Tc": (critical.Tc, critical.Tc_methods),
        "pc": (critical.Pc, critical.Pc_methods),
        "omega": (acentric.omega, acentric.omega_methods),
        "T_boil": (phase_change.Tb, phase_change.Tb_methods),
    }
    values, origins = {}, {}
    for constant, (value_of, methods_of) in lookups.items():
        if methods := methods_of(cas):
            values[constant], origins[constant] = value_of(cas, method=methods[0]), methods[0]
    if missing := [constant for constant in ("Tc", "pc", "omega") if constant not in values]:
        raise FluidError(
            f"The chemicals package knows {compound.common_name} ({cas}) but not its {' or '.join(missing)}. "
            "Give its Tc, pc and omega yourself."
        )
    if values.get("T_boil", 0) >= values["Tc"]:  # the two come from unrelated tables
        del values["T_boil"], origins["T_boil"]
    estimates = ("JOBACK", "WILSON_JASPERSON", "FEDORS", "ACENTRIC_DEFINITION")
    tables = ", ".join(
        f"{constant} from {method}{' (an estimate)' if method in estimates else ''}"
        for constant, method in origins.items()
    )
    return Fluid(
        name=compound.common_name,
        molar_mass=compound.MW / 1000,
        formula=compound.formula,
        cas=cas,
        source=f"chemicals {chemicals.__version__}: {tables}",
        **values,
    )
