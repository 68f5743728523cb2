"""Bootstrap bounds: studentised where the refits have standard errors, and otherwise by percentiles."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import ndtr

from ..arrays import Floats
from ..estimation.polish import Found
from ..estimation.problem import ROW
from ..estimation.result import Fit
from ..progress import Progress
from ..resampling import Refits, refits, scheme_of
from ..resampling.truth import Truth
from .quantity import Quantity

# The last refits of each fit, so that every band and bound of an analysis comes from one bootstrap.
_KEPT: WeakKeyDictionary[Found, tuple[tuple[int, int], list[Refits]]] = WeakKeyDictionary()


def resampled(fit: Fit, count: int, seed: int, progress: Progress) -> list[Refits]:
    """The fit's refits in blocks; none if the data are too many to resample."""
    found, problem = fit._found, fit._problem
    assert found is not None
    kept = _KEPT.get(found)
    if kept is None or kept[0] != (count, seed):
        scheme = scheme_of(Truth(problem, fit._point))
        blocks = (
            refits(problem, found, scheme, count, seed, progress, fit.method, fit._positions)
            if scheme
            else ()
        )
        kept = _KEPT[found] = (count, seed), [block.without_data() for block in blocks]
    return kept[1]


def bootstrap_bounds(
    fit: Fit, blocks: list[Refits], quantity: Quantity, deviates: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    """The bounds, of shape (deviates, arguments), and the quantity in every refit."""
    regular = np.concatenate([block.found.regular for block in blocks])
    studentised = fit._root is not None and regular.mean() > 0.9
    values, errors = [], []
    for block in blocks:
        progress("Bootstrap bounds", 0, 0)
        runs = block.found.runs
        values.append(quantity.at(block.problem, runs.point, runs.rows))
        if studentised:
            errors.append(quantity.error(block.problem, runs))
    drawn = np.concatenate(values)
    if not studentised:
        return _quantiles(drawn, ndtr(deviates)), drawn
    assert fit._found is not None
    centre = quantity.at(fit._problem, fit._point[None], ROW)
    error = quantity.error(fit._problem, fit._found.runs)
    pivots = np.where(error > 0, (centre - drawn) / np.concatenate(errors), 0.0)[regular]
    return centre + error * _quantiles(pivots, ndtr(deviates)), drawn


def _quantiles(values: Floats, shares: Floats) -> Floats:
    """Of each column, by the (n + 1)·share rule; NaN where the values are too few to reach that far out."""
    ordered, count = np.sort(values, 0), np.count_nonzero(~np.isnan(values), axis=0)
    tail = np.floor((count + 1) * np.minimum(shares, 1 - shares)[:, None] + 1e-6)
    rank = np.where(shares[:, None] < 0.5, tail, count + 1 - tail)
    index = np.clip(np.nan_to_num(rank) - 1, 0, len(values) - 1).astype(np.int64)
    return np.where((tail >= 1) & (count > len(values) / 2), np.take_along_axis(ordered, index, 0), np.nan)
