"""The scale on which every distribution is computed, and the exact ways onto and off it.

A distribution at a time is the pair (z, slope): z = ln H, with H the cumulative hazard, and slope = ln dz/dt.
Then ln S = −e^z, ln h = z + slope, and ln F is z itself in the lower tail. One pair is accurate in both
tails, and no function here subtracts large numbers. That matters because an optimiser finds rounding errors
and climbs them. Callers silence floating-point warnings; an impossible value comes out as NaN or infinite.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Bools, Floats

Curve = tuple[Floats, Floats]
"""(value, ln of the size of its derivative). Chaining two maps adds their second parts."""

# Beyond e^-40 a correction is below the rounding of a double.
FAR = 40.0
LOG_HALF = float(np.log(0.5))


def log1mexp(x: Floats) -> Floats:
    """ln(1 − e^−x) for x ≥ 0, to full relative accuracy at both ends."""
    return -np.log1p(1 / np.expm1(x))


def log_cdf(z: Floats) -> Curve:
    """ln F, and ln(H/F)."""
    near = np.maximum(z, -FAR)
    value = log1mexp(np.exp(near))
    return value + np.minimum(z + FAR, 0.0), near - value


def from_log_cdf(log_f: Floats) -> Floats:
    """z from ln F."""
    near = np.maximum(log_f, -FAR)
    z: Floats = np.log(-log1mexp(-near)) + np.minimum(log_f + FAR, 0.0)
    return z


def flip(z: Floats) -> Curve:
    """Swap the tails: ln(−ln S) becomes ln(−ln F), and back. The map decreases."""
    near = np.maximum(z, -FAR)
    hazard = np.exp(near)
    capped = np.minimum(hazard, FAR)
    log_f = log1mexp(capped)
    flipped = np.log(np.maximum(-FAR - z, 0.0) - log_f)
    return flipped - (hazard - capped), near - log_f - capped - flipped


def to_logit(z: Floats) -> Curve:
    """ln(F/S) from z."""
    log_f, slope = log_cdf(z)
    return np.exp(z) + log_f, slope


def from_logit(y: Floats) -> Curve:
    """z from ln(F/S)."""
    near = np.minimum(np.maximum(y, -FAR), FAR)
    hazard = np.log1p(np.exp(near))
    z = np.log(hazard + np.maximum(y - FAR, 0.0))
    return z + np.minimum(y + FAR, 0.0), near - hazard - z


def from_tail(lower: Bools, log_tail: Floats, log_ratio: Floats) -> Curve:
    """The curve from one tail, F where `lower` and S elsewhere, and ln(density/tail)."""
    near = np.maximum(log_tail, -FAR)
    hazard = np.where(lower, -log1mexp(-near), -log_tail)
    z = np.log(hazard)
    return z + np.where(lower, np.minimum(log_tail + FAR, 0.0), 0.0), (
        log_ratio - z + np.where(lower, near + hazard, 0.0)
    )


def reweigh(z: Floats, factors: Callable[[Floats, Floats], tuple[Floats, Floats, Floats]]) -> Curve:
    """The curve of F = A·G, S = B·Ḡ and f = C·g, where `factors(ln G, ln Ḡ)` gives (ln A, ln B, ln C)."""
    log_g, hazard_over_g = log_cdf(z)
    log_survival = -np.exp(z)
    log_a, log_b, log_c = factors(log_g, log_survival)
    lower = log_g + log_a < LOG_HALF
    log_tail = np.where(lower, log_g + log_a, log_survival + log_b)
    return from_tail(
        lower, log_tail, log_c + np.where(lower, hazard_over_g + log_survival - log_a, z - log_b)
    )


def invert(curve: Callable[[Floats], Curve], target: Floats) -> Floats:
    """The x at which an increasing curve takes the target value, by Newton's method inside a bracket.

    The search begins at 0, and compares log-like values above 0, which tames an exponential upper tail.
    """

    def tamed(value: Floats) -> Floats:
        return np.where(value > 0, np.arcsinh(value), value)

    goal = tamed(np.where(np.isfinite(target), target, 0.0))
    x, low, high = np.zeros(()), np.array(-np.inf), np.array(np.inf)
    done, stride, last = np.array(False), 8.0, np.array(np.inf)
    for _ in range(250):
        value, slope = curve(x)
        # Overflow gives NaN only far out, where the sign of x tells the side.
        miss = np.where(np.isnan(value), np.sign(x), tamed(value) - goal)
        low, high = np.where(miss < 0, x, low), np.where(miss > 0, x, high)
        step = -miss * np.hypot(1, np.maximum(value, 0.0)) * np.exp(-slope)
        step = np.where(np.isfinite(step) & (step != 0), step, -np.sign(miss) * stride).clip(-stride, stride)
        small = np.abs(miss) < 1e-8 * np.maximum(np.abs(goal), 1.0)
        # Halve a closed bracket where Newton's step leaves it, or is not shrinking.
        poor = (x + step <= low) | (x + step >= high) | (np.abs(step) > 0.7 * last)
        halve = poor & ~small & (high - low < np.inf)
        if halve.any():
            step = np.where(halve, np.sinh((np.arcsinh(low) + np.arcsinh(high)) / 2) - x, step)
        x = np.where(done | (small & (np.abs(step) > 1e-3)), x, x + step)
        last, stride = np.abs(step), min(stride * 4, 1e300)
        done = done | small | (last <= 1e-15 * np.abs(x)) | (np.abs(x) > 1e30)
        if done.all():
            break
    return np.where(np.isfinite(target), x, target)
