"""A whole study, for the terminal and for reports."""

from ....numerics.simulation.results import Simulation
from ..blocks import Block, Plot
from .plots import error_plot, rejection_plot, statistic_plot
from .tables import estimates_table, rejection_table, samples_table
from .words import headline


def overview(simulation: Simulation) -> list[Block]:
    tables = (rejection_table(simulation), estimates_table(simulation), samples_table(simulation))
    return [headline(simulation), *(table for table in tables if table is not None)]


def error_plots(simulation: Simulation) -> dict[str, Plot]:
    """By parameter; none where the parameters have no true values."""
    names = next(iter(simulation.results[0].estimates.values()), {}) if simulation.same_model else {}
    return {name: error_plot(simulation, name) for name in names}


def simulation_blocks(simulation: Simulation) -> list[Block]:
    plots = [
        rejection_plot(simulation),
        *(statistic_plot(result, "bn") for result in simulation.results if "bn" in result.statistics),
        *error_plots(simulation).values(),
    ]
    return [*overview(simulation), *(plot for plot in plots if not plot.message)]
