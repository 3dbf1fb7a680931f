"""The aggregate loss S = X_1 + ... + X_N: on a grid by hand, automatically, or approximately."""

from .approximations import approximate
from .by_hand import compound_convolution, compound_fft, compound_panjer
from .compound import Compound
from .lattice import Lattice, discretize

__all__ = [
    "Compound",
    "Lattice",
    "approximate",
    "compound_convolution",
    "compound_fft",
    "compound_panjer",
    "discretize",
]
