"""Fit a table of R134a, then judge the fit against the reference equation."""

from pathlib import Path

import binodal as bn

table = bn.read_table(Path(__file__).with_name("table.csv"), "R134a")
fit = bn.fit("p4", "R134a", table["T"], table["h_vap"])
print(fit, end="\n\n")
print(bn.compare("R134a", "h_vap", methods=["watson", "velasco", "pr"], extra=[fit], tolerance=0.5))
