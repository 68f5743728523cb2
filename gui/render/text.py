"""Labels and tooltips that show text as it is. Left alone, Qt would read markup in it."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGraphicsOpacityEffect, QLabel, QWidget

_LONGEST_UNWRAPPED_TIP = 60


def plain_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """`role` is "muted", "heading" or "title"."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setProperty("role", role)
    return label


def plain_tip(text: str) -> str:
    """What to give to `setToolTip` so that it shows exactly this text, wrapped if it is long."""
    spacing = "pre-wrap" if len(text) > _LONGEST_UNWRAPPED_TIP else "pre"
    return f'<p style="white-space: {spacing}">{escape(text)}</p>' if text else ""


def dim(widget: QWidget, stale: bool) -> None:
    """Fade a widget whose content no longer matches the data."""
    effect = widget.graphicsEffect()
    if effect is None and stale:
        effect = QGraphicsOpacityEffect(widget, opacity=0.4)
        widget.setGraphicsEffect(effect)
    if effect is not None:
        effect.setEnabled(stale)
