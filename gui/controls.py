"""Small form controls, each bound to one choice in the document, so that undo and reopening move them too."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QToolTip, QWidget

from ..numerics.errors import InputError
from .document import Document
from .render.text import plain_label, plain_tip


class Form(QWidget):
    """Labelled controls in a column. `path` is a dotted field of the project, such as `settings.level`."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

    def heading(self, text: str) -> None:
        self.rows.addRow(plain_label(text, "heading"))

    def add(self, name: str, control: QWidget, tip: str = "") -> None:
        control.setAccessibleName(name)
        control.setToolTip(plain_tip(tip))
        if isinstance(control, QCheckBox):
            self.rows.addRow(control)
        else:
            caption = plain_label(name)
            caption.setWordWrap(False)
            caption.setToolTip(plain_tip(tip))
            self.rows.addRow(caption, control)

    def choice(self, name: str, path: str, options: Mapping[Any, str], tip: str = "") -> ChoiceBox:
        control = ChoiceBox(self._document, path, name, options)
        self.add(name, control, tip)
        return control

    def number(self, name: str, path: str, tip: str = "", **options: Any) -> NumberEdit:
        """`options` are those of `NumberEdit`."""
        control = NumberEdit(self._document, path, name, **options)
        self.add(name, control, tip)
        return control

    def check(self, name: str, path: str, tip: str = "") -> CheckBox:
        control = CheckBox(self._document, path, name)
        self.add(name, control, tip)
        return control


class Combo(QComboBox):
    """A drop-down list that shrinks with its panel, and that scrolling past does not change."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 32)
        super().showPopup()


class ChoiceBox(Combo):
    """One of `options`, which map each value to its words."""

    def __init__(self, document: Document, path: str, name: str, options: Mapping[Any, str]) -> None:
        super().__init__()
        self._document, self._path, self._name = document, path, name
        self.set_options(options)
        self.currentIndexChanged.connect(self._choose)
        document.changed.connect(self._follow)

    def set_options(self, options: Mapping[Any, str]) -> None:
        self._values = list(options)
        self.blockSignals(True)
        self.clear()
        self.addItems(list(options.values()))
        self.blockSignals(False)
        self._follow()

    def _follow(self) -> None:
        value = self._document.get(self._path)
        self.blockSignals(True)
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)
        self.blockSignals(False)

    def _choose(self, index: int) -> None:
        try:
            self._document.set(self._path, self._values[index], f"Change {self._name}")
        except InputError as error:
            self._follow()
            _refuse(self, error)


class CheckBox(QCheckBox):
    def __init__(self, document: Document, path: str, name: str) -> None:
        super().__init__(name.replace("&", "&&"))
        self._document, self._path, self._name = document, path, name
        self._follow()
        self.clicked.connect(self._choose)
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        self.setChecked(bool(self._document.get(self._path)))

    def _choose(self) -> None:
        self._document.set(self._path, self.isChecked(), f"Change {self._name}")


class NumberEdit(QLineEdit):
    """A typed number, or with `many` a tuple of them. What cannot be used is put back, with the reason.

    `blank` is the placeholder of a field that may be empty, which stores None (or no numbers). `percent`
    shows 0.95 as 95. `check` may raise `InputError`, as may the dataclass that holds the value.
    """

    def __init__(
        self,
        document: Document,
        path: str,
        name: str,
        *,
        whole: bool = False,
        positive: bool = False,
        percent: bool = False,
        many: bool = False,
        blank: str = "",
        check: Callable[[float], None] | None = None,
    ) -> None:
        super().__init__()
        self._document, self._path, self._name = document, path, name
        self._whole, self._positive, self._many, self._check = whole, positive, many, check
        self._scale = 100 if percent else 1
        self.setPlaceholderText(blank)
        self._follow()
        self.editingFinished.connect(self._choose)
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        value = self._document.get(self._path)
        values = () if value is None else value if self._many else (value,)
        self._shown = ", ".join(str(v) if self._whole else f"{v * self._scale:.12g}" for v in values)
        if not self.isModified():
            self.setText(self._shown)

    def _choose(self) -> None:
        text = self.text().strip()
        self.setModified(False)
        try:
            if text != self._shown:
                self._document.set(self._path, self._parse(text), f"Change {self._name}")
        except InputError as error:
            _refuse(self, error)
        self._follow()

    def _parse(self, text: str) -> Any:
        if not text and self.placeholderText():
            return () if self._many else None
        if not self._many:
            return self._number(text)
        words = [word.rstrip(",") for word in text.replace(";", " ").split()]
        if any("," in word for word in words):
            raise InputError("Put a space between the numbers, and write decimals with a point: 0.5, 1000.")
        return tuple(self._number(word) for word in words or [""])

    def _number(self, text: str) -> float:
        value = typed_number(text.removesuffix("%") if self._scale != 1 else text)
        if self._positive and value <= 0:
            raise InputError("Enter a number above zero.")
        if self._whole:
            if value != int(value):
                raise InputError("Enter a whole number.")
            value = int(text) if text.isdecimal() else int(value)
        elif self._scale != 1:
            if not 0 < value < 100:
                raise InputError("Enter a percentage between 0 and 100.")
            value = float(f"{value / self._scale:.14g}")
        if self._check is not None:
            self._check(value)
        return value


def typed_number(text: str) -> float:
    """A number typed with a decimal point or comma. `1,000` could be either, so it is refused."""
    before, comma, after = text.strip().partition(",")
    if comma and len(after) == 3 and after.isdecimal() and before.lstrip("-+") not in ("", "0"):
        raise InputError(f"“{text}” can be read in two ways. Write {before}{after} or {before}.{after}.")
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"“{text}” is not a number." if text else "Enter a number.")
    return value


def _refuse(control: QWidget, error: InputError) -> None:
    control.setAccessibleDescription(str(error))
    QToolTip.showText(control.mapToGlobal(QPoint(0, control.height() // 2)), plain_tip(str(error)), control)
