from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

from tests.support import load, reference
from wearout.numerics import (
    InputError,
    LifeData,
    Settings,
    Stress,
    acceleration_factor,
    b_life,
    fit,
    goodness_of_fit,
    mean_life,
    reliability,
    residuals,
    stress_tests,
)
from wearout.numerics.accelerated import b_life_along, is_untested_combination, reaches
from wearout.numerics.distributions import CATALOGUE

K = 8.617333262e-5
FISHER = Settings(bounds="fisher")
SPRINGS = "data/springs.csv"
HEAT = Stress("temp", "arrhenius", use=25)


@cache
def oven(scheme="right", unit=1.0, temperatures=(60, 85, 110), n=25):
    """Weibull lives of shape 2 and 0.6 eV; supplier B's last twice as long. The test stops at 6,000."""
    rng = np.random.default_rng(4)
    temp = np.repeat(temperatures, n).astype(float)
    supplier = np.resize(["A", "B"], len(temp))
    life = np.exp(-12.5 + 0.6 / (K * (temp + 273.15))) * rng.weibull(2, len(temp)) * (1 + (supplier == "B"))
    start, end = np.minimum(life, 6000), np.where(life < 6000, life, np.inf)
    count, entry = np.ones(len(temp)), np.zeros(len(temp))
    if scheme == "intervals":
        edges = np.array([0, 200, 400, 800, 1600, 3200, 6000, np.inf])
        start, end = edges[np.searchsorted(edges, life) - 1], edges[np.searchsorted(edges, life)]
    if scheme == "counts":
        count = rng.integers(0, 4, len(temp))
    if scheme == "late":
        entry = rng.choice([0, 150.0], len(temp))
    kept = (life > entry).nonzero()[0]
    columns = {"temp": temp, "supplier": supplier, "F": temp * 1.8 + 32, "K": temp + 273.15}
    columns = {name: values[kept] for name, values in columns.items()}
    start, end, entry = (unit * times[kept] for times in (start, end, entry))
    return LifeData(start, end, count[kept], entry=entry, covariates=columns)


def weibull_loglik(data, shape, log_scale):
    life = stats.weibull_min(shape, scale=np.exp(log_scale))
    with np.errstate(all="ignore"):
        each = np.where(data.exact, life.logpdf(data.start), np.log(life.sf(data.start) - life.sf(data.end)))
    return data.count @ (each - life.logsf(data.entry))


def best_weibull(data, x, offset=0.0):
    """By scipy alone: the log-likelihood, the shape, and the coefficients of the columns of x."""
    q, r = np.linalg.qr(np.column_stack(x).astype(float))
    start = q.T @ (np.log(np.where(data.suspended, data.start, data.end)) - offset)
    found = optimize.minimize(
        lambda p: -weibull_loglik(data, np.exp(p[0]), q @ p[1:] + offset), [0.0, *start], method="BFGS"
    )
    return -found.fun, np.exp(found.x[0]), np.linalg.solve(r, found.x[1:])


def arrhenius(data):
    return [np.ones(len(data)), 1 / (K * data.covariates["K"])]


@pytest.mark.parametrize("row", reference("regression"), ids=lambda row: f"{row['data']}-{row['model']}")
def test_estimates_match_the_reference(row):
    result = fit(load(row["data"]), row["model"], stresses=row["stress"])
    assert result.status == "converged"
    assert result.loglik == pytest.approx(row["loglik"], abs=1e-4)
    assert result.params == pytest.approx(row["params"], rel=1e-3)


