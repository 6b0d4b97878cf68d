"""A saved exercise: JSON, format 1."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from immersive.arrays import Floats, lengths
from immersive.body.demonstration.arm_poses import TRUNK, normalised
from immersive.body.demonstration.constraints import Ancestor, Constraint, Joint
from immersive.body.demonstration.movement import Movement
from immersive.body.demonstration.phases import LONGEST, RATE
from immersive.body.vectors import unit
from immersive.errors import UserError, quoted
from immersive.files.saving import replacing
from immersive.files.text import read_text

FORMAT = 1
MOST_MEGABYTES = 10
LONGEST_NAME, LONGEST_INSTRUCTION = 60, 120
_REMEDY = "make it again with 'immersive motion exercise'"

_Side = Literal["left", "right"]
_Number = Annotated[float, Field(ge=-4, le=4)]
_Vector = tuple[_Number, _Number, _Number]
_Poses = Annotated[
    list[tuple[_Vector, _Vector, _Vector, _Vector, _Vector]], Field(min_length=2, max_length=LONGEST * RATE)
]


class _Constraint(BaseModel):
    side: _Side
    joint: Joint
    frame: Ancestor
    point: _Vector
    normal: _Vector | None
    spread: _Number


class _File(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    format: int
    name: str = Field(min_length=1, max_length=LONGEST_NAME)
    instruction: str = Field("", max_length=LONGEST_INSTRUCTION)
    sides: tuple[_Side] | tuple[Literal["left"], Literal["right"]] | tuple[Literal["right"], Literal["left"]]
    hold_s: float = Field(ge=0, le=LONGEST)
    correction_pct: float = Field(ge=0, le=100)
    constraints: list[_Constraint] = Field(max_length=4)
    rise: _Poses
    fall: _Poses


def save_movement(movement: Movement, path: Path) -> None:
    content = {
        "format": FORMAT,
        "name": movement.name,
        "instruction": movement.instruction,
        "sides": movement.sides,
        "hold_s": round(movement.hold, 3),
        "correction_pct": round(100 * movement.correction, 6),
        "constraints": [asdict(each) for each in movement.constraints],
        "rise": movement.rise.round(5).tolist(),
        "fall": movement.fall.round(5).tolist(),
    }
    rows = [f"  {json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in content.items()]
    with replacing(path) as draft:
        draft.write_bytes(("{\n" + ",\n".join(rows) + "\n}\n").encode())


def read_movement(path: Path) -> Movement:
    try:
        content = json.loads(read_text(path, MOST_MEGABYTES))
    except (ValueError, RecursionError) as error:
        raise UserError(f"{path} cannot be read ({error}); {_REMEDY}.") from None
    if not isinstance(content, dict):
        raise UserError(f"{path} is not an exercise; {_REMEDY}.")
    content = {key.strip().lower(): value for key, value in content.items()}
    if (version := content.get("format", FORMAT)) not in (FORMAT, str(FORMAT)):
        raise UserError(
            f"{path} is in format {quoted(version)}, and this Immersive reads format {FORMAT}; update it."
        )
    try:
        stored = _File.model_validate(content)
    except ValidationError as error:
        raise UserError(f"{path} has no usable {quoted(error.errors()[0]['loc'][0])}; {_REMEDY}.") from None
    constraints = tuple(
        Constraint(c.side, c.joint, c.frame, c.point, c.normal and unit(c.normal), c.spread)
        for c in stored.constraints
    )
    if any(c.side not in stored.sides or (c.joint, c.frame) == ("elbow", "shoulder") for c in constraints):
        raise UserError(f"{path} has no usable 'constraints'; {_REMEDY}.")
    rise, fall = (_poses(np.array(each), path) for each in (stored.rise, stored.fall))
    correction = stored.correction_pct / 100
    return Movement(
        stored.name, stored.sides, rise, fall, stored.hold_s, constraints, correction, stored.instruction
    )


def _poses(values: Floats, path: Path) -> Floats:
    if np.abs(lengths(values[:, :TRUNK]) - 1).max() > 0.1:
        raise UserError(f"{path} has a bone with no direction; {_REMEDY}.")
    return normalised(values)
