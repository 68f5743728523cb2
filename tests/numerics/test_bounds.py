"""Confidence bounds against R, against profiles found by brute force, and against exact theory."""

import numpy as np
import pytest
from scipy import optimize, stats
from scipy.special import gammaln

from tests.support import load
from wearout.numerics import (
    InputError,
    LifeData,
    Settings,
    b_life,
    failure_probability,
    fit,
    hazard,
    mean_life,
    parameter_bounds,
    reliability,
)
from wearout.numerics.distributions import CATALOGUE

FISHER, LR = (Settings(bounds=kind, confidence=0.9) for kind in ("fisher", "lr"))
BOOTSTRAP = Settings(bounds="bootstrap", confidence=0.9, bootstrap=199)
DROP = stats.chi2.ppf(0.9, 1) / 2

# From survreg in R's survival 3.5-3: B10 between its 90% bounds by predict(type="uquantile", se.fit=TRUE),
# and the bounds on its scale, which is 1/shape or sigma.
SURVREG = [
    ("data/braided_cord.csv", "weibull", (47.04997, 48.80675, 50.62913), (0.04990857, 0.07533203)),
    ("data/braided_cord.csv", "lognormal", (46.06855, 47.63139, 49.24725), (0.08071625, 0.115889)),
    ("data/braided_cord.csv", "loglogistic", (48.06135, 49.5144, 51.01138), (0.0359867, 0.05587593)),
    ("data/braided_cord.csv", "exponential", (4.908005, 6.34553, 8.204096), ()),
    ("hard/heavy_censoring.csv", "weibull", (109.9256, 424.431, 1638.76), (0.2496071, 1.061516)),
    ("hard/heavy_censoring.csv", "lognormal", (140.3686, 777.3344, 4304.728), (0.8451911, 3.277497)),
    ("hard/heavy_censoring.csv", "loglogistic", (110.7703, 435.1102, 1709.131), (0.2494577, 1.060267)),
    ("hard/heavy_censoring.csv", "exponential", (1106.481, 2308.934, 4818.134), ()),
    ("data/turbine_cracks.csv", "weibull", (379.961, 479.3174, 604.6546), (0.5726171, 0.7921706)),
    ("data/turbine_cracks.csv", "lognormal", (391.6162, 474.4463, 574.7957), (0.8653569, 1.153282)),
    ("data/turbine_cracks.csv", "loglogistic", (407.7673, 500.2867, 613.7981), (0.4741077, 0.6498139)),
    ("data/turbine_cracks.csv", "exponential", (223.6785, 265.0582, 314.0929), ()),
]
FEW = {
    "two": LifeData.right_censored([10, 20]),
    "one": LifeData.right_censored([10, 20, 30], [1, 0, 0]),
    "fleet": LifeData.right_censored([40, 70, 95, 100], [1, 1, 1, 0], [1, 1, 1, 5000]),
}


def triple(found, index=0):
    return found.lower[index], found.value[index], found.upper[index]


@pytest.mark.parametrize(("name", "model", "b10", "scale"), SURVREG)
def test_fisher_bounds_agree_with_survreg(name, model, b10, scale):
    result = fit(load(name), model)
    assert triple(b_life(result, 10, FISHER)) == pytest.approx(b10, rel=2e-5)
    params = parameter_bounds(result, FISHER)
    if "shape" in params:
        assert (1 / params["shape"].upper, 1 / params["shape"].lower) == pytest.approx(scale, rel=2e-5)
    elif scale:
        assert (params["sigma"].lower, params["sigma"].upper) == pytest.approx(scale, rel=2e-5)


def test_heavy_censoring():
    result = fit(load("hard/heavy_censoring.csv"), "weibull")
    assert reliability(result, 720, LR).upper[0] == pytest.approx(0.98024, abs=5e-6)
    for settings in (FISHER, LR, BOOTSTRAP, Settings(bounds="symmetric")):
        lower, value, upper = triple(reliability(result, 720, settings))
        assert value == pytest.approx(0.745, abs=5e-4)
        assert 0 <= lower < value < upper <= 1


