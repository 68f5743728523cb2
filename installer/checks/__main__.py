"""Run the checks that are named, or all of them."""

import sys

from .. import icons
from ..common import ICONS, BuildError, fresh
from . import linux, macos, python, windows

CHECKS = {
    "workflow": python.workflow,
    "wheels": python.wheels,
    "install": python.install,
    "source": linux.from_source,
    "macos": macos.check,
    "windows": windows.check,
    "linux": linux.check,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(CHECKS):
        sys.exit(f"verify: there is no check called {min(unknown)}. The checks are {', '.join(CHECKS)}.")
    icons.write(fresh(ICONS))
    failed = []
    for name in names or CHECKS:
        print(name, flush=True)
        try:
            CHECKS[name]()
        except BuildError as error:
            print(f"  FAILED  {error}", flush=True)
            failed.append(name)
    if failed:
        sys.exit(f"verify: failed: {', '.join(failed)}")


if __name__ == "__main__":
    main(sys.argv[1:])
