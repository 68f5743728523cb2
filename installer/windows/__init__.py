"""The setup program for Windows."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from ..common import COMMAND, WINDOW, BuildError, call

SCRIPT = Path(__file__).parent / "wearout.nsi"
TIME_SERVER = "http://timestamp.digicert.com"


def package(bundle: Path, version: str, folder: Path, icon: Path) -> Path:
    """Pack the bundle into a setup program. This runs wherever NSIS does."""
    setup = folder / f"wearout-{version}-windows-setup.exe"
    _sign(bundle / f"{COMMAND}.exe", bundle / f"{WINDOW}.exe")
    with tempfile.TemporaryDirectory() as scratch:
        removal = Path(scratch, "removal.nsh")
        removal.write_text(removal_script(bundle), encoding="utf-8")
        values = {"VERSION": version, "BUNDLE": bundle, "ICON": icon, "REMOVAL": removal, "SETUP": setup}
        defines = [f"-D{name}={value}" for name, value in values.items()]
        call(_makensis(), "-V2", "-WX", "-INPUTCHARSET", "UTF8", *defines, SCRIPT)
    _sign(setup)
    return setup


def removal_script(bundle: Path) -> str:
    """Instructions that remove the bundle's files and no others: a project saved among them survives."""
    lines = []
    for path in sorted(bundle.rglob("*"), reverse=True):  # a folder after its content
        name = "\\".join(path.relative_to(bundle).parts).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def _makensis() -> str | Path:
    installed = _program_files() / "NSIS" / "makensis.exe"
    if os.name != "nt" or shutil.which("makensis"):
        return "makensis"
    if not installed.exists() and shutil.which("winget"):
        subprocess.call(["winget", "install", "--exact", "--id", "NSIS.NSIS"])
    return installed


def _sign(*files: Path) -> None:
    certificate = os.environ.get("WINDOWS_CERTIFICATE_FILE")
    if not certificate:
        return
    signtool = shutil.which("signtool") or max(
        _program_files().glob("Windows Kits/10/bin/*/x64/signtool.exe"), default=None
    )
    if signtool is None:
        raise BuildError("Signing needs signtool, from the Windows SDK.")
    key = ["/f", certificate, "/p", os.environ.get("WINDOWS_CERTIFICATE_PASSWORD", "")]
    call(signtool, "sign", *key, "/fd", "SHA256", "/tr", TIME_SERVER, "/td", "SHA256", *files)


def _program_files() -> Path:
    return Path(os.environ.get("PROGRAMFILES(X86)", "C:/Program Files (x86)"))
