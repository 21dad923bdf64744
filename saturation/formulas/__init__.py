"""Saturation, states and properties, as the engine's formulas."""
