"""Plumbing with no thermodynamics in it: errors, arrays, units, results, compiling and threads."""

from binodal.core.exports import export_lazily

export_lazily(__name__)
