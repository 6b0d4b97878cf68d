"""station.toml, format 1: a station's own defaults."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w

from immersive.errors import UserError, quoted
from immersive.files.folders import data_folder
from immersive.files.saving import replacing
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


def save_station_file(path: Path, values: Mapping[str, object]) -> None:
    """The one before is kept beside it, since it may have had comments."""
    contents = {path.with_name("station-before.toml"): path.read_bytes()} if path.exists() else {}
    contents[path] = tomli_w.dumps({"format": FORMAT, **values}).encode()
    for place, content in contents.items():
        with replacing(place, private=True) as draft:
            draft.write_bytes(content)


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
