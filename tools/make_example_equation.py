"""Write examples/propane.fld, from the shipped coefficients."""

from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.coefficients import equations
from tools.published import ROOT

_LIMITS = ["0.", "10000.", "0.", "0."]


def text() -> str:
    fluid = find_fluid("propane")
    data, grams = equations()[fluid.reference], f"{fluid.molar_mass * 1e3:.8g}"
    Tc, rho, ideal = data["T_reducing"], f"{data['rho_reducing'] / 1e3:.8g}", data["ideal"]
    plain = [(*row[:3], row[4] if row[3:] else 0) for row in data["residual"] if len(row) <= 5]
    bells = [(*r[:3], 2, 2, -r[5], -r[7], r[8], r[6], 0, 0, 0) for r in data["residual"] if len(r) > 5]
    lines = [
        *("propane", fluid.cas, "propane", fluid.formula, "R-290", grams, data["T_min"], 231.036, Tc, 4251.2, rho),
        *(0.1521, 0.084, "IIR  !Default reference state", "", "#EOS"),
        "FEQ  !Lemmon, McLinden & Wagner, J. Chem. Eng. Data 54 (2009) 3141",
        *(data["T_min"], data["T_max"], data["p_max"] / 1e3, 20.6, "CPP", grams, data["T_min"], 1.72e-7, 16.626),
        *(231.036, 0.1521, f"{Tc} 4251.2 {rho}", f"{Tc} {rho}", data["R"], f"{len(plain)} 4  {len(bells)} 12  0 0"),
        *(" ".join(map(str, row)) for row in (*plain, *bells)),
        *("", "#AUX", "CPP", *_LIMITS, f"1.0 {data['R']}", f"1 {len(ideal['modes'])} 0 0", f"{ideal['a'][2] + 1} 0.0"),
        *(f"{n} {theta * Tc:.0f}" for n, theta, _ in ideal["modes"]),
        *("", "@END"),
    ]
    return "\n".join(map(str, lines)) + "\n"


if __name__ == "__main__":
    (ROOT / "examples" / "propane.fld").write_text(text(), encoding="utf-8")
