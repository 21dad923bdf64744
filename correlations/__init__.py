"""Explicit formulas, and fitting them to data."""

from binodal.core.exports import export_lazily

export_lazily(__name__)
