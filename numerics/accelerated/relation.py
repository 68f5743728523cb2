"""The fitted life–stress relation: how it stretches life, and what it leaves unexplained."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints, quietly
from ..bounds.methods import Estimates, bound
from ..bounds.quantities import DEFAULTS
from ..bounds.quantity import Quantity
from ..distributions import Distribution
from ..estimation import Fit
from ..estimation.problem import ROW, Problem
from ..lifedata import TIME_RANGE, LifeData
from ..progress import Progress, silent
from ..settings import Settings
from .levels import levels_of, require_estimate

Conditions = Mapping[str, NDArray[Any]]
"""Valid values of every stress column, in arrays of one length."""


def acceleration_factor(
    fit: Fit,
    tested: Sequence[Mapping[str, float | str]],
    settings: Settings = DEFAULTS,
    progress: Progress = silent,
) -> Estimates:
    """How many times longer life is at the fit's use level than at each of the `tested` stresses."""
    design = levels_of(fit).design
    x, offset = design.scaled_at(fit.use)
    places = [design.scaled_at(stress) for stress in tested]
    steps = x - np.array([place[0] for place in places]).reshape(-1, len(x))
    offsets = offset - np.array([place[1] for place in places])

    def linked(problem: Problem, u: Floats, _: Ints, index: Floats) -> Floats:
        return _shift(problem, u, steps, offsets, index)

    return bound(fit, _positive(linked, len(places)), settings, progress)


def b_life_along(
    fit: Fit, conditions: Conditions, percent: float, settings: Settings, progress: Progress = silent
) -> Estimates:
    """One B-life under each of the conditions. NaN if it lies before time 0."""
    x, offset = levels_of(fit).design.scaled_for(conditions)

    def linked(problem: Problem, u: Floats, rows: Ints, index: Floats) -> Floats:
        centre = Distribution(
            problem.model, dict(zip(problem.model.names, problem.values(u, rows), strict=True))
        )
        return np.log(centre.ppf(percent / 100)) + _shift(problem, u, x, offset, index)

    return bound(fit, _positive(linked, len(x)), settings, progress)


def log_stretch(fit: Fit, conditions: Conditions) -> Floats:
    """The logarithm of life under each of the conditions, less a constant."""
    require_estimate(fit)
    x, offset = levels_of(fit).design.scaled_for(conditions)
    return np.asarray(x @ fit._problem.slopes(fit._point) + offset)


@quietly
def residuals(fit: Fit) -> LifeData:
    """Cox–Snell residuals: the cumulative hazard that each row's units met while they were watched.

    They are censored as the rows are. If the model is true they are exponential with mean 1 at every level.
    Rows with a count of 0 keep their place, and mean nothing.
    """
    levels, data, problem = levels_of(fit), fit.data, fit._problem
    shift = log_stretch(fit, levels.columns)[levels.design.level]
    values = [value[0, 0] for value in problem.values(fit._point[None, None], ROW)]

    def hazard(times: Floats) -> Floats:
        # As in the likelihood, a time of 0 stands for "from new".
        return np.exp(problem.log_hazard_by(values, np.where(times > 0, times, -np.inf), shift))

    before = hazard(data.entry)
    end = np.clip(np.nan_to_num(hazard(np.where(data.suspended, 1.0, data.end)) - before), *TIME_RANGE)
    start = np.clip(np.nan_to_num(hazard(data.start) - before), 0.0, TIME_RANGE[1])
    start = np.where(data.exact, end, np.where(start < TIME_RANGE[0], 0.0, start))
    end = np.where(data.suspended, np.inf, np.maximum(start, end))
    return LifeData(start, end, data.count, covariates=data.covariates, rows=data.rows)


def _shift(problem: Problem, u: Floats, x: Floats, offset: Floats, index: Floats) -> Floats:
    at = index.astype(np.int64)
    return np.asarray((problem.slopes(u)[..., None, :] * x[at]).sum(-1) + offset[at])


def _positive(linked: Any, size: int) -> Quantity:
    return Quantity(linked, lambda value, _: np.exp(value), np.arange(float(size)))
