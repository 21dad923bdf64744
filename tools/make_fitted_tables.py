"""Write eos/data/shamsundar_murali.npz: the tables of the fits with the default compressed point."""

import binodal as bn
from binodal.eos.equation import DATA
from binodal.eos.fitted_isotherms import make_tables
from tools.make_reference_curves import trimmed, write


def tables(fluid: bn.Fluid) -> dict:
    return {name: trimmed(table, 46) for name, table in make_tables(bn.Reference(fluid).equation, 2 * fluid.pc).items()}


if __name__ == "__main__":
    write(DATA / "shamsundar_murali.npz", tables)
