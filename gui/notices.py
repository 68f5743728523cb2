"""How the window speaks to the user: in place of content, in a strip above it, or in a question."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from ..numerics.errors import InputError
from .actions import menu_text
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
        self._row = QBoxLayout(direction)
        layout = QBoxLayout(direction, self)
        layout.setContentsMargins(10, 8, 10, 8)
        layout.addWidget(self.label, 1)
        layout.addLayout(self._row)
        self.hide()

    def present(self, text: str, offers: Offers, *, abreast: bool = False) -> None:
        self.label.setText(text)
        self._offers = offers
        if abreast:
            self._row.setDirection(QBoxLayout.Direction.LeftToRight)
        self.show()
        if list(offers) == list(self.buttons):
            return
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {words: QPushButton(menu_text(words), autoDefault=False) for words in offers}
        for words, button in self.buttons.items():
            button.clicked.connect(lambda _=False, words=words: self._offers[words]())
            self._row.addWidget(button)
            button.show()


def message_box(parent: QWidget | None, heading: str, text: str) -> QMessageBox:
    # The informative text of a message box guesses at markup, so both go into the plain main text.
    box = QMessageBox(QMessageBox.Icon.Warning, "Wearout", f"{heading}\n\n{text}".strip(), parent=parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, heading: str, text: str) -> None:
    """Show a message and return at once, so that it is safe from any signal."""
    message_box(parent, heading, text).open()


def ask(
    parent: QWidget,
    heading: str,
    text: str,
    answers: Sequence[tuple[str, QMessageBox.ButtonRole, Callable[[], object] | None]],
) -> None:
    """Show a question and return at once. The first answer is the default; the chosen one is called."""
    box = message_box(parent, heading, text)
    box.setIcon(QMessageBox.Icon.Question)
    buttons = [box.addButton(words, role) for words, role, _ in answers]
    box.setDefaultButton(buttons[0])

    def answer() -> None:
        for button, (_, _, act) in zip(buttons, answers, strict=True):
            if act is not None and button is box.clickedButton():
                act()

    box.finished.connect(answer)
    box.open()


def ask_text(parent: QWidget, title: str, prompt: str, text: str, then: Callable[[str], object]) -> None:
    """Ask for a line of text and return at once. If `then` raises `InputError`, the question stays open."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setMinimumWidth(380)
    field = QLineEdit(text)
    field.setAccessibleName(prompt)
    field.selectAll()
    refusal = plain_label("", "muted", wrap=True)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    layout = QVBoxLayout(dialog)
    for widget in (plain_label(prompt, wrap=True), field, refusal, buttons):
        layout.addWidget(widget)

    def accept() -> None:
        try:
            if field.text().strip():
                then(field.text().strip())
                dialog.accept()
        except InputError as error:
            refusal.setText(str(error))

    buttons.accepted.connect(accept)
    buttons.rejected.connect(dialog.reject)
    dialog.open()
