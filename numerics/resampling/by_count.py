"""Resampling that draws how many units fail in each cell of a schedule, however many units there are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from ..estimation.sample import ORIGIN
from .observation import Rows
from .truth import Truth

# How many inspections are imagined on either side of a unit's own, where units share no schedule.
IMAGINED = 5
MOST_COHORTS = 100


@dataclass(frozen=True, eq=False)
class Cohort:
    """Units of one level and entry, looked at on the `edges`; the first edge is the entry.

    `suspended` and `failed` count the data's units that left, or had newly failed, at each later edge.
    `leaving` is the chance that a unit still there is taken off at that edge; it is 1 at the last.
    """

    level: int
    edges: Floats
    suspended: Ints
    failed: Ints
    leaving: Floats

    @classmethod
    def of(cls, rows: Rows, edges: Floats, censoring: tuple[Floats, Floats] | None = None) -> Cohort:
        entry = rows.entry[0]
        edges = np.append(entry, edges[edges > entry])
        later = edges[1:]

        def counted(times: Floats, units: Floats) -> Ints:
            index = np.minimum(np.searchsorted(later, times), len(later) - 1)
            return np.bincount(index, units, len(later)).astype(np.int64)

        leaving = np.zeros(len(later))
        if censoring:
            times, chance = censoring
            leaving[np.searchsorted(later, times[times > entry])] = chance[times > entry]
        leaving[-1] = 1.0
        failed = rows.failed
        suspended = counted(rows.time[~failed], rows.units[~failed])
        return cls(
            int(rows.level[0]), edges, suspended, counted(rows.end[failed], rows.units[failed]), leaving
        )

    @property
    def at_risk(self) -> Ints:
        """The data's units at the start of each cell."""
        return np.cumsum((self.failed + self.suspended)[::-1])[::-1]

    def draw(self, truth: Truth, rng: np.random.Generator, count: int) -> tuple[Ints, Ints]:
        """The failures in each cell, and the suspensions at its end, both of shape (samples, cells)."""
        hazard = truth.hazard_by(self.edges, self.level)
        failed_by = -np.expm1(hazard[0] - np.maximum.accumulate(hazard))
        planned = np.repeat(self.suspended[None], count, 0)
        arrived, taken = np.cumsum(self.failed), np.zeros(count, np.int64)
        for edge in np.flatnonzero(self.leaving):
            leave = rng.binomial(arrived[edge] - taken, self.leaving[edge])
            planned[:, edge] += leave
            taken += leave
        doomed = rng.binomial(planned, failed_by[1:])
        # Backwards: of the units known to have failed by an edge, some did so in the cell just before it.
        shares = np.nan_to_num(np.diff(failed_by) / failed_by[1:])
        failures, pool = np.zeros_like(doomed), np.zeros(count, np.int64)
        for cell in range(len(shares) - 1, -1, -1):
            pool += doomed[:, cell]
            failures[:, cell] = rng.binomial(pool, shares[cell])
            pool -= failures[:, cell]
        return failures, planned - doomed


def strata(rows: Rows) -> list[Rows]:
    """The rows by level and entry."""
    _, index = np.unique(np.column_stack([rows.level, rows.entry]), axis=0, return_inverse=True)
    order = np.argsort(index.ravel(), kind="stable")
    return [rows[part] for part in np.split(order, np.flatnonzero(np.diff(index.ravel()[order])) + 1)]


def shared_schedules(rows: Rows) -> list[Cohort] | None:
    """Inspection data as cohorts with one schedule each; None if units have schedules of their own."""
    if len(np.unique(rows.entry)) > MOST_COHORTS or rows.level.max() > MOST_COHORTS:
        return None
    cohorts = []
    for stratum in strata(rows):
        # A cohort with few failures shows few of its inspections; the other rows may fill them in.
        sources = (rows, rows[rows.level == stratum.level[0]], stratum)
        edges = next((edges for source in sources if (edges := _schedule(source)) is not None), None)
        if edges is None:
            return None
        if not stratum.failed.any():
            edges = edges[edges <= stratum.time.max()]
        cohorts.append(Cohort.of(stratum, edges, stratum.censoring()))
    return cohorts


def own_schedules(rows: Rows) -> list[Cohort]:
    """A cohort for each row: its own inspections, continued at the same spacing where that is known."""
    spacing = rows.end - rows.time
    repeated = rows.failed & (rows.time > rows.entry)
    usual = float(np.median(spacing[repeated])) if repeated.any() else np.inf
    last = np.where(rows.failed, rows.end, rows.time)
    cohorts = []
    for index in range(len(rows)):
        gap = spacing[index] if repeated[index] else usual
        later = np.arange(1, IMAGINED + 1) if rows.failed[index] else np.zeros(0)
        earlier = np.arange(1, IMAGINED + 2) if rows.time[index] > rows.entry[index] else np.zeros(0)
        imagined = last[index] + gap * np.concatenate([-earlier, later])
        edges = np.union1d(imagined[(imagined > 0) & (imagined <= last.max())], last[index])
        cohorts.append(Cohort.of(rows[np.array([index])], edges))
    return cohorts


def _schedule(rows: Rows) -> Floats | None:
    """Every inspection time, provided that none falls inside a unit's interval of failure."""
    failed = rows[rows.failed]
    edges = np.union1d(rows.time[(rows.time > rows.entry) & (rows.time > ORIGIN)], failed.end)
    skipped = np.searchsorted(edges, failed.end) > np.searchsorted(edges, failed.time, "right")
    return None if skipped.any() else edges
