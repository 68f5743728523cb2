"""The manual in a window of its own, offline."""

import re
from pathlib import PurePosixPath
from urllib.parse import unquote

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QFontDatabase, QImageReader, QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..files.manual import MANUAL, markdown_to_html, read_manual
from .icons import icon
from .theme import colours, theme_signals

_MARGIN = 28


def show_help(parent: QWidget, page: str = "") -> "HelpViewer":
    """`page` is a file of the manual without its suffix, perhaps with `#heading`."""
    viewer = parent.window().findChild(HelpViewer) or HelpViewer(parent.window())
    viewer.show()
    viewer.go_to(page)
    viewer.raise_()
    viewer.activateWindow()
    return viewer


class HelpViewer(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Wearout manual")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(1040, 660)
        self._pages = read_manual()
        self._shown = 0
        self._history: list[tuple[int, int]] = []
        self.contents = QListWidget()
        self.contents.setSpacing(2)
        self.contents.setWordWrap(True)
        self.contents.addItems([page.title for page in self._pages])
        self.contents.setFixedWidth(230)
        self.contents.currentRowChanged.connect(self._choose)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self._back = QToolButton()
        self._back.setIcon(icon("left"))
        self._back.setToolTip("Back")
        self._back.setShortcut(QKeySequence("Alt+Left"))
        self._back.clicked.connect(self._go_back)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.browser = QTextBrowser(openLinks=False)
        self.browser.setSearchPaths([str(MANUAL)])
        self.browser.anchorClicked.connect(self._follow)
        names = {"Contents": self.contents, "Search": self.search, "Back": self._back, "Page": self.browser}
        for name, widget in names.items():
            widget.setAccessibleName(name)
        top, side, layout = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        top.addWidget(self._back)
        top.addWidget(self.search)
        side.addLayout(top)
        side.addWidget(self.contents)
        layout.addLayout(side)
        layout.addWidget(self.browser, 1)
        theme_signals().changed.connect(self._repaint)

    @property
    def page(self) -> str:
        return self._pages[self._shown].name

    def go_to(self, place: str) -> None:
        """A page that the manual lacks leads to its first."""
        name, _, heading = place.partition("#")
        names = [page.name for page in self._pages]
        self._choose(names.index(name) if name in names else 0)
        if heading:
            self.browser.scrollToAnchor(heading)

    def _choose(self, index: int) -> None:
        if index < 0:
            return
        if not self.browser.document().isEmpty():
            self._history.append((self._shown, self.browser.verticalScrollBar().value()))
        self._show(index, 0)
        if self.search.text().strip():
            self.browser.find(self.search.text().strip())

    def _go_back(self) -> None:
        self._show(*self._history.pop())

    def _repaint(self) -> None:
        self._show(self._shown, self.browser.verticalScrollBar().value())

    def _show(self, index: int, scrolled: int) -> None:
        self._shown = index
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(index)
        self.contents.blockSignals(False)
        self._back.setEnabled(bool(self._history))
        document = self.browser.document()
        document.setDefaultStyleSheet(_style_sheet())
        document.setDocumentMargin(_MARGIN)
        html = re.sub(
            r'<img src="([^"]+)"', self._fitted_picture, markdown_to_html(self._pages[index].markdown)
        )
        # Qt pads table cells, but not blocks of code.
        html = html.replace("<pre>", '<table width="100%"><tr><td class="code"><pre>')
        self.browser.setHtml(html.replace("\n</code></pre>", "</code></pre></td></tr></table>"))
        self.browser.verticalScrollBar().setValue(scrolled)

    def _fitted_picture(self, tag: re.Match[str]) -> str:
        natural = QImageReader(str(MANUAL / unquote(tag[1]))).size().width()
        return f'{tag[0]} width="{min(natural, self.browser.width() - 3 * _MARGIN)}"'

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.go_to(f"{PurePosixPath(link.path()).stem or self.page}#{link.fragment()}")

    def _filter(self, text: str) -> None:
        words = text.strip().lower()
        found = [index for index, page in enumerate(self._pages) if words in page.markdown.lower()]
        for index in range(len(self._pages)):
            self.contents.setRowHidden(index, index not in found)
        if found and self._shown not in found:
            self._choose(found[0])
        elif words:
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self._find_next()

    def _find_next(self) -> None:
        words = self.search.text().strip()
        if words and not self.browser.find(words):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(words)


def _style_sheet() -> str:
    palette = colours()
    fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    return f"""
        p, li {{ line-height: 125% }}
        h2, h3 {{ margin-top: 22px; color: {palette.accent} }}
        a {{ color: {palette.accent} }}
        code, pre {{ font-family: "{fixed}", monospace }}
        pre {{ white-space: pre-wrap; margin: 0 }}
        table {{ border-collapse: collapse; margin: 8px 0 }}
        th, td {{ padding: 5px 10px; border-bottom: 1px solid {palette.rule}; text-align: left }}
        th {{ background-color: {palette.window} }}
        td.code {{ padding: 10px; border-bottom: none; background-color: {palette.window} }}
    """
