"""The generators. G is the inner distribution function, Ḡ = 1 − G, and R = G/Ḡ its odds."""

import numpy as np

from ..arrays import Floats
from .logspace import Curve, flip, from_logit, reweigh, to_logit
from .model import NEARLY_ZERO, Generator
from .parameters import Parameter, Real, Share, SignedShare
from .special import beta_curve, gamma_curve


def _exponentiated(z: Floats, a: Floats) -> Curve:
    flipped, first = flip(z)
    back, second = flip(flipped + np.log(a))
    return back, first + second


def _unexponentiated(z: Floats, a: Floats) -> Floats:
    return _exponentiated(z, 1 / a)[0]


def _proportional(z: Floats, b: Floats) -> Curve:
    return z + np.log(b), np.zeros(())


def _kumaraswamy(z: Floats, a: Floats, b: Floats) -> Curve:
    inner, slope = _exponentiated(z, a)
    return inner + np.log(b), slope


def _odds_times(z: Floats, log_factor: Floats) -> Curve:
    odds, first = to_logit(z)
    back, second = from_logit(odds + log_factor)
    return back, first + second


def _odd_weibull(z: Floats, b: Floats) -> Curve:
    odds, slope = to_logit(z)
    return b * odds, slope + np.log(b)


def _burr_x(z: Floats, alpha: Floats) -> Curve:
    inner, first = _odd_weibull(z, np.array(2.0))
    outer, second = _exponentiated(inner, alpha)
    return outer, first + second


def _odd_lindley(z: Floats, a: Floats) -> Curve:
    # With u = aR/(1 + a), H = u·(a + m) and m = 1 − ln(1 + u)/u: a sum of positive terms.
    odds, slope = to_logit(z)
    log_u = odds - np.log1p(1 / a)
    u = np.exp(np.minimum(np.maximum(log_u, -700.0), 700.0))
    m = np.where(u < 1e-3, u * (1 / 2 - u * (1 / 3 - u * (1 / 4 - u / 5))), 1 - np.log1p(u) / u)
    log_factor = np.log(a + m)
    return log_u + log_factor, slope + np.log(a + u / (1 + u)) - log_factor


def _burr_hatke(z: Floats) -> Curve:
    hazard = np.exp(np.minimum(np.maximum(z, -700.0), 700.0))
    log_factor = np.log1p(np.log1p(hazard) / hazard)
    return z + log_factor, np.log1p(1 / (1 + hazard)) - log_factor


def _transmuted(z: Floats, lam: Floats) -> Curve:
    def factors(log_g: Floats, log_s: Floats) -> tuple[Floats, Floats, Floats]:
        early, late = np.log1p(lam) + log_s, np.log1p(-lam) + log_g
        return np.logaddexp(log_g, early), np.logaddexp(log_s, late), np.logaddexp(early, late)

    return reweigh(z, factors)


def _poisson(z: Floats, beta: Floats) -> Curve:
    def log_mean_decay(x: Floats) -> Floats:
        """ln((1 − e^−x)/x)"""
        x = -np.maximum(x, 1e-300)
        return np.log(np.expm1(x) / x)

    def factors(log_g: Floats, log_s: Floats) -> tuple[Floats, Floats, Floats]:
        size = np.abs(beta)
        below, above, whole = size * np.exp(log_g), size * np.exp(log_s), log_mean_decay(size)
        early, late = above * (beta < 0), below * (beta > 0)
        return (
            log_mean_decay(below) - whole - early,
            log_mean_decay(above) - whole - late,
            -whole - early - late,
        )

    return reweigh(z, factors)


