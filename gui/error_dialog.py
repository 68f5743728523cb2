"""What happens at an error that nobody expected: a dialog with details to copy, and the work goes on."""

from __future__ import annotations

import platform
import sys
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6 import __version__ as pyside_version
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from ..numerics.errors import InputError
from ..resources import VERSION
from .notices import tell
from .render.text import plain_label


class ErrorDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Wearout")
        self.resize(620, 380)
        self.details = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.details.setAccessibleName("Details")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        copy = buttons.addButton("Copy details", QDialogButtonBox.ButtonRole.ActionRole)
        copy.clicked.connect(lambda: QApplication.clipboard().setText(self.details.toPlainText()))
        buttons.rejected.connect(self.reject)
        advice = "Your data are safe, and you can go on working. If you report this, include the details."
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label("Something unexpected went wrong", "heading"))
        layout.addWidget(plain_label(advice, wrap=True))
        layout.addWidget(self.details, 1)
        layout.addWidget(buttons)


class ErrorReporter(QObject):
    """`report` is a `sys.excepthook`. `protect` is called first, to put unsaved work somewhere safe."""

    _raised = Signal(object)

    def __init__(self, window: QWidget, protect: Callable[[], object]) -> None:
        super().__init__(window)
        self._window, self._protect = window, protect
        self._dialog: ErrorDialog | None = None
        self._seen: set[str] = set()
        # Queued, because the error may arise on another thread or in the middle of painting.
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if sys.stderr is not None and not isinstance(error, InputError):
            traceback.print_exception(error)
        self._raised.emit(error)

    def _show(self, error: BaseException) -> None:
        if isinstance(error, InputError):
            tell(self._window, "That could not be done", str(error))
            return
        details = "".join(traceback.format_exception(error))
        # An error in painting recurs whenever its dialog closes, and would leave no way to save.
        if details in self._seen:
            return
        self._seen.add(details)
        if self._dialog is None:
            self._dialog = ErrorDialog(self._window)
            versions = f"Python {platform.python_version()}, PySide6 {pyside_version}, {platform.platform()}"
            self._dialog.details.setPlainText(f"Wearout {VERSION}, {versions}\n")
        self._dialog.details.appendPlainText(details)
        self._dialog.open()
        self._protect()
