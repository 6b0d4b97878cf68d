"""Fits a leg or trunk exercise to a patient's record, or refuses it. All words here are for the therapist."""

import math
from collections.abc import Mapping, Sequence

from immersive.body.demonstration.leg_movements import LEG_MOVEMENTS, LegMovement, LimitedMovement
from immersive.body.landmarks import SIDES
from immersive.body.poses.limits import Limits
from immersive.body.settings import BodySettings
from immersive.errors import UserError, advice, change_option, change_setting, setting
from immersive.exercises.poses.settings import limits_of, other_side_remedy
from immersive.settings import SettingValues

LEAST_WAY = math.radians(10)
STANDING = "Give the patient a firm support to hold with both hands, and stay within reach."
ON_ONE_LEG = "The patient stands on one leg in this. " + STANDING
SITS_AT_THE_LIMIT = "The {side} {angle} is at its limit as the patient sits or stands, so nothing is asked."
CAMERA_PLACE = "beside the patient for a leg that moves forwards, and in front for abduction or a turn"
CAMERA_CAVEAT = (
    "One camera's angles may be 8° off, and differently for each leg. It sees only a lean across its picture."
)
NO_ROTATION = (
    "One camera cannot measure the trunk's rotation. Turns are counted and scored for their timing, with no "
    "degrees, and the amplitude stays as prescribed."
)
FAR_KNEE = "The knee that is further from the camera is hidden, so its angle is left out."


def refuse_a_belt(movement: LegMovement, on_belt: bool) -> None:
    if on_belt:
        raise UserError(
            f"{movement.name} is done on firm ground, and not on a treadmill",
            remedies=[change_option("treadmill", "none")],
        )


def comfortable(
    movement: LegMovement, sides: Sequence[str], measures: Mapping[str, float], share: float
) -> str:
    """The note on the comfortable range that was found. `share` is of the prescribed way."""
    found = " and ".join(f"{round(measures[f'{side}_peak_deg'])}° on the {side}" for side in sides)
    return (
        f"The comfortable {movement.angle} was {found}, so that began at {share:.0%} of the prescribed way."
    )


def fitted_to(
    movement: LegMovement, sides: Sequence[str], values: SettingValues
) -> tuple[LimitedMovement, list[str]]:
    """The movement within the patient's limits, with notes for the therapist."""
    limits = limits_of(values)
    _check_the_stance(movement, limits, values)
    limited, free = LimitedMovement(movement, limits), LimitedMovement(movement, Limits())
    if blocked := [side for side in sides if limited.ways[side] < LEAST_WAY]:
        too_limited = [side for side in SIDES if limited.ways[side] < LEAST_WAY]
        raise UserError(
            f"The patient's limits leave {movement.name} under {math.degrees(LEAST_WAY):.0f}° of "
            f"{movement.angle} on the {' and '.join(blocked)}",
            remedies=[other_side_remedy("follow_arm", too_limited)],
        )
    notes = [] if movement.seated else [ON_ONE_LEG if movement.stands_on_one_leg else STANDING]
    for side in sides:
        if _span(limited, side) != _span(free, side):
            notes.append(f"The patient's limits keep the {side} {movement.angle} {_span(limited, side)}.")
    return limited, notes


def _check_the_stance(movement: LegMovement, limits: Limits, values: SettingValues) -> None:
    """Refuses a standing exercise that the patient's record rules out.

    Choosing one on one leg allows it, unless `one_leg` has been set to no.
    """
    if movement.seated:
        return
    seated = [name for name, each in LEG_MOVEMENTS.items() if each.seated and each.angle == movement.angle]
    instead = advice(f"choose {seated[0] if seated else 'another exercise'}")
    if values.read(BodySettings).seated:
        raise UserError(
            f"{movement.name} is done standing, and ",
            setting("seated"),
            " says that the patient sits",
            remedies=[instead, change_setting("seated", "no")],
        )
    if movement.stands_on_one_leg and values.gives("one_leg") and not limits.one_leg:
        raise UserError(
            f"{movement.name} lifts a foot, which ", setting("one_leg"), " forbids", remedies=[instead]
        )
    if len(limits.resting) == len(SIDES):
        raise UserError(
            f"{movement.name} needs a hand on a support, and ",
            setting("resting_arm"),
            " keeps both still",
            remedies=[instead],
        )


def _span(limited: LimitedMovement, side: str) -> str:
    start = limited.start(side)
    return f"from {round(math.degrees(start))}° to {round(math.degrees(start + limited.ways[side]))}°"
