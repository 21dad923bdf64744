"""Fluids, and the models of them."""

from binodal.core.exports import export_lazily

export_lazily(__name__)
