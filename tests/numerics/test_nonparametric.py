import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from tests.support import load
from wearout.numerics import InputError, LifeData
from wearout.numerics import nonparametric as npar
from wearout.numerics.nonparametric.summaries import bandwidth

approx = pytest.approx
FIVE = LifeData.right_censored([40000, 5100, 9500, 15000, 22000], [1, 1, 0, 1, 0])
seeds = st.integers(0, 10_000)


def random_exact(seed, late=False):
    rng = np.random.default_rng(seed)
    time = rng.integers(1, 12, 25)
    entry = rng.integers(0, time) * (rng.random(25) < 0.4) if late else None
    return LifeData.right_censored(time, rng.random(25) < 0.7, rng.integers(0, 4, 25), entry=entry)


def random_intervals(seed, rows=14):
    rng = np.random.default_rng(seed)
    start = rng.integers(0, 9, rows).astype(float)
    end = start + rng.choice([0, 1, 2, 4, 7, np.inf], rows)
    end[end == 0] = 3
    entry = np.floor(start * rng.random(rows)) * (rng.random(rows) < 0.4)
    return LifeData(start, end, rng.integers(0, 6, rows), entry=entry)


def test_kaplan_meier_by_hand():
    data = LifeData.right_censored([1, 2, 2, 3, 4], [1, 1, 0, 1, 0], [1, 2, 1, 1, 1])
    curve = npar.kaplan_meier(data, 0.9)
    assert curve.survival == approx([5 / 6, 1 / 2, 1 / 4])
    factor = np.exp(1.6448536 * np.sqrt(1 / 30 + 2 / 15) / np.log(2))
    assert (curve.lower[1], curve.upper[1]) == approx((0.5**factor, 0.5 ** (1 / factor)))
    assert curve.at([0.5, 2, 9]) == approx([1, 1 / 2, 1 / 4])
    assert curve.quantile([0.1, 0.5, 0.75, 0.9]) == approx([1, 2.5, 3, np.nan], nan_ok=True)
    hazard = npar.nelson_aalen(data, 0.9)
    assert hazard.value == approx(np.cumsum([1 / 6, 2 / 5, 1 / 2]))
    assert hazard.upper[0] == approx(np.exp(1.6448536) / 6)


def test_a_late_unit_is_at_risk_only_after_it_enters():
    data = LifeData.right_censored([2, 4, 5, 6], [1, 1, 1, 0], entry=[0, 0, 2, 4.5])
    assert npar.kaplan_meier(data).survival == approx([1 / 2, 1 / 4, 1 / 8])


def test_a_risk_set_that_dies_out_is_explained():
    data = LifeData.right_censored([1, 5, 6], entry=[0, 2, 2])
    assert "age 1" in npar.kaplan_meier(data).note
    assert "age 1" in npar.turnbull(data).note
    assert npar.plotting_positions(data).time == approx([1])


def test_exact_estimates_refuse_inspection_data():
    with pytest.raises(InputError, match="Turnbull"):
        npar.nelson_aalen(load("data/turbine_cracks.csv"))


@pytest.mark.parametrize("data", [LifeData([], []), LifeData.right_censored([3, 4], [0, 0])])
def test_no_failures_give_empty_estimates(data):
    assert npar.kaplan_meier(data).at([5]) == npar.turnbull(data).at([5]) == 1
    assert len(npar.plotting_positions(data).time) == len(npar.plotting_positions(data).weight) == 0


@given(seeds, st.booleans())
def test_turnbull_is_kaplan_meier_for_exact_times(seed, late):
    data, times = random_exact(seed, late), np.arange(13)
    assert npar.turnbull(data).at(times) == approx(npar.kaplan_meier(data).at(times), abs=1e-9)


def test_turnbull_on_one_schedule_is_the_multinomial():
    data = load("data/turbine_cracks.csv")
    share = data.count / data.units
    assert npar.turnbull(data).mass == approx(share[:-1])
    assert npar.turnbull(data).quantile([5 / 167, 13 / 167]) == approx([186, (186 + 606) / 2])
    loglik, free = npar.turnbull_loglik(data.start, data.end, data.entry, data.count)
    assert (loglik[0], free[0]) == (approx(data.count @ np.log(share)), 8)


def test_turnbull_is_the_maximum_and_not_merely_self_consistent():
    # Gentleman and Geyer's example: (1/2, 0, 1/2) is self-consistent, but the maximum is a third in each.
    curve = npar.turnbull(LifeData([0, 1, 1, 0, 0, 2], [1, 3, 3, 2, 2, 3]))
    assert curve.mass == approx([1 / 3] * 3)


@given(seeds)
def test_current_status_data_give_the_isotonic_regression(seed):
    rng = np.random.default_rng(seed)
    seen = np.sort(rng.uniform(0.1, 2, 80))
    failed = rng.exponential(size=80) < seen
    curve = npar.turnbull(LifeData(np.where(failed, 0, seen), np.where(failed, seen, np.inf)))
    assert 1 - curve.at(seen) == approx(optimize.isotonic_regression(failed.astype(float)).x, abs=1e-7)


