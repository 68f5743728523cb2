"""Estimation: one likelihood, solvers over a batch axis, and the status of each fit."""

from .fitting import fit
from .result import Fit

__all__ = ["Fit", "fit"]
