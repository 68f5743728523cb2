"""The quantities that engineers ask for, each on the scale that keeps its bounds inside its range."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..distributions import Distribution
from ..distributions.parameters import Real
from ..errors import InputError
from ..estimation.paper import from_standard_score, standard_score
from ..estimation.problem import Problem
from ..estimation.result import Fit
from ..progress import Progress, silent
from ..settings import Settings
from .methods import Estimates, bound
from .quantity import Quantity

DEFAULTS = Settings()


@dataclass(frozen=True)
class Estimate:
    """One parameter. What is undefined, or not asked for, is NaN."""

    value: float
    se: float = np.nan
    lower: float = np.nan
    upper: float = np.nan


def parameter_bounds(
    fit: Fit, settings: Settings = DEFAULTS, progress: Progress = silent
) -> dict[str, Estimate]:
    """Every parameter, with its standard error and bounds if it is free and the fit has them."""
    estimates = {name: Estimate(value) for name, value in fit.params.items()}
    if fit.status != "converged" or not fit.free:
        return estimates
    known = {p.name: p for p in fit._problem.model.parameters}
    kinds = [known.get(name, Real(name)) for name in fit.free]

    def chosen(options: list[Floats], index: Floats) -> Floats:
        return np.asarray(np.choose(index.astype(np.int64), options))

    def linked(problem: Problem, u: Floats, rows: Ints, index: Floats) -> Floats:
        params = problem.params(u, rows)
        return chosen([p.link(params[p.name][..., None]) for p in kinds], index)

    def natural(value: Floats, index: Floats) -> Floats:
        return chosen([p.unlink(value) for p in kinds], index)

    found = bound(fit, Quantity(linked, natural, np.arange(float(len(kinds)))), settings, progress)
    for index, name in enumerate(fit.free):
        se, lower, upper = (float(part[index]) for part in (found.se, found.lower, found.upper))
        estimates[name] = Estimate(fit.params[name], fit.se.get(name, se), lower, upper)
    return estimates


def bounded(
    fit: Fit,
    function: Callable[[Distribution, Floats], Floats],
    natural: Callable[[Floats], Floats],
    arguments: ArrayLike,
    settings: Settings = DEFAULTS,
    progress: Progress = silent,
) -> Estimates:
    """Bounds on `natural(function(life, argument))` for each argument; with stresses, at their use level.

    `function` broadcasts, and its values cover the whole line; `natural` increases.
    """

    def linked(problem: Problem, u: Floats, rows: Ints, at: Floats) -> Floats:
        return function(problem.distribution(u, rows, fit.use), at) + np.zeros(
            np.broadcast_shapes((*u.shape[:2], 1), at.shape)
        )

    given = np.asarray(arguments, float).ravel()
    return bound(fit, Quantity(linked, lambda value, _: natural(value), given), settings, progress)


def reliability(
    fit: Fit, times: ArrayLike, settings: Settings = DEFAULTS, progress: Progress = silent
) -> Estimates:
    """The share that survives each time."""
    times = _times(times)
    found = bounded(
        fit,
        lambda life, t: -standard_score(fit.model, life.log_cumulative_hazard(t)),
        lambda score: np.exp(-np.exp(from_standard_score(fit.model, -score))),
        times,
        settings,
        progress,
    )
    if not (found.kind and fit.model.positive):
        return found
    lower = np.where((times == 0) & (settings.sides != "upper"), 1.0, found.lower)
    return replace(
        found, lower=lower, upper=np.where((times == 0) & (settings.sides != "lower"), 1.0, found.upper)
    )


def b_life(
    fit: Fit, percents: ArrayLike, settings: Settings = DEFAULTS, progress: Progress = silent
) -> Estimates:
    """The time by which each percentage has failed."""
    percents = np.asarray(percents, float).ravel()
    if len(outside := percents[~((percents > 0) & (percents < 100))]):
        raise InputError(f"A B-life needs a percentage between 0 and 100, not {outside[0]:g}.")
    if fit.model.positive:
        return bounded(fit, lambda life, p: np.log(life.ppf(p / 100)), np.exp, percents, settings, progress)
    unit = fit._problem.typical
    return bounded(
        fit, lambda life, p: life.ppf(p / 100) / unit, lambda x: x * unit, percents, settings, progress
    )


def hazard(
    fit: Fit, times: ArrayLike, settings: Settings = DEFAULTS, progress: Progress = silent
) -> Estimates:
    """The failure rate at each time."""
    return bounded(fit, lambda life, t: life.loghazard(t), np.exp, _times(times), settings, progress)


def _times(times: ArrayLike) -> Floats:
    values = np.asarray(times, float).ravel()
    if len(unusable := values[~np.isfinite(values)]):
        raise InputError(f"A time must be a finite number, not {unusable[0]:g}.")
    return values
