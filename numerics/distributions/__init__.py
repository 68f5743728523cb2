"""Lifetime distributions: baselines, generators, the catalogue and compositions."""

from .baselines import BASELINES
from .catalogue import CATALOGUE
from .compose import find_model
from .distribution import Distribution, distribution
from .generators import GENERATORS
from .mixed import MIXED
from .model import Generator, Model
from .parameters import Parameter

__all__ = [
    "BASELINES",
    "CATALOGUE",
    "GENERATORS",
    "MIXED",
    "Distribution",
    "Generator",
    "Model",
    "Parameter",
    "distribution",
    "find_model",
]
