"""What follows from a reference equation's terms, stored curves and range together."""

from math import inf
from typing import NamedTuple

from binodal.core.engine.values import Value, not_, only, where
from binodal.eos import helmholtz
from binodal.eos.formulas.curves import BACKENDS_DIFFER
from binodal.eos.formulas.density import volume
from binodal.eos.formulas.ideal import IdealTerms
from binodal.eos.formulas.stored_curves import StoredCurves
from binodal.eos.helmholtz import Residual
from binodal.eos.reference.fluid_range import FluidRange
from binodal.eos.reference.terms import Multiparameter


def is_stable(gas: IdealTerms, T: Value, r: Residual) -> Value:
    """cv is positive, and so is the bulk modulus, to the rounding on a spinodal."""
    return (gas.at(T).cp > gas.R * (1 + r.a20)) & (1 + 2 * r.a01 + r.a02 > -1e-6)


def sound_pressure(
    terms: Multiparameter, gas: IdealTerms, curves: StoredCurves, limits: FluidRange, T: Value, v: Value
) -> Value:
    """NaN outside the range, and between the ends of the two sound branches."""
    ends, r = curves.branch_ends(T), terms.residual(T, v)
    between = (v > ends.v_liquid * (1 + BACKENDS_DIFFER)) & (v < ends.v_vapor * (1 - BACKENDS_DIFFER))
    p = helmholtz.pressure(terms.R, T, v, r)
    dilute = where(T < curves.T_low, v * terms.rho_reducing > 0.5, ends.holds(False, v))
    within = (limits.side(T, where(dilute, 0.0, p)) == 0) & (v > limits.v_least) & (v < inf)
    return only(within & not_(between) & is_stable(gas, T, r), p)


class IsothermData(NamedTuple):
    """What Shamsundar and Murali's equation is fitted to. `gap` is RT/p − v_vapor, and κT is the liquid's."""

    p: Value
    v_liquid: Value
    v_vapor: Value
    gap: Value
    kappa_T: Value
    p_compressed: Value
    v_compressed: Value


def isotherm_data(terms: Multiparameter, curves: StoredCurves, T: Value, compression: Value) -> IsothermData:
    """With the liquid compressed by so much above psat, whatever the range and the melting line say.

    The gap comes from the residual Helmholtz energy. By subtraction it would be all error at low pressure: the
    equations' gas constants differ from today's by up to 2e-5, and 1 − Z falls to 1e-12.
    """
    _, p, v_liquid, v_vapor, _ = curves.saturate_T(only(T < curves.Tc, T))
    z_minus_1 = terms.residual(T, v_vapor).a01
    modulus = helmholtz.slopes(terms.R, T, v_liquid, terms.residual(T, v_liquid))[0]
    compressed = volume(terms, T, p + compression, 1 / v_liquid, 1 / v_liquid)
    gap = -z_minus_1 / (1 + z_minus_1) * v_vapor
    return IsothermData(p, v_liquid, v_vapor, gap, 1 / modulus, p + compression, compressed)
