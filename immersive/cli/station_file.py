"""station.toml, format 1: a station's own defaults."""

import re
import tomllib
from pathlib import Path
from typing import Any

from immersive.errors import UserError, quoted
from immersive.files.folders import data_folder
from immersive.files.text import read_text
from immersive.settings import normal_name

FORMAT = 1
MOST_MEGABYTES = 1


def station_path() -> Path:
    return data_folder() / "station.toml"


def read_station_file(path: Path) -> dict[str, object]:
    """Its values by name, with those under [settings] beside the rest. There need not be a file."""
    if not path.exists() or path.stat().st_size == 0:
        return {}
    values: dict[str, object] = {}
    for key, value in _parsed(path).items():
        is_table = normal_name(key) == "settings" and isinstance(value, dict)
        for name, item in value.items() if is_table else [(key, value)]:
            if values.setdefault(normal_name(name), item) != item:
                raise UserError(f"{path} gives {quoted(name)} twice; keep one.")
    version = values.pop("format", FORMAT)
    if str(version) != str(FORMAT):
        raise UserError(
            f"{path} is in format {quoted(version)}, and this Immersive reads format {FORMAT}; update it."
        )
    return values


def _parsed(path: Path) -> dict[str, Any]:
    lines = read_text(path, MOST_MEGABYTES).split("\n")
    try:
        return tomllib.loads("\n".join(map(_as_toml, lines)))
    except (ValueError, RecursionError) as error:
        raise UserError(
            f'{path} cannot be read ({error}); each line should look like display = "dome".'
        ) from None


def _as_toml(line: str) -> str:
    """Mends what people type and TOML forbids: bare words, decimal commas, curly quotes and Windows paths."""
    line = line.replace("\xa0", " ")
    assignment = re.fullmatch(r"(\s*[\w-]+\s*=\s*)(.*)", line)
    if not assignment:
        return line
    start, value = assignment[1], assignment[2].strip()
    if text := re.fullmatch(r'(?:"((?:[A-Za-z]:|\.*)\\[^\\"][^"]*)"|[“”„‘](.*)[“”’])\s*(#.*)?', value):
        value = text[1] or text[2] or ""
    elif value and value[0] not in "\"'[{#":
        value = value.partition(" #")[0].strip()
    else:
        return line
    return start + '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
