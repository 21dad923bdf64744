"""Pure fluids on and inside the saturation dome.

The names in `__all__`, the module `binodal.jit` and the command line are the public interface. Each name is
imported on first use, so `import binodal` is instant.
"""

import os as _os

# In a clone, core/, eos/ and the others are linked into this folder. Git on Windows makes text files of the links.
if _os.path.isfile(_os.path.join(__path__[0], "core")):
    __path__.append(_os.path.dirname(__path__[0]))

from binodal.core import forking as _forking  # noqa: F401 (it must be in place before a thread imports on first use)
from binodal.core import former_modules as _former_modules  # noqa: F401
from binodal.core.exports import export_lazily

export_lazily(__name__, unlisted=("jit", "__version__"))
