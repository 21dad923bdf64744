"""Pure fluids on and inside the saturation dome.

The names in `__all__`, the module `binodal.jit` and the command line are the public interface. Each name is
imported on first use, so `import binodal` is instant.
"""

from binodal.core import forking  # noqa: F401 (it must be in place before any thread imports on first use)
from binodal.core.exports import export_lazily

export_lazily(__name__, unlisted=("jit", "__version__"))
