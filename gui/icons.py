"""The program's icons. They are drawn in a grey that reads on light and on dark."""

from functools import cache

from PySide6.QtGui import QIcon

from ..resources import FOLDER

ICONS = FOLDER / "icons"


@cache
def icon(name: str) -> QIcon:
    # Qt would quietly show nothing for a misspelt name.
    return QIcon(str((ICONS / f"{name}.svg").resolve(strict=True)))


def app_icon() -> QIcon:
    return icon("wearout")
