"""Every test statistic that applies to a batch of fitted samples."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from ..arrays import Floats, Ints, quietly
from ..estimation.problem import Problem
from ..estimation.runs import Runs
from ..estimation.sample import Sample
from .chi_square import bagdonavicius_nikulin, nikulin_rao_robson
from .distances import distances
from .inspections import nonparametric_loglik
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
        """Larger is worse.

        The degrees of freedom can differ by sample, so a chi-square goes by Wilson and Hilferty's normal
        score. Its tail probability would underflow, and tie.
        """
        if self.parts is None:
            return self.value
        variance = 2 / (9 * self.parts.df)
        return np.asarray((np.cbrt(self.value / self.parts.df) - 1 + variance) / np.sqrt(variance))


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
        found["lr"] = Statistic(np.maximum(2 * (nonparametric_loglik(problem) + runs.value), 0.0))
    return {key: found[key] for key in tests}
