"""Asking for a file. The dialogs return at once, and begin in the folder last used."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from .preferences import preferences


def ask_open_path(parent: QWidget, title: str, filters: list[str], then: Callable[[Path], object]) -> None:
    dialog = _dialog(parent, title, filters, then)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def ask_save_path(
    parent: QWidget, title: str, name: str, kinds: Mapping[str, str], then: Callable[[Path], object]
) -> None:
    """`name` is suggested, without a suffix. `kinds` names each suffix on offer, the usual one first."""
    suffixes = {f"{words} (*{suffix})": suffix for suffix, words in kinds.items()}
    dialog = _dialog(parent, title, list(suffixes), then)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    first = next(iter(kinds))
    dialog.setDefaultSuffix(first)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(file_name(name) + first)
    dialog.open()


def file_name(text: str) -> str:
    """A title as every system allows it in the name of a file."""
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", text.strip()[:100] or "Untitled")


def last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folder = Path(str(preferences().value("folder", documents)))
    return folder if folder.is_dir() else Path.home()


def _dialog(parent: QWidget, title: str, filters: list[str], then: Callable[[Path], object]) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(last_folder()))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setNameFilters(filters)

    def chosen() -> None:
        path = Path(dialog.selectedFiles()[0])
        preferences().setValue("folder", str(path.parent))
        then(path)

    dialog.accepted.connect(chosen)
    return dialog
