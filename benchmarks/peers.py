"""The same work for each peer, by the quickest route that we found through its interface.

Each maker returns a function of one point. Saturation gives p, v_liquid, v_vapor and h_vap.
"""

import json
from collections.abc import Callable

import CoolProp.CoolProp as CP
import feos
import numpy as np
import si_units as si
import teqp
import thermo
from thermo.eos_volume import volume_solutions_halley
from thermopack.cubic import cubic

import binodal as bn

# CoolProp's cubic backend has these constants for propane.
TC, PC, OMEGA = 369.89, 4251200.0, 0.1521
FLUID = bn.Fluid("propane", TC, PC, OMEGA)
MODEL = bn.PR(FLUID)

# How closely each must agree with us. feos has Ωa and Ωb to five digits, and thermo's Psat is a fit.
AGREEMENT = {"CoolProp": 1e-7, "teqp": 1e-7, "thermo": 1e-6, "feos": 5e-3, "thermopack": 1e-6}

_DENSITY, _ENERGY = si.MOL / si.METER**3, si.JOULE / si.MOL


def ours(T: float) -> tuple:
    s = bn.saturate(MODEL, T=T)
    return s.p, s.v_liquid, s.v_vapor, s.h_vap


def _feos():
    record = feos.PureRecord(feos.Identifier(name="propane"), 44.1, tc=TC, pc=PC, acentric_factor=OMEGA)
    return feos.EquationOfState.peng_robinson(feos.Parameters.new_pure(record))


def _thermo():
    return thermo.PR(Tc=TC, Pc=PC, omega=OMEGA, T=300.0, P=1e5)


def _thermopack():
    eos = cubic("PSEUDO", "PR")
    eos.init_pseudo("propane", [TC], [PC], [OMEGA], [0.0441])
    return eos


def coolprop_saturation(backend: str, name: str, by: str = "T", enthalpy: int = CP.iHmolar) -> Callable:
    """By T it gives p first, and by p it gives T."""
    state, density, by_T, by_p = CP.AbstractState(backend, name), CP.iDmolar, CP.QT_INPUTS, CP.PQ_INPUTS
    update, liquid, vapor = state.update, state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output

    def at_T(T):
        update(by_T, 0, T)
        return state.p(), 1 / liquid(density), 1 / vapor(density), vapor(enthalpy) - liquid(enthalpy)

    def at_p(p):
        update(by_p, p, 0)
        return state.T(), 1 / liquid(density), 1 / vapor(density), vapor(enthalpy) - liquid(enthalpy)

    return at_T if by == "T" else at_p


def coolprop_volume(backend: str, name: str) -> Callable:
    state = CP.AbstractState(backend, name)
    update, density, by_T_and_p = state.update, state.rhomolar, CP.PT_INPUTS

    def at(T, p):
        update(by_T_and_p, p, T)
        return 1 / density()

    return at


def coolprop_state(backend: str, name: str, other: str) -> Callable:
    """From p and "T", "h" or "s": T, v, h, s, cp and the speed of sound. SVDSBTL has no cp, and gives u for it."""
    state, swapped = CP.AbstractState(backend, name), other == "h"
    update, pair = state.update, {"T": CP.PT_INPUTS, "h": CP.HmolarP_INPUTS, "s": CP.PSmolar_INPUTS}[other]
    cp = state.umolar if backend.startswith("SVDSBTL") else state.cpmolar

    def at(p, value):
        try:
            update(pair, value, p) if swapped else update(pair, p, value)
            return state.T(), 1 / state.rhomolar(), state.hmolar(), state.smolar(), cp(), state.speed_sound()
        except ValueError:
            return (np.nan,) * 6

    return at


def saturation() -> dict[str, Callable]:
    model, one, R = teqp.canonical_PR([TC], [PC], [OMEGA]), np.ones(1), bn.R
    with_coolprop = coolprop_saturation("PR", "Propane", enthalpy=CP.iHmolar_residual)
    pr, eos, pack, residual = _thermo(), _feos(), _thermopack(), feos.Contributions.Residual

    def with_teqp(T):
        dense, dilute = model.superanc_rhoLV(T)
        p = dilute * R * T * (1 + model.get_Ar01(T, dilute, one))
        energy = R * T * (model.get_Ar10(T, dilute, one) - model.get_Ar10(T, dense, one))
        return p, 1 / dense, 1 / dilute, energy + p * (1 / dilute - 1 / dense)

    def with_thermo(T):
        return pr.Psat(T), pr.V_l_sat(T), pr.V_g_sat(T), pr.Hvap(T)

    def with_feos(T):
        pair = feos.PhaseEquilibrium.pure(eos, T * si.KELVIN)
        dense, dilute = pair.liquid, pair.vapor
        h_vap = (dilute.molar_enthalpy(residual) - dense.molar_enthalpy(residual)) / _ENERGY
        return dilute.pressure() / si.PASCAL, _DENSITY / dense.density, _DENSITY / dilute.density, h_vap

    def with_thermopack(T):
        p = pack.bubble_pressure(T, one)[0]
        volumes = [pack.specific_volume(T, p, one, phase)[0] for phase in (pack.LIQPH, pack.VAPPH)]
        low, high = (pack.enthalpy_tv(T, v, one, property_flag="R")[0] for v in volumes)
        return p, *volumes, high - low

    return dict(zip(AGREEMENT, (with_coolprop, with_teqp, with_thermo, with_feos, with_thermopack), strict=True))


def vapor_spinodal() -> dict[str, Callable]:
    """The vapor spinodal's pressure. thermo gives no more than pressures, so it does less than we do."""
    pr, eos = _thermo(), _feos()

    def with_thermo(T):
        zeros = pr.P_discriminant_zeros_analytical(T, pr.b, pr.delta, pr.epsilon, pr.a_alpha_pure(T), valid=True)
        return max(p for p in zeros if p < PC)

    return {"thermo": with_thermo, "feos": lambda T: feos.State.spinodal(eos, T * si.KELVIN)[0].pressure() / si.PASCAL}


def volume() -> dict[str, Callable]:
    """The volume of a compressed liquid or a supercritical fluid at (T, p)."""
    pr, eos, pack, one = _thermo(), _feos(), _thermopack(), np.ones(1)
    return {
        "CoolProp": coolprop_volume("PR", "Propane"),
        "thermo": lambda T, p: min(
            v for v in volume_solutions_halley(T, p, pr.b, pr.delta, pr.epsilon, pr.a_alpha_pure(T)) if v > pr.b
        ),
        "feos": lambda T, p: _DENSITY / feos.State(eos, temperature=T * si.KELVIN, pressure=p * si.PASCAL).density,
        "thermopack": lambda T, p: pack.specific_volume(T, p, one, pack.LIQPH)[0],
    }


def superancillary(name: str):
    """CoolProp's stored curve for a reference equation."""
    description = json.loads(CP.get_fluid_param_string(name, "JSON"))[0]
    return CP.SuperAncillary(json.dumps(description["EOS"][0]["SUPERANCILLARY"]))
