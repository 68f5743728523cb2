"""Information criteria."""

from math import log


def criteria(loglik: float | None, parameters: int, units: float) -> dict[str, float | None]:
    """AIC, AICc, BIC and HQIC; None where there are too few units for one, or no fit."""
    if loglik is None:
        return dict.fromkeys(("aic", "aicc", "bic", "hqic"))
    deviance, spare = -2 * loglik, units - parameters - 1
    return {
        "aic": deviance + 2 * parameters,
        "aicc": deviance + 2 * parameters * units / spare if spare > 0 else None,
        "bic": deviance + parameters * log(units),
        "hqic": deviance + 2 * parameters * log(log(units)) if units > 2 else None,
    }
