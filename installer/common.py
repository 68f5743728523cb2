"""Names, folders and the running of tools, for every system's package."""

import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK = ROOT / "build" / "installer"
DIST = ROOT / "dist"
ICONS = WORK / "icons"
DOCUMENTS = WORK / "documents"
FROZEN = WORK / "frozen"

COMMAND = "wearout"
WINDOW = "wearout-window"


class BuildError(Exception):
    """A step or a check failed; the message says which."""


def call(*command: str | Path, cwd: Path | None = None) -> None:
    """Run a tool. An error names the tool alone, since its arguments may hold a password."""
    if code := subprocess.call([tool(command[0]), *map(str, command[1:])], cwd=cwd):
        raise BuildError(f"{Path(command[0]).name} failed with exit code {code}.")


def tool(name: str | Path) -> str:
    if path := shutil.which(str(name)):
        return path
    raise BuildError(f"{name} is not installed; docs/installing.md lists what is needed.")


def fresh(folder: Path) -> Path:
    """The folder, empty."""
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
