"""The estimators other than maximum likelihood."""

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import load, reference
from wearout.numerics import LifeData, fit
from wearout.numerics.settings import METHODS

# 5100 F, 9500 S, 15000 F, 22000 S, 40000 F: Johnson's adjusted ranks are 1, 2.25 and 4.125.
SMALL = LifeData.right_censored([5100, 9500, 15000, 22000, 40000], [1, 0, 1, 0, 1])
RANKS, FAILURES = np.array([1, 2.25, 4.125]), np.array([5100, 15000, 40000])


@pytest.mark.parametrize("row", reference("estimators"), ids=lambda row: f"{row['data']}-{row['method']}")
def test_reference_values(row):
    result = fit(load(row["data"]), row["model"], method=row["method"])
    assert (result.status, result.params) == ("converged", pytest.approx(row["params"], abs=1e-4))
    distance = stats.kstest(result.data.start, result.distribution.cdf).statistic
    assert distance == pytest.approx(row["ks"], abs=1e-5)


@pytest.mark.parametrize("positions", ["benard", "median"])
def test_rank_regression_is_the_straight_line_through_the_plotted_points(positions):
    shares = (RANKS - 0.3) / 5.4 if positions == "benard" else stats.beta(RANKS, 6 - RANKS).median()
    x, y = np.log(FAILURES), np.log(-np.log1p(-shares))
    slope, intercept = np.polyfit(x, y, 1)
    on_y = fit(SMALL, "weibull", method="rry", positions=positions)
    assert on_y.params == pytest.approx({"shape": slope, "scale": np.exp(-intercept / slope)}, rel=1e-5)
    sigma, mu = np.polyfit(stats.norm.ppf(shares), x, 1)
    on_x = fit(SMALL, "lognormal", method="rrx", positions=positions)
    assert on_x.params == pytest.approx({"mu": mu, "sigma": sigma}, rel=1e-5)


def test_least_squares_under_censoring_uses_adjusted_ranks():
    def misses(logs):
        return stats.weibull_min(np.exp(logs[0]), 0, np.exp(logs[1])).cdf(FAILURES) - RANKS / 6

    expected = np.exp(optimize.least_squares(misses, [0, 10], xtol=1e-14).x)
    assert list(fit(SMALL, "weibull", method="ols").params.values()) == pytest.approx(expected, rel=1e-4)


def test_the_kolmogorov_estimate_has_the_least_distance():
    data = load("data/relief_times.csv")

    def distance(values):
        return stats.kstest(data.start, stats.weibull_min(values[0], 0, values[1]).cdf).statistic

    ours = distance(list(fit(data, "weibull", method="ks").params.values()))
    assert ours < optimize.minimize(distance, [3, 2], method="Nelder-Mead", tol=1e-9).fun + 1e-5


def test_moments_match():
    data = load("data/relief_times.csv")
    mean, variance = data.start.mean(), data.start.var()
    gamma = fit(data, "gamma", method="moments")
    assert gamma.params == pytest.approx({"shape": mean**2 / variance, "scale": variance / mean}, rel=1e-6)
    three = fit(data, "weibull3", method="moments", fixed={"location": 1}).distribution
    assert (three.mean(), three.var()) == pytest.approx((mean, variance), rel=1e-6)


def test_moments_that_cannot_be_matched_are_a_limit():
    result = fit(load("data/relief_times.csv"), "le", method="moments")
    assert result.status == "limit"
    assert "moments" in result.message


@pytest.mark.parametrize(
    ("model", "method", "words"), [("ge", "rrx", "straight"), ("ge", "moments", "complete")]
)
def test_a_method_that_does_not_apply_says_why(model, method, words):
    result = fit(SMALL, model, method=method)
    assert result.status == "no_estimate"
    assert words in result.message


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["complete", "fleet", "late", "inspected"])
def test_every_method_recovers_the_truth_from_ideal_data(method, kind):
    life = stats.weibull_min(2, 0, 100)
    times = life.ppf((np.arange(400) + 0.5) / 400)
    edges = np.arange(0, 260, 20.0)
    data = {
        "complete": LifeData.right_censored(times),
        "fleet": LifeData.right_censored(
            [*life.ppf(life.cdf(times) / 1e4), 1.00003], [1] * 400 + [0], [1] * 400 + [4e6]
        ),
        "late": LifeData.right_censored(
            [*times, *times[times > 50]], entry=[0] * 400 + [50] * sum(times > 50)
        ),
        "inspected": LifeData(edges, [*edges[1:], np.inf], np.round(-1e4 * np.diff([*life.sf(edges), 0]))),
    }[kind]
    result = fit(data, "weibull", method=method)
    if method == "moments" and kind != "complete":
        assert result.status == "no_estimate"
    else:
        assert result.status == "converged"
        assert result.params["shape"] == pytest.approx(2, rel=0.02)
        assert result.distribution.ppf(1e-4 if kind == "fleet" else 0.5) == pytest.approx(
            life.ppf(1e-4 if kind == "fleet" else 0.5), rel=0.01
        )
