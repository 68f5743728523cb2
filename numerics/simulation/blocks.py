"""One block of replicates: drawn, fitted and tested at once, by the steps that real data go through."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, quietly
from ..bounds.quantity import Quantity
from ..estimation.estimate import estimable, estimate, restarts
from ..estimation.polish import Found
from ..estimation.problem import Problem
from ..estimation.sample import Sample
from ..estimation.search import Search
from ..goodness.chi_square import default_cells
from ..goodness.statistics import statistics
from ..goodness.verdict import fewest_failures
from ..resampling import Refits, scheme_of
from ..resampling.refits import VALUES_IN_A_BLOCK, fitted_only
from ..resampling.truth import Truth
from .plan import Plan
from .study import Study

MOST_IN_A_BLOCK = 125

Outcomes = dict[tuple[str, str], Floats]
"""By (what, of which method or test), an array with a row for each replicate; NaN where there is no value."""


class Block(NamedTuple):
    """So many `replicates` of `size` units, from the `first` on."""

    size: int
    first: int
    replicates: int


def blocks_of(study: Study) -> list[Block]:
    """The sizes take turns, so that partial results cover them all and the pace is even."""
    blocks = []
    for size in study.sizes:
        step = min(max(VALUES_IN_A_BLOCK // size, 1), MOST_IN_A_BLOCK)
        blocks += [
            Block(size, at, min(step, study.replicates - at)) for at in range(0, study.replicates, step)
        ]
    return sorted(blocks, key=lambda block: block.first)


def samples_of(plan: Plan, block: Block) -> Sample:
    return plan.draw(_stream(plan, block, 0), block.size, block.replicates)


@quietly
def run_block(plan: Plan, block: Block, tick: Callable[[], None]) -> Outcomes:
    """The outcomes depend on the plan and the block alone, never on where or when it is run."""
    sample = samples_of(plan, block)
    outcomes: Outcomes = {("failures", ""): sample.failures}

    def record(what: str, key: str, rows: Ints, values: Floats) -> None:
        blank = np.full((block.replicates, *values.shape[1:]), np.nan)
        outcomes.setdefault((what, key), blank)[rows] = values

    problem = replace(plan.pose(sample), tick=tick)
    search = Search(thorough=False)
    rows, likeliest = _fitted(problem, lambda some, _: search(some, plan.true_points(some)))
    if likeliest is None:
        return outcomes
    record("regular", "mle", rows, likeliest.found.regular.astype(float))
    for method in plan.study.methods:
        kept, fits = np.arange(len(rows)), likeliest
        if method != "mle":
            kept, other = _by_method(likeliest, method)
            if other is None:
                continue
            fits = other
            record("regular", method, rows[kept], fits.found.regular.astype(float))
        if not plan.estimated:
            continue
        quantity, runs = _parameters(plan), fits.found.runs
        linked = quantity.at(fits.problem, runs.point, runs.rows)
        record("linked", method, rows[kept], linked)
        if method == "mle":
            curvatures, axes = np.linalg.eigh(runs.hessian)
            roots = axes / np.sqrt(np.where(curvatures > 0, curvatures, 1.0))[:, None]
            spread = quantity.spread(fits.problem, runs.point, runs.rows, roots)
            record("error", method, rows, np.sqrt((spread**2).sum(1)))
        elif plan.study.bootstrap:
            # Each method starts the stream afresh, so its figures do not depend on which others are chosen.
            again, refits = _refitted(fits, method, _stream(plan, block, 1))
            if refits is not None:
                runs = refits.found.runs
                moved = quantity.at(refits.problem, runs.point, runs.rows) - linked[again]
                record("moved", method, rows[kept][again], moved)
    if plan.tests:
        _test(
            plan, likeliest, _stream(plan, block, 1), lambda what, key, at, x: record(what, key, rows[at], x)
        )
    return outcomes


def _test(
    plan: Plan, fits: Refits, rng: np.random.Generator, record: Callable[[str, str, Ints, Floats], None]
) -> None:
    failures = fits.problem.sample.failures
    testable = np.flatnonzero(failures >= fewest_failures(fits.problem.size))
    if not len(testable):
        return
    fits = _some(fits, testable)
    cells = np.array([plan.study.cells or default_cells(count) for count in failures[testable].tolist()])
    record("cells", "", testable, cells.astype(float))
    for count in np.unique(cells).tolist():
        like = np.flatnonzero(cells == count)
        some = _some(fits, like)
        for key, found in statistics(some.problem, some.found.runs, count, plan.tests).items():
            record("extremity", key, testable[like], np.where(np.isnan(found.value), np.nan, found.extremity))
            if found.df is not None:
                record("statistic", key, testable[like], found.value)
                record("p", key, testable[like], found.p_asymptotic)
                record("df", key, testable[like], found.df.astype(float))
    again, refits = _refitted(fits, "mle", rng) if plan.study.bootstrap else (testable[:0], None)
    # A resample keeps the number of cells of the sample that it came from.
    for count in np.unique(cells[again]).tolist():
        assert refits is not None
        like = np.flatnonzero(cells[again] == count)
        some = _some(refits, like)
        for key, found in statistics(some.problem, some.found.runs, count, plan.tests).items():
            values = np.where(np.isnan(found.value), np.nan, found.extremity)
            record("resampled", key, testable[again[like]], values)


def _parameters(plan: Plan) -> Quantity:
    """The estimated parameters, each on the scale on which its Fisher bounds are symmetric."""

    def linked(problem: Problem, u: Floats, rows: Ints, _: Floats) -> Floats:
        params = problem.params(u, rows)
        return np.stack([p.link(params[p.name]) for p in plan.estimated], -1)

    return Quantity(linked, lambda value, _: value, np.zeros(len(plan.estimated)))


def _stream(plan: Plan, block: Block, purpose: int) -> np.random.Generator:
    key = (block.size, block.first, purpose)
    return np.random.default_rng(np.random.SeedSequence(plan.study.seed, spawn_key=key))


def _fitted(problem: Problem, fitter: Callable[[Problem, Ints], Found]) -> tuple[Ints, Refits | None]:
    """The samples that have an estimate, and their fits."""
    sample = problem.sample
    possible = estimable(problem)
    if problem.model.positive:
        possible &= (sample.time > 0).all(1)
    rows = np.flatnonzero(possible)
    if not len(rows):
        return rows, None
    problem = replace(problem, sample=sample.take(rows))
    found = fitter(problem, rows)
    rows = rows[~found.unbounded & (found.runs.value < np.inf)]
    return rows, fitted_only(problem, found) if len(rows) else None


def _some(fits: Refits, rows: Ints) -> Refits:
    found = fits.found
    runs = replace(found.runs[rows], rows=np.arange(len(rows)))
    problem = replace(fits.problem, sample=fits.problem.sample.take(rows))
    return Refits(problem, Found(runs, found.regular[rows], found.unbounded[rows]))


def _restarts(fits: Refits) -> Floats:
    runs, regular = fits.found.runs, fits.found.regular
    if regular.all() and not any(p.closed or p.closed_above for p in fits.problem.free):
        return np.stack([runs.point], 1)
    each = [restarts(fits.problem, runs[row], regular[row[0]]) for row in np.arange(len(runs))[:, None]]
    width = max(map(len, each))
    return np.array([starts[[0, -1][:width]] for starts in each])


def _by_method(likeliest: Refits, method: str) -> tuple[Ints, Refits | None]:
    starts, search = _restarts(likeliest), Search(thorough=False)
    return _fitted(likeliest.problem, lambda some, rows: estimate(some, starts[rows], method, search=search))


def _refitted(fits: Refits, method: str, rng: np.random.Generator) -> tuple[Ints, Refits | None]:
    """One resample of each fit, drawn and refitted exactly as the bootstrap of real data does it."""
    problem, like = fits.problem, fits.problem.sample
    level = np.zeros(like.columns, np.int64) if like.level is None else like.level
    time, failed, units = np.abs(like.time), np.zeros_like(like.time), np.zeros_like(like.time)
    for row, point in enumerate(fits.found.runs.point):
        problem.tick()
        scheme = scheme_of(Truth(replace(problem, sample=like.take(slice(row, row + 1))), point))
        if scheme is None:  # too large to resample: the row stays empty, and so has no estimate
            continue
        drawn = scheme.draw(rng, 1)
        for each in range(level[-1] + 1):
            theirs = (drawn.units[0] > 0) & (True if drawn.level is None else drawn.level == each)
            ours = np.flatnonzero(level == each)[: np.count_nonzero(theirs)]
            time[row, ours], failed[row, ours] = drawn.time[0, theirs], drawn.failed[0, theirs]
            units[row, ours] = drawn.units[0, theirs]
    # Padding must not lie beyond the last real time, where the tests would integrate up to it.
    earliest = np.where(units > 0, time, time.max()).min(1, keepdims=True)
    resamples = Sample(np.where(units > 0, time, earliest), failed, units, level=like.level)
    starts = _restarts(fits)
    return _fitted(
        replace(problem, sample=resamples), lambda some, rows: estimate(some, starts[rows], method)
    )
