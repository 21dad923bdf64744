"""The state from any pair of properties, and expansions from one."""

from binodal.core.exports import export_lazily

export_lazily(__name__)
