"""Write eos/data/equations.json: the published coefficients of the reference equations, as CoolProp lists them.

Each kind of term is rewritten into the one general form of docs/equations.md.
"""

import json
import math
from collections.abc import Iterator
from typing import Any

import CoolProp
import CoolProp.CoolProp as CP

from tools.corrections import correct
from tools.published import ROOT

Block = dict[str, Any]

# n τ^t δ^d exp[−g δ^l − η (δ − ε)² − β (τ − γ)² − k τ^m + 1/(q (τ − γ)² + b)]; the last term only where b is not 0
COLUMNS = ("n", "t", "d", "g", "l", "eta", "epsilon", "beta", "gamma", "k", "m", "q", "b")
CRITICAL_COLUMNS = ("n", "a", "b", "beta", "A", "B", "C", "D")


def description(name: str) -> Block:
    return json.loads(CP.get_fluid_param_string(name, "JSON"))[0]


def names() -> list[str]:
    listed = CP.get_global_param_string("fluids_list").split(",")
    return sorted(name for name in listed if CP.get_fluid_param_string(name, "pure") == "true")


def terms(block: Block) -> Iterator[Block]:
    """A block of columns, term by term."""
    columns = {key: value for key, value in block.items() if isinstance(value, list)}
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def _residual_row(kind: str, c: Block) -> list[float]:
    match kind.removeprefix("ResidualHelmholtz"):
        case "Power":
            c["g"] = int(c["l"] > 0)
        case "Lemmon2005":
            c["g"], c["k"] = int(c["l"] > 0), int(c["m"] > 0)
        case "DoubleExponential":
            c |= {"g": c["gd"], "l": c["ld"], "k": c["gt"], "m": c["lt"]}
        case "GaoB":
            c |= {"eta": -c["eta"], "q": c["beta"], "beta": 0}
        case "Gaussian" | "Exponential":
            pass
        case _:
            raise SystemExit(f"Unknown kind of term: {kind}")
    row = [c.get(key, 0) for key in COLUMNS]
    while len(row) > 3 and not row[-1]:
        row.pop()
    return row


def _ideal(blocks: list[Block]) -> Block:
    """α⁰ = ln δ + a0 + a1 τ + a2 ln τ + a3 τ ln τ + Σ n τ^t + Σ n ln(1 + c exp(−θ τ))."""
    a, powers, modes = [0.0] * 4, [], []

    def heat_capacity(c: float, t: float, Tc: float, T0: float) -> None:
        """cp⁰/R = c T^t, integrated twice from T0."""
        tau0 = Tc / T0
        if t == 0:
            changes = c * (1 - math.log(tau0)), -c / tau0, c, 0
        elif t == -1:
            changes = -c / T0, c / Tc * (1 + math.log(tau0)), 0, -c / Tc
        else:
            changes = c * T0**t / t, -c * T0 ** (t + 1) / (Tc * (t + 1)), 0, 0
            powers.append([-c * Tc**t / (t * (t + 1)), -t])
        a[:] = map(sum, zip(a, changes, strict=True))

    for block in blocks:
        match block["type"].removeprefix("IdealGasHelmholtz"):
            case "Lead" | "EnthalpyEntropyOffset":
                a[:2] = a[0] + block["a1"], a[1] + block["a2"]
            case "LogTau":
                a[2] += block["a"]
            case "Power":
                powers += ([c["n"], c["t"]] for c in terms(block))
            case "PlanckEinstein":
                modes += ([c["n"], c["t"], -1] for c in terms(block))
            case "PlanckEinsteinFunctionT":
                modes += ([c["n"], c["v"] / block["Tcrit"], -1] for c in terms(block))
            case "PlanckEinsteinGeneralized" if set(block["c"]) == {1}:
                modes += ([c["n"], -c["t"], c["d"]] for c in terms(block))
            case "CP0Constant":
                heat_capacity(block["cp_over_R"], 0, block["Tc"], block["T0"])
            case "CP0PolyT":
                for c in terms(block):
                    heat_capacity(c["c"], c["t"], block["Tc"], block["T0"])
            case "CP0AlyLee":
                A, B, C, D, E = block["c"]
                heat_capacity(A, 0, block["Tc"], block["T0"])
                modes += (mode for mode in ([B, 2 * C / block["Tc"], -1], [-D, 2 * E / block["Tc"], 1]) if mode[0])
            case kind:
                raise SystemExit(f"Unknown kind of ideal term: {kind}")
    return {"a": a, "powers": powers, "modes": modes}


def _melting(line: Block) -> Block:
    """Each part as p0 + Σ a [(T/T0 − k)^t − (1 − k)], up to T_max. Ice Ih's falls, so its T_max is its lowest T."""
    parts, falling = [], {}
    for part in line["parts"]:
        pairs = (
            [[part["a"], part["c"]]]
            if line["type"] == "Simon"
            else [[c["a"] * part["p_0"], c["t"]] for c in terms(part)]
        )
        k = int(line["type"] == "polynomial_in_Theta")
        found = {"T_max": part["T_max"], "T0": part["T_0"], "p0": part["p_0"], "k": k, "terms": pairs}
        if part["T_max"] > part["T_min"]:
            parts.append(found)
        else:
            falling = {"falling": found}
    return {"source": line["BibTeX"], "parts": parts, **falling}


def equation(name: str) -> Block:
    fluid = description(name)
    eos, extras = fluid["EOS"][0], fluid["ANCILLARIES"]
    blocks = [(block["type"], term) for block in eos["alphar"] for term in terms(block)]
    found = {
        "source": eos["BibTeX_EOS"],
        "ideal_source": eos["BibTeX_CP0"] or eos["BibTeX_EOS"],
        "R": eos["gas_constant"],
        "T_reducing": eos["STATES"]["reducing"]["T"],
        "rho_reducing": eos["STATES"]["reducing"]["rhomolar"],
        "T_min": round(eos["STATES"]["sat_min_liquid"]["T"], 9),
        "T_max": eos["T_max"],
        "p_max": eos["p_max"],
        "residual": [_residual_row(kind, c) for kind, c in blocks if not kind.endswith("NonAnalytic")],
        "critical": [[c[key] for key in CRITICAL_COLUMNS] for kind, c in blocks if kind.endswith("NonAnalytic")],
        "ideal": _ideal(eos["alpha0"]),
    }
    if line := extras.get("melting_line"):
        found["melting"] = _melting(line)
    if sigma := extras.get("surface_tension"):
        found["surface_tension"] = {"source": sigma["BibTeX"], **{key: sigma[key] for key in ("Tc", "a", "n")}}
    correct(name, found, eos["STATES"]["sat_min_liquid"]["p"])
    return found


if __name__ == "__main__":
    credit = (
        f"Collected from CoolProp {CoolProp.__version__} (MIT; Bell, Wronski, Quoilin & Lemort, 2014). "
        "Each source names the first author, journal and year of the paper that published the figures. "
        "Where CoolProp's figures are wrong, they are corrected."
    )
    entries = {"_credit": credit} | {name: equation(name) for name in names()}
    lines = ",\n".join(
        f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in entries.items()
    )
    (ROOT / "eos" / "data" / "equations.json").write_text(f"{{\n{lines}\n}}\n", encoding="utf-8")
