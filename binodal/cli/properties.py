"""The commands that print properties: sat, spinodal, state, superheat and fluids."""

from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import binodal as bn
from binodal.cli import options as opt
from binodal.cli import parsing as parse
from binodal.cli.output import Output, note, protect
from binodal.core.arrays import Array
from binodal.core.display import text_table
from binodal.core.errors import BinodalError
from binodal.core.pointwise import Errors
from binodal.core.units import TEMPERATURE
from binodal.eos.catalogue import catalogue, search
from binodal.eos.fluid import ATMOSPHERE, CONSTANTS, Fluid
from binodal.eos.model import Model
from binodal.eos.named import best_dome_model, build_model
from binodal.presentation import Column, columns_of

Full = Annotated[bool, typer.Option("--full", help="Show every property in the table, as csv and json do.")]


def _errors(skip: bool) -> Errors:
    return "nan" if skip else "raise"


def _temperatures(given: list[str] | None, model: Model, output: Output) -> Array:
    from binodal.saturation.ranges import round_temperatures

    if not given:
        return round_temperatures(model, output.units.chosen[TEMPERATURE][1])
    T, fluid = parse.values("--T", given), model.fluid
    cold = T[T < (fluid.T_triple or 0.3 * fluid.Tc) * 0.7]
    if cold.size and not any(letter.isalpha() for letter in "".join(given).lower().replace("e", "")):
        where = (
            f"the triple point of {fluid.name} ({fluid.T_triple:g} K)"
            if fluid.T_triple
            else f"the liquid range of {fluid.name}"
        )
        note(
            f"A bare number is in kelvin, and {cold[0]:g} K is far below {where}. "
            f"For Celsius write --T {cold[0]:g}degC."
        )
    return T


def _show(result: Any, output: Output, full: bool, brief: tuple[str, ...] = ()) -> None:
    """Print a result, marking rows below the triple point."""
    model = result._source.model
    columns = columns_of(result, (*result._headline, *brief) if output.for_people and not full else None)
    T_triple = model.fluid.T_triple
    below = (T_triple or 0) * (1 - 1e-9) > columns[0].values
    if below.any():
        note(
            f"Marked rows are below the triple point ({T_triple:g} K): "
            "the model knows no solid, and its liquid is supercooled."
        )
    if not output.for_people:
        columns.append(Column("below_triple_point", below))
    elif below.any():
        columns.append(Column("note", np.where(below, "below triple point", "")))
    output.columns(f"{type(result).__name__} of {model.title}", columns)


InputFile = Annotated[
    Path | None, opt.option("--input", "FILE", "A file with a column of temperatures, or else of pressures.")
]


def sat(
    fluid: opt.FluidName = None,
    T: opt.Temperatures = None,
    p: opt.Pressures = None,
    input: InputFile = None,
    model: opt.ModelKey = "pr",
    full: Full = False,
    units: opt.ShowUnits = None,
    format: opt.Format = None,
    out: opt.Out = None,
    skip_errors: opt.SkipErrors = False,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
    unit: opt.DataUnits = None, column: opt.DataColumns = None, decimal: opt.Decimal = None,
    sheet: opt.Sheet = None, encoding: opt.Encoding = None,
) -> None:  # fmt: skip
    """Saturation properties at temperatures or pressures, or along the whole curve.

    Examples:
      binodal sat propane
      binodal sat water --T 20:100:20degC --model reference --units mass,degC
      binodal sat R134a --p 1atm --format json
      binodal sat --Tc 516.66 --pc 32.732bar --omega 0.3965
    """
    if sum(map(bool, (T, p, input))) > 1:
        raise BinodalError("Give only one of --T, --p and --input: on the saturation curve, one fixes the other.")
    found = parse.fluid(fluid, Tc, pc, omega, molar_mass)
    output, eos = Output.choose(format, out, units, found), build_model(model, found)
    protect(input, out)
    listed = parse.table(input, found, unit, column, decimal, sheet, encoding, list_only=True)
    if listed is not None:
        at = {name: listed[name].to_numpy() for name in listed}
    else:
        at = {"p": parse.values("--p", p)} if p else {"T": _temperatures(T, eos, output)}
    _show(
        bn.saturate(eos, at.get("T"), at.get("p"), errors=_errors(skip_errors)), output, full, ("z_liquid", "z_vapor")
    )


def spinodal(
    fluid: opt.FluidName = None,
    T: opt.Temperatures = None,
    model: opt.ModelKey = "pr",
    units: opt.ShowUnits = None, format: opt.Format = None, out: opt.Out = None, skip_errors: opt.SkipErrors = False,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
) -> None:  # fmt: skip
    """The liquid and vapor spinodals, where metastable states end.

    Examples:
      binodal spinodal water --model sm
      binodal spinodal propane --T 300 --units MPa
    """
    found = parse.fluid(fluid, Tc, pc, omega, molar_mass)
    output, eos = Output.choose(format, out, units, found), build_model(model, found)
    _show(bn.spinodal(eos, _temperatures(T, eos, output), errors=_errors(skip_errors)), output, full=True)


