"""The script of both frozen programs: the name under which it runs says which one it is."""

import os
import sys
from pathlib import Path

from wearout.cli.main import main, windowed


def hide_own_libraries() -> None:
    """A viewer that Wearout starts for a report must not load Wearout's Qt. This process keeps its paths."""
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH", "QML2_IMPORT_PATH"):
        os.environ.pop(name, None)
    if users := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = users
    # So that a worker process finds the libraries again by itself.
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


if __name__ == "__main__":
    if sys.platform == "linux":
        hide_own_libraries()
    sys.exit(windowed() if Path(sys.argv[0]).stem.lower() == "wearout-window" else main())
