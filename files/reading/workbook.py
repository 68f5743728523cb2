"""From .xlsx, .xlsm, .xls and .ods to cells."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from itertools import islice

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...numerics.errors import InputError
from ...numerics.progress import Cancelled, Progress
from ..table import Column
from ..table.column import CHUNK
from ..table.values import number_text
from .archive import PROTECTED, Survey, survey
from .sheet import HEAD, Grid, Sheet, check_grid


class Workbook:
    """It holds the file's bytes and not the file, so that Excel can still save it while a preview is open."""

    def __init__(self, content: bytes, progress: Progress) -> None:
        self._surveys: dict[str, Survey] = {}
        with _damage_reported():
            if content.startswith(b"PK"):
                self._surveys = survey(zipfile.ZipFile(io.BytesIO(content)), progress)
            elif "EncryptedPackage".encode("utf-16-le") in content:
                raise InputError(PROTECTED)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = tuple(sheet.name for sheet in sheets)
        self.hidden = frozenset(sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible)
        if not self.names:
            raise InputError("The workbook has no sheet of cells.")

    def read(self, name: str, progress: Progress) -> Sheet:
        found = self._surveys.get(name, Survey())
        if found.refusal:
            raise InputError(found.refusal)
        grid = Grid()
        with _damage_reported():
            progress("Reading the workbook", 0, 0)
            sheet = self._book.get_sheet_by_name(name)
            if sheet.start is None or sheet.end is None:
                return Sheet(name, ())
            height, left = sheet.end[0] + 1, sheet.start[1]
            check_grid(height, sheet.width)
            rows = sheet.iter_rows()  # From the sheet's first row, but from the first column in use.
            while batch := list(islice(rows, max(HEAD, CHUNK // sheet.width) if grid.rows else HEAD)):
                progress("Reading the workbook", grid.rows, height)
                grid.add([_column(cells) for cells in zip(*batch, strict=True)], len(batch))
        columns = list(grid.columns())
        for at, column in enumerate(columns):
            faulty = {r: text for (r, c), text in found.errors.items() if c == at + left and r < grid.rows}
            if faulty:
                columns[at] = column.put(np.array(list(faulty)), Column.of(list(faulty.values())))
        return Sheet(name, tuple(columns))


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except PasswordError:
        raise InputError(PROTECTED) from None
    except BaseException as error:  # A panic in the reader's Rust code is not an Exception.
        raise InputError("The workbook is damaged or cut short. Save it again, or fetch it anew.") from error


def _column(cells: Sequence[object]) -> Column:
    typed = [cell for cell in cells if isinstance(cell, str)]
    if len(typed) == len(cells):
        return Column.of(typed)
    native = Column.of([_text(cell) for cell in cells], native=True)
    if not any(typed):
        return native
    return native.put(np.flatnonzero([isinstance(cell, str) for cell in cells]), Column.of(typed))


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return number_text(cell) or str(cell)
    if isinstance(cell, str):
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell).total_seconds(), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        return f"-{clock}" if cell < timedelta() else clock
    return str(cell)
