"""`python3 installer/build.py` writes the package for this system into dist/. It needs only Python."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from installer.common import ROOT, BuildError
from installer.environment import with_wheel
from run import SetupError

if __name__ == "__main__":
    try:
        environment = with_wheel()
        if command := environment.provide_qt_libraries(x11=True):
            raise BuildError(
                f"Qt needs system packages that are not installed. Install them with:\n  {command}"
            )
        os.chdir(ROOT)
        sys.exit(environment.hand_over("-m", "installer.package"))
    except (BuildError, SetupError) as error:
        sys.exit(f"build: {error}")
