"""The law of S over one range of amounts, on a grid of any fineness.

Years with at most one continuous claim hold all the jumps and the sharpest corners, so they are
computed exactly. The remaining years have a smooth law, which the FFT finds on a coarse grid.
"""

from enum import Enum
from functools import cached_property

import numpy as np

from ..distributions import ClaimCount, ClaimSize
from ..distributions.size import Atoms
from ..distributions.validation import ComplexArray, FloatArray, Numbers
from .atoms import SAME, AtomSums
from .window import Window, interpolate

_KEPT_CELLS = 2**14  # finer grids are not worth their memory


class Curve(Enum):
    """What is asked about S at an amount x, numbered by how often it integrates the density."""

    DENSITY = 0
    SURVIVAL = 1  # P(S > x)
    LIMITED_MEAN = 2  # E[min(S, x)]


class Band:
    """S between `origin` and `origin + width`, for claims that are never 0.

    `alone` holds the years whose claims are all atoms, and `beside_one` the atoms of the years
    with one continuous claim. If all claims are multiples of an amount, that is `span`.
    """

    def __init__(
        self,
        count: ClaimCount,
        size: ClaimSize,
        origin: float,
        width: float,
        alone: AtomSums,
        beside_one: AtomSums,
        span: float | None,
    ) -> None:
        self.count, self.size, self.origin, self.width = count, size, origin, width
        self.alone, self.beside_one, self.span = alone, beside_one, span
        self.continuous = float(size._continuous_sf(np.array(0.0)))
        self.smooth_mass = 1 - alone.mass - self.continuous * beside_one.mass
        self.is_exact = self.smooth_mass < 1e-13 and alone.complete and beside_one.complete
        self._grids: dict[tuple[Curve, int], tuple[Window, FloatArray]] = {}

    def value(self, curve: Curve, cells: int, x: FloatArray) -> FloatArray:
        """The curve at x, using a grid of this many cells."""
        return self.exact_part(curve, x) + self.smooth_part(curve, cells, x)

    def exact_part(self, curve: Curve, x: FloatArray) -> FloatArray:
        """What the years with at most one continuous claim contribute."""
        total = _atoms_curve(curve, self.alone.atoms, self.alone.mass, x)
        sums, weights = self.beside_one.atoms
        if not self.beside_one.mass:
            return total
        beyond = self.continuous * max(self.beside_one.mass - weights.sum(), 0)
        if curve is not Curve.DENSITY and beyond > 1e-16:
            total = total + beyond * (x if curve is Curve.LIMITED_MEAN else 1)
        chunk = max(2**20 // max(x.size, 1), 1)
        for i in range(0, sums.size, chunk):
            terms = self._one_claim(curve, x[..., None], sums[i : i + chunk])
            total = total + terms @ weights[i : i + chunk]
        return total

    def _one_claim(self, curve: Curve, x: FloatArray, sums: FloatArray) -> Numbers:
        """The curve for each of these sums plus one continuous claim."""
        if curve is Curve.SURVIVAL:
            return self.size._continuous_sf(x - sums)
        if curve is Curve.DENSITY:
            return self.size.pdf(x - sums)
        room = np.maximum(x - sums, 0)
        atoms = _atoms_curve(curve, self.size.atoms, self.size.atoms.probabilities.sum(), room)
        return self.continuous * np.minimum(x, sums) + self.size.limited_mean(room) - atoms

    def smooth_part(self, curve: Curve, cells: int, x: FloatArray) -> FloatArray:
        """What the other years contribute."""
        if self.is_exact:
            return np.zeros_like(x)
        window, values = self._grid(curve, cells)
        if self.span and curve is Curve.SURVIVAL:  # the continuity correction
            x = (np.floor(x / self.span * (1 + SAME)) + 0.5) * self.span
        position = x / window.step - window.start
        if curve is Curve.LIMITED_MEAN:
            below = self.smooth_mass * (window.start + np.minimum(position - 1, 0))
            return np.asarray(window.step * (below + interpolate(values, position)))
        # The tail beyond grid point k is the survival function halfway to the next one.
        return interpolate(values, position - 0.5 * (curve is Curve.SURVIVAL))

    def roughness(self, curve: Curve, cells: int, x: FloatArray) -> FloatArray:
        """How far the grid around x is from a cubic, which gives away a corner in the curve."""
        window, values = self._grid(curve, cells)
        first = np.clip(x / window.step - window.start - 3, 0, values.size - 8).astype(np.intp)
        fourth = np.diff(values[first[:, None] + np.arange(7)], n=4, axis=1)
        unit = window.step if curve is Curve.LIMITED_MEAN else 1.0
        return np.asarray(unit * np.abs(fourth).max(axis=1) / 4)

    def _grid(self, curve: Curve, cells: int) -> tuple[Window, FloatArray]:
        if (curve, cells) not in self._grids:
            self._grids = {key: grid for key, grid in self._grids.items() if key[1] <= _KEPT_CELLS}
            step = self.width / cells
            window = Window(step, int(self.origin / step), cells)
            with np.errstate(all="ignore"):  # a grid that is far too coarse may overflow
                values = _read(curve, window, self._deficit(window))
            self._grids[curve, cells] = window, np.where(np.isfinite(values), values, 0.0)
        return self._grids[curve, cells]

    def _deficit(self, window: Window) -> ComplexArray:
        """The mass of the smooth part minus its generating function."""
        continuous: Numbers = 0.0
        atoms: Numbers = 0.0
        if self.continuous:
            continuous = window.spread_claims(self.size._continuous_sf, self.size._mesh)
        if self.size.atoms.values.size:
            atoms = window.spread_claims(self.size.atoms.above, self.size.atoms.values)
        whole = -np.expm1(self.count._log_pgf(continuous + atoms) + window.log_shift)
        alone = self.alone.mass - self.alone.transform(atoms, window)
        beside = self.beside_one.transform(atoms, window)
        one = self.continuous * (self.beside_one.mass - beside) - beside * continuous
        return np.asarray(whole - alone - one)

    @cached_property
    def jumps(self) -> FloatArray:
        """The positive amounts at which S is known to have an atom."""
        return self.alone.atoms.values[self.alone.atoms.values > 0]


def _read(curve: Curve, window: Window, deficit: ComplexArray) -> FloatArray:
    """Invert the transform of a curve. Dividing by 1 - z takes running sums."""
    if curve is Curve.DENSITY:
        density = window.invert(-deficit) / window.step
        density[0] = density[1]  # the transform lacks the mass at 0, and nothing is read there
        return density
    tails = deficit / window.one_minus_z
    # Sums over a grid differ from integrals by the leading term of the Euler-Maclaurin formula.
    if curve is Curve.SURVIVAL:
        values, term = window.invert(tails), 1 / 24
    else:
        values, term = window.invert(tails * (1 / window.one_minus_z - 1)), 1 / 12
    values[1:-1] += term * (values[:-2] - 2 * values[1:-1] + values[2:])
    return values


def _atoms_curve(curve: Curve, atoms: Atoms, mass: float, x: FloatArray) -> FloatArray:
    """The curve for these atoms, with the rest of the mass lying beyond every x."""
    if curve is Curve.DENSITY or not mass:
        return np.zeros_like(x)
    if atoms.values.size == 1 and atoms.values[0] == 0 and atoms.probabilities[0] == mass:
        return np.zeros_like(x)
    beyond = max(mass - atoms.probabilities.sum(), 0)
    if curve is Curve.SURVIVAL:
        return atoms.above(x * (1 + SAME)) + beyond
    paid = Atoms(atoms.values, atoms.values * atoms.probabilities).at_most(x)
    return paid + x * (atoms.above(x) + beyond)
