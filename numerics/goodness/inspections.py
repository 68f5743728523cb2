"""The likelihood-ratio test of inspection data, against Turnbull's nonparametric estimate."""

from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..estimation.problem import Problem
from ..estimation.sample import Sample
from ..nonparametric import turnbull_loglik
from ..resampling.by_count import Cohort, shared_schedules
from ..resampling.observation import Rows
from ..resampling.truth import Truth
from .results import TestResult


def cohorts_of(sample: Sample) -> list[Cohort] | None:
    """None where units were inspected at times of their own."""
    return shared_schedules(Rows.of(sample).informative())


def free_chances(cohorts: list[Cohort]) -> int:
    """How many chances of failure the nonparametric estimate has: one for each level and interval watched."""
    return len({(c.level, edge) for c in cohorts for edge in c.edges[1:][c.at_risk > 0].tolist()})


def with_cells(test: TestResult, cohorts: list[Cohort], truth: Truth) -> TestResult:
    """Add the failures seen in each interval, and those expected of the units that began it."""
    ends = np.unique(np.concatenate([cohort.edges[1:][cohort.at_risk > 0] for cohort in cohorts]))
    observed, expected = np.zeros(len(ends), np.int64), np.zeros(len(ends))
    for cohort in cohorts:
        watched = cohort.at_risk > 0
        cell = np.searchsorted(ends, cohort.edges[1:][watched])
        if (np.diff(cell) > 1).any():  # the levels have different schedules
            return test
        chance = -np.expm1(-np.diff(truth.hazard_by(cohort.edges, cohort.level)))
        observed[cell] += cohort.failed[watched]
        expected[cell] += (cohort.at_risk * chance)[watched]
    return replace(
        test,
        bounds=tuple(ends.tolist()),
        observed=tuple(observed.tolist()),
        expected=tuple(expected.tolist()),
    )


def nonparametric_loglik(problem: Problem) -> Floats:
    """Turnbull's maximum for each sample of inspection data, with a free distribution at each level."""
    sample = problem.sample
    level = np.zeros(sample.columns, np.int64) if sample.level is None else sample.level
    start = np.maximum(sample.time, 0.0)
    end = np.where(sample.failing > 0, sample.latest, np.inf)
    entry = np.zeros_like(start) if sample.entry is None else np.maximum(sample.entry, 0.0)
    alike = (
        (start == start[0]).all() and (sample.latest == sample.latest[0]).all() and (entry == entry[0]).all()
    )
    total = np.zeros(len(sample))
    for rows in [np.arange(len(sample))] if alike else np.arange(len(sample))[:, None]:
        for chosen in np.unique(level):
            columns = (level == chosen) & sample.units[rows].any(0)
            counts = sample.units[rows][:, columns]
            ends = start[rows[0], columns], end[rows].min(0)[columns], entry[rows[0], columns]
            total[rows] += turnbull_loglik(*ends, counts, lambda *_: problem.tick())[0]
    return total