def test_device_a_reads_as_in_meeker_and_escobar():
    result = fit(load("public/device_a.csv"), "lognormal", stresses=[Stress("temp_c", "arrhenius", use=10)])
    assert result.params["b1"] == pytest.approx(0.628, abs=5e-4)
    assert b_life(result, [50]).value == pytest.approx([211_953], rel=1e-5)
    sigma, median = result.params["sigma"], result.distribution.ppf(0.5)
    assert mean_life(result).value == pytest.approx(median * np.exp(sigma**2 / 2))
    assert reliability(result, [30_000]).value == pytest.approx(stats.lognorm.sf(30_000, sigma, scale=median))
    # Nothing failed at 10 °C, so three levels count: six parameters against three.
    checks = stress_tests(result)
    assert (checks.common_shape.df, checks.relation.df) == (2, 1)
    tested, failed = reaches(result)[0], reaches(result, failing=True)[0]
    assert (tested.ranges, failed.low, failed.high) == (0, 40, 80)
    assert failed.ranges == pytest.approx((1 / 283.15 - 1 / 313.15) / (1 / 313.15 - 1 / 353.15))


@pytest.mark.parametrize("scheme", ["right", "counts", "intervals", "late"])
def test_fits_and_checks_match_scipy_on_every_kind_of_data(scheme):
    data = oven(scheme)
    temp = data.covariates["temp"]
    loglik, shape, (b0, b1) = best_weibull(data, arrhenius(data))
    result = fit(data, "weibull", stresses=[HEAT])
    assert result.loglik == pytest.approx(loglik, abs=1e-6)
    assert result.params == pytest.approx({"shape": shape, "b0": b0, "b1": b1}, rel=1e-3)

    pooled = best_weibull(data, [np.ones(len(data))])[0]
    free = best_weibull(data, [temp == level for level in np.unique(temp)])[0]
    parts = [data.select(temp == level) for level in np.unique(temp)]
    separate = sum(best_weibull(part, [np.ones(len(part))])[0] for part in parts)
    checks = stress_tests(result)
    for test, gain, df in (
        (checks.likelihood_ratio["b1"], loglik - pooled, 1),
        (checks.relation, free - loglik, 1),
        (checks.common_shape, separate - free, 2),
    ):
        assert (test.statistic, test.df) == (pytest.approx(2 * gain, abs=1e-4), df)
        assert test.p_value == pytest.approx(stats.chi2.sf(2 * gain, df), rel=1e-2)

    tests = goodness_of_fit(result, bootstrap=99)
    assert (tests.verdict, tests.refits) == ("not_rejected", 99)
    assert goodness_of_fit(fit(data, "exponential", stresses=[HEAT]), bootstrap=99).verdict == "rejected"

    met, scale = residuals(result), np.exp(b0 + b1 * arrhenius(data)[1])
    for ours, times in ((met.start, data.start), (met.end, data.end)):
        expected = np.maximum((times / scale) ** shape - (data.entry / scale) ** shape, 0)
        assert ours[data.count > 0] == pytest.approx(expected[data.count > 0], rel=1e-3)
    assert np.array_equal(met.suspended, data.suspended)


def test_the_wald_test_and_the_bounds_of_a_factor_follow_from_the_coefficient():
    data = oven()
    result = fit(data, "weibull", stresses=[HEAT])
    shape, b0, b1 = result.params.values()
    x = arrhenius(data)[1]
    # The Weibull's information in (ln shape, b0, b1), in closed form.
    w = shape * (np.log(data.start) - b0 - b1 * x)
    gradient = np.column_stack([w, -shape * np.ones(len(x)), -shape * x])
    information = gradient.T * np.exp(w) @ gradient
    information[0, 0] += data.failures
    se = np.sqrt(np.linalg.inv(information)[2, 2])
    assert stress_tests(result).wald["b1"].statistic == pytest.approx((b1 / se) ** 2, rel=1e-3)

    step = (1 / 298.15 - 1 / 383.15) / K
    factor = acceleration_factor(result, [{"temp": 110}, {"temp": 25}], FISHER)
    assert factor.value == pytest.approx([np.exp(b1 * step), 1])
    assert factor.lower == pytest.approx([np.exp((b1 - 1.959964 * se) * step), 1], rel=1e-3)
    by_ratio = acceleration_factor(result, [{"temp": 110}], Settings(bounds="lr"))
    for end in (by_ratio.lower[0], by_ratio.upper[0]):
        held = best_weibull(data, [np.ones(len(x))], np.log(end) / step * x)[0]
        assert 2 * (result.loglik - held) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=0.01)


