"""Every built-in model and fluid: a stable state is one that a fluid could have, or it warns, or it is refused."""

import warnings

import numpy as np
import pytest

import binodal as bn
from binodal.eos.catalogue import catalogue

MODELS = {
    "pr": bn.PR,
    "srk": bn.SRK,
    "rk": bn.RK,
    "vdw": bn.VdW,
    "pr-tuned": bn.PR.tuned,
    "srk-tuned": bn.SRK.tuned,
    "sm": bn.ShamsundarMurali,
    "reference": bn.Reference,
    "extrapolated": lambda fluid: bn.Reference(fluid, extrapolate=True),
}
CLASSIC = ("pr", "srk", "rk", "vdw")
THERMAL = ("cv", "cp", "speed_of_sound")


def grid(fluid, beyond):
    """From the triple point to 3 Tc and from 1 Pa to the highest pressure, with the corners. `beyond` widens that."""
    equation = bn.Reference(fluid).equation if fluid.reference else None
    T_low = fluid.T_triple or (equation.T_min if equation else 0.4 * fluid.Tc)
    p_high = equation.p_max if equation else 100 * fluid.pc
    x, y = np.append(np.random.default_rng(20).random((2, 400)), [[0, 0, 1, 1], [0, 1, 0, 1]], axis=1)
    y[:150] = 1 - 0.3 * y[:150]  # more of them dense
    T_low, p_high = T_low / (1 + beyond), p_high * (1 + 4 * beyond)
    return T_low * (3 * fluid.Tc / T_low) ** x, p_high**y


def quietly(read):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read(), any(issubclass(each.category, bn.RangeWarning) for each in caught)


def faults(model, T, p):
    """The points with a property that no fluid has, by that property's name."""
    x = bn.state(model, T, p, errors="nan")
    answered = np.isfinite(x.v)
    assert answered.mean() > 0.05
    assert np.all(x.kappa_T[answered] > 0)
    try:
        cv, cp, w = (getattr(x, name) for name in THERMAL)
    except bn.MissingInputError:  # there is no ideal-gas cp for it
        return {}
    return {"cv": answered & ~(cv > 0), "cp": answered & ~(cp >= cv), "speed_of_sound": answered & ~(w > 0)}


@pytest.mark.parametrize("key", MODELS)
def test_a_stable_state_is_possible_or_warns(key):
    for fluid in (each for each in catalogue() if each.reference or key in CLASSIC):
        model, _ = quietly(lambda: MODELS[key](fluid))  # noqa: B023
        T, p = grid(fluid, key == "extrapolated")
        for name, wrong in quietly(lambda: faults(model, T, p))[0].items():  # noqa: B023
            for point in list(zip(T[wrong].tolist(), p[wrong].tolist(), strict=True))[::3]:
                assert quietly(lambda: getattr(bn.state(model, *point), name))[1], (fluid.name, name, point)  # noqa: B023
            assert key != "extrapolated" or not wrong.any(), fluid.name


@pytest.mark.parametrize("key", MODELS)
def test_a_thin_gas_is_ideal_or_warns(key, reference_fluids):
    for fluid in reference_fluids:
        model, equation = quietly(lambda: MODELS[key](fluid))[0], bn.Reference(fluid).equation  # noqa: B023
        for T in np.linspace(equation.T_min, min(equation.T_max, 3 * fluid.Tc), 6).tolist():
            psat = bn.saturate(model, min(T, fluid.Tc), errors="nan").p
            x = bn.state(model, T, min(1.0, 1e-6 * psat), errors="nan")
            if np.isnan(x.v):
                assert key == "sm", (fluid.name, T)
                continue
            cv, warned = quietly(lambda: x.cv)  # noqa: B023
            assert x.z == pytest.approx(1, abs=1e-4), (fluid.name, T)
            assert warned or cv + equation.R == pytest.approx(equation.gas.at(T).cp, rel=1e-3), (fluid.name, T)
