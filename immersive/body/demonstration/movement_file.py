"""A saved exercise: JSON, format 1."""

import re
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, BeforeValidator, Field

from immersive.arrays import Floats, lengths
from immersive.body.demonstration.arm_poses import TRUNK, normalised
from immersive.body.demonstration.constraints import Ancestor, Constraint, Joint
from immersive.body.demonstration.movement import Movement
from immersive.body.demonstration.phases import LONGEST, RATE
from immersive.body.vectors import unit
from immersive.errors import UserError, run_command
from immersive.files.records import AnyCase, Number, read_record, save_record
from immersive.files.shelf import LONGEST_NAME

FORMAT = 1
MOST_MEGABYTES = 10
LONGEST_INSTRUCTION = 120
_REMEDY = run_command("motion exercise", "to make it again")

_Side = Annotated[Literal["left", "right"], AnyCase]
_Number = Annotated[Number, Field(ge=-4, le=4)]
_Vector = tuple[_Number, _Number, _Number]
_Poses = Annotated[
    list[tuple[_Vector, _Vector, _Vector, _Vector, _Vector]], Field(min_length=2, max_length=LONGEST * RATE)
]


def _one_line(value: object) -> object:
    """Text with a space for each run of line breaks and control characters, which no list can show."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", value).strip() if isinstance(value, str) else value


def _keys_lowered(value: object) -> object:
    return {key.strip().lower(): item for key, item in value.items()} if isinstance(value, dict) else value


class _Constraint(BaseModel):
    """A constraint as the file holds it."""

    side: _Side
    joint: Annotated[Joint, AnyCase]
    frame: Annotated[Ancestor, AnyCase]
    point: _Vector
    normal: _Vector | None
    spread: _Number


class _File(BaseModel):
    """The contents of a saved exercise's file."""

    format: int
    name: Annotated[str, BeforeValidator(_one_line)] = Field(min_length=1, max_length=LONGEST_NAME)
    instruction: Annotated[str, BeforeValidator(_one_line)] = Field("", max_length=LONGEST_INSTRUCTION)
    sides: tuple[_Side] | tuple[_Side, _Side]
    hold_s: Number = Field(ge=0, le=LONGEST)
    correction_pct: Number = Field(ge=0, le=100)
    constraints: list[Annotated[_Constraint, BeforeValidator(_keys_lowered)]] = Field(max_length=4)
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
    save_record(content, path)


def read_movement(path: Path) -> Movement:
    stored = read_record(path, _File, FORMAT, MOST_MEGABYTES, "an exercise", _REMEDY)
    if len(set(stored.sides)) < len(stored.sides):
        raise UserError(f"{path} has no usable 'sides'", remedies=[_REMEDY])
    constraints = tuple(
        Constraint(c.side, c.joint, c.frame, c.point, c.normal and unit(c.normal), c.spread)
        for c in stored.constraints
    )
    if any(c.side not in stored.sides or (c.joint, c.frame) == ("elbow", "shoulder") for c in constraints):
        raise UserError(f"{path} has no usable 'constraints'", remedies=[_REMEDY])
    rise, fall = (_poses(np.array(each), path) for each in (stored.rise, stored.fall))
    correction = stored.correction_pct / 100
    return Movement(
        stored.name, stored.sides, rise, fall, stored.hold_s, constraints, correction, stored.instruction
    )


def _poses(values: Floats, path: Path) -> Floats:
    if np.abs(lengths(values[:, :TRUNK]) - 1).max() > 0.1:
        raise UserError(f"{path} has a bone with no direction", remedies=[_REMEDY])
    return normalised(values)
