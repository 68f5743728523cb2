"""The real setup script, compiled by NSIS and run under wine.

Linux cannot freeze a Windows program, so the setup program carries a stand-in that only waits.
"""

import os
import subprocess
import tempfile
from pathlib import Path

from .. import windows
from ..common import COMMAND, ICONS, WINDOW, call, copy, tool
from .expect import expect, output, soon, virtual_display

UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Wearout"
CLASSES = r"HKCU\Software\Classes"
ENVIRONMENT = r"HKCU\Environment"
_STAND_IN = """Target amd64-unicode
OutFile stand-in.exe
RequestExecutionLevel user
SilentInstall silent
Section
    FileOpen $0 C:\\running w
    FileClose $0
    wait:
        Sleep 200
        IfFileExists C:\\running wait
SectionEnd
"""


class Wine:
    """A new, empty Windows."""

    def __init__(self, prefix: Path, display: str) -> None:
        self.drive = prefix / "drive_c"
        self.variables = {**os.environ, "WINEPREFIX": str(prefix), "DISPLAY": display, "WINEDEBUG": "-all"}
        self.variables |= {"WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=", "LC_ALL": "C.UTF-8"}
        self.run("wineboot", "--init")

    def start(self, *command: str | Path) -> subprocess.Popen[bytes]:
        quiet = subprocess.DEVNULL
        return subprocess.Popen([tool("wine"), *command], env=self.variables, stdout=quiet, stderr=quiet)

    def run(self, *command: str | Path) -> int:
        return self.start(*command).wait(timeout=600)

    def settle(self) -> None:
        """Wait for every program, since an uninstaller hands its work to a copy of itself."""
        output("wineserver", "--wait", env=self.variables)

    def read(self, key: str, name: str = "") -> str | None:
        """A value of the registry, or None."""
        with tempfile.TemporaryFile() as answer:
            command = [tool("wine"), "reg", "query", key, *(["/v", name] if name else ["/ve"])]
            if subprocess.call(command, env=self.variables, stdout=answer, stderr=subprocess.DEVNULL):
                return None
            answer.seek(0)
            return answer.read().decode(errors="replace").partition("_SZ")[2].strip()

    def set_path(self, value: str) -> None:
        self.run("reg", "add", ENVIRONMENT, "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", value, "/f")


def check() -> None:
    with tempfile.TemporaryDirectory() as scratch, virtual_display() as display:
        folder = Path(scratch)
        (folder / "stand-in.nsi").write_text(_STAND_IN)
        call("makensis", "-V1", folder / "stand-in.nsi")
        old, new = (
            _setup(folder, "0.0.1", "_internal/old/$only.dll"),
            _setup(folder, "0.0.2", "_internal/né w.dll"),
        )
        expect(old.exists() and new.exists(), "the script compiles without a warning")
        wine = Wine(folder / "wine", display)
        try:
            _install_upgrade_uninstall(wine, old, new)
            _other_folder_and_long_path(wine, new)
        finally:
            subprocess.call([tool("wineserver"), "--kill"], env=wine.variables)  # this prefix's server only


def _setup(folder: Path, version: str, library: str) -> Path:
    bundle = folder / version
    for name in (f"{COMMAND}.exe", f"{WINDOW}.exe", "examples/springs.csv", library):
        copy(folder / "stand-in.exe", bundle / name)
    return windows.package(bundle, version, folder, ICONS / "wearout.ico")


def _files(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


def _install_upgrade_uninstall(wine: Wine, old: Path, new: Path) -> None:
    path = r"%USERPROFILE%\bin;C:\Tools"
    wine.set_path(path)
    expect(wine.run(old, "/S") == 0, "a silent install succeeds")
    [home] = wine.drive.glob("users/*/AppData/Local/Programs/Wearout")
    location = "\\".join(("C:", *home.relative_to(wine.drive).parts))
    expect(
        _files(home) == _files(old.parent / "0.0.1") | {"uninstall.exe"}, "every file is in the user's folder"
    )
    expect(list(wine.drive.glob("users/**/Programs/Wearout.lnk")), "the Start menu has the shortcut")
    file_type = wine.read(rf"{CLASSES}\.wearout")
    opener = wine.read(rf"{CLASSES}\{file_type}\shell\open\command")
    expect(opener == rf'"{location}\{WINDOW}.exe" "%1"', ".wearout files open in the window", opener)
    expect(wine.read(ENVIRONMENT, "Path") == f"{path};{location}", "the command is on the user's PATH")

    program = wine.start(home / f"{WINDOW}.exe")
    expect(soon((wine.drive / "running").exists), "the installed stand-in starts")
    refused = wine.run(new, "/S") == 2 and wine.read(UNINSTALL_KEY, "DisplayVersion") == "0.0.1"
    expect(refused and (home / "_internal/old").exists(), "an upgrade changes nothing while the program runs")
    (wine.drive / "running").unlink()
    program.wait(timeout=60)

    mine = "examples/mine.wearout"
    (home / mine).write_text("a user's project")
    expect(wine.run(new, "/S") == 0, "a silent upgrade succeeds")
    wanted = _files(new.parent / "0.0.2") | {"uninstall.exe", mine}
    expect(_files(home) == wanted, "it replaces the old files, and keeps the user's", _files(home))
    expect(wine.read(UNINSTALL_KEY, "DisplayVersion") == "0.0.2", "the list of programs has the new version")
    expect(wine.read(ENVIRONMENT, "Path") == f"{path};{location}", "PATH has the folder once")

    wine.run(home / "uninstall.exe", "/S")
    wine.settle()
    expect(_files(home) == {"examples", mine}, "a silent uninstall leaves only the user's file", _files(home))
    expect(not list(wine.drive.glob("users/**/Wearout.lnk")), "the shortcut is gone")
    keys = (UNINSTALL_KEY, rf"{CLASSES}\.wearout", rf"{CLASSES}\Wearout.Project")
    expect(all(wine.read(key) is None for key in keys), "the registry keys are gone")
    expect(wine.read(ENVIRONMENT, "Path") == path, "PATH is as it was")


def _other_folder_and_long_path(wine: Wine, setup: Path) -> None:
    path = ";".join(rf"C:\Tool{number}" for number in range(900))
    wine.set_path(path)
    home = wine.drive / "Zuverlässigkeit"
    wine.run(setup, "/S", rf"/D=C:\{home.name}")
    expect((home / f"{COMMAND}.exe").exists(), "it installs into a folder of the user's choice")
    wine.run(home / "uninstall.exe", "/S")
    wine.settle()
    expect(not home.exists(), "an uninstall removes that folder")
    expect(wine.read(ENVIRONMENT, "Path") == path, "a PATH too long for NSIS is left whole")
