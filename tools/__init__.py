"""Scripts that generate shipped data and generated pages. Run them as `python -m tools.NAME`."""
