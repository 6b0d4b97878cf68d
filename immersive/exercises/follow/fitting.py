"""Fits a movement to a patient's limits, or refuses it.

The angle that the movement trains is kept within its limit by turning back earlier, as a smaller amplitude
does. Every other joint is held at its limit meanwhile.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from immersive.arrays import Flags, Floats, running_length
from immersive.body.demonstration.arm_poses import FORE, TRUNK, UPPER, angles, between, wrists
from immersive.body.demonstration.limiting import PoseLimiter
from immersive.body.demonstration.movement import Movement
from immersive.body.demonstration.playback import Dose, Performance
from immersive.body.landmarks import SIDES
from immersive.errors import (
    UserError,
    setting,
)
from immersive.exercises.poses.settings import other_side_remedy

_LEAST_RANGE, _NOTICEABLE = math.radians(10), math.radians(1)
_BROKEN_BY = 0.02  # m
_FEWEST_FRAMES = 4


class Fitted(NamedTuple):
    """A movement within a patient's limits, the largest amplitude that they allow (0 to 1), and notes."""

    movement: Movement
    most_amplitude: float
    notes: list[str]


def fitted(movement: Movement, limiter: PoseLimiter, amplitude: float) -> Fitted:
    """Fits a movement to the limits, or leaves it as it is if it keeps within them.

    `amplitude` is the prescribed one.
    """
    if resting := [side for side in movement.sides if side in limiter.limits.resting]:
        raise UserError(
            f"{movement.name} moves the {resting[0]} arm, which ",
            setting("resting_arm"),
            " keeps still",
            remedies=[other_side_remedy("follow_arm", limiter.limits.resting)],
        )
    rise, fall = movement.corrected(movement.rise), movement.corrected(movement.fall)
    if not _changed(np.concatenate([rise, fall]), limiter):
        return Fitted(movement, 1.0, [])

    # Where it starts beyond a limit, it sets off from there.
    rise, fall = (_from_first(poses, _allowed(movement, poses, limiter)) for poses in (rise, fall[::-1]))
    beyond = np.flatnonzero(~_allowed(movement, rise, limiter))
    along = running_length(wrists(rise, movement.sides[0]))
    most = float(along[max(beyond[0] - 1, 0)] / max(along[-1], 1e-9)) if len(beyond) else 1.0
    if _range(movement, rise[along <= most * along[-1] + 1e-9]) < _LEAST_RANGE:
        raise UserError(
            f"The patient's limits leave {movement.name} under {math.degrees(_LEAST_RANGE):.0f}° of "
            f"{movement.main_angle}; choose another exercise."
        )
    whole = replace(movement, rise=rise, fall=fall[::-1], correction=0.0, trained_angle=movement.main_angle)
    path = Performance(whole, Dose(min(amplitude, most))).way_out
    kept = [c for c in whole.constraints if (c.errors(limiter(path)) - c.errors(path)).max() < _BROKEN_BY]
    notes = [
        f"{part} moves otherwise than was demonstrated, to stay within the patient's limits."
        for part in _changed(path, limiter)
    ]
    if most < amplitude or len(rise) < len(movement.rise):
        start, top = np.degrees(angles(limiter(path[[0, -1]]), movement.sides[0], movement.main_angle))
        notes.insert(
            0, f"The patient's limits keep the {movement.main_angle} from {start:.0f}° to {top:.0f}°."
        )
    # The instruction was written for the whole movement, and may ask for what is now left out.
    instruction = "" if notes else movement.instruction
    return Fitted(replace(whole, constraints=tuple(kept), instruction=instruction), most, notes)


def _allowed(movement: Movement, poses: Floats, limiter: PoseLimiter) -> Flags:
    return np.asarray(np.all([limiter.allows(poses, s, movement.main_angle) for s in movement.sides], axis=0))


def _from_first(poses: Floats, allowed: Flags) -> Floats:
    return poses[min(int(allowed.argmax()), max(len(poses) - _FEWEST_FRAMES, 0)) :]


def _range(movement: Movement, poses: Floats) -> float:
    return float(np.ptp(np.unwrap(angles(poses, movement.sides[0], movement.main_angle))))


def _changed(poses: Floats, limiter: PoseLimiter) -> list[str]:
    """The parts of the body that the limits hold back."""
    limited = limiter(poses)
    turned = between(poses[:, :TRUNK], limited[:, :TRUNK]).max(axis=0)
    parts = {f"The {side} arm": turned[[UPPER[side], FORE[side]]].max() for side in SIDES}
    parts["The trunk"] = np.abs(poses[:, TRUNK] - limited[:, TRUNK]).max()
    return [part for part, angle in parts.items() if angle > _NOTICEABLE]
