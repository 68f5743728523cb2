"""What is remembered between runs, and where."""

from __future__ import annotations

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

MOST_RECENT = 8


def home() -> Path:
    """The folder of the preferences and of unsaved work. `WEAROUT_HOME` moves it."""
    if chosen := os.environ.get("WEAROUT_HOME"):
        return Path(chosen)
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(shared) / "Wearout"


def preferences() -> QSettings:
    return QSettings(str(home() / "preferences.ini"), QSettings.Format.IniFormat)


def recent_files() -> list[Path]:
    stored = preferences().value("recent")
    # A list of one comes back from the file as a plain string.
    names = stored if isinstance(stored, list) else [stored]
    return [Path(name) for name in names if name and isinstance(name, str)]


def set_recent_files(paths: list[Path]) -> None:
    preferences().setValue("recent", [str(path) for path in dict.fromkeys(paths)][:MOST_RECENT])
