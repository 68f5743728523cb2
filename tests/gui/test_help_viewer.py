import re

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from tests.gui.driving import click, dialog, press
from wearout.files import manual
from wearout.gui import help_viewer
from wearout.gui.help_viewer import HelpViewer


@pytest.fixture
def viewer(qtbot, tmp_path, monkeypatch):
    """On a small manual of its own."""
    (tmp_path / "a.md").write_text("# First\n\n[On](b.md#far-down)\n\n![Wide](wide.png)", encoding="utf-8")
    (tmp_path / "b.md").write_text(
        "# Second\n\n" + "Text\n\n" * 90 + "## Far down\n\nNeedle", encoding="utf-8"
    )
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill("#ff00ff")
    picture.save(str(tmp_path / "wide.png"))
    for module in (manual, help_viewer):
        monkeypatch.setattr(module, "MANUAL", tmp_path)
    viewer = HelpViewer()
    qtbot.addWidget(viewer)
    viewer.show()
    viewer.go_to("no-such-page")
    return viewer


def test_f1_opens_the_manual(window):
    press("F1")
    viewer = dialog(window, HelpViewer)
    assert viewer.browser.toPlainText().strip().startswith(manual.read_manual()[0].title)
    viewer.close()


def test_a_link_leads_to_its_heading_and_back(qtbot, viewer):
    for key in (Qt.Key.Key_Tab, Qt.Key.Key_Return):
        qtbot.keyClick(viewer.browser, key)
    assert viewer.page == "b"
    assert viewer.browser.verticalScrollBar().value() > 1000
    click(viewer, "Back")
    assert viewer.page == "a"


def test_a_picture_is_shown_and_fits(viewer):
    image = viewer.browser.grab().toImage()
    assert "#ff00ff" in {image.pixelColor(300, y).name() for y in range(image.height())}
    assert viewer.browser.horizontalScrollBar().maximum() == 0


def test_search_finds_the_page_and_the_word(qtbot, viewer):
    qtbot.keyClicks(viewer.search, "needle")
    assert (viewer.page, viewer.browser.textCursor().selectedText()) == ("b", "Needle")
    assert viewer.contents.isRowHidden(0)


def test_every_link_and_picture_of_the_manual_leads_somewhere():
    pages = {f"{page.name}.md": manual.markdown_to_html(page.markdown) for page in manual.read_manual()}
    for name, html in pages.items():
        for path, heading in re.findall(r'(?:href|src)="(?!https?:)([^"#]*)#?([^"]*)"', html):
            assert (manual.MANUAL / (path or name)).exists(), f"{name} links to {path}"
            assert not heading or f'id="{heading}"' in pages[path or name], f"{name} links to #{heading}"
