"""Quantiles of S: find the band that holds each, then refine until three grids agree."""

import numpy as np

from ..distributions.validation import FloatArray
from .atoms import SAME
from .band import Band, Curve, Grids
from .engine import LARGEST, ROUNDS, Answer, Engine, Indices, grid_error
from .ripples import hidden_height

_NOISE = 5e-13  # in a probability
_FIRST_CUTS = np.linspace(0, 1, 513)


def quantiles(engine: Engine, q: FloatArray, rtol: float) -> Answer:
    """The smallest amounts exceeded with probability at most q, where q < P(S > 0)."""
    answer = Answer(np.full(q.size, np.inf), np.full(q.size, np.inf))
    numbers = engine.band_number(engine.rough_quantile(q))
    lowest, highest = engine.band_number(np.array([0.0, LARGEST]))
    floors = np.full(q.size, lowest)  # a quantile that has moved up does not move down again
    waiting = np.ones(q.size, dtype=bool)
    while waiting.any():
        number = numbers[waiting].min()
        band = engine.band(number)
        pending: Indices = np.flatnonzero(waiting & (numbers == number))
        history = np.empty((0, pending.size))
        for grids in ROUNDS:
            found = _invert(band, grids, q[pending], rtol)
            history, x = np.concatenate([history[-2:], found]), found[-1]
            above = np.isinf(x)
            below = (x < band.origin + band.width / 8) & (number > floors[pending])
            waiting[pending] = (above & (number < highest)) | below
            if (moved := above | below).any():
                numbers[pending[above]] = floors[pending[above]] = number + 1
                # A coarse grid cannot tell how far below: trust it for three bands at most.
                target = np.maximum(engine.band_number(x[below]), number - 3)
                numbers[pending[below]] = np.maximum(target, floors[pending[below]])
                pending, x, history = pending[~moved], x[~moved], history[:, ~moved]
            history = np.minimum(history, band.origin + 2 * band.width)  # for a coarse grid's inf
            error = np.zeros(x.size) if band.is_exact else grid_error(history, rtol * x)
            error = error + hidden_height(engine.ripples, band, grids[-1], 1)
            answer.value[pending], answer.error[pending] = x, error
            rough = error > rtol * x
            # Where round-off in the probabilities moves the answer, no finer grid can help.
            extreme = ~rough & ((q[pending] < 1e-10) | (q[pending] > 1 - 1e-6))
            if extreme.any():
                levels = q[pending[extreme]]
                spread = [_invert(band, grids, levels + d, rtol)[-1] for d in (-_NOISE, _NOISE)]
                answer.error[pending[extreme]] += np.abs(spread - x[extreme]).max(axis=0)
            pending, history = pending[rough], history[:, rough]
            if not pending.size:
                break
    return answer


def _invert(band: Band, grids: Grids, q: FloatArray, rtol: float) -> FloatArray:
    """Where the survival function on each grid first falls to q; inf if not within the band."""
    x = band.origin + band.width * _FIRST_CUTS
    heights = np.minimum.accumulate(band.values(Curve.SURVIVAL, grids, x[None]), axis=1)
    first = np.array([row.searchsorted(-q) for row in -heights])
    index = np.minimum(np.maximum(first, 1), x.size - 1)
    grid, level = np.arange(len(grids))[:, None], np.arange(q.size)
    low, high, top, bottom = x[index - 1], x[index], heights[grid, index - 1], heights[grid, index]

    # Cut up each bracket until it is narrow enough to interpolate, or to tell atoms apart.
    stepped = bool(band.jumps.size or band.span)
    # With few levels, the cost is in the rounds; with many, it is in the cuts.
    cuts = 8 if q.size > 32 else 32 if q.size > 3 or stepped else 256
    fractions = np.arange(cuts + 1) / cuts
    width = _FIRST_CUTS[1]
    while width > (SAME / 16 if stepped else rtol / 8):
        points = low[..., None] + (high - low)[..., None] * fractions
        values = band.values(Curve.SURVIVAL, grids, points)
        reached = values[..., 1:] <= q[:, None]
        reached[..., -1] = True
        k = reached.argmax(axis=-1)
        low, high = points[grid, level, k], points[grid, level, k + 1]
        top, bottom = values[grid, level, k], values[grid, level, k + 1]
        width *= fractions[1]
    share = np.minimum(np.maximum(top - q, 0) / np.maximum(top - bottom, 1e-300), 1)
    found = np.where(first < x.size, low + (high - low) * share, np.inf)
    return _onto_atoms(band, grids, q, found) if stepped else found


def _onto_atoms(band: Band, grids: Grids, q: FloatArray, x: FloatArray) -> FloatArray:
    """Move x to the atom at or before it, where that atom reaches the level but for round-off."""
    if band.span and not band.is_exact:
        return np.asarray(np.rint(x / band.span) * band.span)
    if not band.jumps.size:
        return x
    limit = np.minimum(x, band.origin + band.width) * (1 + 4 * SAME)
    index = np.searchsorted(band.jumps, limit) - 1
    for back in (0, 1):
        atom = band.jumps[np.maximum(index - back, 0)]
        slack = np.minimum(_NOISE, np.minimum(q, 1 - q) / 100)
        reaches = band.values(Curve.SURVIVAL, grids, atom) <= q + slack
        x = np.where(reaches & (atom <= limit), atom, x)
    return x
