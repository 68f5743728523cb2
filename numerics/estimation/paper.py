"""Probability paper: the scales on which a model is a straight line."""

import numpy as np

from ..arrays import Floats
from ..distributions import Model
from ..distributions.logspace import flip, from_logit, to_logit
from ..distributions.special import normal_at, normal_curve


def logarithmic(model: Model) -> bool:
    """Whether the paper's time axis is logarithmic."""
    return model.paper in ("weibull", "lognormal", "loglogistic")


def linear_scale(model: Model, z: Floats) -> Floats:
    """The height on the paper of the log cumulative hazard z."""
    return np.exp(z) if model.paper == "exponential" else standard_score(model, z)


def standard_score(model: Model, z: Floats) -> Floats:
    """z as a score on the whole line: the model's own, if it has one, and otherwise z itself."""
    if model.paper in ("lognormal", "normal"):
        return normal_at(z)
    if model.paper in ("loglogistic", "logistic"):
        return to_logit(z)[0]
    return -flip(z)[0] if model.paper == "lev" else z


def from_standard_score(model: Model, score: Floats) -> Floats:
    if model.paper in ("lognormal", "normal"):
        z = normal_curve(score)[0]
    elif model.paper in ("loglogistic", "logistic"):
        z = from_logit(score)[0]
    else:
        z = flip(-score)[0] if model.paper == "lev" else score
    return np.where(np.isinf(score), score, z)
