"""A user's own equation, the PC-SAFT of examples/, beside teqp and feos; and an equation from a file."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import CoolProp.CoolProp as CP
import feos
import numpy as np
import si_units as si
import teqp

import binodal as bn
from benchmarks.processes import as_installed, process
from benchmarks.timing import Row, agree, loop, race
from examples.pc_saft import PCSAFT
from tools.published import ROOT

CONSTANTS = {"propane": (2.002, 3.6184, 208.11), "decane": (4.6627, 3.8384, 243.87)}
SIZE = 100_000


def _beside_teqp(model: PCSAFT, m: float, sigma: float, epsilon: float) -> Row:
    record = {"name": "", "BibTeXKey": "", "m": m, "sigma_Angstrom": sigma, "epsilon_over_k": epsilon}
    peer, critical = teqp.make_model({"kind": "PCSAFT", "model": {"coeffs": [record]}}), bn.critical_point(model)
    agree("teqp", peer.solve_pure_critical(1.01 * critical.T, critical.rho)[0], critical.T, 1e-8)
    T = critical.T * np.random.default_rng(0).uniform(0.3, 0.999, SIZE)
    s = bn.saturate(model, T)
    theirs = loop(lambda *start: peer.pure_VLE_T(*start, 10), T, s.rho_liquid * 1.0001, s.rho_vapor * 0.9999, size=2000)
    liquid, vapor = np.transpose(theirs[0]())
    p = [rho * bn.R * t * (1 + peer.get_Ar01(t, rho, np.ones(1))) for t, rho in zip(T, vapor, strict=False)]
    agree("teqp", [liquid, vapor, p], [s.rho_liquid[:2000], s.rho_vapor[:2000], s.p[:2000]], 1e-8)
    x = bn.state(model, T=T[:200], rho=s.rho_liquid[:200] * 1.01)
    a20 = np.array([peer.get_Ar20(t, rho, np.ones(1)) for t, rho in zip(x.T, x.rho, strict=True)])
    agree("teqp", bn.state(model, T=x.T, rho=1e-30).cv - bn.R * a20, x.cv, 1e-12)
    times = race((lambda: bn.saturate(model, T), SIZE), theirs, rounds=3)
    return Row("saturation, 1e5 points", "teqp, from good guesses", *times, 50, fluid=model.fluid.name)


def _beside_feos(model: PCSAFT, m: float, sigma: float, epsilon: float) -> Iterator[Row]:
    name, grams, random = model.fluid.name, model.fluid.molar_mass * 1e3, np.random.default_rng(0)
    record = feos.PureRecord(feos.Identifier(name=name), grams, m=m, sigma=sigma, epsilon_k=epsilon)
    gas = feos.PureRecord(feos.Identifier(name=name), grams, DIPPR100=[2e4, 200.0])
    peer = feos.EquationOfState.pcsaft(feos.Parameters.new_pure(record)).dippr(feos.Parameters.new_pure(gas))
    T, p = model.fluid.Tc * random.uniform(0.5, 1.5, 10_000), model.fluid.pc * 10 ** random.uniform(-2, 1, 10_000)
    x, T_few, p_few = bn.state(model, T, p), [t * si.KELVIN for t in T[:500]], [each * si.PASCAL for each in p[:500]]

    def from_T() -> list:
        return [feos.State(peer, temperature=t, pressure=each) for t, each in zip(T_few, p_few, strict=True)]

    agree("feos", [each.density / (si.MOL / si.METER**3) for each in from_T()], x.rho[:500], 1e-6)
    h_few = [each.molar_enthalpy() for each in from_T()]

    def from_h() -> None:
        for each, h, t in zip(p_few, h_few, T_few, strict=True):
            try:
                feos.State(peer, pressure=each, molar_enthalpy=h, initial_temperature=1.01 * t)
            except RuntimeError:  # it does not converge everywhere
                continue

    T_many, p_many, h_many = (np.resize(each, 3 * SIZE) for each in (T, p, x.h))
    floats, in_units = (T, p, x.h), {"units": "mass,degC,bar"}
    for work, ours, theirs, target in (
        ("arrays from (T, p)", (lambda: bn.state(model, T_many, p_many), 3 * SIZE), from_T, 40),
        ("arrays from (p, h)", (lambda: bn.state(model, p=p_many, h=h_many), 3 * SIZE), from_h, 40),
        ("one float from (T, p)", loop(lambda T, p: bn.state(model, T, p), T, p), from_T, 2),
        ("one float from (p, h)", loop(lambda _, p, h: bn.state(model, p=p, h=h), *floats), from_h, None),
        (
            "the same from (T, p), with `units=`",
            loop(lambda T, p: bn.state(model, T, p, **in_units), T - 273.15, p / 1e5),
            from_T,
            None,
        ),
        (
            "cp in arrays from (T, p)",
            (lambda: bn.state(model, T_many, p_many).cp, 3 * SIZE),
            lambda: [each.molar_isobaric_heat_capacity() for each in from_T()],
            None,
        ),
    ):
        yield Row(work, "feos", *race(ours, (theirs, 500), rounds=2), target, fluid=name)


def _from_a_file(folder: str) -> Iterator[Row]:
    (path := Path(folder, "water.json")).write_text(CP.get_fluid_param_string("Water", "JSON"))
    models, T = (bn.Reference.from_file(path), bn.Reference("water")), np.random.default_rng(0).uniform(280, 640, 10**6)
    for work, call in (("saturation", bn.saturate), ("states", lambda m, T: bn.state(m, T, 5e6))):
        times = race(*((lambda m=m, call=call: call(m, T), T.size) for m in models), rounds=2)
        yield Row(f"from a file: {work}, 1e6 points", "the shipped equation", *times, None, fluid="water")


def rows() -> Iterator[Row]:
    as_installed()
    with tempfile.TemporaryDirectory() as folder:
        start = f"import sys; sys.path.append({str(ROOT / 'examples')!r}); import binodal as bn; "
        ours = start + "from pc_saft import PCSAFT; bn.saturate(PCSAFT('propane', 2.002, 3.6184e-10, 208.11), 300.0)"
        scripts = (process(folder, "-c", each) for each in (ours, start + "bn.saturate(bn.PR('propane'), 300.0)"))
        yield Row("a script's first `saturate`", "the same with `PR`", *race(*scripts, repeats=1), 10, True, "propane")
        for name, (m, sigma, epsilon) in CONSTANTS.items():
            model, reference = PCSAFT(name, m, sigma * 1e-10, epsilon), bn.Reference(name)
            yield _beside_teqp(model, m, sigma, epsilon)
            T = reference.fluid.Tc * np.linspace(0.5, 0.99, 5000)
            times = race(*(loop(lambda T, each=each: bn.saturate(each, T), T) for each in (model, reference)))
            yield Row("saturation, one float", "`Reference`", *times, 2, True, name)
            yield from _beside_feos(model, m, sigma, epsilon)
        yield from _from_a_file(folder)
