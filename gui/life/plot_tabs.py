"""One plot, with tabs for the main kinds and a menu for the rest."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QMenu, QTabBar, QToolButton, QVBoxLayout, QWidget

from ..document import Document
from ..render.plot_view import PlotView
from ..render.text import plain_tip


class Kind(Protocol):
    @property
    def key(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def tip(self) -> str: ...
    @property
    def main(self) -> bool: ...


class PlotTabs(QWidget):
    """A plot picked from More takes the last tab. Points and the table's rows select each other."""

    changed = Signal()

    def __init__(self, document: Document, kinds: Sequence[Kind]) -> None:
        super().__init__()
        self._document = document
        self._kinds = {kind.key: kind for kind in kinds}
        self.bar = QTabBar(expanding=False, drawBase=False)
        self.bar.setAccessibleName("Plots")
        self.menu = QMenu(self, toolTipsVisible=True)
        for kind in kinds:
            if kind.main:
                self._fill_tab(self.bar.addTab(""), kind)
            else:
                action = self.menu.addAction(kind.title)
                action.setToolTip(plain_tip(kind.tip))
                action.triggered.connect(lambda _=False, key=kind.key: self.choose(key))
        self._main_tabs = self.bar.count()
        more = QToolButton()
        more.setText("More")
        more.setAccessibleName("More plots")
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        more.setMenu(self.menu)
        self.others = QCheckBox("Other models")
        self.others.setChecked(True)
        self.others.setToolTip("Draw the best of the other models as thin lines")
        self.view = PlotView()

        self._top = top = QHBoxLayout()
        top.setContentsMargins(0, 0, 4, 0)
        top.addWidget(self.bar)
        top.addWidget(more)
        top.addStretch()
        top.addWidget(self.others)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self.view, 1)
        more.setVisible(not self.menu.isEmpty())

        self.bar.currentChanged.connect(self.changed)
        self.others.toggled.connect(self.changed)
        self.view.rows_picked.connect(document.select_rows)
        document.rows_selected.connect(self._highlight)
        self._highlight()

    @property
    def key(self) -> str:
        return str(self.bar.tabData(self.bar.currentIndex()))

    def replace_others(self, control: QWidget) -> None:
        """Put another control in the place of "Other models"."""
        self.others.hide()
        self._top.addWidget(control)

    def choose(self, key: str) -> None:
        kind = self._kinds[key]
        self.bar.blockSignals(True)
        if not kind.main:
            if self.bar.count() == self._main_tabs:
                self.bar.addTab("")
            self._fill_tab(self._main_tabs, kind)
        self.bar.setCurrentIndex([self.bar.tabData(tab) for tab in range(self.bar.count())].index(key))
        self.bar.blockSignals(False)
        self.changed.emit()

    def _fill_tab(self, tab: int, kind: Kind) -> None:
        self.bar.setTabText(tab, kind.title)
        self.bar.setTabData(tab, kind.key)
        self.bar.setTabToolTip(tab, plain_tip(kind.tip))

    def _highlight(self) -> None:
        self.view.highlight_rows(self._document.selected_rows)
