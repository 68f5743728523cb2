"""The script of both frozen programs: the name under which it runs says which one it is."""

import sys
from pathlib import Path

from wearout.cli.main import main, windowed

if __name__ == "__main__":
    sys.exit(windowed() if Path(sys.argv[0]).stem.lower() == "wearout-window" else main())
