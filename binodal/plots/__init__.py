"""Figures. Each function takes and returns matplotlib axes, and none needs a display."""