def weibull_profile(data, log_scale):
    """The greatest log-likelihood among Weibulls whose log scale is this function of the shape."""

    def loss(log_shape):
        shape = np.exp(log_shape)
        z = shape * (np.log(data.start) - log_scale(shape))
        return -data.count @ (data.exact * (z + log_shape - np.log(data.start)) - np.exp(np.minimum(z, 300)))

    grid = np.linspace(-7, 5, 241)
    near = grid[np.argmin([loss(x) for x in grid])]
    return -optimize.minimize_scalar(loss, bounds=(near - 0.06, near + 0.06), options={"xatol": 1e-9}).fun


@pytest.mark.parametrize("name", [*FEW, "data/braided_cord.csv", "hard/heavy_censoring.csv"])
def test_likelihood_ratio_bounds_lie_on_the_profile(name):
    data = FEW.get(name) or load(name)
    result, time = fit(data, "weibull"), float(np.median(data.start))
    cases = [
        (b_life(result, 10, LR), lambda b: lambda k: np.log(b) - np.log(-np.log(0.9)) / k),
        (reliability(result, time, LR), lambda r: lambda k: np.log(time) - np.log(-np.log(r)) / k),
        (hazard(result, time, LR), lambda h: lambda k: np.log(time) - np.log(h * time / k) / k),
        (mean_life(result, LR), lambda m: lambda k: np.log(m) - gammaln(1 + 1 / k)),
    ]
    for found, constraint in cases:
        assert found.lower[0] < found.value[0] < found.upper[0]
        for end in (found.lower[0], found.upper[0]):
            assert result.loglik - weibull_profile(data, constraint(end)) == pytest.approx(DROP, abs=2e-3)


def test_a_fleet_of_many_ages_has_the_same_bounds_although_they_are_pooled():
    rng = np.random.default_rng(0)
    lives, ages = 30 * rng.weibull(2, 8000), rng.exponential(1, 8000)
    data = LifeData.right_censored(np.minimum(lives, ages), lives < ages)
    result = fit(data, "weibull")
    found = b_life(result, 10, LR)
    for end in (found.lower[0], found.upper[0]):
        profile = weibull_profile(data, lambda k, end=end: np.log(end) - np.log(-np.log(0.9)) / k)
        assert result.loglik - profile == pytest.approx(DROP, abs=2e-3)


@pytest.mark.parametrize("model", CATALOGUE)
def test_every_model_has_bounds_that_agree_with_each_other(model):
    """The likelihood region is one set, so the bound on B10 is the time where that on reliability is 90%."""
    result = fit(load("data/leukemia_autologous.csv"), model)
    life = b_life(result, 10, LR)
    if result.status != "converged":
        assert np.isnan([life.lower, life.upper]).all()
        assert life.note
        return
    shares = reliability(result, [life.lower[0], life.upper[0]], LR)
    assert (shares.lower[0], shares.upper[1]) == pytest.approx((0.9, 0.9), abs=2e-3)
    lower, value, upper = triple(b_life(result, 10, FISHER))
    assert lower < value < upper


def test_bounds_with_several_parameters_are_the_ends_of_the_likelihood_region():
    data = load("data/leukemia_autologous.csv")
    result = fit(data, "exponentiated-weibull")
    found = b_life(result, 10, LR)

    def loss(x, b10):
        a, c = np.exp(x)
        life = stats.exponweib(a, c, scale=b10 / stats.exponweib.ppf(0.1, a, c))
        return -np.where(data.exact, life.logpdf(data.start), life.logsf(data.start)).sum()

    start = np.log([result.params["alpha"], result.params["shape"]])
    for end in (found.lower[0], found.upper[0]):
        best = optimize.minimize(loss, start, args=(end,), method="Nelder-Mead", options={"xatol": 1e-2})
        assert result.loglik + best.fun == pytest.approx(DROP, abs=2e-3)


