"""The Life data view: which model to trust, whether it fits, and what it says about life."""

from __future__ import annotations

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ...files.content.life.plotting import LIFE_PLOTS
from ...files.content.life.words import all_fitted
from ...files.content.plots import PlotInput
from ...numerics.analysis import Analysis, ModelResult
from ..document import Document, Inputs
from ..jobs import Work
from ..life.analysis_view import CELL_PLOT, AnalysisView
from ..life.options import AnalysisOptions
from ..models.picker import ModelPicker


class LifeView(AnalysisView):
    result_name = "analysis"

    def __init__(self, document: Document) -> None:
        picker, options = ModelPicker(document), AnalysisOptions(document)
        controls = QWidget()
        layout = QVBoxLayout(controls)
        layout.setContentsMargins(4, 0, 4, 4)
        layout.setSpacing(10)
        layout.addWidget(picker, 1)
        layout.addWidget(options)
        super().__init__(document, list(LIFE_PLOTS.values()), controls)
        self.picker, self.options = picker, options

    def plot_work(self, key: str, analysis: Analysis, result: ModelResult) -> tuple[Work, Inputs, Inputs]:
        # The rivals join once, when all are fitted, and not one by one.
        others = self.plots.others.isChecked() and all_fitted(analysis)
        kind, model = LIFE_PLOTS[key], result.fit.model.id
        detail = (result.tests.verdict,) if key == CELL_PLOT else (others,)
        return (lambda progress, _: kind.build(PlotInput(analysis, model, others, progress))), (), detail
