"""Gathering a fluid's report. The page itself is report.html, beside this file."""

import base64
import platform
import warnings
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import numpy as np

from binodal.comparison.compare import compare
from binodal.comparison.cross_check import spinodal_rows
from binodal.comparison.result import percent
from binodal.core.display import holds_numbers, printable
from binodal.core.errors import BinodalError, DataWarning
from binodal.core.exports import public
from binodal.core.files import PathLike, write_whole
from binodal.eos.catalogue import fluid as find_fluid
from binodal.eos.fluid import ATMOSPHERE, Fluid
from binodal.eos.model import Model
from binodal.eos.named import best_dome_model, best_model, build_model
from binodal.plots.deviations import plot_deviations
from binodal.plots.diagrams import plot_pT, plot_pv
from binodal.plots.saturation import PANELS, plot_saturation
from binodal.plots.style import blank_axes, picture
from binodal.plots.zchart import plot_zchart
from binodal.presentation import Column, Units, columns_of
from binodal.reporting.superheat import superheat_columns
from binodal.saturation.ranges import comparison_temperatures, liquid_range, round_temperatures
from binodal.saturation.saturate import Saturation, saturate
from binodal.saturation.spinodal import spinodal
from binodal.tables.frames import as_table
from binodal.version import __version__

_TITLES = {
    "p": "Vapor pressure",
    "h_vap": "Enthalpy of vaporization",
    "v_liquid": "Liquid volume",
    "v_vapor": "Vapor volume",
    "delta_z": "Change in Z at vaporization",
    "delta_cv": "Change in the two-phase heat capacity",
}
_DATA_ROWS = 200


class Block(NamedTuple):
    """A piece of the page: a "heading", "text", "table" or "figures". The template escapes all of it."""

    kind: str
    content: Any


def _table(caption: str, header: list[str], rows: list[list[str]]) -> Block:
    numeric = holds_numbers(rows, len(header)) if header else [False, False]
    return Block("table", {"caption": caption, "header": header, "rows": rows, "numeric": numeric})


def _figures(*axes: Any) -> Block:
    def embedded(ax: Any) -> dict[str, str]:
        data = base64.b64encode(picture(ax, ".svg", keep_text=True)).decode()
        return {"alt": ax.get_title(), "src": f"data:image/svg+xml;base64,{data}"}

    return Block("figures", [embedded(ax) for ax in axes])


def _texts(texts: Any) -> list[Block]:
    return [Block("text", text) for text in texts]


def _saturation(model: Model, units: Units, table: Any) -> list[Block]:
    found = saturate(model, round_temperatures(model, units.chosen["temperature"][1]), errors="nan")
    models = list(dict.fromkeys([model, build_model("pr", model.fluid)]))
    names = (*Saturation._headline, "z_liquid", "z_vapor")
    return [
        _figures(*(plot_saturation(blank_axes((3.5, 3.1)), panel, models, table) for panel in PANELS)),
        _table(f"Saturation of {model.title}", *units.table(columns_of(found, names))),
    ]


def _dome(model: Model, units: Units) -> list[Block]:
    fluid = model.fluid
    T = round_temperatures(model, units.chosen["temperature"][1])
    pressures = np.array(sorted({min(ATMOSPHERE, fluid.pc / 20), *(fluid.pc * pr for pr in (0.1, 0.3, 0.5, 0.7, 0.9))}))
    limits, notes = superheat_columns(model, "p", pressures, "nan")
    caveat = "Spinodals cannot be measured: these are one model's prediction, and models differ widely."
    return [
        _figures(plot_zchart(model, ax=blank_axes())),
        _figures(plot_pv(model, ax=blank_axes((5.2, 4.2))), plot_pT(model, ax=blank_axes((5.2, 4.2)))),
        Block("text", caveat),
        _table(
            f"Spinodals of {model.title}",
            *units.table(columns_of(spinodal(model, T[liquid_range(model, 0.5)[0] <= T], errors="nan"))),
        ),
        _table("Superheat limits: boiling, homogeneous nucleation and the liquid spinodal", *units.table(limits)),
        *_texts(notes),
    ]


def _cross_check(model: Model) -> list[Block]:
    rows = [
        [row["quantity"], row["method"], row["baseline"], percent(row["aard"]), percent(row["bias"])]
        for row in spinodal_rows(model, comparison_temperatures(model))
        if row["n"]
    ]
    header = ["quantity", "method", "against", "AARD %", "bias %"]
    return [_table("Cross-check of the spinodals", header, rows)] if rows else []


def _ranking(fluid: Fluid, quantity: str, against: Any) -> list[Block]:
    heading = Block("heading", _TITLES[quantity])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # the same words go on the page
            found = compare(fluid, quantity, against)
    except BinodalError as error:
        return [heading, Block("text", str(error))]
    return [
        heading,
        _figures(plot_deviations(found, ax=blank_axes((7.5, 4.6)))),
        _table(*found._table()),
        *_texts(found._remarks()),
    ]


def _own_data(fluid: Fluid, table: Any, units: Units) -> list[Block]:
    shown = table.iloc[:: len(table) // _DATA_ROWS + 1]
    names = [name for name in Saturation._headline if name in table]
    columns = [Column(name, shown[name].to_numpy(), Saturation._fields[name].unit) for name in names]
    caption = table.attrs.get("name", "Your table") + (
        f", {len(shown)} of {len(table)} rows" if len(shown) < len(table) else ""
    )
    rankings = [block for name in names[1:] for block in _ranking(fluid, name, table)]
    return [*_texts(table.attrs.get("notes", ())), _table(caption, *units.table(columns)), *rankings]


def _versions(fluid: Fluid) -> list[Block]:
    packages = ["numpy", "scipy", "numba", "pandas", "matplotlib", *["CoolProp"] * bool(fluid.reference)]
    found = [
        f"Binodal {__version__}",
        f"Python {platform.python_version()}",
        *(f"{name} {version(name)}" for name in packages),
    ]
    return [Block("text", ", ".join(found) + ".")]


@public
def report(fluid: Fluid | str, path: PathLike | None = None, *, data: Any = None, units: str = "molar") -> str:
    """One self-contained HTML page about a fluid. It is returned, and written to `path` if that is given.

    `data` is your own table, as a file or a DataFrame in SI. `units` is "molar", "mass", "si" or "us",
    or a list such as "mass,degC,bar".
    """
    found = find_fluid(fluid)
    shown, table = Units.parse(units, found), None if data is None else as_table(data, found)
    model, dome = best_model(found), best_dome_model(found)
    basis = (
        "Saturation comes from the reference equation in CoolProp, and the inside of the dome from the "
        "Shamsundar–Murali equation fitted to it."
        if found.reference
        else "This fluid has no reference equation, so everything here comes from Peng–Robinson. The rankings "
        "show agreement with that equation, not accuracy."
    )
    sections = {
        "Constants": [_table("", [], [list(row) for row in found.rows()])],
        "Saturation": _saturation(model, shown, table),
        "Inside the dome": [*_dome(dome, shown), *_cross_check(dome)],
        "Methods ranked": [block for name in _TITLES if name != "v_vapor" for block in _ranking(found, name, model)],
        **({} if table is None else {"Your data": _own_data(found, table, shown)}),
        "Versions": _versions(found),
    }
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(str(value)),
    )
    template = environment.from_string((Path(__file__).parent / "report.html").read_text(encoding="utf-8"))
    page = template.render(name=found.name, basis=basis, sections=sections)
    if path is not None:
        write_whole(path, page)
    return page
