"""`python3 installer/verify.py [CHECK...]` checks the packages, as far as Linux can."""

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from installer.common import ROOT, BuildError
from installer.environment import with_wheel
from run import SetupError

if __name__ == "__main__":
    try:
        os.chdir(ROOT)
        sys.exit(with_wheel().hand_over("-m", "installer.checks", *sys.argv[1:]))
    except (BuildError, SetupError) as error:
        sys.exit(f"verify: {error}")
