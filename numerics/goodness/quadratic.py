"""The quadratic form that the three chi-square tests share.

Each has a score function ψ and a measure that gives cell j the mass A_j. With Z = observed − expected,

    C_j = ∫_j ψ    I = ∫ ψψᵀ    G = I − Σ C_j C_jᵀ/A_j    W = Σ C_j Z_j/A_j    Y² = Σ Z_j²/A_j + Wᵀ G⁻ W

G is the scatter of ψ within the cells, and is computed as that: as a difference it would be lost in rounding
for models nearly closed under multiplying the hazard. ψ is first whitened, so that I is the identity.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints

# A change in ln h smaller than this is too near the rounding to count as a direction of the model.
FAINTEST = 3e-11


@dataclass(frozen=True, eq=False)
class Weighted:
    """Scores of shape (samples, parameters, points), with each point's weight and cell."""

    scores: Floats
    weight: Floats
    cell: Ints

    def by_cell(self, values: Floats, cells: int) -> Floats:
        """The weighted sum in each cell of values shaped like the weights."""
        index = self.cell + cells * np.arange(len(self.cell))[:, None]
        sums = np.bincount(index.ravel(), (values * self.weight).ravel(), cells * len(index))
        return np.asarray(sums, float).reshape(-1, cells)


@dataclass(frozen=True, eq=False)
class ChiSquare:
    """A test on a batch of samples; the statistic is NaN where it is undefined.

    `bounds` are the cells' upper ends. The matrices are in the units of the scores.
    """

    x2: Floats
    q: Floats
    df: Ints
    bounds: Floats
    observed: Floats
    expected: Floats
    c: Floats
    g: Floats
    w: Floats
    mass: Floats

    @property
    def statistic(self) -> Floats:
        return self.x2 + self.q


def chi_square(
    measure: Weighted, bounds: Floats, observed: Floats, expected: Floats, failures: Weighted | None
) -> ChiSquare:
    """With `failures`, the measure is the model's own, and Z is corrected for a score that is not zero.

    Without, the measure is the failures themselves, as published.
    """
    count, cells = observed.shape
    size = measure.scores.shape[1]
    mass = observed if failures is None else np.repeat(expected[:, None], cells, 1)
    excess = observed - expected[:, None]
    summed = measure.by_cell(np.ones(()), cells)
    means = np.zeros((count, size, cells))
    for index in range(size):
        means[:, index] = measure.by_cell(measure.scores[:, index], cells) / summed
    defined = np.asarray(np.isfinite(means).all((1, 2)) & ((summed > 0) & np.isfinite(summed * mass)).all(1))
    means[~defined] = 0.0

    def centred(part: Weighted) -> Floats:
        return part.scores - np.take_along_axis(means, part.cell[:, None], 2)

    # Triangular roots keep the digits that forming G and I would square away.
    weight = np.where(
        defined[:, None], measure.weight * np.take_along_axis(mass / summed, measure.cell, 1), 0.0
    )
    within = np.asarray(np.linalg.qr((centred(measure) * np.sqrt(weight)[:, None]).mT, mode="r"))
    between = (means * np.sqrt(np.where(defined[:, None], mass, 0.0))[:, None]).mT
    _, sizes, axes = np.linalg.svd(np.concatenate([within, between], 1), full_matrices=False)
    typical = sizes / np.sqrt(mass.sum(1, keepdims=True))
    seen = typical > FAINTEST
    whiten = np.where(seen[..., None], axes / sizes[..., None], 0.0)
    root = within @ whiten.mT
    g, white_means = root.mT @ root, whiten @ means

    if failures is not None:
        scatter = np.vecdot(centred(failures), failures.weight[:, None])
        score = np.vecdot(whiten, scatter[:, None]) + np.vecdot(white_means, excess[:, None])
        excess = excess - mass * np.vecdot(white_means.mT, score[:, None])
    w = np.vecdot(white_means, excess[:, None])

    # An eigenvalue of G is zero if the error of the differences could account for it.
    error = 3e-8 * typical.max(1, initial=0.0) + 1e-14
    floor = np.clip((10 * error / np.where(seen, typical, np.inf).min(1, initial=np.inf)) ** 2, 1e-12, 1e-5)
    values, vectors = np.linalg.eigh(g)
    kept = values > floor[:, None]
    q = np.where(kept, np.vecdot(vectors.mT, w[:, None]) ** 2 / values, 0.0).sum(1)
    x2 = np.where(defined, (excess * excess / mass).sum(1), np.nan)
    df = np.maximum(cells - (seen.sum(1) - kept.sum(1)), 1)
    raw_w = np.vecdot(means, excess[:, None])
    return ChiSquare(
        x2, q, df, bounds, observed, expected, means * mass[:, None], within.mT @ within, raw_w, mass
    )
