"""Adaptive integration over the real line, for a batch of integrands that are given by their logarithms."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Floats, Ints

Signed = tuple[Floats, Floats]
"""A number as (ln of its size, its sign), since a moment can overflow where a ratio of moments does not."""

_NODES = 21
# The rule is exact to twice the degree that the error is judged by, so a smooth panel is good to rounding.
# That keeps the result smooth in the parameters, although the panels change.
_SETTLED = 1e-9
_USABLE = 1e-5
_NEGLIGIBLE = 1e-16
_MOST_PANELS = 64
_ROUNDS = 60


@cache
def _rule() -> tuple[Floats, Floats, Floats]:
    """Gauss–Lobatto nodes and weights, and the map from values to the two highest Legendre coefficients.

    The nodes include the ends, so no step in the integrand can hide between two panels.
    """
    top = legendre.Legendre.basis(_NODES - 1)
    nodes = np.concatenate([[-1.0], top.deriv().roots().real, [1.0]])
    weights = 2 / (_NODES * (_NODES - 1) * top(nodes) ** 2)
    return nodes, weights, np.linalg.inv(legendre.legvander(nodes, _NODES - 1))[-2:].T


def integrate(integrand: Callable[[Floats, Ints], Signed], edges: Floats) -> Signed:
    """The integral for each row of `edges`, or NaN where rounding leaves it in doubt.

    `integrand(x, which)` gets a row of points for each panel, and the integral that each panel belongs to.
    The first panels lie between the edges. More are added outwards for as long as the integrand matters.
    """
    nodes, weights, highest = _rule()
    count = len(edges)
    which = np.repeat(np.arange(count), edges.shape[1] - 1)
    left, right = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    first, last = edges[:, 0].copy(), edges[:, -1].copy()
    peak = np.full(count, -np.finfo(float).max)
    total, size, doubt = sums = np.zeros((3, count))
    for _ in range(_ROUNDS):
        half = (right - left) / 2
        logs, signs = integrand((left + half)[:, None] + half[:, None] * nodes, which)
        before = peak.copy()
        np.maximum.at(peak, which, logs.max(axis=1))
        sums *= np.exp(before - peak)
        values = signs * np.exp(logs - peak[which, None])
        area, error = half * (np.abs(values) @ weights), half * np.abs(values @ highest).sum(axis=1)
        whole = (size + np.bincount(which, area, count))[which]
        split = error > _SETTLED * whole
        # Noise never settles, however fine the panels.
        split &= (np.bincount(which, split, count) <= _MOST_PANELS)[which]
        for tally, part in zip(sums, (half * (values @ weights), area, error), strict=True):
            tally += np.bincount(which, part * ~split, count)

        earlier = (left == first[which]) & (half * np.abs(values[:, 0]) > _NEGLIGIBLE * whole)
        later = (right == last[which]) & (half * np.abs(values[:, -1]) > _NEGLIGIBLE * whole)
        first[which[earlier]], last[which[later]] = 2 * left[earlier], right[later] + 1
        middle = (left + half)[split]
        left, right = (
            np.concatenate([left[split], middle, 2 * left[earlier], right[later]]),
            np.concatenate([middle, right[split], left[earlier], right[later] + 1]),
        )
        which = np.concatenate([which[split], which[split], which[earlier], which[later]])
        if not len(which):
            break
    doubt[which] = np.inf
    # What is left of terms that cancel, as in the mean of a standard normal, is rounding.
    total = np.where(np.abs(total) < 1e-14 * size, 0.0, total)
    logs = np.where(doubt <= _USABLE * size, peak + np.log(np.abs(total)), np.nan)
    return np.where(peak == np.inf, np.inf, logs), np.where(total < 0, -1.0, 1.0)
