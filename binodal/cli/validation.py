"""The commands that set methods against a baseline: compare and crosscheck."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

import binodal as bn
from binodal.cli import options as opt
from binodal.cli import parsing as parse
from binodal.cli.output import PICTURES, Output, frame_columns, note, protect, wrote
from binodal.core.display import printable, text_table
from binodal.core.errors import BinodalError, DataWarning
from binodal.eos.fluid import Fluid
from binodal.eos.named import build_model

_KELVIN = dict.fromkeys(("T", "T_worst", "T_low", "T_high"), "K")
_PERCENT = dict.fromkeys(("aard", "max", "rms", "bias", "aard_common", "deviation", "mean", "median", "worst"), "%")


def _progress(fluids: list[Fluid]) -> Iterable[Fluid]:
    from rich.console import Console
    from rich.progress import track

    return track(fluids, "Comparing", console=Console(stderr=True), transient=True)


def _show(result: Any, output: Output, points: Any) -> None:
    if points is None and output.for_people:
        output.text("\n".join([text_table(*result._table()), *map(printable, result._omissions())]))
        remarks = getattr(result, "notes", ())
    else:
        output.columns("Every point", frame_columns(result.summary if points is None else points, _KELVIN | _PERCENT))
        remarks = result._remarks()
    for text in remarks:
        note(text)


def _judge(summary: Any, figure: str, limit: float, named: list[str]) -> None:
    """Exit with 1 if any named method is above the limit, or, with none named, if even the best is."""
    judged = summary[summary.method.isin(named)] if named else summary[~summary.fitted].head(1)
    failed = judged[~(judged[figure] <= limit)]
    for method, value in zip(failed.method, failed[figure], strict=True):
        note(
            f"Failed: {method} "
            + (f"has an AARD of {value:.3g} %, above {limit:g} %." if value == value else "could not run.")
        )
    if len(failed):
        raise typer.Exit(1)


PropertyName = Annotated[
    str,
    opt.option(
        "--property", "NAME", "p (the default), h_vap, delta_z, delta_cv, v_liquid, v_vapor, z_liquid or z_vapor."
    ),
]
Against = Annotated[
    str | None, opt.option("--against", "MODEL", f"The baseline: {opt.MODELS}. Default: reference, or else pr.")
]
AllFluids = Annotated[bool, typer.Option("--all", help="Run every fluid in the catalogue.")]
Methods = Annotated[list[str] | None, opt.option("--method", "NAMES", "Run only these methods.")]
SavedFits = Annotated[list[Path] | None, opt.option("--fit", "FILE", "Add a saved fit as a method.")]
Tolerance = Annotated[float, opt.option("--tolerance", "PERCENT", "For each method's trusted range. Default: 1.")]
FailAbove = Annotated[
    float | None,
    opt.option(
        "--fail-above",
        "PERCENT",
        "Exit with 1 if the AARD of any --method or --fit is above this; with none named, that of the best "
        "method not built from the baseline. With --all, on the worst fluid.",
    ),
]
Plot = Annotated[Path | None, opt.option("--plot", "FILE", "Draw the deviations: .png, .svg or .pdf.")]
Points = Annotated[
    bool, typer.Option("--points", help="Print every point, or with --all every fluid, not the summary.")
]


def compare(
    fluid: opt.FluidName = None,
    property: PropertyName = "p",
    against: Against = None,
    data: opt.Data = None,
    every: AllFluids = False,
    method: Methods = None,
    fit: SavedFits = None,
    T: opt.Temperatures = None,
    Tr: opt.Reduced = None,
    tolerance: Tolerance = 1.0,
    fail_above: FailAbove = None,
    plot: Plot = None,
    points: Points = False,
    format: opt.Format = None, out: opt.Out = None,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
    unit: opt.DataUnits = None, column: opt.DataColumns = None, decimal: opt.Decimal = None,
    sheet: opt.Sheet = None, encoding: opt.Encoding = None,
) -> None:  # fmt: skip
    """Rank the correlations and equations of state against a model or your own table.

    Examples:
      binodal compare propane --property h_vap --against pr --plot deviations.png
      binodal compare R134a --data table.csv
      binodal compare --all --method ambrose-walton,lee-kesler
      binodal compare propane --method pr-tuned --fail-above 0.5
    """
    if out and out.suffix.lower() in PICTURES and not plot:
        plot, out = out, None
    if plot and plot.suffix.lower() not in PICTURES:
        raise BinodalError(f"--plot takes a name that ends in {', '.join(PICTURES)}, not {plot}.")
    if (T and Tr) or (against and data):
        raise BinodalError(f"Give {'--T or --Tr' if T and Tr else '--against or --data'}, not both.")
    if fail_above is not None and not fail_above >= 0:
        raise BinodalError(f"--fail-above is an AARD in per cent, from 0 up, not {fail_above:g}.")
    output, reduced = Output.choose(format, out), parse.values("--Tr", Tr) if Tr else None
    named = [name.strip().lower() for text in method or () for name in text.split(",")]
    if every:
        if any((fluid, data, fit, T, plot, Tc, pc)):
            raise BinodalError("--all runs the catalogue, so it takes no fluid, --data, --fit, --T or --plot.")
        survey = bn.compare_all(
            property, (against or "reference").lower(), Tr=reduced, methods=named or None, progress=_progress
        )
        _show(survey, output, survey.results if points else None)
        if fail_above is not None:
            _judge(survey.summary.sort_values("worst"), "worst", fail_above, named)
        return
    found = parse.fluid(fluid, Tc, pc, omega, molar_mass)
    for source in (data, *(fit or ())):
        protect(source, out, plot)
    table = parse.table(data, found, unit, column, decimal, sheet, encoding)
    baseline = table if table is not None else build_model(against, found) if against else None
    temperatures = parse.values("--T", T) if T else None if reduced is None else reduced * found.Tc
    fits = {f"fit {path}": bn.load_fit(path) for path in fit or ()}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)  # it is among the notes too
        result = bn.compare(
            found, property, baseline, T=temperatures, methods=named or None, extra=fits, tolerance=tolerance
        )
    _show(result, output, result.points if points else None)
    if plot:
        from binodal.plots.style import blank_axes, save

        save(bn.plot_deviations(result, ax=blank_axes((7.5, 5.4))), plot)
        wrote(plot)
    if fail_above is not None:
        _judge(result.summary, "aard", fail_above, [*named, *fits])


def crosscheck(
    fluid: opt.FluidName = None,
    model: opt.ModelKey = "pr",
    T: opt.Temperatures = None,
    format: opt.Format = None, out: opt.Out = None,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
) -> None:  # fmt: skip
    """Check a model's Z-chart against the correlations, Shamsundar–Murali and the nucleation limit.

    Examples:
      binodal crosscheck pentane --model srk
    """
    output, eos = (Output.choose(format, out), build_model(model, parse.fluid(fluid, Tc, pc, omega, molar_mass)))
    checks = bn.cross_check(eos, parse.values("--T", T) if T else None)
    output.columns(
        f"Cross-check of {eos.title}",
        frame_columns(checks.round(2) if output.for_people else checks, _KELVIN | _PERCENT),
    )


COMMANDS = (compare, crosscheck)