EXPONENTIATED = Generator(
    "exponentiated",
    "Exponentiated",
    "F = G^{a}",
    (Parameter("a", typical=2.0),),
    _exponentiated,
    _unexponentiated,
    neutral={"a": 1},
)
PROPORTIONAL_HAZARDS = Generator(
    "proportional-hazards",
    "Proportional hazards",
    "S = (1 − G)^{b}",
    (Parameter("b", typical=2.0),),
    _proportional,
    lambda z, b: z - np.log(b),
    neutral={"b": 1},
)
_CONTAINS_BOTH_POWERS: tuple[tuple[Generator, dict[str, float | str]], ...] = (
    (EXPONENTIATED, {"a": "a", "b": 1.0}),
    (PROPORTIONAL_HAZARDS, {"a": 1.0, "b": "b"}),
)
KUMARASWAMY = Generator(
    "kumaraswamy",
    "Kumaraswamy",
    "S = (1 − G^{a})^{b}",
    (Parameter("a", typical=2.0), Parameter("b", typical=2.0)),
    _kumaraswamy,
    lambda z, a, b: _unexponentiated(z - np.log(b), a),
    neutral={"a": 1, "b": 1},
    special=_CONTAINS_BOTH_POWERS,
)
MARSHALL_OLKIN = Generator(
    "marshall-olkin",
    "Marshall–Olkin",
    "F = G/(G + {alpha}·(1 − G))",
    (Parameter("alpha", typical=3.0),),
    lambda z, alpha: _odds_times(z, -np.log(alpha)),
    lambda z, alpha: _odds_times(z, np.log(alpha))[0],
    neutral={"alpha": 1},
)
GEOMETRIC = Generator(
    "geometric",
    "Geometric",
    "F = (1 − {p})·G/(1 − {p}·G)",
    (Share("p", closed=True),),
    lambda z, p: _odds_times(z, np.log1p(-p)),
    lambda z, p: _odds_times(z, -np.log1p(-p))[0],
    neutral={"p": NEARLY_ZERO},
)
ODD_LINDLEY = Generator(
    "odd-lindley",
    "Odd Lindley",
    "S = (1 + {a}·R/(1 + {a}))·exp(−{a}·R), R = G/(1 − G)",
    (Parameter("a"),),
    _odd_lindley,
)
ODD_WEIBULL = Generator(
    "odd-weibull",
    "Odd Weibull",
    "S = exp(−R^{b}), R = G/(1 − G)",
    (Parameter("b", typical=1.5),),
    _odd_weibull,
    lambda z, b: from_logit(z / b)[0],
)
BURR_X = Generator(
    "burr-x",
    "Burr X",
    "F = (1 − exp(−R²))^{alpha}, R = G/(1 − G)",
    (Parameter("alpha"),),
    _burr_x,
    lambda z, alpha: from_logit(_unexponentiated(z, alpha) / 2)[0],
)
BETA = Generator(
    "beta",
    "Beta",
    "F = I_G({a}, {b}), the regularised incomplete beta",
    # The incomplete beta function is not reliable when both are larger.
    (Parameter("a", typical=2.0, reach=16.0), Parameter("b", typical=2.0, reach=16.0)),
    beta_curve,
    neutral={"a": 1, "b": 1},
    special=_CONTAINS_BOTH_POWERS,
)
GAMMA = Generator(
    "gamma",
    "Gamma",
    "F = P({a}, −ln(1 − G)), the regularised incomplete gamma",
    (Parameter("a", typical=2.0, reach=30.0),),
    lambda z, a: gamma_curve(a, z - np.log(a)),
    neutral={"a": 1},
)
TRANSMUTED = Generator(
    "transmuted",
    "Transmuted",
    "F = (1 + {lam})·G − {lam}·G²",
    (SignedShare("lam"),),
    _transmuted,
    neutral={"lam": 0},
)
BURR_HATKE = Generator("burr-hatke", "Burr–Hatke", "S = (1 − G)/(1 − ln(1 − G))", (), _burr_hatke)
POISSON = Generator(
    "poisson",
    "Poisson",
    "F = (1 − exp(−{beta}·G))/(1 − exp(−{beta}))",
    (Real("beta", typical=-2.0),),
    _poisson,
    neutral={"beta": 0},
)

GENERATORS = {
    generator.id: generator
    for generator in (
        EXPONENTIATED,
        PROPORTIONAL_HAZARDS,
        KUMARASWAMY,
        MARSHALL_OLKIN,
        GEOMETRIC,
        ODD_LINDLEY,
        ODD_WEIBULL,
        BURR_X,
        BETA,
        GAMMA,
        TRANSMUTED,
        BURR_HATKE,
        POISSON,
    )
}
