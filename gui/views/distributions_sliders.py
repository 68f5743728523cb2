"""A slider and a typed value for each parameter of a model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSlider, QVBoxLayout, QWidget

from ...numerics.arrays import Floats, quietly
from ...numerics.distributions import Model, Parameter
from ...numerics.errors import InputError
from ..controls import typed_number
from ..render.text import plain_label, plain_tip

STOPS = 201


@quietly
def slider_values(parameter: Parameter, around: float) -> Floats:
    """The round values at which the slider stops: its whole range if that is finite, else some way around."""
    if np.isfinite(parameter.high):
        values = np.linspace(parameter.low, parameter.high, STOPS).round(3)
    elif parameter.low < 0:
        reach = max(5.0, abs(around))
        values = np.round(around + reach * np.linspace(-1, 1, STOPS), 2 - int(np.log10(reach)))
    else:
        spread = (around or parameter.typical) * np.geomspace(0.1, 10, STOPS)
        # Two digits and a half, so that the slider can rest on 1, 1.5 or 2.
        values = np.array([float(f"{2 * value:.2g}") / 2 for value in spread.tolist()])
        values = np.append(values, 0.0)
    return np.unique(np.append(values[parameter.allows(values)], around))


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the panel past a slider does not move it."""
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class ParameterRow(QWidget):
    """`dragged` comes while the slider is held, and `chosen` when a value is settled on."""

    dragged = Signal(str, float)
    chosen = Signal(str, float)

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.parameter = parameter
        self._values: Floats = np.empty(0)
        self._value = parameter.typical
        self.edit = QLineEdit()
        self.edit.setAccessibleName(parameter.label)
        self.edit.setToolTip(plain_tip(f"Must be {parameter.range_in_words}."))
        self.edit.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName(f"{parameter.label} slider")
        self.slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.problem = plain_label(wrap=True)
        self.problem.hide()
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(2)
        layout.addWidget(plain_label(parameter.label), 0, 0)
        layout.addWidget(self.edit, 0, 1)
        layout.addWidget(self.slider, 1, 0, 1, 2)
        layout.addWidget(self.problem, 2, 0, 1, 2)
        layout.setColumnStretch(0, 1)
        layout.setColumnStretch(1, 1)
        self.edit.editingFinished.connect(self._typed)
        self.slider.valueChanged.connect(self._slid)
        self.slider.sliderReleased.connect(self._release)

    def show_value(self, value: float) -> None:
        if self.slider.isSliderDown():
            return
        self._value = value
        if value not in self._values[1:-1]:
            self._values = slider_values(self.parameter, value)
        self.slider.blockSignals(True)
        self.slider.setRange(0, len(self._values) - 1)
        self.slider.setValue(int(np.searchsorted(self._values, value)))
        self.slider.blockSignals(False)
        if not self.edit.isModified():
            self._write(value)

    def _write(self, value: float) -> None:
        self.edit.setText(f"{value:.12g}")
        self.edit.setCursorPosition(0)

    def _slid(self, index: int) -> None:
        self._value = float(self._values[index])
        self._write(self._value)
        self.problem.hide()
        (self.dragged if self.slider.isSliderDown() else self.chosen).emit(self.parameter.name, self._value)

    def _release(self) -> None:
        self.chosen.emit(self.parameter.name, self._value)

    def _typed(self) -> None:
        if not self.edit.isModified():
            return
        self.edit.setModified(False)
        try:
            value = typed_number(self.edit.text())
            if not self.parameter.allows(np.array(value)):
                raise InputError(
                    f"{self.parameter.name} must be {self.parameter.range_in_words}, not {value:g}."
                )
        except InputError as error:
            self.problem.setText(str(error))
            self.problem.show()
            self._write(self._value)
            return
        self.problem.hide()
        self.chosen.emit(self.parameter.name, value)


class ParameterSliders(QWidget):
    """The rows of the present model. The Tab key reaches them from the widget `after`."""

    dragged = Signal(str, float)
    chosen = Signal(str, float)

    def __init__(self, after: QWidget) -> None:
        super().__init__()
        self._after = after
        self.rows: dict[str, ParameterRow] = {}
        self._model = ""
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def show_values(self, model: Model, values: Mapping[str, float]) -> None:
        if model.id != self._model:
            self._model = model.id
            for row in self.rows.values():
                row.blockSignals(True)
                row.hide()
                row.deleteLater()
            self.rows = {parameter.name: ParameterRow(parameter) for parameter in model.parameters}
            last = self._after
            for row in self.rows.values():
                row.dragged.connect(self.dragged)
                row.chosen.connect(self.chosen)
                self._layout.addWidget(row)
                row.show()
                # New widgets join the end of the window's tab order; bring them back to their place.
                for control in (row.edit, row.slider):
                    QWidget.setTabOrder(last, control)
                    last = control
        for name, row in self.rows.items():
            row.show_value(values[name])
