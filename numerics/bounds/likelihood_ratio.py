"""Likelihood-ratio bounds: how far a quantity can move before the profile likelihood has fallen enough."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, quietly
from ..estimation.newton import newton
from ..estimation.problem import ROW, Problem
from ..estimation.result import Fit
from ..estimation.runs import Runs
from ..progress import Progress, silent
from .quantity import Quantity

# The stiffness of the spring that pulls the quantity to a target, against the likelihood's own of 1.
PULL = 4.0
# A quantity that has moved this far on its log-like scale, and could go on, has no bound.
UNBOUNDED = 12.0


def likelihood_ratio_bounds(fit: Fit, problem: Problem, quantity: Quantity, deviates: Floats) -> Floats:
    """The quantity where the signed root of the deviance is each of the `deviates`: (deviates, arguments).

    The maximum of the likelihood less a spring's energy lies on the profile, wherever the spring is anchored.
    So each bound is a search for the anchor, with an unconstrained fit at each step.
    """
    assert fit._root is not None
    assert fit.loglik is not None
    centre = quantity.at(problem, fit._point[None], ROW)[0]
    spread = quantity.spread(problem, fit._point[None], ROW, fit._root[None])[0]
    error = np.sqrt((spread**2).sum(0))
    bounds = np.full((len(deviates), len(centre)), np.nan)
    side, which = np.nonzero(np.isfinite(deviates[:, None] * error))
    bounds[side, which] = centre[which]
    wanted = (deviates[side] != 0) & (error[which] > 0)
    side, which = side[wanted], which[wanted]
    goal, unit = np.abs(deviates[side]), np.sign(deviates[side]) * error[which]
    anchors, stiffness = goal * (1 + 1 / PULL), np.full(len(goal), PULL)

    def moved(u: Floats, rows: Ints) -> Floats:
        """In standard errors, towards the bound."""
        values = quantity.linked(problem, u, 0 * rows, quantity.arguments[which[rows], None, None])[..., 0]
        return np.asarray((values - centre[which[rows], None]) / unit[rows, None])

    def objective(u: Floats, rows: Ints) -> Floats:
        energy = stiffness[rows, None] / 2 * (moved(u, rows) - anchors[rows, None]) ** 2
        return np.where(np.isnan(energy), np.inf, energy - problem.loglik(u, 0 * rows))

    live = np.arange(len(goal))
    step = (fit._root @ spread[:, which] * goal / unit).T
    step /= np.maximum(np.abs(step).max(1, keepdims=True, initial=0.0) / 0.7, 1.0)
    points, box = fit._point + step, problem.box(wide=True)
    points[objective(points[:, None], live)[:, 0] == np.inf] = fit._point
    short, beyond = np.zeros(len(goal)), np.full(len(goal), np.inf)
    result, previous = np.full(len(goal), np.nan), np.zeros(len(goal))
    for _ in range(40):
        if not len(live):
            break
        runs = Runs.starting(
            live, points[live].clip(*box), box, np.full(len(live), problem.sample.failures[0])
        )
        newton(objective, runs, 30, 1e-7)
        points[live] = runs.point
        distance = moved(runs.point[:, None], live)[:, 0]
        root = np.sqrt(2 * np.maximum(fit.loglik - problem.loglik(runs.point[:, None], 0 * live)[:, 0], 0.0))
        force, miss = stiffness[live] * (anchors[live] - distance), goal[live] - root
        aim = distance + miss * root / force
        under = miss > 0
        short[live] = np.where(under, np.maximum(distance, short[live]), short[live])
        beyond[live] = np.where(under, beyond[live], np.minimum(distance, beyond[live]))
        found = (np.abs(miss) < 5e-4) & (force > 0)
        jump = beyond[live] - short[live] < 1e-6 * short[live]
        # Pulled hard and yet unmoved: the quantity is at the end of its range, inside the likelihood region.
        stopped = under & (force > 1e3) & (distance < previous[live] + 1e-5)
        far = distance * np.abs(unit[live]) > UNBOUNDED
        endless = under & ((far & (stopped | runs.on_edge.any(1))) | (distance * np.abs(unit[live]) > 700))
        result[live] = np.select([found, endless, jump | stopped], [aim, np.inf, distance], np.nan)
        inside = (aim > short[live]) & (aim < beyond[live])
        aim = np.where(inside, aim, np.where(beyond[live] < np.inf, (short[live] + beyond[live]) / 2, np.inf))
        aim = np.minimum(aim, 3 * distance + 1)
        resisted = np.abs(anchors[live] - distance) > 0.5 * np.abs(distance)
        stiffness[live] *= np.where(resisted, 8.0, 1.0)
        pull = np.maximum(force, 0.0) * np.minimum(goal[live] / np.maximum(root, 1e-3), 3.0)
        anchors[live], previous[live] = aim + pull / stiffness[live], distance
        live = live[np.isnan(result[live])]
    # A search that is still crawling along a ridge errs on the wide side, rather than claim a bound.
    result[live] = beyond[live]
    bounds[side, which] = centre[which] + unit * result
    return bounds


@quietly
def profile_loglik(fit: Fit, held: Mapping[str, ArrayLike], progress: Progress = silent) -> Floats:
    """The log-likelihood at the `held` values, maximised over the rest; for a fit without stresses."""
    problem = fit._problem.watched(progress, "Profiling the likelihood")
    columns = np.broadcast_arrays(*(np.asarray(values, float) for values in held.values()))
    rows = np.zeros(columns[0].size, np.int64)
    points, frame = np.tile(fit._point, (len(rows), 1)), problem.frame(fit._point[None, None], ROW)
    pinned = [problem.names.index(name) for name in held]
    for index, values in zip(pinned, columns, strict=True):
        points[:, index] = problem.free[index].unconstrained(values.ravel(), frame).ravel()
    if len(pinned) == problem.size:
        return problem.loglik(points[:, None], rows).reshape(columns[0].shape)
    runs = Runs.starting(rows, points, problem.box(), problem.sample.failures[rows])
    runs.low[:, pinned] = runs.high[:, pinned] = points[:, pinned]
    newton(problem.objective, runs, 25, 1e-4)
    return -runs.value.reshape(columns[0].shape)
