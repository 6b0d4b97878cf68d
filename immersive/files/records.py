"""A JSON file of our own, with a format's number and a declared shape."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from immersive.errors import UserError, quoted
from immersive.files.saving import replacing
from immersive.files.text import read_text

Shape = TypeVar("Shape", bound=BaseModel)


def save_record(content: Mapping[str, object], path: Path, private: bool = False) -> None:
    """With one key on each line. A private one can be read by its owner alone."""
    rows = [f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in content.items()]
    with replacing(path, private) as draft:
        draft.write_bytes(("{\n" + ",\n".join(rows) + "\n}\n").encode())


def read_record(
    path: Path, shape: type[Shape], version: int, megabytes: int, what: str, remedy: str
) -> Shape:
    """`what` is such as "a pose", and `remedy` ends any refusal."""
    try:
        content = json.loads(read_text(path, megabytes))
    except (ValueError, RecursionError) as error:
        raise UserError(f"{path} cannot be read ({error}); {remedy}.") from None
    if not isinstance(content, dict):
        raise UserError(f"{path} is not {what}; {remedy}.")
    content = {key.strip().lower(): value for key, value in content.items()}
    if (found := content.get("format", version)) not in (version, str(version)):
        raise UserError(
            f"{path} is in format {quoted(found)}, and this Immersive reads format {version}; update it."
        )
    try:
        return shape.model_validate(content)
    except ValidationError as error:
        raise UserError(f"{path} has no usable {quoted(error.errors()[0]['loc'][0])}; {remedy}.") from None
