"""The law of S over one range of amounts, on a grid of any fineness.

Years with at most one continuous claim hold all the jumps and the sharpest corners, so they are
computed exactly. The remaining years have a smooth law, which the FFT finds on a coarse grid.
"""

from enum import Enum
from functools import cached_property

import numpy as np

from ..distributions import ClaimCount, ClaimSize
from ..distributions.quadrature import Function
from ..distributions.size import Atoms
from ..distributions.validation import ComplexArray, FloatArray, Numbers
from .atoms import SAME, AtomSums
from .window import Window, along_first_axis, interpolate, join_cells

_KEPT_CELLS = 2**14  # finer grids are not worth their memory

Grids = tuple[int, ...]  # the cells in each of some grids, every one twice as fine as the last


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
        self._solved: dict[tuple[Curve, Grids], tuple[list[Window], list[FloatArray]]] = {}

    def values(self, curve: Curve, grids: Grids, x: FloatArray) -> FloatArray:
        """The curve at x on each grid. The first axis of x runs over the grids, or has length 1."""
        return self.exact_part(curve, x) + self.smooth_part(curve, grids, x)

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

    def smooth_part(self, curve: Curve, grids: Grids, x: FloatArray) -> FloatArray:
        """What the other years contribute, laid out as in `values`."""
        if self.is_exact:
            return np.zeros((len(grids), *x.shape[1:]))
        if self.span and curve is Curve.SURVIVAL:  # the continuity correction
            x = (np.floor(x / self.span * (1 + SAME)) + 0.5) * self.span
        windows, curves = self._solve(curve, grids)
        step = along_first_axis([window.step for window in windows], x)
        start = along_first_axis([float(window.start) for window in windows], x)
        if curve is Curve.LIMITED_MEAN:
            position = x / step - start
            below = self.smooth_mass * (start + np.minimum(position - 1, 0))
            return np.asarray(step * (below + interpolate(curves, position)))
        # The tail beyond grid point k is the survival function halfway to the next one.
        return interpolate(curves, x / step - (start + 0.5 * (curve is Curve.SURVIVAL)))

    def roughness(self, curve: Curve, grids: Grids, x: FloatArray) -> FloatArray:
        """How far the finest grid around x is from a cubic, which gives away a corner."""
        windows, curves = self._solve(curve, grids)
        window, values = windows[-1], curves[-1]
        first = np.clip(x / window.step - window.start - 3, 0, values.size - 8).astype(np.intp)
        fourth = np.diff(values[first[:, None] + np.arange(7)], n=4, axis=1)
        unit = window.step if curve is Curve.LIMITED_MEAN else 1.0
        return np.asarray(unit * np.abs(fourth).max(axis=1) / 4)

    def _window(self, cells: int) -> Window:
        step = self.width / cells
        return Window(step, int(self.origin / step), cells)

    def _solve(self, curve: Curve, grids: Grids) -> tuple[list[Window], list[FloatArray]]:
        """Each grid, and the smooth part at its points."""
        if (curve, grids) not in self._solved:
            self._solved = {key: v for key, v in self._solved.items() if key[1][-1] <= _KEPT_CELLS}
            windows = [self._window(cells) for cells in grids]
            continuous = atoms = [0.0] * len(grids)
            if self.continuous:
                continuous = _spread(self.size._continuous_sf, self.size._mesh, windows)
            if self.size.atoms.values.size:
                atoms = _spread(self.size.atoms.above, self.size.atoms.values, windows)
            with np.errstate(all="ignore"):  # a grid that is far too coarse may overflow
                curves = [
                    _read(curve, window, self._deficit(window, *claims))
                    for window, *claims in zip(windows, continuous, atoms, strict=True)
                ]
            self._solved[curve, grids] = windows, [np.where(np.isfinite(c), c, 0.0) for c in curves]
        return self._solved[curve, grids]

    def _deficit(self, window: Window, continuous: Numbers, atoms: Numbers) -> ComplexArray:
        """The mass of the smooth part minus its pgf, given P(z) - P(1) for each kind of claim."""
        whole = -np.expm1(self.count._log_pgf(continuous + atoms) + window.log_shift)
        alone = self.alone.mass - self.alone.transform(atoms, window)
        beside = self.beside_one.transform(atoms, window)
        one = self.continuous * (self.beside_one.mass - beside) - beside * continuous
        return np.asarray(whole - alone - one)

    @cached_property
    def jumps(self) -> FloatArray:
        """The positive amounts at which S is known to have an atom."""
        return self.alone.atoms.values[self.alone.atoms.values > 0]


def _spread(sf: Function, mesh: FloatArray, windows: list[Window]) -> list[Numbers]:
    """P(z) - 1 on each window. Integrating sf is the costly part, so only the finest does it."""
    coarsest, finest = windows[0], windows[-1]
    moments = [finest.cell_moments(sf, mesh, coarsest.reach * finest.cells // coarsest.cells)]
    while len(moments) < len(windows):
        moments.insert(0, join_cells(moments[0]))
    return [window.spread_claims(m) for window, m in zip(windows, moments, strict=True)]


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
