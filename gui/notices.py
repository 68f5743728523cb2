"""How the window speaks to the user: in place of content, in a strip above it, or in a question."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QBoxLayout, QFrame, QMessageBox, QPushButton, QVBoxLayout, QWidget

from .render.text import plain_label

Offers = Mapping[str, Callable[[], object]]
"""Buttons: what each says, and what it does."""


class Notice(QWidget):
    """A message in the middle of an otherwise empty space."""

    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label("", "muted")
        self.label.setWordWrap(True)
        self.label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(48, 16, 48, 16)
        layout.addWidget(self.label)

    def present(self, text: str) -> None:
        self.label.setText(text)


class OfferBar(QFrame):
    """A sentence, with buttons for what can be done about it. Hidden until it has something to say."""

    def __init__(self, *, stacked: bool = False) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.label = plain_label("")
        self.label.setWordWrap(True)
        self.buttons: dict[str, QPushButton] = {}
        direction = QBoxLayout.Direction.TopToBottom if stacked else QBoxLayout.Direction.LeftToRight
        self._layout = QBoxLayout(direction, self)
        self._layout.setContentsMargins(10, 8, 10, 8)
        self._layout.addWidget(self.label, 1)
        self.hide()

    def present(self, text: str, offers: Offers) -> None:
        self.label.setText(text)
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {words: QPushButton(words.replace("&", "&&")) for words in offers}
        for words, button in self.buttons.items():
            button.clicked.connect(lambda _=False, act=offers[words]: act())
            self._layout.addWidget(button)
        self.show()


def message_box(parent: QWidget | None, heading: str, text: str) -> QMessageBox:
    # The informative text of a message box guesses at markup, so both go into the plain main text.
    box = QMessageBox(QMessageBox.Icon.Warning, "Wearout", f"{heading}\n\n{text}".strip(), parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, heading: str, text: str) -> None:
    """Show a message and return at once, so that it is safe from any signal."""
    box = message_box(parent, heading, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def ask(
    parent: QWidget,
    heading: str,
    text: str,
    answers: Sequence[tuple[str, QMessageBox.ButtonRole, Callable[[], object] | None]],
) -> None:
    """Show a question and return at once. The first answer is the default; the chosen one is called."""
    box = message_box(parent, heading, text)
    box.setIcon(QMessageBox.Icon.Question)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    buttons = [box.addButton(words, role) for words, role, _ in answers]
    box.setDefaultButton(buttons[0])

    def answer() -> None:
        for button, (_, _, act) in zip(buttons, answers, strict=True):
            if act is not None and button is box.clickedButton():
                act()

    box.finished.connect(answer)
    box.open()
