"""The dose, the patient's limits, and how near a pose must be copied."""

import math
from collections.abc import Container
from typing import Any, Literal

import numpy as np
from pydantic import create_model

from immersive.arrays import Floats
from immersive.body.landmarks import SIDES
from immersive.body.poses.comparing import JOINTS
from immersive.body.poses.limits import Limits
from immersive.errors import (
    Remedy,
    UserError,
    advice,
    change_setting,
    setting,
)
from immersive.settings import Settings, SettingValues, choice, flag, number, words

LONGEST_ROUND = 2700  # s
Preset = Literal["default", "medium", "high"]
_PRESETS = ("default", "medium", "high")
_REGIONS = ("none", "arms", "legs", "trunk", "left", "right")


class DoseSettings(Settings):
    """The settings of one round's dose: its length, how much the joints turn and the weight shifts."""

    round_seconds: float = number(60.0, 10, LONGEST_ROUND, "s", "The length of a round of poses or lights")
    rotation: Preset = choice("default", _PRESETS, "How much the joints turn: as usual, +23% or +64%")
    balance: Preset = choice("default", _PRESETS, "How much the weight shifts: as usual, +18% or +36%")
    emphasis: Literal["none", "arms", "legs", "trunk", "left", "right"] = choice(
        "none", _REGIONS, "The part of the body that gets more of the dose"
    )
    pins: str = words("", 2000, "Poses that must come, in order, with commas between; NAME@first, NAME@last")
    weight_shift_dose: float | None = number(
        None, 0, 1000, "m", "How far the centre of mass travels in a round, in place of balance"
    )


class PaceSettings(Settings):
    """The settings of timing in `poses` and `lights`: the pace, holds, tempo, rounds and rests."""

    pose_pace: float = number(
        100.0, 25, 200, "%", "The speed from one pose to the next, as a share of the usual"
    )
    pose_hold: float | None = number(
        None, 0, 10, "s", "How long each is held; if not set, 1 s, or a light 0.3 s"
    )
    pose_tempo: float | None = number(
        None, 50, 140, "bpm", "Poses fall in time with music of this tempo; with music alone, it is 90"
    )
    pose_patience: float = number(3.0, 0.5, 30, "s", "How long it waits for a pose before it moves on")
    pose_rounds: int = number(3, 1, 50, "", "The number of rounds")
    pose_rest: float = number(20.0, 0, 600, "s", "The rest between rounds")


class ToleranceSettings(Settings):
    """How near each part of the body must be to match a pose, in degrees or metres."""

    spine_tolerance: float = number(5.0, 1, 45, "deg", "How near the trunk must be to match")
    shoulder_tolerance: float = number(15.0, 1, 60, "deg", "How near a shoulder must be to match")
    elbow_tolerance: float = number(15.0, 1, 90, "deg", "How near an elbow must be to match")
    hip_tolerance: float = number(10.0, 1, 60, "deg", "How near a hip must be to match")
    knee_tolerance: float = number(10.0, 1, 90, "deg", "How near a knee must be to match")
    hand_tolerance: float = number(
        0.15, 0.03, 0.5, "m", "How near a hand must be if its arm is not seen, as in a headset"
    )
    head_tolerance: float = number(0.08, 0.02, 0.5, "m", "How near the head must be if the trunk is not seen")


class LightSettings(Settings):
    """The setting of `lights`: the metres within which a palm touches a light."""

    light_radius: float = number(0.08, 0.03, 0.2, "m", "How near a palm must come to touch a light")


class _BodyLimits(Settings):
    resting_arm: Literal["none", "left", "right", "both"] = choice(
        "none", ("none", *SIDES, "both"), "An arm that no exercise may move"
    )
    one_leg: bool = flag(False, "Whether a standing patient may be asked to lift a foot")


def _declared(ending: str, names: list[str], default: float | None, *about: Any) -> dict[str, Any]:
    *bounds, meaning = about
    kind = float | None if default is None else float
    return {
        f"{name}_{ending}": (kind, number(default, *bounds, meaning.format(name.replace("_", " "))))  # type: ignore[call-arg]
        for name in names
    }


_TURNS = [f"{side}_shoulder_turn" for side in SIDES]
_HINGES = [joint for joint in JOINTS if joint.endswith(("elbow", "knee"))]
JointSettings = create_model(
    "JointSettings",
    __base__=Settings,
    **_declared("dose", [*JOINTS], None, 0, 200_000, "deg", "How far the {} turns in a round, in all"),
    **_declared("importance", [*JOINTS], None, 0, 1, "", "How much it matters that the {} gets its dose"),
)
LimitSettings = create_model(
    "LimitSettings",
    __base__=_BodyLimits,
    **_declared("limit", [*JOINTS, *_TURNS], None, 0, 180, "deg", "The most that may be asked of the {}"),
    **_declared(
        "least", _HINGES, None, 0, 90, "deg", "The bend that remains in a {} that will not straighten"
    ),
)
ALL_LIMITS = frozenset(LimitSettings.model_fields)
ARM_LIMITS = frozenset(name for name in ALL_LIMITS if "shoulder" in name or "elbow" in name) | {"resting_arm"}


def by_joint(values: SettingValues, ending: str) -> Floats:
    """Each joint's dose or importance, or NaN."""
    given = values.read(JointSettings)
    return np.array([getattr(given, f"{joint}_{ending}") for joint in JOINTS], float)


def other_side_remedy(side_setting: str, ruled_out: Container[str]) -> Remedy:
    """Advises setting `side_setting` to a side that is not ruled out or, with none left, another exercise."""
    free = [side for side in SIDES if side not in ruled_out]
    return change_setting(side_setting, free[0]) if free else advice("choose another exercise")


def limits_of(values: SettingValues) -> Limits:
    given = values.read(LimitSettings)
    most, least = (
        {n.removesuffix(ending): math.radians(v) for n, v in given if n.endswith(ending) and v is not None}
        for ending in ("_limit", "_least")
    )
    for joint, angle in least.items():
        if angle > most.get(joint, math.inf):
            raise UserError(
                setting(f"{joint}_least"),
                " is above ",
                setting(f"{joint}_limit"),
                remedies=[advice("swap them, or make them equal")],
            )
    return Limits(most, least, tuple(s for s in SIDES if given.resting_arm in (s, "both")), given.one_leg)