@given(seeds)
def test_turnbull_matches_a_search_over_every_half_step(seed):
    data = random_intervals(seed)
    grid = np.arange(0.5, 17, 0.5)
    begin = np.where(data.exact, data.start - 0.25, data.start)[:, None]
    survived = data.count @ ((grid > data.entry[:, None]) & (grid <= begin))
    inside = ((grid > begin) & (grid <= data.end[:, None]))[~data.suspended]
    count = data.count[~data.suspended]

    def cost(hazard):
        x = inside @ hazard
        return survived @ hazard - count @ np.log(-np.expm1(-x)), survived - (count / np.expm1(x)) @ inside

    options = {"ftol": 1e-15, "gtol": 1e-10}
    best = optimize.minimize(
        cost, grid * 0 + 0.1, jac=True, bounds=[(1e-12, 30)] * len(grid), options=options
    )
    assert npar.turnbull_loglik(data.start, data.end, data.entry, data.count)[0] == approx(
        -best.fun, abs=1e-6
    )


def test_a_batch_gives_what_its_samples_give_alone():
    data = random_intervals(3, 40)
    counts = np.random.default_rng(1).poisson(0.8, (30, 40)) * 10.0 ** (np.arange(30) % 6)[:, None]
    together, _ = npar.turnbull_loglik(data.start, data.end, data.entry, counts)
    rows = [(data.start[c > 0], data.end[c > 0], data.entry[c > 0], c[c > 0]) for c in counts]
    assert together == approx([npar.turnbull_loglik(*row)[0][0] for row in rows], rel=1e-9)


def test_turnbull_converges_when_counts_differ_by_millions():
    data = random_intervals(5, 50)
    counts = np.floor(10 ** np.random.default_rng(1).uniform(-1, 7, (100, 50)))
    assert np.isfinite(npar.turnbull_loglik(data.start, data.end, data.entry, counts)[0]).all()


@pytest.mark.parametrize(
    ("kind", "percents"),
    [
        ("benard", [12.96, 36.11, 70.83]),
        ("median", [12.94, 36.03, 70.94]),
        ("kaplan-meier", [20, 46.67, 94.67]),
    ],
)
def test_plotting_positions(kind, percents):
    points = npar.plotting_positions(FIVE, kind)
    assert 100 * points.probability == approx(percents, abs=0.005)
    assert points.rows.tolist() == [2, 4, 1]


@given(seeds, st.sampled_from(["benard", "median", "kaplan-meier"]), st.booleans())
def test_counts_equal_repeated_rows(seed, kind, late):
    data = random_exact(seed, late)
    each = np.repeat(np.arange(len(data)), data.count.astype(int))
    repeated = LifeData(data.start[each], data.end[each], entry=data.entry[each], rows=data.rows[each])
    one, other = npar.plotting_positions(data, kind), npar.plotting_positions(repeated, kind)
    assert one.probability == approx(other.probability)
    assert one.rows.tolist() == other.rows.tolist()
    assert data.start[one.rows - 1] == approx(one.time)


def test_ten_billion_units_are_thinned_with_their_tails():
    points = npar.plotting_positions(LifeData.right_censored([1, 2, 3], count=[1, 1e10, 1]))
    assert len(points.time) <= 3000
    assert points.weight.sum() == 1e10 + 2
    assert points.rows[[0, 1, -2, -1]].tolist() == [1, 2, 2, 3]
    assert points.probability[:2] == approx([0.7e-10, 1.7e-10], rel=1e-6, abs=0)


def test_inspection_data_plot_at_the_inspections():
    data = load("data/turbine_cracks.csv")
    points = npar.plotting_positions(data)
    assert points.time == approx(data.end[:-1])
    assert points.probability == approx(np.cumsum(data.count)[:-1] / 167)
    assert points.rows.tolist() == list(range(1, 9))


def test_total_time_on_test_by_hand():
    share, total = npar.total_time_on_test(npar.kaplan_meier(LifeData.right_censored([1, 3, 6])))
    assert share == approx([1 / 3, 2 / 3, 1])
    assert total == approx([0.3, 0.7, 1])


@pytest.mark.parametrize("size", [30, 5000])
def test_kernel_density_is_scipys_reflected(size):
    lives = np.random.default_rng(2).weibull(1.3, size)
    curve, times = npar.kaplan_meier(LifeData.right_censored(lives)), np.linspace(0, 2, 9)
    width = bandwidth(curve, size)
    spread = min(
        lives.std(ddof=1), np.ptp(np.quantile(lives, [0.25, 0.75], method="averaged_inverted_cdf")) / 1.34
    )
    assert width == approx(0.9 * spread * size**-0.2)
    kernel = stats.gaussian_kde(lives, width / lives.std(ddof=1))
    assert npar.kernel_density(curve, times, width) == approx(kernel(times) + kernel(-times), rel=1e-3)


def test_sample_moments_are_scipys():
    values, counts = np.array([1.0, 2, 4, 9]), np.array([3.0, 1, 2, 1])
    lives = np.repeat(values, counts.astype(int))
    found = npar.sample_moments(values * 1e90, counts)
    assert (found.mean, found.std) == approx((lives.mean() * 1e90, lives.std(ddof=1) * 1e90))
    assert found.skewness == approx(stats.skew(lives, bias=False))
    assert found.kurtosis == approx(stats.kurtosis(lives, fisher=False, bias=False))
    means = npar.bootstrap_moments(values, counts, 4000, seed=1).mean
    assert means.std() == approx(lives.std() / np.sqrt(7), rel=0.05)
