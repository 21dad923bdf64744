"""A .FLD file, written from CoolProp's description of a fluid."""

import math

from tools.make_equations import description, terms

_LIMITS = ["0.", "10000.", "0.", "0."]


def _rows(eos):
    plain, bells, gao = [], [], []
    for block in eos["alphar"]:
        for c in terms(block):
            match block["type"].removeprefix("ResidualHelmholtz"):
                case "Lemmon2005" if c["m"]:
                    bells.append([*(c[k] for k in "ntdlm"), -1, -1, 0, 0, 0, 0, 0])
                case "Power" | "Lemmon2005":
                    plain.append([c[k] for k in "ntdl"])
                case "Exponential":
                    plain.append([c[k] for k in "ntdlg"])
                case "DoubleExponential":  # with γ = 1.5, which JSON has taken into n
                    n = c["n"] * math.exp(-1.5 * c["gt"])
                    bells.append([n, c["t"], c["d"], c["ld"], c["lt"], -c["gd"], -c["gt"], 1.5, 0, 0, 0, 0])
                case "Gaussian":
                    bells.append(
                        [*(c[k] for k in "ntd"), 2, 2, -c["eta"], -c["beta"], c["gamma"], c["epsilon"], 0, 0, 0]
                    )
                case "NonAnalytic":
                    bells.append([c["n"], 0, 1, 2, 2, *(c[k] for k in ("b", "beta", "A", "C", "D", "B", "a"))])
                case "GaoB":
                    gao.append(
                        [*(c[k] for k in "ntd"), 2, 2, *(c[k] for k in ("eta", "beta", "gamma", "epsilon", "b"))]
                    )
    size = max(map(len, plain))
    return [(*row, 1)[:size] for row in plain], bells, gao


def _ideal(eos, Tc):
    """As a CPP block and as a PH0 block."""
    blocks = {}
    for block in eos["alpha0"]:
        blocks.setdefault(block["type"].removeprefix("IdealGasHelmholtz"), []).append(block)
    shifts = [blocks[key][0] for key in ("Lead", "EnthalpyEntropyOffset") if key in blocks]
    log, (a1, a2) = blocks["LogTau"][0]["a"], (sum(each[k] for each in shifts) for k in ("a1", "a2"))
    modes = [c for block in blocks.get("PlanckEinstein", ()) for c in terms(block)]
    cpp = [f"1.0 {eos['gas_constant']}", f"1 {len(modes)} 0 0 0 0 0", f"{log + 1} 0.0"]
    ph0 = [f"1 2 {len(modes)} 0 0 0 0 0", f"{log} 1.0", f"{a1} 0.0", f"{a2} 1.0"]
    return cpp + [f"{c['n']} {c['t'] * Tc}" for c in modes], ph0 + [f"{c['n']} {-c['t']}" for c in modes]


def fld(name, datum="NBP", pointer="CPP"):
    """For a fluid whose ideal gas has only Planck–Einstein terms."""
    fluid = description(name)
    eos = fluid["EOS"][0]
    Tc, rho = eos["STATES"]["reducing"]["T"], eos["STATES"]["reducing"]["rhomolar"] / 1e3
    (plain, bells, gao), (cpp, ph0), grams = _rows(eos), _ideal(eos, Tc), eos["molar_mass"] * 1e3
    lines = [
        *(f"{name}   !Short name, 25 °C", fluid["INFO"]["CAS"], name, "X", name, grams, eos["Ttriple"], 1, Tc, 1, rho),
        *(0.1, 0, datum, "10.0 !Version", "", "! Compiled by Müller", "", "#EOS   !---Equation of state---"),
        *("FEQ  !Helmholtz", ":DOI: 10.0/0", "?A reference, 1996.", eos["Ttriple"], eos["T_max"], eos["p_max"] / 1e3),
        *(99.0, pointer, grams, eos["Ttriple"], 1, 1, 1, 0.1, f"{Tc} 1 {rho}", f"{Tc} {rho}", eos["gas_constant"]),
        f"{len(plain)} {len(plain[0])}  {len(bells)} 12  {len(gao)} 10  0 0 0 0 0 0 !counts",
        *(" ".join(map(repr, row)) for row in (*plain, *bells, *gao)),
        *("     eta beta gamma epsilon", "", "@EOS", "BWR", "1 2 3", "#AUX", "CPP", *_LIMITS, *cpp),
        *("@AUX", "PH0", *_LIMITS, *ph0, "#STN", "ST1", *_LIMITS, 1, Tc, "0.05 1.25", "@END", "not read"),
    ]
    return "\n".join(map(str, lines)) + "\n"
