"""The Barzilai–Borwein spectral gradient method, projected onto the box, with a non-monotone line search."""

import numpy as np

from ..arrays import Floats, Ints, quietly
from .runs import Objective, Runs

MEMORY = 10
STEP = 1e-6
# A gradient step costs a fraction of a Newton step, and gains a fraction.
STEPS_FOR_ONE_OF_NEWTON = 8


@quietly
def barzilai_borwein(objective: Objective, runs: Runs, iterations: int, tolerance: float = 1e-9) -> None:
    """Leave each run at the best point that it reaches. Gives no Hessian."""
    size = runs.point.shape[1]
    offsets = STEP * np.concatenate([np.eye(size), -np.eye(size)])

    def gradient_at(points: Floats, rows: Ints) -> Floats:
        values = objective(points[:, None] + offsets, rows)
        return (values[:, :size] - values[:, size:]) / (2 * STEP)

    point = runs.point.copy()
    runs.value[:] = objective(point[:, None], runs.rows)[:, 0]
    if not size:
        return
    gradient = gradient_at(point, runs.rows)
    recent = np.repeat(runs.value[:, None], MEMORY, 1)
    length = 1 / np.maximum(np.abs(gradient).max(1), runs.weight)
    live = np.flatnonzero(np.isfinite(gradient).all(1))
    for iteration in range(iterations * STEPS_FOR_ONE_OF_NEWTON):
        if not len(live):
            return
        change = np.clip(point[live] - length[live, None] * gradient[live], runs.low[live], runs.high[live])
        change -= point[live]
        change /= np.maximum(np.abs(change).max(1, keepdims=True) / 2, 1.0)
        value, trying = np.empty(len(live)), np.arange(len(live))
        for _ in range(20):
            index = live[trying]
            value[trying] = objective((point[index] + change[trying])[:, None], runs.rows[index])[:, 0]
            allowed = recent[index].max(1) + 1e-4 * np.vecdot(gradient[index], change[trying])
            trying = trying[value[trying] > allowed]
            if not len(trying):
                break
            change[trying] /= 4
        point[live] += change
        better = value < runs.value[live]
        runs.point[live[better]], runs.value[live[better]] = point[live[better]], value[better]
        following = gradient_at(point[live], runs.rows[live])
        bend = np.vecdot(change, following - gradient[live])
        length[live] = np.where(bend > 0, np.vecdot(change, change) / bend, 4 * length[live]).clip(1e-14, 1e8)
        gradient[live], recent[live, iteration % MEMORY] = following, value
        going = np.isfinite(following).all(1) & (np.ptp(recent[live], axis=1) > tolerance)
        going[trying] = False
        live = live[going]
