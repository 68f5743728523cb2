"""Every test statistic that applies to a batch of fitted samples."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ..arrays import Floats, Ints, quietly
from ..estimation.problem import Problem
from ..estimation.runs import Runs
from ..estimation.sample import Sample
from ..nonparametric import turnbull_loglik
from .chi_square import bagdonavicius_nikulin, nikulin_rao_robson
from .distances import distances
from .quadratic import ChiSquare
from .scores import Fitted

DISTANCES = ("ks", "cvm", "ad")


@dataclass(frozen=True, eq=False)
class Statistic:
    """NaN where it is undefined. A chi-square test keeps its `parts`."""

    value: Floats
    df: Ints | None = None
    parts: ChiSquare | None = None

    @property
    def p_asymptotic(self) -> Floats:
        if self.df is None:
            return np.full(len(self.value), np.nan)
        return np.asarray(chdtrc(self.df, self.value))

    @property
    def extremity(self) -> Floats:
        """Larger is worse. Chi-square tests go by their tail, as the degrees of freedom can differ by sample."""
        return self.value if self.parts is None else -self.p_asymptotic


def applicable(sample: Sample) -> tuple[str, ...]:
    """The tests for data of this kind. The first decides the verdict."""
    if sample.within is not None:
        return ("lr",)
    if sample.entry is not None:
        return ("bn", "bn-observed")
    complete = sample.level is None and (sample.failed == sample.units).all()
    return ("bn", "bn-observed", *(["nrr"] if complete else []), *DISTANCES)


@quietly
def statistics(problem: Problem, runs: Runs, cells: int, tests: Collection[str]) -> dict[str, Statistic]:
    """`runs` holds the maximum likelihood fit of each of the problem's samples, in order."""
    fitted, sample = Fitted(problem, runs), problem.sample
    chi: dict[str, ChiSquare] = {}
    if "bn" in tests or "bn-observed" in tests:
        chi["bn"], chi["bn-observed"] = bagdonavicius_nikulin(fitted, cells)
    if "nrr" in tests:
        chi["nrr"] = nikulin_rao_robson(fitted, cells)
    found = {key: Statistic(test.statistic, test.df, test) for key, test in chi.items()}
    if any(key in tests for key in DISTANCES):
        z = fitted.log_hazard_by(sample.time, sample.level)
        found |= {key: Statistic(value) for key, value in distances(z, sample.failed, sample.units).items()}
    if "lr" in tests:
        found["lr"] = Statistic(np.maximum(2 * (_nonparametric_loglik(problem) + runs.value), 0.0))
    return {key: found[key] for key in tests}


def _nonparametric_loglik(problem: Problem) -> Floats:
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
