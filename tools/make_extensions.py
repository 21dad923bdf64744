"""Write eos/reference/data/extensions.npz: the stored curves carried on below each equation's lowest temperature.

Each table here runs over [0, 1], which stands for the x, or the y, from 1 to its end. Name fluids to redo only those.
"""

from typing import Any

import numpy as np

from binodal.core.engine.table import Table
from binodal.core.numerics.adaptive import fit_table
from binodal.eos.dome.tables import cautious
from binodal.eos.fluid import Fluid
from binodal.eos.reference.published import DATA
from tools.make_reference_curves import Curves, straight, trimmed, write

_LOOSER = 10  # than the tables within the range, since pressures here fall through many more decades
_SHORT = 3  # steps short of where the curve turns unsound, and too abrupt for a table


def extension(fluid: Fluid) -> dict[str, Any]:
    curves = Curves(fluid)
    followed = curves.equation.supercooled[0]
    T_end = float(followed[:-_SHORT][-1] if followed.size > _SHORT + 1 else followed[-1])
    span = np.sqrt((fluid.Tc - T_end) * curves.per_span) * (1 + 1e-10) - 1

    def table(sample: Any, last_resort: Any, bits: int) -> Any:
        def beyond(s: Any) -> tuple[Any, Any]:
            values, allowed = sample(1 + span * s)
            return values, np.maximum(_LOOSER * allowed, 1e-13 * np.abs(values))

        return trimmed(fit_table(beyond, 2.0**-8, last_resort), bits)

    saturation = table(curves.saturation, straight, 51)
    G = Table.stored(saturation)
    y_span = (1 + span) * np.sqrt(G(1.0)[0] / G(0.0)[0]) - 1

    def inverse(s: Any) -> tuple[Any, Any]:
        y, low, high = 1 + y_span * s, np.zeros_like(s), np.ones_like(s)
        for _ in range(60):
            middle = (low + high) / 2
            short = (1 + span * middle) ** 2 * G(middle)[0] / G(0.0)[0] < y**2
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        ratio = ((1 + span * high) / y)[None]
        return ratio, 1e-14 * ratio

    return {
        "scales": np.array([T_end, span, y_span]),
        "saturation": saturation,
        "caloric": table(curves.caloric, straight, 46),
        "inverse": trimmed(fit_table(inverse, 2.0**-10, straight)),
        "limits": table(curves.limits, cautious, 34),
    }


if __name__ == "__main__":
    write(DATA / "extensions.npz", extension)
