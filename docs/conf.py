"""Sphinx's settings for `make docs`."""

from binodal import __version__

project, release = "Binodal", __version__
extensions = ["myst_parser"]
myst_heading_anchors = 3
smartquotes = False  # or --model would lose a hyphen
html_theme = "furo"
html_title = f"Binodal {release}"
html_show_copyright = False
html_copy_source = False
