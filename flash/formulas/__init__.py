"""The searches for a state, as the engine's formulas."""
