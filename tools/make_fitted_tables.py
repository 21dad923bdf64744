"""Write eos/shamsundar_murali/data/fits.npz: the tables of the fits with the default compressed point."""

import binodal as bn
from binodal.eos.shamsundar_murali.tables import DATA, make_tables
from tools.make_reference_curves import trimmed, write


def tables(fluid: bn.Fluid) -> dict:
    return {name: trimmed(table, 46) for name, table in make_tables(bn.Reference(fluid).equation, 2 * fluid.pc).items()}


if __name__ == "__main__":
    write(DATA / "fits.npz", tables)
