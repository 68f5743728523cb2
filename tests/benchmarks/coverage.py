"""How often 90% bounds hold the truth: `python -m tests.benchmarks.coverage [SAMPLES]`.

Lives are Weibull with shape 2. Each design has 5, 10 or 30 failures on average; samples with fewer than two
are drawn again, since they have next to no estimate.
"""

import sys

import numpy as np

from wearout.numerics import LifeData, Settings, b_life, fit, forecast

KINDS = ("fisher", "lr", "bootstrap")
FAILURES = (5, 10, 30)
DESIGNS = {"All fail": 1.0, "Stopped at 50% failed": 0.5, "Stopped at 5% failed": 0.05}
SHAPE = 2.0
B10 = (-np.log(0.9)) ** (1 / SHAPE)


def life_at(share):
    return (-np.log1p(-share)) ** (1 / SHAPE) if share < 1 else np.inf


def sample(rng, failures, share):
    """The data, and the lives of the units that outlast the test."""
    while True:
        lives, end = rng.weibull(SHAPE, round(failures / share)), life_at(share)
        failed, later = lives[lives <= end], lives[lives > end]
        if len(failed) >= 2:
            count = [*np.ones(len(failed)), len(later)]
            times = [*failed, min(end, 100.0)]
            return LifeData.right_censored(times, np.arange(len(times)) < len(failed), count), later


def main(samples):
    print("Percent of bounds that hold B10 (lower bound too high + upper bound too low; 5 + 5 is right)")
    errors = {kind: [] for kind in KINDS}
    forecasts = {}
    for design, share in DESIGNS.items():
        for failures in FAILURES:
            rng = np.random.default_rng([failures, round(100 * share)])
            misses, outside = np.zeros((len(KINDS), 2)), np.zeros(2)
            for seed in range(samples):
                data, later = sample(rng, failures, share)
                result = fit(data, "weibull")
                for row, kind in enumerate(KINDS):
                    settings = Settings(bounds=kind, confidence=0.9, bootstrap=199, seed=seed)
                    found = b_life(result, 10, settings)
                    misses[row] += not found.lower[0] <= B10, not found.upper[0] >= B10
                if share < 0.1:
                    total = forecast(result, life_at(2 * share) - life_at(share), 1, settings).total
                    seen = np.count_nonzero(later <= life_at(2 * share))
                    outside += total.lower[0] > seen, total.upper[0] < seen
            shares = 100 * misses / samples
            print(f"| {design} | {failures} | {' | '.join(cell(pair) for pair in shares)} |", flush=True)
            for kind, pair in zip(KINDS, shares, strict=True):
                errors[kind].append(pair - 5)
            if share < 0.1:
                forecasts[failures] = cell(100 * outside / samples)
    for kind, values in errors.items():
        for what, off in (
            ("coverage is off 90", np.abs(np.sum(values, 1))),
            ("a side is off 5", np.abs(values)),
        ):
            print(f"{kind}: {what} by {off.mean():.1f} on average, and by {off.max():.1f} at worst")
    print("Forecast from 5% to 10% failed:", forecasts)


def cell(pair):
    return f"{100 - pair.sum():.1f} ({pair[0]:.1f} + {pair[1]:.1f})"


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
