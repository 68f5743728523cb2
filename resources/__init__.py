"""Files that ship with the program: icons, example data and report templates."""

from pathlib import Path

VERSION = "0.1.0"
FOLDER = Path(__file__).parent
