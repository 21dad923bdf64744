"""Coefficients from a handbook, and equations that can be used elsewhere."""

import contextlib
import math
import re

import numpy as np
import pytest

import binodal as bn
from binodal.correlations.least_squares import fittable, form_of

TEXTBOOK = {"A": 8.07131, "B": 1730.63, "C": 233.426}
AT_100_C = 10 ** (8.07131 - 1730.63 / 333.426) * 101325 / 760


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("units", "log"), [("mmHg,degC", 10), ("bar,K", "e"), ("degF,psi", 10), ("kPa,degR", "e")])
def test_antoine_in_any_convention(units, log):
    first = bn.correlation("antoine", "water", **TEXTBOOK, units="mmHg,degC")
    again = bn.correlation("antoine", "water", **first.antoine_constants(units, log), units=units, log=log)
    assert [first(373.15), again(373.15)] == pytest.approx([AT_100_C] * 2, rel=2e-7)  # a mmHg is not quite a torr


def test_a_set_in_the_wrong_convention_gets_the_right_one_suggested():
    with pytest.warns(bn.DataWarning, match='units="mmHg,degC" and log=10'):
        bn.correlation("antoine", "water", **TEXTBOOK)
    with pytest.warns(bn.DataWarning, match="per kmol"):  # Perry's handbook
        bn.correlation("dippr-106", "water", A=5.2053e7, B=0.3199, C=-0.212, D=0.25795)


def test_a_stated_range():
    own = bn.correlation("antoine", "water", **TEXTBOOK, units="mmHg,degC", T_range=(274.15, 373.15))
    with pytest.warns(bn.RangeWarning):
        own(400.0)


@pytest.mark.parametrize("name", ["p4", "watson"])
def test_a_given_boiling_point_is_used(name):
    assert bn.correlation(name, "R134a", T_boil=250, h_vap_boil=30000)(250) == pytest.approx(30000, rel=1e-12)


def test_no_input_is_ignored():
    with pytest.raises(bn.BinodalError, match="antoine"):
        bn.correlation("lee-kesler", "water", units="bar,K")
    with pytest.warns(bn.DataWarning, match="no effect"):
        bn.correlation("guggenheim", "water", omega=0.1)


@pytest.mark.parametrize("form", fittable())
@pytest.mark.parametrize("anchored", [False, True])
def test_a_fits_printed_equation_gives_its_values(form, anchored):
    s = bn.saturate(bn.Reference("propane"), np.linspace(150, 360, 30))
    values = getattr(s, form_of(form, False).quantity)
    fit = bn.fit(form, "propane", s.T, values, anchor=(s.T[9], values[9]) if anchored else None)
    names = {"T": 300.0, "ln": math.log, "exp": math.exp, "sqrt": math.sqrt, "R": bn.R}
    names |= {row[0]: float(row[1]) for row in fit._table()[2]} | fit.parameters
    (left, right), *parts = (part.split(" = ") for part in fit.equation.replace("^", "**").split(", ") if " = " in part)
    for name, formula in parts * len(parts):
        with contextlib.suppress(NameError):  # it needs one that is defined later
            names[name] = eval(formula, names)
    value = eval(right, names)
    value = 10**value if left.startswith("log10") else math.exp(value) if left.startswith("ln") else value
    assert value * (names["pc"] if re.search("/pc", left) else 1) == pytest.approx(fit(300.0), rel=1e-8)


def test_a_form_in_T_alone_needs_no_fluid(tmp_path):
    T = np.array([300.0, 320, 340, 360])
    fit = bn.fit("antoine", None, T, 10 ** (10 - 1700 / (T - 40)))
    assert fit.parameters == pytest.approx({"A": 10, "B": 1700, "C": -40}, rel=1e-7)
    fit.save(tmp_path / "fit.json")
    assert bn.load_fit(tmp_path / "fit.json")(330.0) == fit(330.0)
