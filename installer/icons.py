"""The icon, drawn from its SVG in every size and format that a system asks for."""

from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from wearout.resources import FOLDER

from .common import copy

SOURCE = FOLDER / "icons" / "wearout.svg"
SIZES = (16, 24, 32, 48, 64, 128, 256, 512, 1024)


def write(folder: Path) -> None:
    """Write wearout.svg, wearout.ico, wearout.icns, and a PNG named for each size."""
    copy(SOURCE, folder / "wearout.svg")
    pictures = {size: _draw(size) for size in SIZES}
    for size, picture in pictures.items():
        picture.save(folder / f"{size}.png")
    small = [picture for size, picture in pictures.items() if size <= 256]
    pictures[256].save(folder / "wearout.ico", sizes=[each.size for each in small], append_images=small)
    pictures[1024].save(folder / "wearout.icns", append_images=list(pictures.values()))


def _draw(size: int) -> Image.Image:
    image = QImage(size, size, QImage.Format.Format_RGBA8888)
    image.fill(0)
    painter = QPainter(image)
    QSvgRenderer(str(SOURCE)).render(painter)
    painter.end()
    return Image.frombytes("RGBA", (size, size), bytes(image.constBits()))
