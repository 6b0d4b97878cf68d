"""A JSON file of our own, with a format's number and a declared shape."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, Field, ValidationError

from immersive.errors import Remedy, UserError, as_remedy, quoted
from immersive.files.saving import replacing
from immersive.files.typed_json import read_json, typed_number

Shape = TypeVar("Shape", bound=BaseModel)
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(typed_number)]
AnyCase = BeforeValidator(lambda word: str(word).strip().lower())


def save_record(content: Mapping[str, object], path: Path, private: bool = False) -> None:
    """Saves JSON with one key on each line. A private file can be read by its owner alone."""
    rows = [f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in content.items()]
    with replacing(path, private) as draft:
        draft.write_bytes(("{\n" + ",\n".join(rows) + "\n}\n").encode())


def read_record(
    path: Path, shape: type[Shape], version: int, megabytes: int, what: str, remedy: str | Remedy
) -> Shape:
    """Reads a JSON file and checks its format and shape.

    `what` names its kind, such as "a pose", and `remedy` ends any refusal.
    """
    content = read_json(path, megabytes)
    if not isinstance(content, dict):
        raise UserError(f"{path} is not {what}", remedies=[as_remedy(remedy)])
    fields = {key.strip().lower(): value for key, value in content.items()}
    if len(fields) < len(content):
        raise UserError(f"{path} gives a key twice, in different letter case; keep one.")
    check_format(path, fields.get("format", version), version)
    try:
        return shape.model_validate(fields)
    except ValidationError as error:
        where = " ".join(_keys_to(error.errors()[0]["loc"], fields)[-2:]) or "format"
        raise UserError(f"{path} has no usable {quoted(where)}", remedies=[as_remedy(remedy)]) from None


def _keys_to(place: tuple[int | str, ...], content: object) -> list[str]:
    """The file's keys that lead to a fault, without the names of types that pydantic puts after them."""
    keys = []
    for step in place:
        if isinstance(step, str) and isinstance(content, dict):
            keys.append(step)
            content = {key.strip().lower(): value for key, value in content.items()}.get(step.lower())
        elif isinstance(step, int) and isinstance(content, list) and step < len(content):
            content = content[step]
    return keys


def check_format(path: Path, found: object, version: int) -> None:
    if typed_number(found) != version:
        raise UserError(
            f"{path} is in format {quoted(found)}, and this Immersive reads format {version}; update it."
        )
