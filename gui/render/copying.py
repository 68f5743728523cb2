"""Copy, by key and by context menu, for widgets that show results."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from ..icons import icon


class _CopyAction(QAction):
    """Takes the key while its widget has the focus. A second shortcut would clash with the Edit menu's."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Copy)):
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            self.trigger()
        return True


def offer_copy(widget: QWidget, text: str) -> QAction:
    action = _CopyAction(icon("copy"), text, widget)
    widget.addAction(action)
    widget.installEventFilter(action)
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return action
