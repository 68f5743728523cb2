"""Likelihood-ratio bounds: how far a quantity can move before the profile likelihood has fallen enough."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, quietly
from ..estimation.newton import newton
from ..estimation.problem import ROW, Problem
from ..estimation.result import Fit
from ..estimation.runs import Runs
from ..estimation.sample import Sample
from ..progress import Progress, silent
from .pooling import pooled_ages
from .quantity import Quantity

# The stiffness of the spring that pulls the quantity to a target, against the likelihood's own of 1.
PULL = 4.0
# A quantity that has moved this far on its log-like scale, and could go on, has no bound.
UNBOUNDED = 12.0
POOLED_AGES = 1500


def likelihood_ratio_bounds(fit: Fit, problem: Problem, quantity: Quantity, deviates: Floats) -> Floats:
    """The quantity where the signed root of the deviance is each of the `deviates`: (deviates, arguments).

    The maximum of the likelihood less a spring's energy lies on the profile, wherever the spring is anchored.
    So each bound is a search for the anchor, with an unconstrained fit at each step.
    """
    assert fit._root is not None
    problem = _lighter(problem)
    top = problem.loglik(fit._point[None, None], ROW).item()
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
        # One more such step may reach values that are infinite, as where a mean ceases to exist.
        ahead = (2 * runs.point - points[live]).clip(*box)[:, None]
        broken = top - problem.loglik(ahead, 0 * live)[:, 0] < goal[live] ** 2 / 2
        if broken.any():
            broken[broken] = moved(ahead[broken], live[broken])[:, 0] == np.inf
        points[live] = runs.point
        distance = moved(runs.point[:, None], live)[:, 0]
        root = np.sqrt(2 * np.maximum(top - problem.loglik(runs.point[:, None], 0 * live)[:, 0], 0.0))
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
        result[live] = np.select([found, endless | broken, jump | stopped], [aim, np.inf, distance], np.nan)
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
    if problem.model.paper is None and len(centre) > 1 and len(goal):
        # A search can end on the nearer of two lobes. Whatever the others found in the region counts for all.
        some = points[:: len(points) // 60 + 1]
        some = some[top - problem.loglik(some[None], ROW)[0] < (goal[0] + 1e-3) ** 2 / 2]
        reached = quantity.at(problem, np.vstack([fit._point, some]), np.zeros(len(some) + 1, np.int64))
        signs = np.sign(deviates)[:, None]
        furthest = signs * np.fmax.reduce(signs[..., None] * reached, axis=1)
        bounds = np.where(signs * (furthest - bounds) > 2e-3 * error, furthest, bounds)
    return bounds


def _lighter(problem: Problem) -> Problem:
    """With a large fleet's suspensions in narrow classes of age, which makes no difference that shows."""
    sample = problem.sample
    suspended = sample.failing[0] == 0
    if sample.entry is not None or sample.level is not None or suspended.sum() < 2 * POOLED_AGES:
        return problem
    ages, units = pooled_ages(sample.time[0, suspended], sample.units[0, suspended], POOLED_AGES)

    def joined(values: Floats, fleet: Floats) -> Floats:
        return np.append(values[0, ~suspended], fleet)[None]

    light = Sample(joined(sample.time, ages), joined(sample.failed, 0 * ages), joined(sample.units, units))
    if sample.end is not None and sample.within is not None:
        light = replace(light, end=joined(sample.end, ages), within=joined(sample.within, 0 * ages))
    return replace(problem, sample=light)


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
