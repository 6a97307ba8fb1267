"""What all Cython kernels share, and their build. Each kernel stands beside its caller."""

from importlib.util import find_spec
from pathlib import Path

if find_spec("fca_sep.native.runtime") is None:
    raise ImportError(
        f"the kernels of fca_sep in {Path(__file__).parent.parent} are not compiled for this "
        "Python; run `pip install .` in the folder above it, or start Python somewhere else"
    )
