"""Where in a sheet the data lie: below titles and a header, above totals and footnotes."""

import re
from dataclasses import dataclass

import numpy as np

from ...numerics.arrays import Bools, Ints
from ...numerics.errors import InputError
from ..table import Column
from ..table.column import Chunk
from ..table.flags import outcome_of, plain
from ..table.values import NONE
from .cells import is_measure, is_number, is_value
from .headers import read_header
from .sheet import HEAD, Sheet
from .units import BRACKETS, time_unit

_TOTAL = r"(?:grand |sub[ -]?)?totals?|totaux|totales|sum|summe|zwischensumme|gesamt\w*|somme|suma"
_STATISTIC = (
    r"mean|average|avg|median|min|max|minimum|maximum|count|n|st(?:d|andard)?\.? ?dev\w*\.?"
    r"|mtbf|mttf|mittelwert|durchschnitt|anzahl|moyenne|media|promedio"
)
_TOTAL_LABEL = re.compile(rf"(?:{_TOTAL})(?: [\w ()]{{1,30}})? ?[:=]?")
_SUMMARY_LABEL = re.compile(rf"(?:{_TOTAL}|{_STATISTIC})(?: [\w ()]{{1,30}})? ?[:=]?")
_REMARK = re.compile(
    r"```|# |#$|// |[*†] ?[^\W\d]|(?:notes?|source|quelle|hinweis|nota|fuente)\b|\(\d+ rows|end of\b"
)
_HINTS = ("total", "sum", "gesamt", "somme", "totaux", "# ")


@dataclass(frozen=True)
class Layout:
    """`header` and `rows` index the sheet. Without a header the names are empty."""

    header: int | None
    names: tuple[str, ...]
    rows: Ints
    notes: tuple[str, ...]


def find_layout(sheet: Sheet, header_row: int | None) -> Layout:
    if not len(sheet.filled):
        raise InputError("There are no data: every cell is empty.")
    head = {int(row): sheet.row(row) for row in sheet.filled[:HEAD]}
    if header_row is None:
        header = _find_header(head)
    elif header_row == 0:
        header = None
    elif 0 <= (header := header_row - sheet.first_row) < len(sheet):
        head[header] = sheet.row(header)
    else:
        last = sheet.first_row + len(sheet) - 1
        raise InputError(
            f"The header cannot be in row {header_row}: the cells lie in rows {sheet.first_row} to {last}."
        )
    if header is None:
        names, first = [""] * len(sheet.columns), _first_data_row(head)
        above = sheet.filled[sheet.filled < first]
    else:
        names, first = _names(head, header)
        above = sheet.filled[sheet.filled < header]
    rows = sheet.filled[sheet.filled.searchsorted(first) :]
    if not len(rows):
        raise InputError("There are no data: nothing stands below the header.")
    extra = _not_data(sheet, rows, header)
    notes = []
    if len(above):
        notes.append(f"Passed over {_listed(above + sheet.first_row)}, above the data.")
    if extra.any():
        notes.append(
            f"Passed over {_listed(rows[extra] + sheet.first_row)}: totals, remarks or a repeated header."
        )
    if extra.all():
        raise InputError("There are no data: only totals and remarks.")
    rows = rows[~extra] if extra.any() else rows
    if header is not None:
        _check_lengths(sheet, header, rows)
    return Layout(header, tuple(names), rows, tuple(notes))


def _listed(numbers: Ints) -> str:
    more = f" and {len(numbers) - 6:,} more" if len(numbers) > 6 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:6]))}{more}"


def _is_datum(cell: str) -> bool:
    return bool(cell) and (is_measure(cell) or is_value(cell))


def _find_header(head: dict[int, list[str]]) -> int | None:
    rows = list(head.values())
    has_data = [any(map(_is_datum, cells)) for cells in rows]
    best, best_score, best_at = None, (False, -1, 0), 0
    led_by_values = 0
    for at, (row, cells) in enumerate(head.items()):
        if led_by_values > 20:
            break
        labels = [cell for cell in cells if cell and not _is_datum(cell)]
        known = sum(
            read_header(cell).is_about_life for cell in labels if len(cell) < 60 and cell.lower() not in NONE
        )
        below = next((rows[i] for i in range(at + 1, min(at + 5, len(rows))) if has_data[i]), None)
        if has_data[at]:
            # "Temperature:, 40" above a header is a remark, but "152, F" is data.
            led_by_values += _is_datum(next(filter(None, cells))) or any(outcome_of(c, {}) for c in labels)
            if known < 2 or any(outcome_of(cell, {}) for cell in labels) or at > 10:
                continue
        if below is None:  # No time can be read, and the header is needed to say so.
            if not any(has_data[:at]) and known > max(best_score[1], any(has_data)):
                best, best_score = row, (True, known, 0)
            continue
        if _is_header(cells, labels, below, known) and (led_by_values < 2 or (known > 1 and best is None)):
            score = (len(labels) > 1, known, len(labels))
            if score > best_score or (score == best_score and not any(has_data[best_at:at])):
                best, best_score, best_at = row, score, at
    return best


def _is_header(cells: list[str], labels: list[str], below: list[str], known: int) -> bool:
    pairs = list(zip(cells, below, strict=True))
    if all(label.lower() in NONE or label[0].isdigit() or label.startswith("#N") for label in labels):
        return False  # A value that cannot be read must be reported, not taken for a header.
    timed = any(read_header(label).has("time", "unit", "age", "end") for label in labels)
    if not (known > 1 and timed) and any(outcome_of(a, {}) and outcome_of(b, {}) for a, b in pairs):
        return False
    if len(labels) == 1 and sum(map(bool, below)) > 1:
        # Over several columns, one label is a title, unless the others are row numbers.
        return not cells[0] and len(cells) == 2 and bool(known)
    return any(label and _is_datum(value) for label, value in pairs) or known > 1


