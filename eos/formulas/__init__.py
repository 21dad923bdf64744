"""The models' equations, as the engine's formulas."""