Phase = Annotated[
    str, opt.option("--phase", "NAME", "stable (the default), or liquid or vapor as far as its spinodal.")
]


def state(
    fluid: opt.FluidName = None,
    T: opt.Temperatures = None,
    p: opt.Pressures = None,
    phase: Phase = "stable",
    model: opt.ModelKey = "pr",
    full: Full = False,
    units: opt.ShowUnits = None, format: opt.Format = None, out: opt.Out = None, skip_errors: opt.SkipErrors = False,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
) -> None:  # fmt: skip
    """One phase, stable or metastable, at every pair of the given T and p.

    Examples:
      binodal state propane --T 300 --p -1MPa --phase liquid
      binodal state CO2 --T 280,320 --p 10:90:20bar --full
    """
    if not T or not p:
        raise BinodalError("A state needs both --T and --p, as in --T 300 --p 1atm.")
    found = parse.fluid(fluid, Tc, pc, omega, molar_mass)
    output, eos = Output.choose(format, out, units, found), build_model(model, found)
    axes = _temperatures(T, eos, output), parse.values("--p", p)
    if axes[0].size * axes[1].size > parse.MOST_VALUES:
        raise BinodalError(f"That is more than {parse.MOST_VALUES} pairs of T and p. Take larger steps.")
    grid = np.meshgrid(*axes, indexing="ij")
    chosen: Any = phase.lower()
    _show(
        bn.state(eos, grid[0].ravel(), grid[1].ravel(), chosen, errors=_errors(skip_errors)), output, full, ("kappa_T",)
    )


SuperheatModel = Annotated[
    str | None, opt.option("--model", "NAME", "As for sat. Default: sm, or pr for a fluid without a reference.")
]
Probability = Annotated[float, opt.option("--j", "NUMBER", "The nucleation probability. Default: 3e-5.")]
Sigma = Annotated[float | None, opt.option("--sigma", "NUMBER", "Your own surface tension at the limit, in N/m.")]


def superheat(
    fluid: opt.FluidName = None,
    p: opt.Pressures = None,
    T: opt.Temperatures = None,
    model: SuperheatModel = None,
    j: Probability = 3e-5,
    sigma: Sigma = None,
    units: opt.ShowUnits = None, format: opt.Format = None, out: opt.Out = None, skip_errors: opt.SkipErrors = False,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
) -> None:  # fmt: skip
    """How hot a liquid can get at a pressure (by default 1 atm), or how stretched at a temperature.

    Examples:
      binodal superheat water
      binodal superheat pentane --T 400 --units MPa
    """
    from binodal.reporting.superheat import superheat_columns

    if T and p:
        raise BinodalError("Give --T or --p, not both: at the limit, one fixes the other.")
    found = parse.fluid(fluid, Tc, pc, omega, molar_mass)
    output, eos = (
        Output.choose(format, out, units, found),
        build_model(model, found) if model else best_dome_model(found),
    )
    given = _temperatures(T, eos, output) if T else parse.values("--p", p) if p else np.array([ATMOSPHERE])
    columns, notes = superheat_columns(eos, "T" if T else "p", given, _errors(skip_errors), j, sigma)
    for text in notes:
        note(f"{text} Give one with --sigma.")
    output.columns(f"Superheat limits of {eos.title}", columns)


def _constant_columns(found: list[Fluid], names: list[str]) -> list[Column]:
    numeric = [
        Column(name, np.array([getattr(each, name) for each in found], dtype=float), CONSTANTS[name][0])
        for name in names
    ]
    words = [Column(name, [getattr(each, name) for each in found]) for name in ("name", "formula", "cas")]
    return [*words, *numeric]


Query = Annotated[
    str | None, typer.Argument(metavar="QUERY", help="Part of a name, or a formula or CAS number.", show_default=False)
]


def fluids(
    query: Query = None,
    units: opt.ShowUnits = None, format: opt.Format = None, out: opt.Out = None,
) -> None:  # fmt: skip
    """List the catalogue, search it, or show one fluid's constants and their source.

    Examples:
      binodal fluids
      binodal fluids C4H10
      binodal fluids water
    """
    output = Output.choose(format, out, units)
    found = search(query) or [bn.fluid(query)] if query else list(catalogue())
    if not output.for_people:
        extra = [
            Column("aliases", ["; ".join(each.aliases) for each in found]),
            Column("source", [each.source for each in found]),
        ]
        output.columns("", [*_constant_columns(found, list(CONSTANTS)), *extra])
        return
    title = f"{len(found)} fluid{'s' * (len(found) > 1)}" + (f" matching {query!r}" if query else "")
    listing = text_table(
        title, *output.units.table(_constant_columns(found, ["Tc", "pc", "omega", "T_triple", "T_boil"]))
    )
    exact = query and (len(found) == 1 or query.lower() == found[0].name.lower())
    output.text(f"{listing}\n\n{text_table(found[0].name, (), found[0].rows())}" if exact else listing)


COMMANDS = (sat, spinodal, state, superheat, fluids)
