"""floor.json, format 1: a floor projector's calibration."""

import json
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, Field, FiniteFloat, ValidationError

from immersive.errors import UserError, quoted
from immersive.files.saving import replacing
from immersive.files.text import read_text
from immersive.render.displays.floor_calibration import FloorCalibration

FORMAT = 1
MOST_MEGABYTES = 1
_REMEDY = "mend it, or make it again with 'immersive floor calibrate --fresh'"

_Metres = Annotated[float, Field(ge=0.5, le=50)]
_Pixels = Annotated[int, Field(gt=0, le=100_000)]


class _FloorFile(BaseModel):
    format: int
    room_length: _Metres
    room_width: _Metres
    picture_width: _Pixels
    picture_height: _Pixels
    corners: list[tuple[FiniteFloat, FiniteFloat]] = Field(min_length=4, max_length=4)


def read_calibration(path: Path) -> FloorCalibration | None:
    """There need not be a file."""
    if not path.exists():
        return None
    try:
        content = json.loads(read_text(path, MOST_MEGABYTES))
    except (ValueError, RecursionError) as error:
        raise UserError(f"{path} cannot be read ({error}); {_REMEDY}.") from None
    if isinstance(content, dict) and (version := content.get("format", FORMAT)) not in (FORMAT, str(FORMAT)):
        raise UserError(
            f"{path} is in format {quoted(version)}, and this Immersive reads format {FORMAT}; update it."
        )
    try:
        stored = _FloorFile.model_validate(content)
    except ValidationError as error:
        where = next(iter(error.errors()[0]["loc"]), "format")
        raise UserError(f"{path} has no usable {quoted(where)}; {_REMEDY}.") from None
    room, size = (stored.room_length, stored.room_width), (stored.picture_width, stored.picture_height)
    try:
        return FloorCalibration.of(room, size, stored.corners)
    except UserError:
        raise UserError(f"{path} has corners that do not outline a room in its picture; {_REMEDY}.") from None


def save_calibration(calibration: FloorCalibration, path: Path) -> None:
    stored = _FloorFile(
        format=FORMAT,
        room_length=calibration.room[0],
        room_width=calibration.room[1],
        picture_width=calibration.size[0],
        picture_height=calibration.size[1],
        corners=list(calibration.corners),
    )
    with replacing(path) as draft:
        draft.write_bytes(f"{stored.model_dump_json(indent=2)}\n".encode())
