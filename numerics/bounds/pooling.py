"""A fleet of many ages as one of few, for work that has to be done many times over."""

import numpy as np

from ..arrays import Floats


def pooled_ages(ages: Floats, units: Floats, most: int) -> tuple[Floats, Floats]:
    """Rising ages in at most so many narrow classes, by count and by width alike, each at its mean."""
    if len(ages) <= most:
        return ages, units
    by_width = np.searchsorted(ages, np.linspace(ages[0], ages[-1], most // 2, endpoint=False))
    by_count = np.searchsorted(units.cumsum(), np.linspace(0, units.sum(), most // 2, endpoint=False))
    cuts = np.union1d(by_width, by_count)
    totals = np.add.reduceat(units, cuts)
    return np.add.reduceat(ages * units, cuts) / totals, totals
