"""From text to cells: CSV with any separator, and columns set apart by spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, zip_longest
from typing import TextIO

from ...numerics.errors import InputError
from ..table import Column
from ..table.column import CHUNK
from ..table.flags import outcome_of
from .cells import is_value
from .choices import Decimal
from .sheet import HEAD, Grid, Sheet, check_grid
from .units import time_unit

_BLOCK = 2**17
_LONGEST_LINE = 2**22
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_TWO_INTEGERS = re.compile(r"[<>]?\d+,\d+[*+]?")
_SPACED = re.compile(r'"([^"]*)"|((?:[<>] )?\S+(?: [(\[][^)\]]*[)\]]| \+(?!\S))?)')
_GUARDED = re.compile(r"^'(?='*[=+\-@\t\r])")
_NO_SEPARATOR = "\0"


def read_text(stream: TextIO, decimal: Decimal | None, tick: Callable[[], None]) -> Sheet:
    """`stream` must turn every kind of line end into a line feed."""
    block = _next_block(stream).lstrip("\ufeff")
    declared = _DECLARED.match(block)
    block = block[declared.end() :] if declared else block
    lines = [line[:20_000] for line in block.split("\n", HEAD)[:HEAD]]
    separator, in_doubt = (declared[1], False) if declared else _find_separator(lines, decimal)
    first_row = 2 if declared else 1
    columns = split(chain([block], iter(lambda: _next_block(stream), "")), separator, tick, first_row)
    lengths = tuple(len(_split_line(line, separator)) for line in lines)
    return Sheet("", columns, first_row, separator, lengths, in_doubt)


def split(
    blocks: Iterator[str], separator: str, tick: Callable[[], None], first_row: int = 1
) -> tuple[Column, ...]:
    """The columns of text that comes in blocks of whole lines."""
    grid = Grid()
    for block in blocks:
        tick()
        if '"' in block and separator != " ":
            # A quoted cell may run on into the next block, so one reader takes all the rest.
            lines = chain.from_iterable(map(io.StringIO, chain([block], blocks)))
            _add_rows(grid, _records(lines, separator, grid.rows + first_row), tick)
        elif block and (separator == " " or not _add_regular(grid, block, separator)):
            _add_rows(grid, _unquoted_rows(block[:-1].split("\n"), separator), tick)
    return grid.columns()


def _next_block(stream: TextIO) -> str:
    block = stream.read(_BLOCK)
    rest = stream.readline(_LONGEST_LINE)
    if len(rest) == _LONGEST_LINE:
        raise InputError("A line is millions of characters long. Put each unit on a line of its own.")
    block = (block + rest).rstrip("\x1a")
    return block if not block or block.endswith("\n") else block + "\n"


def _add_regular(grid: Grid, block: str, separator: str) -> bool:
    """The quick way, for lines that all have as many cells: one split, with each line end as a cell."""
    width, rows = block.count(separator, 0, block.index("\n")) + 1, block.count("\n")
    cells = block.replace("\n", f"{separator}\n{separator}").split(separator)
    cells.pop()
    if rows == 1 or len(cells) != rows * (width + 1) or cells[width :: width + 1].count("\n") != rows:
        return False
    check_grid(rows, width)
    if "'" in block:
        cells = _unguarded(cells)
    columns = [cells[at :: width + 1] for at in range(width)]
    # Apart from the header, the first block's numbers can be parsed the quick way too.
    for part in (slice(None),) if grid.rows else (slice(HEAD), slice(HEAD, None)):
        if length := len(columns[0][part]):
            grid.add([Column.of(column[part]) for column in columns], length)
    return True


def _add_rows(grid: Grid, rows: Iterable[list[str]], tick: Callable[[], None]) -> None:
    batch: list[list[str]] = []

    def flush() -> None:
        tick()
        check_grid(grid.rows + len(batch), max(map(len, batch), default=0))
        columns = zip_longest(*batch, fillvalue="")
        grid.add([Column.of(_unguarded(c) if "'" in "".join(c) else c) for c in columns], len(batch))
        batch.clear()

    most = CHUNK // 4 if grid.rows else HEAD
    for row in rows:
        if len(row) > 100 and not (grid.rows or batch) and all(map(is_value, row[:100])):
            batch += ([cell] for cell in row)  # A list on one line is not a table of that many columns.
        else:
            batch.append(row)
        if len(batch) >= most:
            most = max(HEAD, min(CHUNK // 4, 4 * CHUNK // (len(row) + 1)))
            flush()
    flush()


def _unguarded(cells: Iterable[str]) -> list[str]:
    """Without the apostrophe that keeps a spreadsheet from taking text for a formula."""
    return [_GUARDED.sub("", cell) if cell[:1] == "'" else cell for cell in cells]


def _records(lines: Iterator[str], separator: str, first_line: int) -> Iterator[list[str]]:
    last = ""

    def remembered() -> Iterator[str]:
        nonlocal last
        for last in lines:  # noqa: UP028
            yield last

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=True, strict=True)
    done = 0
    while True:
        try:
            for row in reader:
                done = reader.line_num
                yield row
            return
        except csv.Error as error:
            if reader.line_num > done + 1 or "expected after" not in str(error):
                raise InputError(
                    f"Row {first_line + done}: a quotation mark is never closed. "
                    "Remove it, or check whether the file is cut short."
                ) from None
            done = reader.line_num
            yield _split_line(last.rstrip("\n"), separator)  # Text after a closing mark harms no other row.


def _unquoted_rows(lines: list[str], separator: str) -> Iterator[list[str]]:
    if separator != " ":
        yield from (line.split(separator) for line in lines)
        return
    usual = Counter(len(_split_line(line, " ")) for line in lines[-HEAD:]).most_common(1)[0][0]
    for line in lines:
        cells = _split_line(line, " ")
        if len(cells) > usual and not all(map(is_value, cells)):
            # Several words in one cell: the columns are then set further apart, or the line is a title.
            wide = re.split(r"\s{2,}", line.strip())
            if len(wide) == usual or not any(map(is_value, cells)):
                cells = wide
        yield cells


def _split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [quoted or bare for quoted, bare in _SPACED.findall(line)]
    if '"' not in line or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _find_separator(lines: list[str], decimal: Decimal | None) -> tuple[str, bool]:
    """The separator that leaves the most text in cells that can be read, and whether that is in doubt."""
    lines = [line for line in lines if line.strip()]

    def readable(separator: str) -> int:
        cells = (cell.strip() for line in lines for cell in _split_line(line, separator)[:50])
        return sum(len(cell) for cell in cells if _is_whole(cell, separator))

    present = [s for s in "\t;|," if 2 * sum(s in line for line in lines[-20:]) >= min(len(lines), 20)]
    rare = [s for s in "\t;|," if s not in present and any(s in line for line in lines)]
    scores = {separator: readable(separator) for separator in (*present, _NO_SEPARATOR, *rare, " ")}
    best = max(scores, key=scores.__getitem__)
    if best == " " and present and 2 * scores[present[0]] >= scores[" "]:
        best = present[0]  # Spaces also part units and words within a cell.
    if (
        best == " "
        and all(time_unit(line.split()[-1]) for line in lines[-3:])
        and not any(map(_ends_in_flag, lines))
    ):
        best = _NO_SEPARATOR
    if best != _NO_SEPARATOR:
        return best, False
    data = [line.strip() for line in lines if is_value(line)]
    header = next((above for above, line in zip(lines, lines[1:], strict=False) if is_value(line)), "")
    header = "" if not lines or is_value(lines[0]) else header
    for separator in rare:
        if separator in header and separator != ",":
            return separator, False
    if not data or not any("," in line for line in data):
        return ("," if "," in header and not time_unit(header.rpartition(",")[2]) else best), False
    if header:
        is_two = (
            "," in _split_line(header, ",")[0] or time_unit(header.rpartition(",")[2]) or "," not in header
        )
        return (best if is_two and not _names_two(header) else ","), False
    if all(_TWO_INTEGERS.fullmatch(line) for line in data):
        return (best if decimal == "," else ","), decimal is None
    return best, False


def _names_two(header: str) -> bool:
    """Whether a comma parts two names, as in `start,s`, and not a name from its unit, as in `Time, h`."""
    return len(_split_line(header, ",")) == 2 and ", " not in header


def _ends_in_flag(line: str) -> bool:
    return outcome_of(line.split()[-1], {}) is not None


def _is_whole(cell: str, separator: str) -> bool:
    if separator == _NO_SEPARATOR and (cell.count(",") > 1 or re.search(r"\d{3} \d|\t", cell)):
        return False  # 100,200,300 is more likely three numbers than one.
    return is_value(cell) or outcome_of(cell, {}) is not None
