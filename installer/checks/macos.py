"""What can be known of the macOS package without a Mac."""

import inspect
import plistlib
from pathlib import Path

from dmgbuild import core
from PIL import Image

from wearout.resources import VERSION

from .. import macos
from ..common import ICONS
from .expect import expect


def check() -> None:
    plist = macos.info_plist(VERSION)
    expect(plistlib.loads(plistlib.dumps(plist)) == plist, "Info.plist can be written and read back")
    icon = Image.open(ICONS / plist["CFBundleDocumentTypes"][0]["CFBundleTypeIconFile"])
    expect(icon.format == "ICNS" and icon.size == (1024, 1024), "its icon is an ICNS file, up to 1024 pixels")

    settings = macos.image_settings(Path(macos.APP))
    # dmgbuild ignores a misspelt setting, and lists the right ones only in this function.
    unknown = [name for name in settings if f'"{name}":' not in inspect.getsource(core.build_dmg)]
    expect(not unknown, "dmgbuild knows every setting of the disk image", unknown)
    expect(settings["format"] in core.SUPPORTED_FORMATS, "dmgbuild knows its format")
    shown = {
        *settings["symlinks"],
        *(file if isinstance(file, str) else file[1] for file in settings["files"]),
    }
    expect(shown == set(settings["icon_locations"]), "everything on the image has a place in its window")
