"""Whether Qt can start. Where it cannot, Qt aborts the process, so this is found out first and put in words.

Only the standard library is imported here, and only Linux is examined: elsewhere Qt brings all it needs.
"""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Requirement(NamedTuple):
    """A shared library (or, for the font, nothing), and its package on each family of Linux."""

    library: str
    debian: str
    fedora: str
    arch: str


OFF_SCREEN = (
    Requirement("libEGL.so.1", "libegl1", "libglvnd-egl", "libglvnd"),
    Requirement("libGL.so.1", "libgl1", "libglvnd-glx", "libglvnd"),
    Requirement("libglib-2.0.so.0", "libglib2.0-0", "glib2", "glib2"),
    Requirement("libdbus-1.so.3", "libdbus-1-3", "dbus-libs", "dbus"),
    Requirement("libfontconfig.so.1", "libfontconfig1", "fontconfig", "fontconfig"),
    Requirement("libxkbcommon.so.0", "libxkbcommon0", "libxkbcommon", "libxkbcommon"),
)
X11 = (
    Requirement("libX11-xcb.so.1", "libx11-xcb1", "libX11-xcb", "libx11"),
    Requirement("libxkbcommon-x11.so.0", "libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    Requirement("libxcb-cursor.so.0", "libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    Requirement("libxcb-icccm.so.4", "libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    Requirement("libxcb-image.so.0", "libxcb-image0", "xcb-util-image", "xcb-util-image"),
    Requirement("libxcb-keysyms.so.1", "libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    Requirement("libxcb-randr.so.0", "libxcb-randr0", "libxcb", "libxcb"),
    Requirement(
        "libxcb-render-util.so.0", "libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"
    ),
    Requirement("libxcb-shape.so.0", "libxcb-shape0", "libxcb", "libxcb"),
    Requirement("libxcb-sync.so.1", "libxcb-sync1", "libxcb", "libxcb"),
    Requirement("libxcb-xfixes.so.0", "libxcb-xfixes0", "libxcb", "libxcb"),
    Requirement("libxcb-xkb.so.1", "libxcb-xkb1", "libxcb", "libxcb"),
)
FONT = Requirement("", "fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")


def require_qt(*, display: bool) -> None:
    """Raise InputError, saying what to do, unless Qt can open a window or else draw off screen."""
    problem = _problem(display) if sys.platform == "linux" else None
    if problem:
        from ..numerics import InputError

        raise InputError(problem)


def missing(*, x11: bool) -> list[Requirement]:
    """What Qt lacks on this Linux machine. It would load the same libraries, so asking costs nothing."""
    lacking = [need for need in OFF_SCREEN + (X11 if x11 else ()) if _load(need.library) is None]
    return lacking if _has_font() else [*lacking, FONT]


def install_command(needs: list[Requirement]) -> str:
    """The command that installs these on this machine's family of Linux."""
    if shutil.which("dnf"):
        command, names = "dnf install", [need.fedora for need in needs]
    elif shutil.which("pacman"):
        command, names = "pacman -S", [need.arch for need in needs]
    else:
        command, names = "apt-get install", [need.debian for need in needs]
    return f"sudo {command} {' '.join(dict.fromkeys(names))}"


def tell_desktop(message: str) -> None:
    """Show a message without Qt, as far as the desktop has a way."""
    if program := shutil.which("notify-send"):
        subprocess.run([program, "--", "Wearout cannot start", message], check=False)


def _problem(display: bool) -> str | None:
    platform = _platform() if display else "offscreen"
    if platform is None:
        return (
            "There is no display to open the window on. The commands need none: `wearout --help` lists them."
        )
    if needs := missing(x11=platform == "xcb"):
        return (
            f"Qt needs system packages that are not installed. Install them with:\n  {install_command(needs)}"
        )
    if platform == "xcb" and not _x_server_answers():
        return f'The window cannot be opened: the display "{os.environ.get("DISPLAY", "")}" does not answer.'
    return None


def _platform() -> str | None:
    """The platform plugin that Qt will end up with, or None if there is no display."""
    chosen = os.environ.get("QT_QPA_PLATFORM", "").split(";")[0].split(":")[0]
    if chosen and not chosen.startswith("wayland"):
        return chosen
    wayland = os.environ.get("WAYLAND_DISPLAY")
    if wayland and Path(os.environ.get("XDG_RUNTIME_DIR", ""), wayland).exists():
        return "wayland"
    return "xcb" if os.environ.get("DISPLAY") else None


def _load(library: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(library)
    except OSError:
        return None


def _has_font() -> bool:
    fontconfig = _load("libfontconfig.so.1")
    if fontconfig is None:
        return False
    # The system's set of fonts, whose first field is their number.
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)
    fonts = fontconfig.FcConfigGetFonts(None, 0)
    return bool(fonts) and fonts[0] > 0


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # The connection stays open: an X server resets itself when its last client leaves.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
