"""Arrays in, frozen results out. No Qt, no files, no printing."""

from .errors import InputError
from .lifedata import LifeData

__all__ = ["InputError", "LifeData"]
