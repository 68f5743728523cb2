"""Fits that scripts and odd data ask for: each gives the right status and says what is true."""

import numpy as np
import pandas as pd
import pytest

from wearout.numerics import InputError, LifeData, fit

right_censored = LifeData.right_censored
FLEET = right_censored([20, 45, 60, 85, 110, 300], [1, 1, 1, 1, 1, 0], [1, 1, 1, 1, 1, 1e9])


@pytest.mark.parametrize("location", [5, 6])
def test_a_location_fixed_at_or_after_the_first_failure_is_refused(location):
    result = fit(right_censored([5, 6, 7, 9]), "weibull3", fixed={"location": location})
    assert result.status == "no_estimate"
    assert "before the first failure, at 5" in result.message


def test_the_exponential_may_start_at_the_first_failure():
    result = fit(right_censored([5, 6, 7, 9]), "exponential2", fixed={"location": 5})
    assert result.params["rate"] == pytest.approx(4 / 7)


@pytest.mark.parametrize(("model", "fixed"), [("weibull", {"scale": 5}), ("normal", {"mu": 5})])
def test_tied_failures_at_a_fixed_centre_have_no_estimate(model, fixed):
    result = fit(right_censored([5, 5, 5]), model, fixed=fixed)
    assert (result.status, result.loglik) == ("no_estimate", None)


@pytest.mark.parametrize("method", ["rrx", "rry"])
def test_rank_regression_needs_two_times(method):
    result = fit(right_censored([5, 5, 9], [1, 1, 0]), "weibull", method=method)
    assert "two different times" in result.message


@pytest.mark.parametrize("method", ["moments", "ks", "rrx"])
def test_a_model_with_nothing_free_is_the_same_by_any_method(method):
    data, fixed = right_censored([5, 6, 7, 9]), {"shape": 2, "scale": 10}
    result = fit(data, "weibull", method=method, fixed=fixed)
    assert (result.status, result.loglik) == ("converged", fit(data, "weibull", fixed=fixed).loglik)


def test_the_tiny_rate_of_a_fleet_is_not_said_to_run_away():
    result = fit(FLEET, "exponential2")
    assert result.params["rate"] == pytest.approx(5 / (280e9 + 220))
    assert result.message.startswith("The best fit lies on an edge: location is the first failure.")
    assert fit(FLEET, "le").message.startswith("The best fit lies on an edge: beta is 0.")


def test_pandas_objects_stand_for_mappings():
    frame = pd.DataFrame({"hours": [3, 4, 12], "lot": ["a", "b", "a"]})
    data = right_censored(frame["hours"], covariates=frame[["lot"]])
    assert list(data.covariates["lot"]) == ["a", "b", "a"]
    result = fit(data, "weibull", fixed=pd.Series({"shape": 2}))
    assert result.params["scale"] == pytest.approx(13 / 3**0.5)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: right_censored(np.ma.array([1.0, 2, 3], mask=[0, 1, 0])), "Row 2: the time is missing"),
        (lambda: right_censored([[1, 2], [3]]), "must be numbers"),
        (lambda: fit([1, 2, 3], "weibull"), "must be LifeData"),
        (lambda: fit(FLEET, "weibull", fixed={"shape": [1, 2]}), "one value only"),
    ],
)
def test_a_script_s_slips_are_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_spike_reached_along_a_ridge_is_no_estimate():
    data = right_censored(100 * np.random.default_rng(7).weibull(1.8, 40))
    assert fit(data, "exponentiated(weibull3)").status == "no_estimate"


def test_the_advice_at_a_limit_does_not_depend_on_the_method():
    data = right_censored(100 * np.random.default_rng(3).weibull(4, 40))
    advice = {fit(data, "le", method=method).message.split(". ")[-1] for method in ("mle", "wls")}
    assert advice == {"Use the simpler model Weibull, which fits at least as well."}
