"""What CoolProp lists wrongly, and the right figure with its source. tools/make_equations.py applies them."""

from typing import Any

Block = dict[str, Any]

_KGF_PER_CM2 = 98066.5
_MISS = 0.01  # K; a line that is this near its triple point differs only by the temperature scale or by rounding


def _hydrogen(T_triple: float, p_triple: float) -> Block:
    """CoolProp's is 23.6 MPa too high at the triple point. Orthohydrogen has none of its own, and shares this."""
    terms = [[7357.8 * 5626.3, 1], [7357.8 * 2717.2, 1.83]]
    return {"source": "pychemqt", "parts": [{"T_max": 400, "T0": T_triple, "p0": p_triple, "k": 1, "terms": terms}]}


def _helium() -> Block:
    """p = −17.80 + 17.31457 T^1.555414, in kgf/cm². CoolProp's takes its constant off twice."""
    part = {"T_max": 700, "T0": 1, "p0": (17.31457 - 17.80) * _KGF_PER_CM2, "k": 0}
    return {"source": "Mills-PR-1955", "parts": [part | {"terms": [[17.31457 * _KGF_PER_CM2, 1.555414]]}]}


def _pressure(part: Block, T: float) -> float:
    return part["p0"] + sum(a * (max(T / part["T0"] - part["k"], 0) ** t - 1 + part["k"]) for a, t in part["terms"])


def _through_triple_point(line: Block, T: float, p: float) -> None:
    """Older measurements, as for ethanol, isopentane and deuterium, have a triple point of their own."""
    first = line["parts"][0]
    if not _pressure(first, T - _MISS) <= p <= _pressure(first, T + _MISS):
        shift = p - _pressure(first, T)
        line["source"] += ", shifted to meet the triple point"
        for part in line["parts"]:
            part["p0"] = round(part["p0"] + shift, 6)


def correct(name: str, found: Block, p_min: float) -> None:
    """`p_min` is the vapor pressure at the lowest temperature."""
    match name:
        case "Hydrogen" | "OrthoHydrogen":
            found["melting"] = _hydrogen(found["T_min"], p_min)
        case "Helium":  # it has no triple point with its solid and its vapor
            found["melting"] = _helium()
        case "Water":  # ice VI starts at 632.4 MPa, not 623.4: IAPWS R14-08 (2011), as in the iapws package
            found["melting"]["parts"][-1] |= {"p0": 632.4e6, "terms": [[632.4e6 * 1.07476, 4.6]]}
        case "n-Butane":  # as pychemqt lists it for this equation; its melting line is carried 1 K on to reach that
            found["p_max"], found["melting"]["parts"][-1]["T_max"] = 200e6, 165
        case "R1234ze(Z)":  # as pychemqt lists it
            found["T_min"] = 238
        case "R1234ze(E)":  # the sign and the range of Mulero & Cachadiña (2014), as in the chemicals package
            found["surface_tension"] |= {"a": [0.06158, -0.8247], "T_min": 253}
    if "melting" in found and name != "Helium" and "falling" not in found["melting"]:
        _through_triple_point(found["melting"], found["T_min"], p_min)
