"""Numbers as people and spreadsheets spell them."""

import math
import re
from collections.abc import Iterable

_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_SPACED = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")


def read_number(text: str, decimal_mark: str = ".") -> float | None:
    """The finite number that `text` spells, if it spells one."""
    text = _SPACED.sub("", text.strip().lstrip("'").replace("−", "-"))
    group_mark = "," if decimal_mark == "." else "."
    if _GROUPED[decimal_mark].fullmatch(text):
        text = text.replace(group_mark, "")
    if group_mark in text or "_" in text:
        return None
    try:
        value = float(text.replace(decimal_mark, "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    return read_number(text, ".") is not None or read_number(text, ",") is not None


def find_decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark of the first cell that reads in one way only. None if all commas could be either kind."""
    doubtful = False
    for cell in cells:
        if "," in cell or "." in cell:
            marks = [mark for mark in ".," if read_number(cell, mark) is not None]
            if len(marks) == 1:
                return marks[0]
            doubtful |= "," in cell and len(marks) == 2
    return None if doubtful else "."
