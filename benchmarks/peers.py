"""The same Peng–Robinson work for each peer, by the quickest route that we found through its interface.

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


def saturation() -> dict[str, Callable]:
    state, model, one = CP.AbstractState("PR", "Propane"), teqp.canonical_PR([TC], [PC], [OMEGA]), np.ones(1)
    update, liquid, vapor = (state.update, state.saturated_liquid_keyed_output, state.saturated_vapor_keyed_output)
    by_T, density, enthalpy, R = CP.QT_INPUTS, CP.iDmolar, CP.iHmolar_residual, bn.R
    pr, eos, pack, residual = _thermo(), _feos(), _thermopack(), feos.Contributions.Residual

    def with_coolprop(T):
        update(by_T, 0, T)
        return state.p(), 1 / liquid(density), 1 / vapor(density), vapor(enthalpy) - liquid(enthalpy)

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
    state, pr, eos, pack, one = (CP.AbstractState("PR", "Propane"), _thermo(), _feos(), _thermopack(), np.ones(1))
    update, density, by_T_and_p = state.update, state.rhomolar, CP.PT_INPUTS

    def with_coolprop(T, p):
        update(by_T_and_p, p, T)
        return 1 / density()

    return {
        "CoolProp": with_coolprop,
        "thermo": lambda T, p: min(
            v for v in volume_solutions_halley(T, p, pr.b, pr.delta, pr.epsilon, pr.a_alpha_pure(T)) if v > pr.b
        ),
        "feos": lambda T, p: _DENSITY / feos.State(eos, temperature=T * si.KELVIN, pressure=p * si.PASCAL).density,
        "thermopack": lambda T, p: pack.specific_volume(T, p, one, pack.LIQPH)[0],
    }


def superancillary():
    """CoolProp's stored curve for the reference equation of propane."""
    description = json.loads(CP.get_fluid_param_string("Propane", "JSON"))[0]
    return CP.SuperAncillary(json.dumps(description["EOS"][0]["SUPERANCILLARY"]))


def isotherm_inputs(T: np.ndarray) -> np.ndarray:
    """psat, both densities, κT and the compressed liquid's density: what a Shamsundar–Murali fit needs."""
    state, rows = CP.AbstractState("HEOS", "Propane"), []
    for each in T.tolist():
        state.update(CP.QT_INPUTS, 0, each)
        liquid = state.saturated_liquid_keyed_output
        row = (
            state.p(),
            liquid(CP.iDmolar),
            state.saturated_vapor_keyed_output(CP.iDmolar),
            liquid(CP.iisothermal_compressibility),
        )
        state.update(CP.PT_INPUTS, row[0] + 2 * state.p_critical(), each)
        rows.append((*row, state.rhomolar()))
    return np.array(rows).T
