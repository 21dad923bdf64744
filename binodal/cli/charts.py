"""The commands that draw: zchart and report."""

import re
from pathlib import Path
from typing import Annotated

import typer

import binodal as bn
from binodal.cli import options as opt
from binodal.cli import parsing as parse
from binodal.cli.output import PICTURES, Output, frame_columns, protect, wrote
from binodal.core.errors import BinodalError, require_choice
from binodal.eos.named import build_model

FluidNames = Annotated[
    list[str] | None, typer.Argument(metavar="FLUID...", help="One fluid, or several to overlay.", show_default=False)
]
ZchartOut = Annotated[Path | None, opt.option("--out", "FILE", "A picture (.png, .svg, .pdf) or data (.csv, .json).")]
Diagram = Annotated[str, opt.option("--diagram", "NAME", "The picture: z (the default), pv for equal areas, or pT.")]
PrMax = Annotated[float, opt.option("--pr-max", "NUMBER", "The highest reduced pressure. Default: 1.5.")]


def zchart(
    fluids: FluidNames = None,
    Tr: opt.Reduced = None,
    model: opt.ModelKey = "pr",
    out: ZchartOut = None,
    diagram: Diagram = "z",
    pr_max: PrMax = 1.5,
    format: opt.Format = None,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
) -> None:  # fmt: skip
    """The Z-chart with metastable and unstable isotherms, as a picture or as data.

    Examples:
      binodal zchart pentane --out zchart.png
      binodal zchart pentane benzene --model sm --Tr 0.8,0.9 --out overlay.pdf
      binodal zchart water --diagram pT --out limits.svg
      binodal zchart pentane --out zchart.csv
    """
    require_choice("diagram", diagram.lower(), ("z", "pv", "pt"))
    names: list[str | None] = [*fluids] if fluids else [None]
    if len(names) > 1 and (Tc or pc or omega is not None or diagram.lower() != "z"):
        raise BinodalError("Only catalogue fluids can be overlaid, and only on the Z-chart.")
    models = [build_model(model, parse.fluid(name, Tc, pc, omega, molar_mass)) for name in names]
    reduced = parse.values("--Tr", Tr) if Tr else None
    if out and out.suffix.lower() in PICTURES and format is None:
        from binodal.plots.style import blank_axes, save

        if diagram.lower() == "z":
            ax = bn.plot_zchart(models, reduced, ax=blank_axes(), pr_min=-pr_max / 2, pr_max=pr_max)
        elif diagram.lower() == "pv":
            ax = bn.plot_pv(models[0], None if reduced is None else reduced * models[0].fluid.Tc, ax=blank_axes())
        else:
            ax = bn.plot_pT(models[0], ax=blank_axes())
        save(ax, out)
        wrote(out)
        return
    if diagram.lower() != "z" or (out and not format and out.suffix.lower() not in (".csv", ".json", ".txt")):
        raise BinodalError(
            f"Give --out a name that ends in {', '.join(PICTURES)} for a picture, "
            "or .csv or .json for the Z-chart's data."
        )
    import pandas as pd

    charts = {each.fluid.name: bn.zchart(each, reduced, pr_max=pr_max) for each in models}
    chart = pd.concat(charts, names=["fluid"]).reset_index(level=0, drop=len(models) == 1)
    title = f"Z-chart of {', '.join(each.title for each in models)}"
    Output.choose(format, out).columns(title, frame_columns(chart, {"v": "m**3/mol"}))


ReportOut = Annotated[Path | None, opt.option("--out", "FILE", "The page to write. Default: FLUID.html.")]


def report(
    fluid: opt.FluidName = None,
    out: ReportOut = None,
    data: opt.Data = None,
    units: opt.ShowUnits = None,
    Tc: opt.Tc = None, pc: opt.Pc = None, omega: opt.Omega = None, molar_mass: opt.MolarMass = None,
    unit: opt.DataUnits = None, column: opt.DataColumns = None, decimal: opt.Decimal = None,
    sheet: opt.Sheet = None, encoding: opt.Encoding = None,
) -> None:  # fmt: skip
    """One self-contained HTML page about a fluid.

    Examples:
      binodal report propane --out propane.html
      binodal report R134a --data table.csv --units mass,degC
    """
    found = parse.fluid(fluid, Tc, pc, omega, molar_mass)
    path = out or Path(re.sub(r"[^\w()-]+", "-", found.name).strip("-") + ".html")
    if path.suffix.lower() not in (".html", ".htm"):
        raise BinodalError(f"The report is a web page, so {path} must end in .html. A browser prints it to PDF.")
    protect(data, path)
    bn.report(
        found, path, data=parse.table(data, found, unit, column, decimal, sheet, encoding), units=units or "molar"
    )
    wrote(path)


COMMANDS = (zchart, report)
