"""The commands that fit: fit and tune."""

import dataclasses
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import typer

import binodal as bn
from binodal.cli import options as opt
from binodal.cli import parsing as parse
from binodal.cli.output import Output, note, protect, wrote
from binodal.core.errors import BinodalError, FitError, require_choice
from binodal.correlations.least_squares import fittable, form_of
from binodal.eos.cubic import CUBICS
from binodal.eos.fluid import Fluid
from binodal.presentation import Column


def _forms(text: str) -> tuple[list[str], str]:
    """The forms' names and the property that they share. A property's name stands for all its forms."""
    words = [word.strip().lower() for word in text.split(",")]
    forms = [form_of(name, False) for word in words for name in fittable(word) or [word]]
    if len({form.quantity for form in forms}) > 1:
        raise BinodalError(
            "These forms fit different properties, so they cannot be ranked together. Fit each kind apart."
        )
    return list(dict.fromkeys(form.name for form in forms)), forms[0].quantity


def _reference_table(fluid: Fluid, T: list[str] | None) -> Any:
    from binodal.saturation.ranges import liquid_range

    if not fluid.reference:
        raise BinodalError(f"There is no reference equation for {fluid.name}. Give data to fit with --data.")
    model = bn.Reference(fluid)
    return bn.saturate(
        model, parse.values("--T", T) if T else np.linspace(liquid_range(model)[0], 0.99 * fluid.Tc, 100)
    ).to_frame()


def _ranking(fits: list[Any], in_full: bool) -> list[Column]:
    columns = [Column("form", [each.name for each in fits]), Column("n", [each.n for each in fits])]
    columns += [Column(name, [getattr(each, name) for each in fits], "%") for name in ("aard", "rms", "max_deviation")]
    parameters = [each.parameters for each in fits]
    as_text = [" ".join(f"{name}={value!r}" for name, value in each.items()) for each in parameters]
    return [*columns, Column("parameters", parameters if in_full else as_text)]


Forms = Annotated[
    str,
    typer.Argument(metavar="FORMS", help=f"One or a list of {', '.join(fittable())}; p or h_vap for all of that kind."),
]
Anchor = Annotated[bool, typer.Option("--anchor", help="Hold the curve to the normal boiling point.")]
FitOut = Annotated[Path | None, opt.option("--out", "FILE", "Save the best fit as JSON.")]


def fit(
    forms: Forms,
    fluid: opt.FluidName = None,
    data: opt.Data = None,
    T: opt.Temperatures = None,
    anchor: Anchor = False,
    out: FitOut = None,
    format: opt.Format = None,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
    unit: opt.DataUnits = None, column: opt.DataColumns = None, decimal: opt.Decimal = None,
    sheet: opt.Sheet = None, encoding: opt.Encoding = None,
) -> None:  # fmt: skip
    """Fit a form to your table or to the reference, or rank several.

    Examples:
      binodal fit p4 R134a --data table.csv --out fit.json
      binodal fit antoine,wagner water --T 10:100:5degC
      binodal fit h_vap propane --anchor
    """
    from binodal.tables.frames import table_column

    if data and T:
        raise BinodalError("Give --data or --T, not both: a table brings its own temperatures.")
    if out and out.suffix.lower() != ".json":
        raise BinodalError(f"A fit is saved as JSON, so {out} must end in .json.")
    (names, quantity), found = _forms(forms), parse.fluid(fluid, Tc, pc, omega, molar_mass)
    output = Output.choose(format, None)
    protect(data, out)
    table = parse.table(data, found, unit, column, decimal, sheet, encoding)
    if table is None:
        table = _reference_table(found, T)
    else:  # a form fits data in the wrong unit just as well, so ask methods that know better; they warn
        bn.compare(found, quantity, table, methods=list(CUBICS))
    points, fits, failures = (table_column(table, "T"), table_column(table, quantity)), [], {}
    for name in names:
        try:
            fits.append(bn.fit(name, found, *points, anchor=anchor))
        except FitError as error:
            failures[name] = error
    if not fits:
        raise failures[names[0]]
    for name, failure in failures.items():
        note(f"Not fitted: {name}: {failure}")
    fits.sort(key=lambda each: each.aard)
    ranking = _ranking(fits, output.format == "json")
    if not output.for_people:
        output.columns("", ranking)
    else:
        if len(fits) > 1:
            output.columns(f"Forms for {quantity} of {found.name}, best first", ranking[:-1])
        output.text("\n" * (len(fits) > 1) + repr(fits[0]))
    if out:
        fits[0].save(out)
        wrote(out)


TuneModel = Annotated[str, opt.option("--model", "NAME", f"The cubic: {', '.join(CUBICS)}. Default: pr.")]
AlphaName = Annotated[str, opt.option("--alpha", "NAME", "twu (the default), mathias-copeman, prsv or soave.")]


def tune(
    fluid: opt.FluidName = None,
    model: TuneModel = "pr",
    alpha: AlphaName = "twu",
    data: opt.Data = None,
    format: opt.Format = None, out: opt.Out = None,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
    unit: opt.DataUnits = None, column: opt.DataColumns = None, decimal: opt.Decimal = None,
    sheet: opt.Sheet = None, encoding: opt.Encoding = None,
) -> None:  # fmt: skip
    """Fit a cubic's alpha function and volume translation to your table or to the reference.

    Examples:
      binodal tune R134a --data table.csv
      binodal tune water --model srk --alpha mathias-copeman
    """
    require_choice("cubic", model.lower(), CUBICS)
    found, output = parse.fluid(fluid, Tc, pc, omega, molar_mass), Output.choose(format, out)
    protect(data, out)
    table = parse.table(data, found, unit, column, decimal, sheet, encoding)
    result = bn.fit_cubic(CUBICS[model.lower()], found, table, alpha=alpha.lower())
    if output.for_people:
        output.text(repr(result))
        return
    fitted: Any = result.model.alpha
    columns = [Column(name, [value]) for name, value in dataclasses.asdict(fitted).items()]
    columns.append(Column("translation", np.array([result.model.translation]), "m**3/mol"))
    output.columns("", [*columns, *(Column(f"aard_{name}", [value], "%") for name, value in result.aard.items())])


COMMANDS = (fit, tune)
