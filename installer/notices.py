"""The third-party notices, gathered from the packages that are installed."""

import re
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from .common import HERE, BuildError

_INTRODUCTION = """Wearout contains the software below, under the licences that follow each name.

Qt and PySide6 (with Shiboken6) are used unchanged, under the GNU Lesser General Public License, version 3.
They are shared libraries in this package, and you may replace them with your own builds. Their source, with
the licences of what Qt itself contains (such as ICU, HarfBuzz, libjpeg and libpng), is at
https://download.qt.io/official_releases/ and https://doc.qt.io/qt-6/licenses-used-in-qt.html.
"""
_LICENCE_FILE = re.compile(r"LICEN[CS]E|COPYING|NOTICE", re.IGNORECASE)
# The wheels of these carry no licence text.
_LGPL = ("pyside6_essentials", "shiboken6")
# Debian's packages of the libraries that `contents` takes from a Linux build machine.
_SYSTEM_PACKAGES = re.compile(
    r"lib(bz2-1|expat1$|ffi\d|lzma5|mpdec\d|ssl3|uuid1|xcb-(cursor|icccm|image|keysyms|render-util|util)\d)"
)


def text() -> str:
    # PyInstaller's start-up code is in the program too.
    packages = {**dependencies("wearout"), "pyinstaller": metadata.distribution("pyinstaller")}
    parts = [(f"Python {sys.version.split()[0]}", _python_licence())]
    parts += [(f"{each.name} {each.version}", _licence(each)) for _, each in sorted(packages.items())]
    if sys.platform == "linux":
        files = sorted(Path("/usr/share/doc").glob("lib*/copyright"))
        parts += [
            (file.parent.name, _read(file)) for file in files if _SYSTEM_PACKAGES.match(file.parent.name)
        ]
    parts += [(file.stem, _read(file)) for file in sorted((HERE / "licences").iterdir(), reverse=True)]
    return _INTRODUCTION + "".join(f"\n{'=' * 100}\n{name}\n{'=' * 100}\n{body}\n" for name, body in parts)


def dependencies(name: str) -> dict[str, metadata.Distribution]:
    """All that a package needs at run time, directly or not, by lower-case name."""
    found: dict[str, metadata.Distribution] = {}
    waiting = [metadata.distribution(name)]
    while waiting:
        for requirement in map(Requirement, waiting.pop().requires or ()):
            if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
                package = metadata.distribution(requirement.name)
                if found.setdefault(package.name.lower(), package) is package:
                    waiting.append(package)
    return found


def _licence(package: metadata.Distribution) -> str:
    if package.name.lower().replace("-", "_") in _LGPL:
        return "Copyright The Qt Company Ltd. and other contributors. See LGPL-3.0 and GPL-3.0 at the end."
    files = [file for file in package.files or () if _LICENCE_FILE.match(file.name)]
    texts = [_read(Path(str(file.locate()))) for file in files if file.suffix not in (".py", ".pyc")]
    if not texts:
        raise BuildError(f"{package.name} carries no licence text; installer/notices.py must say what it is.")
    return "\n\n".join(dict.fromkeys(texts))


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (file := Path(folder, "LICENSE.txt")).exists():
            return _read(file)
    raise BuildError("This Python carries no LICENSE.txt.")


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace").strip()
