"""The markers of a TRC file, as Motion Analysis, OpenSim, OpenCap and Pose2Sim write it."""

import re
from itertools import pairwise

from immersive.body.motion_files._headers import header_number
from immersive.body.motion_files.capture import METRES, Capture, check_size, count_note
from immersive.body.motion_files.tables import Table, cells_of
from immersive.errors import UserError
from immersive.files.numbers import is_number

_HEADER_LINES = 50
_NAMES_ROW = re.compile(r'\W*frame[ #"]*?(?P<separator>[\t,;]| )[ "]*time', re.IGNORECASE)


def read_trc(lines: list[str]) -> Capture:
    head = lines[:_HEADER_LINES]
    at, found = next(
        ((at, found) for at, line in enumerate(head) if (found := _NAMES_ROW.match(line[:200]))), (0, None)
    )
    if not found:
        raise UserError(
            "there is no row of marker names that starts with Frame# and Time; export it again as TRC."
        )
    separator = None if found["separator"] == " " else found["separator"]
    names = _names(cells_of(head[at], separator)[2:])
    facts = _facts(head[:at], separator)

    at += 1
    while at < len(head) and not any(map(is_number, cells_of(head[at], separator)[:2])):
        at += 1
    table = Table.below(at, lines, separator)
    if separator == "\t" and table.rows and "\t" not in table.rows[0].strip():
        table.separator = None
    notes = table.drop_cut_row()
    _check_frame_numbers(table)
    check_size(len(table.rows), len(names))
    # Unlabelled markers may follow the named ones.
    width = 2 + 3 * max(len(names), int(header_number(facts.get("nummarkers")) or 0) % 1000)
    if (widest := _width_with_unnamed(table, 2 + 3 * len(names))) > width:
        notes.append("Columns without a name, after the last marker, were passed over.")
    values = table.numbers(range(1, 2 + 3 * len(names)), max(width, widest))
    rate = header_number(facts.get("datarate"))
    return Capture(
        names,
        values[:, 1:].reshape(len(values), len(names), 3),
        rate=rate and rate / _frame_step(table),
        times=values[:, 0],
        metres=METRES.get(facts.get("units", "")),
        notes=notes + count_note(header_number(facts.get("numframes")), len(values)),
    )


def _names(cells: list[str]) -> list[str]:
    """The markers' names.

    Names stand over every third column, where a marker may have none, or else simply follow each other.
    """
    named = [at for at, cell in enumerate(cells) if cell]
    if named and not any(at % 3 for at in named):
        return cells[: named[-1] + 1 : 3]
    return [cells[at] for at in named]


def _facts(lines: list[str], separator: str | None) -> dict[str, str]:
    """The header's row of keys, with the row of values below it."""
    rows = [cells_of(line.lower(), None if separator == "\t" else separator) for line in lines]
    rows = [[cell.strip('"') for cell in row] for row in rows if any(row)]
    for keys, values in pairwise(rows):
        if "datarate" in keys:
            return dict(zip(keys, values, strict=False))
    return {}


def _width_with_unnamed(table: Table, named: int) -> int:
    """The most cells in a row, if those beyond the `named` are whole markers or are in every row.

    Any others are values that have slipped from their columns.
    """
    separator = table.separator
    if separator is None or (separator == "," and not any("." in row for row in table.rows[:100])):
        return named
    rows = (row.rstrip(separator + " ") for row in table.rows)
    widths = {len(cells_of(row, separator)) if '"' in row else row.count(separator) + 1 for row in rows}
    whole_markers = not any((width - named) % 3 for width in widths if width > named)
    return max(widths) if whole_markers or len(widths) == 1 else named


def _first_frame_numbers(table: Table) -> list[float]:
    texts = Table(table.rows[:50], [], table.separator).texts(0)
    return list(filter(None, map(header_number, texts)))


def _check_frame_numbers(table: Table) -> None:
    """Refuses rows that start with a position, since every value would be given to the wrong marker."""
    numbers = _first_frame_numbers(table)
    if any(number % 1 for number in numbers) and any(
        later <= earlier for earlier, later in pairwise(numbers)
    ):
        raise UserError("its rows do not start with frame numbers; export it again as TRC.")


def _frame_step(table: Table) -> float:
    """The step between frame numbers.

    A file that keeps every second frame still has the camera's rate in its header.
    """
    steps = {later - earlier for earlier, later in pairwise(_first_frame_numbers(table))}
    return max(steps.pop(), 1.0) if len(steps) == 1 else 1.0