def test_a_bound_that_the_data_do_not_set_is_infinite():
    data = LifeData.right_censored([1, 2, 4, 7, 9, 30], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 200])
    assert parameter_bounds(fit(data, "limited(weibull)"), LR)["p"].upper < 0.06
    short = LifeData.right_censored([1, 2, 4, 7, 9, 14], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 200])
    params = parameter_bounds(fit(short, "limited(weibull)"), Settings(bounds="lr", confidence=0.99))
    assert params["p"].upper == 1
    # Here the mean ceases to exist inside the likelihood region, where the shape reaches 1.
    result = fit(load("data/head_neck_arm_a.csv"), "loglogistic")
    assert parameter_bounds(result, Settings(bounds="lr", confidence=0.999))["shape"].lower < 1
    assert mean_life(result, Settings(bounds="lr", confidence=0.999)).upper[0] == np.inf


@pytest.mark.parametrize("kind", ["fisher", "lr", "bootstrap", "symmetric"])
def test_one_side_at_95_is_an_end_of_two_sides_at_90(kind):
    result = fit(load("data/aluminium_cells.csv"), "weibull")
    for function, at in ((reliability, 1), (failure_probability, 1), (hazard, 1), (b_life, 10)):
        both = function(result, at, Settings(bounds=kind, confidence=0.9, bootstrap=199))
        for side, other in (("lower", "upper"), ("upper", "lower")):
            one = function(result, at, Settings(bounds=kind, sides=side, bootstrap=199))
            assert getattr(one, side) == pytest.approx(getattr(both, side), rel=1e-6)
            assert np.isnan(getattr(one, other))


def test_the_studentised_bootstrap_gives_the_exact_bounds_of_an_exponential_mean():
    data = LifeData.right_censored([3.1, 7.7, 12.2, 30.9, 41.3])
    found = mean_life(fit(data, "exponential"), Settings(bounds="bootstrap", confidence=0.9, bootstrap=19999))
    exact = 2 * data.start.sum() / stats.chi2.ppf([0.95, 0.05], 10)
    assert (found.lower[0], found.upper[0]) == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("settings", [FISHER, LR, BOOTSTRAP], ids=lambda s: s.bounds)
def test_before_a_failure_free_time_failures_are_not_ruled_out(settings):
    result = fit(load("data/relief_times.csv"), "weibull3")
    location = parameter_bounds(result, settings)["location"]
    assert location.lower < location.value < location.upper <= 1.1
    times = np.sort([0, (location.lower + location.value) / 2, *np.linspace(1.0, 3, 41)])
    found = reliability(result, times, settings)
    assert triple(found) == (1, 1, 1)
    assert (np.diff([found.lower, found.upper]) <= 1e-9).all()
    assert (found.lower <= found.value).all()
    before = reliability(result, location.value - 0.005, settings)
    assert 0.7 < before.lower[0] < before.value[0] == before.upper[0] == 1


def test_a_b_life_that_is_never_reached_may_still_have_a_lower_bound():
    data = LifeData.right_censored([1, 2, 4, 7, 9, 60], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 60])
    result = fit(data, "limited(weibull)")
    found = b_life(result, [10, 50], LR)
    assert triple(found, 1) == (np.inf, np.inf, np.inf)
    assert triple(found)[1:] == (np.inf, np.inf)
    assert failure_probability(result, found.lower[0], LR).upper[0] == pytest.approx(0.1, abs=1e-3)


def test_a_tiny_probability_of_failure_keeps_its_digits():
    result = fit(load("data/braided_cord.csv"), "weibull")
    found = failure_probability(result, [1, 0], FISHER)
    assert found.value[0] == pytest.approx(
        (1 / result.params["scale"]) ** result.params["shape"], rel=1e-9, abs=0
    )
    assert 0 < found.lower[0] < found.value[0] < found.upper[0] < 1e-20
    assert triple(found, 1) == (0, 0, 0)


def test_bad_questions_are_refused():
    result = fit(FEW["two"], "weibull")
    with pytest.raises(InputError, match="between 0 and 100"):
        b_life(result, 100)
    with pytest.raises(InputError, match="finite"):
        reliability(result, np.nan)
