"""What follows from a model: saturation, spinodals, states, limits of superheat and the Z-chart."""

from binodal.core.exports import export_lazily

export_lazily(__name__)
