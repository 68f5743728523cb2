"""What the data say without a model. Counts are weights, and are never expanded into rows."""

from .curves import HazardCurve, SurvivalCurve, kaplan_meier, nelson_aalen, survival_curve, turnbull
from .intervals import turnbull_loglik
from .positions import Positions, plotting_positions, thin
from .summaries import (
    Moments,
    bootstrap_moments,
    histogram,
    kernel_density,
    sample_moments,
    total_time_on_test,
)

__all__ = [
    "HazardCurve",
    "Moments",
    "Positions",
    "SurvivalCurve",
    "bootstrap_moments",
    "histogram",
    "kaplan_meier",
    "kernel_density",
    "nelson_aalen",
    "plotting_positions",
    "sample_moments",
    "survival_curve",
    "thin",
    "total_time_on_test",
    "turnbull",
    "turnbull_loglik",
]
