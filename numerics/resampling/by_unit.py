"""Resampling that draws each failure's time."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints
from ..estimation.sample import ORIGIN
from .clock import Clock
from .observation import Rows
from .truth import Truth

Drawn = tuple[Floats, Floats, Floats, Floats, Ints]
"""Time, failed, units and entry, each of shape (samples, columns), and the level of each column."""

# A row of more suspensions than this draws how many of them fail, not a life for each.
FEW = 3


@dataclass(frozen=True, eq=False)
class ByUnit:
    """A suspended unit keeps its censoring time; a failed one draws one, from beyond its own time."""

    rows: Rows
    clock: Clock

    @property
    def columns(self) -> int:
        return len(self._single) + 2 * len(self._fleet)

    def draw(self, truth: Truth, rng: np.random.Generator, count: int) -> list[Drawn]:
        single = self._single
        limit = np.repeat(single.time[None], count, 0)
        for chosen, times, hazard in self._censoring:
            passed = np.append(0.0, hazard)[np.searchsorted(times, single.time[chosen])]
            index = np.searchsorted(hazard, passed + rng.standard_exponential((count, len(passed))))
            limit[:, chosen] = np.append(times, np.inf)[index]
        hazard = truth.hazard_by(single.entry, single.level) + rng.standard_exponential(limit.shape)
        life = truth.time_at(hazard, single.level)
        # A life that never ends, or overflows, is watched for as long as any unit was.
        limit = np.where((life > 1e250) & (limit == np.inf), self.rows.time.max(), limit)
        time = np.minimum(self.clock.read(life, single.entry, rng, truth), limit)
        entry = np.broadcast_to(single.entry, time.shape)
        parts = [(time, (life <= limit).astype(float), np.ones_like(time), entry, single.level)]
        for level in np.unique(self._fleet.level):
            parts += self._draw_fleet(self._fleet[self._fleet.level == level], truth, rng, count)
        return parts

    def _draw_fleet(self, fleet: Rows, truth: Truth, rng: np.random.Generator, count: int) -> list[Drawn]:
        level = int(fleet.level[0])
        before = truth.hazard_by(fleet.entry, level)
        chance = -np.expm1(before - truth.hazard_by(fleet.time, level))
        failures = rng.binomial(fleet.units.astype(np.int64), chance.clip(0, 1), (count, len(fleet)))
        shape = failures.shape
        survivors = (np.broadcast_to(fleet.time, shape), np.zeros(shape), fleet.units - failures)
        row = np.repeat(np.tile(np.arange(len(fleet)), count), failures.ravel())
        life = truth.time_at(before[row] - np.log1p(-chance[row] * rng.random(len(row))), level)
        totals = failures.sum(1)
        used = np.arange(totals.max()) < totals[:, None]
        time, entry = np.full(used.shape, fleet.time.max()), np.full(used.shape, ORIGIN)
        time[used] = np.minimum(self.clock.read(life, fleet.entry[row], rng, truth), fleet.time[row])
        entry[used] = fleet.entry[row]
        return [
            (*survivors, np.broadcast_to(fleet.entry, shape), fleet.level),
            (time, used.astype(float), used.astype(float), entry, np.full(used.shape[1], level)),
        ]

    @cached_property
    def _single(self) -> Rows:
        few = np.flatnonzero(self.rows.failed | (self.rows.units <= FEW))
        return self.rows[np.repeat(few, self.rows.units[few].astype(np.int64))]

    @cached_property
    def _fleet(self) -> Rows:
        return self.rows[~self.rows.failed & (self.rows.units > FEW)]

    @cached_property
    def _censoring(self) -> list[tuple[Ints, Floats, Floats]]:
        """For each group: its failed units, its censoring times, and their cumulative hazard."""
        groups = []
        for group in (self.rows[chosen] for chosen in self.rows.groups()):
            times, chance = group.censoring()
            units = np.flatnonzero(self._single.failed & np.isin(self._single.level, group.level))
            groups.append((units, times, -np.cumsum(np.log1p(-np.minimum(chance, 1 - 1e-15)))))
        return groups


@dataclass(frozen=True, eq=False)
class UntilFailure:
    """Type II censoring: each level runs until it has as many failures as the data have."""

    rows: Rows
    clock: Clock

    @property
    def columns(self) -> int:
        return int(self.rows.units[self.rows.failed].sum()) + 1

    def draw(self, truth: Truth, rng: np.random.Generator, count: int) -> list[Drawn]:
        parts = []
        for group in (self.rows[chosen] for chosen in self.rows.groups()):
            units, failures, level = group.units.sum(), int(group.units[group.failed].sum()), group.level[0]
            # The earliest of many lives, without drawing the others: exponential spacings are independent.
            spacings = rng.standard_exponential((count, failures)) / (units - np.arange(failures))
            life = self.clock.read(truth.time_at(spacings.cumsum(1), level), ORIGIN, rng, truth)
            time = np.concatenate([life, life.max(1, keepdims=True)], 1)
            failed = np.broadcast_to(np.append(np.ones(failures), 0.0), time.shape)
            left = np.append(np.zeros(failures), units - failures)
            parts.append(
                (time, failed, failed + left, np.full(time.shape, ORIGIN), np.full(failures + 1, level))
            )
        return parts
