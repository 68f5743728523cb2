"""The results of an analysis in reading order, for the terminal and for reports."""

from ....numerics.analysis import Analysis, ModelResult
from ..blocks import Block, Paragraph, Section
from .estimates import fit_blocks
from .goodness import goodness_blocks
from .lives import Lives
from .ranking import ranking
from .summary import data_line, warnings
from .verdict import verdict


def overview(analysis: Analysis, result: ModelResult, lives: Lives | None) -> list[Block]:
    """The conclusion and the ranking, then one model in full; without plots."""
    blocks: list[Block] = [
        verdict(analysis, result, lives),
        *warnings(analysis, result),
        Paragraph(data_line(analysis.data)),
    ]
    if len(analysis.results) > 1:
        blocks.append(ranking(analysis))
    if result.fit.status != "no_estimate":
        blocks.append(Section("Fit", fit_blocks(analysis, result, lives)))
        blocks.append(Section("Tests", goodness_blocks(analysis, result, plot=False)))
    return blocks
