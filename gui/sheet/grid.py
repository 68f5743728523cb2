"""The grid of cells: moving about and selecting, at any number of rows."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QObject, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QLineEdit, QTableView, QWidget

from ...numerics.arrays import Ints
from .edits import Block
from .model import Index, SheetModel
from .painting import PADDING, CellPainter, ColumnHeader, RowHeader

# Qt compares every selected run of rows with every other, and with every cell that it paints.
MOST_RUNS = 2_000
WIDEST_COLUMN = 190
_Select = QItemSelectionModel.SelectionFlag
_Hint = QAbstractItemDelegate.EndEditHint
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class Grid(QTableView):
    def __init__(self, *, editable: bool) -> None:
        super().__init__()
        self.cells = SheetModel(self, editable=editable)
        self.columns = ColumnHeader(self, self.cells)
        self.setHorizontalHeader(self.columns)
        self.setVerticalHeader(RowHeader(self, self.cells))
        self.setModel(self.cells)
        self.setItemDelegate(_Typing(self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(editable)
        self.columns.setStretchLastSection(editable)
        self.setWordWrap(False)
        self._tab_start: int | None = None
        # Qt's own handlers visit every row of the column.
        self.columns.sectionPressed.disconnect()
        self.columns.sectionEntered.disconnect()
        self.columns.sectionHandleDoubleClicked.disconnect()
        self.columns.sectionPressed.connect(self._press_column)
        self.columns.sectionEntered.connect(self._extend_to_column)
        self.columns.sectionHandleDoubleClicked.connect(self._fit_column)
        self.cells.replaced.connect(self._repaint)

    @property
    def cursor_cell(self) -> tuple[int, int]:
        index = self.currentIndex()
        return max(0, index.row()), max(0, index.column())

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(
            max(0, min(row, self.cells.rowCount() - 1)), min(column, self.cells.columnCount() - 1)
        )
        self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect)
        self.scrollTo(index)

    def blocks(self) -> list[Block]:
        """What is selected, or else the cell under the cursor."""
        row, column = self.cursor_cell
        parts = [part for part in self.selectionModel().selection().toList() if part.isValid()]
        blocks = [(range(p.top(), p.bottom() + 1), range(p.left(), p.right() + 1)) for p in parts]
        # A whole column ends with the data, not with the empty rows under them.
        whole, filled = range(self.cells.rowCount()), range(max(1, len(self.cells.table)))
        blocks = [(filled if rows == whole else rows, columns) for rows, columns in blocks]
        return blocks or [(range(row, row + 1), range(column, column + 1))]

    def chosen_rows(self) -> Ints:
        """The selected rows that are in the table."""
        chosen = np.zeros(len(self.cells.table), bool)
        for rows, _ in self.blocks():
            chosen[rows.start : rows.stop] = True
        return np.flatnonzero(chosen)

    def chosen_columns(self) -> list[int]:
        return sorted({column for _, columns in self.blocks() for column in columns})

    def select_block(self, rows: range, columns: range) -> None:
        corners = self.cells.index(rows[0], columns[0]), self.cells.index(rows[-1], columns[-1])
        self.selectionModel().select(QItemSelection(*corners), _Select.ClearAndSelect)

    def select_rows(self, rows: Ints) -> None:
        selection = QItemSelection()
        if len(rows):
            self.go_to(int(rows[0]), 0)
            gaps = np.flatnonzero(np.diff(rows) > 1)
            firsts, lasts = rows[np.r_[0, gaps + 1]][:MOST_RUNS], rows[np.r_[gaps, -1]][:MOST_RUNS]
            right = self.cells.columnCount() - 1
            for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
                selection.select(self.cells.index(first, 0), self.cells.index(last, right))
        self.selectionModel().select(selection, _Select.ClearAndSelect)

    def fit_columns(self) -> int:
        """Returns the width that they need together."""
        return sum(self._fit_column(column) for column in range(self.cells.table.width))

    def widen_at_cursor(self) -> None:
        """Make room for what was just typed or pasted."""
        row, first = self.cursor_cell
        for column in range(first, min(first + 5, self.cells.table.width)):
            needed = self._width_for(column, range(row, row + 10))
            if needed > self.columnWidth(column):
                self.setColumnWidth(column, needed)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        row, column = self.cursor_cell
        shift = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        last = max(0, len(self.cells.table) - 1)
        if key in _ENTER and self.tabKeyNavigation():
            # After a row typed with Tab, Enter returns to where that row began.
            self.go_to(row + (-1 if shift else 1), column if self._tab_start is None else self._tab_start)
            self._tab_start = None
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            super().keyPressEvent(event)
        elif modifiers & Qt.KeyboardModifier.ControlModifier and key in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            target = last if key == Qt.Key.Key_Down else 0
            columns = self.chosen_columns()
            self.go_to(target, column)
            if shift:
                self.select_block(
                    range(min(row, target), max(row, target) + 1), range(columns[0], columns[-1] + 1)
                )
        elif modifiers & Qt.KeyboardModifier.ControlModifier and key == Qt.Key.Key_End:
            self.go_to(last, self.cells.columnCount() - 1)
        else:
            if Qt.Key.Key_Home <= key <= Qt.Key.Key_PageDown:
                self._tab_start = None
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        if not self.tabKeyNavigation():
            return super().focusNextPrevChild(forward)
        self.tab(forward)
        return True

    def tab(self, forward: bool) -> None:
        row, column = self.cursor_cell
        width = self.cells.columnCount()
        next_row, next_column = divmod(max(0, row * width + column + (1 if forward else -1)), width)
        if next_row != row:
            self._tab_start = None
        elif forward and self._tab_start is None:
            self._tab_start = column
        self.go_to(next_row, next_column)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tab_start = None
        super().mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering Python once keeps the interpreter for the whole repaint; otherwise each cell queues for it.
        super().paintEvent(event)

    def _repaint(self) -> None:
        self.updateGeometries()
        for view in (self, self.columns, self.verticalHeader()):
            view.viewport().update()

    def _fit_column(self, column: int) -> int:
        rows = len(self.cells.table)
        sample = {*range(min(rows, 30)), *range(max(0, rows - 5), rows)}
        width = self._width_for(column, sample)
        self.setColumnWidth(column, width)
        return width

    def _width_for(self, column: int, rows: Iterable[int]) -> int:
        longest = max((self.cells.text(row, column)[:60] for row in rows), key=len, default="0" * 7)
        width = self.fontMetrics().horizontalAdvance(f"{longest}0") + 2 * PADDING
        return min(WIDEST_COLUMN, max(66, width, self.columns.width_for(column)))

    def _press_column(self, column: int) -> None:
        self.setFocus()
        if not QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.go_to(self.rowAt(0), column)
        self._extend_to_column(column)

    def _extend_to_column(self, column: int) -> None:
        left, right = sorted((column, self.cursor_cell[1]))
        if rows := self.cells.rowCount():
            self.select_block(range(rows), range(left, right + 1))


class _Typing(CellPainter):
    """Enter, Tab and the arrows end the typing in a cell, and move on."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid, grid.cells)
        self._grid = grid

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        editor.setAccessibleName(f"{self._grid.cells.table.names[index.column()]}, row {index.row() + 1}")
        super().setEditorData(editor, index)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and isinstance(editor, QLineEdit)
        ):
            key = event.key()
            if key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
                self._finish(editor)
                self._grid.tab(key == Qt.Key.Key_Tab)
                return True
            if key in (*_ENTER, Qt.Key.Key_Up, Qt.Key.Key_Down):
                self._finish(editor)
                self._grid.keyPressEvent(event)
                return True
        return super().eventFilter(editor, event)

    def _finish(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, _Hint.NoHint)
