"""A distribution without data: its curves, its properties and random samples from it."""

from collections.abc import Callable
from itertools import chain

from ....numerics.progress import Progress, silent
from ...distribution_choices import DistributionChoices
from ..blocks import Block, Section
from .curves import CURVES
from .specimen import Specimen
from .tables import TABLES, headline

__all__ = ["CURVES", "TABLES", "Specimen", "distribution_section", "headline"]


def distribution_section(choices: DistributionChoices, progress: Progress = silent) -> Section:
    """All that the view can show, for a report."""
    specimen = Specimen.of(choices)
    builders: list[Callable[[Specimen], Block]] = [*TABLES.values(), *chain(*CURVES.values())]
    blocks: list[Block] = [headline(specimen)]
    for done, build in enumerate(builders):
        progress("Properties of the distribution", done, len(builders))
        blocks.append(build(specimen))
    return Section(f"Distribution: {specimen.life.model.name}", blocks)
