"""What the solvers take and give: many minimisations at once, each inside its own box."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Bools, Floats, Ints

Objective = Callable[[Floats, Ints], Floats]
"""From points (runs, points, size), and the sample of each run, to values (runs, points). Never NaN."""


@dataclass
class Runs:
    """Each array's first axis is the run. A solver updates `point`, `value` and the derivatives in place.

    `weight` is the size of the objective's curvature in a well-determined direction: for a likelihood, the
    number of failures. `settled` says that the solver stopped because nothing more was to be gained.
    """

    rows: Ints
    point: Floats
    low: Floats
    high: Floats
    weight: Floats
    value: Floats
    gradient: Floats
    hessian: Floats
    settled: Bools

    @classmethod
    def starting(cls, rows: Ints, point: Floats, box: tuple[Floats, Floats], weight: Floats) -> Runs:
        """Each run's box is widened to hold its start."""
        count, size = point.shape
        return cls(
            rows,
            point.copy(),
            np.minimum(box[0], point),
            np.maximum(box[1], point),
            weight,
            np.full(count, np.inf),
            np.zeros((count, size)),
            np.zeros((count, size, size)),
            np.zeros(count, bool),
        )

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, which: Ints | Bools) -> Runs:
        return Runs(*(getattr(self, f.name)[which] for f in fields(self)))

    def __setitem__(self, which: Ints | Bools, other: Runs) -> None:
        for f in fields(self):
            getattr(self, f.name)[which] = getattr(other, f.name)

    @property
    def on_edge(self) -> Bools:
        """For each coordinate, whether it lies on the box."""
        return (self.point <= self.low) | (self.point >= self.high)

    def covariance_roots(self) -> Floats:
        """For each run, R such that R·Rᵀ is the inverse of the Hessian. Meaningful for regular runs only."""
        curvatures, axes = np.linalg.eigh(self.hessian)
        return np.asarray(axes / np.sqrt(np.where(curvatures > 0, curvatures, 1.0))[:, None])

    def softest(self) -> tuple[Floats, Floats]:
        """The least curvature of each run, and its direction."""
        if not self.point.shape[1]:
            return np.full(len(self), np.inf), self.point
        curvatures, directions = np.linalg.eigh(self.hessian)
        return curvatures[:, 0], directions[:, :, 0]


Solver = Callable[[Objective, Runs, int, float], None]
"""Takes the objective, the runs, a number of iterations and the least gain worth another step."""
