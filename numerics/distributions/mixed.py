"""Mixed populations: a share of units that can fail at all, or two kinds of unit with lives of their own."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Bools, Floats
from ..errors import InputError
from .baselines import LOGNORMAL, WEIBULL
from .logspace import LOG_HALF, Curve, from_log_cdf, from_tail, invert, log_cdf
from .model import NEARLY_ZERO, Generator, Model, containing
from .parameters import Share

# A population is long gone by this z, and e^z is still a number.
_SPENT = 600.0


def _limited(z: Floats, p: Floats) -> Curve:
    z = np.minimum(z, _SPENT)
    hazard, (log_g, hazard_over_g) = np.exp(z), log_cdf(z)
    log_p, log_immune = np.log(p), np.log1p(-p)
    lower = log_p + log_g < LOG_HALF
    log_tail = np.where(lower, log_p + log_g, np.logaddexp(log_immune, log_p - hazard))
    over_survival = z - np.logaddexp(0.0, log_immune - log_p + hazard)
    return from_tail(lower, log_tail, np.where(lower, hazard_over_g - hazard, over_survival))


def _limited_at(z: Floats, p: Floats) -> Floats:
    log_g = log_cdf(z)[0] - np.log(p)
    return np.where(p == 1, z, np.where(log_g < 0, from_log_cdf(log_g), np.inf))


_LIMITED = Generator(
    "limited", "Limited", "F = {p}·G", (Share("p", closed_above=True),), _limited, _limited_at
)


def limited(component: Model) -> Model:
    """A limited failure population: the share p fails as `component` does, and the rest never."""
    model = _LIMITED.of(_simple(component))

    def inverse(z: Floats, p: Floats, *values: Floats) -> Floats:
        inner = _limited_at(z, p)
        return np.where(inner == np.inf, np.inf, component.time_at(inner, *values))

    def curve(t: Floats, log_t: Floats, p: Floats, *values: Floats) -> Curve:
        z, slope = model.curve(t, log_t, p, *values)
        # Where everything can fail this is the component itself, however far out.
        return (
            _where(p == 1, component.curve(t, log_t, *values), (z, slope)) if np.any(p == 1) else (z, slope)
        )

    return replace(
        model,
        name=f"{component.name}, limited failure population",
        curve=curve,
        inverse=inverse,
        nested=(containing(component, on_edge=True, **{model.names[0]: 1 - NEARLY_ZERO}),),
        components=(component,),
    )


def mixture(first: Model, second: Model) -> Model:
    """The share p lives as `first` does, and the rest as `second`. Their parameters end in _1 and _2."""
    pair = _simple(first), _simple(second)
    if delayed := [model.id for model in pair if model.threshold]:
        raise InputError(
            f"A mixture cannot hold {delayed[0]}: its likelihood would have no maximum to trust."
        )
    split, positive = len(first.names), first.positive and second.positive

    def curve(t: Floats, log_t: Floats, p: Floats, *values: Floats) -> Curve:
        log_f, log_s, log_density, log_hazard = [], [], [], []
        for model, own, share in zip(pair, (values[:split], values[split:]), (p, 1 - p), strict=True):
            z, slope = model.curve(t, log_t, *own)
            if model.positive and not positive:
                z, slope = _where(t <= 0, (np.array(-np.inf), np.zeros(())), (z, slope))
            capped = np.minimum(z, _SPENT)
            log_f.append(np.log(share) + log_cdf(z)[0])
            log_s.append(np.log(share) - np.exp(capped))
            log_hazard.append(capped + slope)
            log_density.append(log_s[-1] + log_hazard[-1])
        failed = np.logaddexp(*log_f)
        lower, lead = failed < LOG_HALF, log_s[0] - log_s[1]
        # The hazards weighed by the odds among survivors: no difference of two huge logarithms.
        over_survival = np.logaddexp(
            log_hazard[0] - np.logaddexp(0.0, -lead), log_hazard[1] - np.logaddexp(0.0, lead)
        )
        return from_tail(
            lower,
            np.where(lower, failed, np.logaddexp(*log_s)),
            np.where(lower, np.logaddexp(*log_density) - failed, over_survival),
        )

    def inverse(z: Floats, p: Floats, *values: Floats) -> Floats:
        ends = first.time_at(z, *values[:split]), second.time_at(z, *values[split:])
        return time_between(lambda t, log_t: curve(t, log_t, p, *values), z, *ends, positive=positive)

    own = (
        replace(
            parameter, name=f"{parameter.name}_{number}", symbol=parameter.symbol and parameter.symbol + low
        )
        for number, low, model in zip("12", "₁₂", pair, strict=True)
        for parameter in model.parameters
    )
    alike = first.id == second.id
    formulas = f"each from [{first.formula}]" if alike else f"from [{first.formula}] and [{second.formula}]"
    return Model(
        f"mixture({first.id},{second.id})",
        f"{first.name}, mixture of two" if alike else f"Mixture of {first.name} and {second.name}",
        f"F = p·F₁ + (1 − p)·F₂, {formulas}",
        (Share("p"), *own),
        curve,
        inverse,
        positive=positive,
        note=first.note or second.note,
        components=pair,
    )


def time_between(
    curve: Callable[[Floats, Floats], Curve], z: Floats, one: Floats, other: Floats, *, positive: bool
) -> Floats:
    """The time at which `curve(t, ln t)` reaches z, which is known to lie between these two."""
    ends = [np.log(np.clip(end, 1e-300, 1e300)) if positive else end for end in (one, other)]
    middle, width = (ends[0] + ends[1]) / 2, np.abs(ends[1] - ends[0]) / 2

    def scaled(x: Floats) -> Curve:
        place = middle + width * np.clip(x, -1.0, 1.0)
        value, slope = curve(np.exp(place), place) if positive else curve(place, np.log(place))
        # Beyond the ends the curve goes on as a straight line, which leads the search back.
        beyond = x - np.clip(x, -1.0, 1.0)
        return value + beyond, np.where(beyond == 0, slope + np.log(width) + positive * place, 0.0)

    place = middle + width * np.clip(invert(scaled, z), -1.0, 1.0)
    return np.where(one == other, one, np.exp(place) if positive else place)


def _simple(model: Model) -> Model:
    if model.components:
        raise InputError(f"{model.id} is a mixed population, and cannot stand inside another model.")
    return model


def _where(condition: Bools, chosen: Curve, otherwise: Curve) -> Curve:
    return np.where(condition, chosen[0], otherwise[0]), np.where(condition, chosen[1], otherwise[1])


MIXED = {
    model.id: model
    for model in (
        replace(limited(WEIBULL), hazard_shapes=("decreasing", "upside-down")),
        replace(limited(LOGNORMAL), hazard_shapes=("upside-down",)),
        mixture(WEIBULL, WEIBULL),
        mixture(LOGNORMAL, LOGNORMAL),
    )
}
"""Those that are offered by name. Any other is spelled the same way."""
