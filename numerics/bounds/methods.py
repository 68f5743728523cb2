"""Bound a quantity by the method that the settings ask for, or by the nearest that the fit allows."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, quietly
from ..estimation.problem import ROW
from ..estimation.result import Fit
from ..progress import Progress
from ..settings import Settings
from .bootstrap import bootstrap_bounds, resampled
from .likelihood_ratio import likelihood_ratio_bounds
from .quantity import Quantity

# With this many distinct failures the likelihood is all but quadratic, and the three methods agree.
MANY = 1000


@dataclass(frozen=True, eq=False)
class Estimates:
    """NaN marks a bound that is undefined or not asked for, and infinity one that the data do not set.

    `kind` is the method really used, empty if none was; where it is not the one asked for, `note` says why.
    """

    value: Floats
    lower: Floats
    upper: Floats
    se: Floats
    kind: str = ""
    note: str = ""


@quietly
def bound(fit: Fit, quantity: Quantity, settings: Settings, progress: Progress) -> Estimates:
    arguments = quantity.arguments
    nothing = np.full(len(arguments), np.nan)
    if fit._found is None:
        return Estimates(nothing, nothing, nothing, nothing, note="There is no estimate.")
    problem, point = fit._problem.watched(progress, "Finding bounds"), fit._point[None]
    centre = quantity.at(problem, point, ROW)[0]
    value = quantity.natural(centre, arguments)
    if fit.status != "converged":
        return Estimates(value, nothing, nothing, nothing, note="A fit at a limit has no bounds.")
    if not fit.free:
        return Estimates(
            value, nothing, nothing, nothing, note="Every parameter is fixed, so there are no bounds."
        )
    z = ndtri((1 + settings.confidence) / 2 if settings.sides == "two" else settings.confidence)
    deviates = np.array(
        [np.nan if settings.sides == "upper" else -z, np.nan if settings.sides == "lower" else z]
    )

    kind, note = settings.bounds if fit.method == "mle" else "bootstrap", ""
    if kind != settings.bounds:
        note = "Only maximum likelihood has other bounds than the bootstrap's."
    blocks = resampled(fit, settings.bootstrap, settings.seed, progress) if kind == "bootstrap" else []
    if kind == "bootstrap" and not blocks:
        cause = "The data are too many to resample" if settings.bootstrap else "The bootstrap is off"
        if fit._root is None:
            return Estimates(
                value, nothing, nothing, nothing, note=f"{cause}, and this method has no other bounds."
            )
        kind, note = "fisher", f"{cause}, so these are Fisher bounds."
    if kind == "lr" and min(fit.data.failures, problem.sample.columns) > MANY:
        kind, note = "fisher", "With so many failures, Fisher bounds stand in for likelihood-ratio bounds."

    error = se = nothing
    if fit._root is not None:
        error = quantity.error(problem, fit._found.runs)[0]
        step = 1e-4 * np.minimum(error, 1.0) + 1e-300
        se = (
            (quantity.natural(centre + step, arguments) - quantity.natural(centre - step, arguments))
            / 2
            / step
            * error
        )
    if kind == "symmetric":
        ends = quantity.natural(np.array([[-np.inf], [np.inf]]) + 0 * arguments, arguments)
        lower, upper = np.clip(value + deviates[:, None] * se, *ends)
        return Estimates(value, lower, upper, se, kind, note)
    if kind == "bootstrap":
        linked, drawn = bootstrap_bounds(fit, blocks, quantity, deviates, progress)
        se = se if fit._root is not None else quantity.natural(drawn, arguments).std(0)
    elif kind == "lr":
        linked = likelihood_ratio_bounds(fit, problem, quantity, deviates)
    else:
        linked = centre + deviates[:, None] * error
    lower, upper = quantity.natural(linked, arguments)
    return Estimates(value, lower, upper, se, kind, note)
