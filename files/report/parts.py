"""The parts of a report, in the order in which they are printed after the conclusion."""

from ..content.explorer import distribution_blocks
from ..distribution_choices import DistributionChoices
from .life import LIFE_PARTS, WARNINGS
from .method import METHOD
from .simulation import SIMULATION
from .predictions import PREDICTION_PARTS
from .source import Part

DISTRIBUTION = Part(
    "distribution",
    "Distribution",
    lambda source: distribution_blocks(source.project.distribution, source.progress),
    lambda source: source.project.distribution != DistributionChoices(),
)

PARTS: tuple[Part, ...] = (
    *LIFE_PARTS,
    *PREDICTION_PARTS,
    SIMULATION,
    DISTRIBUTION,
    WARNINGS,
    METHOD,
)
