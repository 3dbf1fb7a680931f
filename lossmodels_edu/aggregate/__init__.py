"""The aggregate loss S = X_1 + ... + X_N: on a grid by hand, automatically, or approximately."""

from .by_hand import compound_convolution, compound_fft, compound_panjer
from .compound import Compound
from .lattice import Lattice, discretize

__all__ = [
    "Compound",
    "Lattice",
    "compound_convolution",
    "compound_fft",
    "compound_panjer",
    "discretize",
]