@pytest.mark.parametrize("bounds", ["fisher", "lr", "bootstrap"])
def test_the_band_along_a_stress_is_the_bound_at_each_use_level(bounds):
    result, settings = fit(oven(), "gamma", stresses=[HEAT]), Settings(bounds=bounds, bootstrap=99)
    along = b_life_along(result, {"temp": np.array([25.0, 70.0])}, 10, settings)
    for index, temp in enumerate((25, 70)):
        own = b_life(result.at({"temp": temp}), [10], settings)
        assert (along.lower[index], along.upper[index]) == pytest.approx(
            (own.lower[0], own.upper[0]), rel=2e-3
        )


def test_eyring_with_a_category_matches_scipy():
    data = oven()
    second, kelvin = data.covariates["supplier"] == "B", data.covariates["K"]
    loglik, shape, (b0, b1, b2) = best_weibull(data, [*arrhenius(data), second], -np.log(kelvin))
    stresses = [Stress("temp", "eyring", use=25), Stress("supplier", "category", use="B")]
    result = fit(data, "weibull", stresses=stresses)
    assert result.loglik == pytest.approx(loglik, abs=1e-6)
    assert result.params == pytest.approx({"shape": shape, "b0": b0, "b1": b1, "b2": b2}, rel=1e-3)
    expected = np.exp(b1 * (1 / 298.15 - 1 / 358.15) / K + b2) * 358.15 / 298.15
    assert acceleration_factor(result, [{"temp": 85, "supplier": "A"}]).value == pytest.approx(
        expected, rel=1e-3
    )
    assert stress_tests(result).relation.df == 6 - 3


def test_continuous_covariates_are_fitted_and_tested_without_levels():
    data = load("public/lung.csv")
    loglik, _, coefficients = best_weibull(data, [np.ones(len(data)), *data.covariates.values()])
    result = fit(data, "weibull", stresses=["age:linear", "sex:category"])
    assert (result.loglik, result.params["b1"]) == (
        pytest.approx(loglik),
        pytest.approx(coefficients[1], rel=1e-3),
    )
    checks = stress_tests(result)
    without = best_weibull(data, [np.ones(len(data)), data.covariates["age"]])[0]
    assert checks.likelihood_ratio["b2"].statistic == pytest.approx(2 * (loglik - without), abs=1e-4)
    assert checks.relation.p_value is checks.common_shape.p_value is None


def test_many_units_with_a_continuous_stress_are_tested_accurately(monkeypatch):
    result = fit(oven(temperatures=tuple(np.linspace(80, 120, 6000)), n=1), "weibull", stresses=[HEAT])
    statistic = goodness_of_fit(result, bootstrap=0)["bn"].statistic
    monkeypatch.setattr("wearout.numerics.goodness.chi_square._order", lambda sample: 5)
    monkeypatch.setattr("wearout.numerics.goodness.chi_square.MOST_LEVELS_AT_ONCE", 10_000)
    assert statistic == pytest.approx(goodness_of_fit(result, bootstrap=0)["bn"].statistic, abs=0.05)


def test_a_level_without_failures_counts_only_where_the_relation_expects_some():
    data = oven(temperatures=(0, 60, 85, 110))
    assert data.suspended[data.covariates["temp"] == 0].all()
    checks = stress_tests(fit(data, "weibull", stresses=[HEAT]))
    assert (checks.common_shape.df, checks.relation.df) == (2, 1)

    # Units in the middle of the range that all outlast the test contradict the relation.
    data = oven(temperatures=(60, 110))
    temp = np.append(data.covariates["temp"], 85)
    more = LifeData([*data.start, 6000], [*data.end, np.inf], [*data.count, 20], covariates={"temp": temp})
    result = fit(more, "weibull", stresses=[HEAT])
    free = best_weibull(data, [temp[:-1] == 60, temp[:-1] == 110])[0]
    relation = stress_tests(result).relation
    assert (relation.statistic, relation.df) == (pytest.approx(2 * (free - result.loglik), abs=1e-4), 1)
    assert relation.p_value < 1e-6
    assert stress_tests(fit(data, "weibull", stresses=[HEAT])).relation.p_value is None