def _first_data_row(head: dict[int, list[str]]) -> int:
    widest = max(sum(map(bool, cells)) for cells in head.values())
    for row, cells in head.items():
        filled = list(filter(None, cells))
        is_title = (
            len(filled) == 1
            and (widest > 1 or " " in filled[0] or "```" in filled[0])
            and not _is_datum(filled[0])
        )
        if outcome_of(filled[-1], {}) or not (is_title or filled[0].endswith(":")):
            return row
    return next(iter(head))


def _names(head: dict[int, list[str]], header: int) -> tuple[list[str], int]:
    """The names, joined with a row of units below or of groups above, and the first row of data."""
    names = [" ".join(cell.split()) for cell in head[header]]
    names[0] = names[0].removeprefix("# ")
    filled = list(filter(None, names))
    above, below = head.get(header - 1), head.get(header + 1)
    if above and len(set(filled)) < len(filled) and sum(map(bool, above)) > 1:
        group = ""
        for at, name in enumerate(names):
            group = above[at] or group
            names[at] = f"{group} {name}".strip() if name else ""
    if below is None or any(map(_is_datum, below)):
        return names, header + 1
    if all(re.fullmatch(r"[-=:+ ]*", cell) for cell in below) and sum(map(len, below)) > 1:
        return names, header + 2
    if any((time_unit(cell) and cell != "S") or BRACKETS.fullmatch(cell) for cell in below):
        units = [cell.strip("()[]-– ") for cell in below]
        return [
            f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)
        ], header + 2
    return names, header + 1


def _not_data(sheet: Sheet, rows: Ints, header: int | None) -> Bools:
    """Which of the rows are totals, remarks or the header again."""
    extra = np.zeros(len(rows), bool)
    titles = sheet.row(header) if header is not None else []
    hinted = np.zeros(len(sheet), bool)
    for at, column in enumerate(sheet.columns[:4]):
        hinted |= _hinted(column, titles[at] if titles else "")
    suspects = np.flatnonzero(hinted[rows])
    for at in suspects[:2000]:
        cells = sheet.row(rows[at])
        label = plain(next(filter(None, cells)))
        flagged = any(outcome_of(cell, {}) for cell in cells)
        is_total = (
            bool(_TOTAL_LABEL.fullmatch(label)) and not flagged and len(suspects) <= max(2, len(rows) / 3)
        )
        extra[at] = (
            cells == titles or is_total or (label.startswith("# ") and not flagged and not label[2].isdigit())
        )
    extra[_footer(sheet, rows) :] = True
    return extra


def _hinted(column: Column, title: str) -> Bools:
    """A quick sieve for the cells that deserve a closer look."""
    hints = (*_HINTS, title.lower()) if title else _HINTS

    def sieve(chunk: Chunk) -> Bools:
        if chunk.may_hold_words():
            lines = chunk.lines().lower()
            if present := tuple(hint for hint in hints if hint in lines):
                starts = (*present, "sub", "grand", "zwischen")
                return np.array([text.strip().lower().startswith(starts) for text in chunk.texts], bool)
        return np.zeros(len(chunk), bool)

    return column.spread(sieve)


def _footer(sheet: Sheet, rows: Ints) -> int:
    """Where the statistics and remarks under the data begin."""
    start = len(rows)
    body = [sheet.row(row) for row in rows[: min(40, max(1, len(rows) // 2))]]
    labels = {plain(cell) for cells in body for cell in cells}
    numeric = [at for at in range(len(sheet.columns)) if 2 * sum(_is_datum(c[at]) for c in body) > len(body)]
    if not any(outcome_of(cell, {}) for cells in body for cell in cells) and any(
        re.fullmatch(_STATISTIC, label) for label in labels
    ):
        return start  # Here "max" and "average" name groups.
    for at in range(len(rows) - 1, max(0, len(rows) - 40), -1):
        cells = sheet.row(rows[at])
        filled = list(filter(None, cells))
        label = plain(filled[0])
        flagged = any(outcome_of(cell, {}) for cell in filled[1:])
        if not flagged and len(filled) == 2 and _TOTAL_LABEL.fullmatch(last := plain(filled[1])):
            label = last
        if flagged or is_number(label) or label in labels:
            break
        is_remark = _REMARK.match(label) or label.endswith(":") or _SUMMARY_LABEL.fullmatch(label)
        wordy = not any(_is_datum(cells[column]) for column in numeric)
        if is_remark or (wordy and label.count(" ") > 1 and not label[0].isdigit()):
            start = at if start == at + 1 or rows[at] > rows[at - 1] + 1 else start
        elif not wordy:
            break
        elif rows[at] > rows[at - 1] + 1 and not label[0].isdigit():
            start = at  # Text that an empty row sets apart.
    return start


def _check_lengths(sheet: Sheet, header: int, rows: Ints) -> None:
    """More numbers than headers mean that a comma within a number has shifted the cells."""
    if sheet.separator != "," or header >= len(sheet.lengths):
        return
    length = sheet.lengths[header]
    if length < len(sheet.columns):
        beyond = rows[~sheet.columns[length].empty()[rows]]
        for row in beyond[:HEAD]:
            cells = sheet.row(row)[: length + 1]
            if is_number(cells[-1]) or outcome_of(cells[-1], {}):
                raise InputError(
                    f"Row {row + sheet.first_row} has more cells than the header has names. If its "
                    "numbers hold commas, put them in quotation marks; otherwise name every column."
                )
