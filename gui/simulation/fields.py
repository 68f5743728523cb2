"""Controls for the choices of a study that are not one plain field of the project."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QLineEdit, QMenu

from ...numerics.errors import InputError
from ..controls import Combo, _refuse
from ..document import Document


class TypedField(QLineEdit):
    """Text that `take` turns into a change. On `InputError` the old text returns, with the reason."""

    def __init__(self, take: Callable[[str], object]) -> None:
        super().__init__()
        self._take, self._shown = take, ""
        self.editingFinished.connect(self._choose)

    def show_text(self, text: str) -> None:
        self._shown = text
        if not self.isModified():
            self.setText(text)

    def _choose(self) -> None:
        self.setModified(False)
        try:
            if self.text().strip() != self._shown:
                self._take(self.text().strip())
        except InputError as error:
            _refuse(self, error)
        self.setText(self._shown)


class SeveralOf(Combo):
    """Any number of `options`, ticked in a menu, for a tuple in the project."""

    def __init__(self, document: Document, path: str, name: str, options: Mapping[str, str]) -> None:
        super().__init__()
        self._document, self._path, self._name = document, path, name
        self._menu = menu = QMenu(self)
        self._items = {key: menu.addAction(words) for key, words in options.items()}
        for item in self._items.values():
            item.setCheckable(True)
        menu.triggered.connect(self._choose)
        self.addItem("")
        document.changed.connect(self._follow)
        self._follow()

    def showPopup(self) -> None:
        self._menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _follow(self) -> None:
        chosen = self._document.get(self._path)
        for key, item in self._items.items():
            item.setChecked(key in chosen)
        counted = "All" if len(chosen) == len(self._items) else f"{len(chosen)} of {len(self._items)}"
        self.setItemText(0, self._items[chosen[0]].text() if len(chosen) == 1 else counted)

    def _choose(self) -> None:
        chosen = tuple(key for key, item in self._items.items() if item.isChecked())
        self._document.set(self._path, chosen, f"Change {self._name}")
