"""The dome of any model: saturation, spinodals, limits of superheat, and the properties of their phases."""

from binodal.core.exports import export_lazily

export_lazily(__name__, former=("State", "critical_point", "expansion_limit", "state"))