def test_fixed_values_change_the_degrees_of_freedom():
    checks = stress_tests(fit(oven(), "weibull", stresses=[HEAT], fixed={"b1": 0.6, "shape": 2}))
    assert (checks.relation.df, checks.common_shape.df, dict(checks.wald)) == (2, None, {})


def test_springs_share_neither_a_shape_nor_a_line():
    result = fit(load(SPRINGS), "ge", stresses=["stress:linear"])
    checks = stress_tests(result)
    assert goodness_of_fit(result, bootstrap=99).verdict == "rejected"
    assert (checks.common_shape.df, checks.relation.df) == (5, 4)
    assert max(checks.common_shape.p_value, checks.relation.p_value) < 1e-5


@pytest.mark.parametrize("model", [*CATALOGUE, "marshall-olkin(gamma)", "exponentiated(lognormal)"])
def test_every_model_takes_stresses(model):
    """It is no worse than what it contains, and its likelihood is that of its distribution at each level."""
    data = oven()
    result = fit(data, model, stresses=[HEAT])
    total = 0.0
    for temp in (60, 85, 110):
        life, own = result.at({"temp": temp}).distribution, data.covariates["temp"] == temp
        total += life.logpdf(data.start[own & data.exact]).sum()
        total += life.logsf(data.start[own & data.suspended]).sum()
    assert result.loglik == pytest.approx(total, abs=1e-5)
    for simpler in result.model.contains():
        assert result.loglik > fit(data, simpler, stresses=[HEAT]).loglik - 1e-4


@pytest.mark.parametrize("model", ["weibull", "normal", "ge", "le", "weibull3", "qpe"])
def test_the_units_of_time_and_temperature_change_nothing(model):
    def figures(unit, stress):
        result = fit(oven(unit=unit), model, stresses=[stress])
        loglik = result.loglik + result.data.failures * np.log(unit)
        median = result.distribution.ppf(0.5) / unit
        return [loglik, result.params["b1"], median, stress_tests(result).relation.statistic]

    expected = pytest.approx(figures(1.0, HEAT), rel=1e-3)
    assert figures(3600.0, Stress("F", "arrhenius", "F", 77)) == expected
    assert figures(1e-6, Stress("K", "arrhenius", "K", 298.15)) == expected


def test_a_corner_that_was_not_tested_is_an_extrapolation():
    volts, temp = np.repeat([[1, 1, 2], [50, 90, 90]], 4, axis=1)
    data = LifeData.right_censored(np.arange(12.0, 0, -1), covariates={"volts": volts, "temp": temp})
    result = fit(data, "weibull", stresses=[replace(HEAT, use=50), Stress("volts", "power", use=2)])
    assert [reach.ranges for reach in reaches(result)] == [0, 0]
    assert is_untested_combination(result)
    assert not is_untested_combination(result.at({"temp": 90}))


def test_results_that_need_stresses_or_a_use_level_say_so():
    with pytest.raises(InputError, match="no stresses"):
        stress_tests(fit(oven(), "weibull"))
    with pytest.raises(InputError, match="Give a use level for “temp”"):
        acceleration_factor(fit(oven(), "weibull", stresses=["temp:arrhenius"]), [{"temp": 60}])
    nothing = fit(LifeData([5, 5], [np.inf] * 2, covariates={"temp": [1, 2]}), "weibull", stresses=[HEAT])
    assert stress_tests(nothing).relation.note == "There is no estimate to test."
    with pytest.raises(InputError, match="no failures"):
        residuals(nothing)
