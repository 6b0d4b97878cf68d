"""What a tracker shows of the patient's movement, and what a pose would show."""

import math
from collections import deque
from collections.abc import Sequence
from functools import cache, reduce
from itertools import chain
from typing import NamedTuple

import numpy as np

from immersive.arrays import Floats, lengths
from immersive.body.landmarks import Landmark
from immersive.body.picture_plane import flattened, with_depth_of
from immersive.body.poses import comparing_one
from immersive.body.poses.angles import BACK, CHEST, SHANKS, THIGHS, bones_seen
from immersive.body.poses.comparing import JOINTS, rotations
from immersive.body.poses.figure import marks, weight_centre
from immersive.body.upper_body import UpperBody
from immersive.body.vectors import Vector

LOOK_EVERY = 0.05  # s
ENDS = ("head", "left_hand", "right_hand")
"""What stands in for the trunk and each arm where their joints are not seen."""
PARTS = (*JOINTS, *ENDS)
MOVEMENTS = (*(f"{joint}_deg" for joint in JOINTS), "weight_shift_m", *(f"{end}_m" for end in ENDS))

_AVERAGED, _MOST_LOOKS = 4, 200
_LEAST_DETOUR = [12.0] * len(JOINTS) + [0.015] + [0.04] * len(ENDS)  # degrees and m, each way
_END_MARKS = np.array([Landmark.HEAD, *marks("wrist")])
_ARM, _LEG = ("shoulder", "elbow", "wrist"), ("hip", "knee", "ankle")
_FILLED_MARKS = np.concatenate(
    [[Landmark.PELVIS, Landmark.NECK, Landmark.HEAD]]
    + [[marks(part)[side] for part in parts] for parts in (_ARM, _LEG) for side in (0, 1)]
)
_POSTURAL = [BACK, *range(THIGHS.start, SHANKS.stop)]
_MOST_HABIT = math.radians(25)


class Look(NamedTuple):
    """The bones' directions and key positions of a body at one moment, with NaN for what is not seen."""

    bones: Floats
    centre: Floats
    ends: Floats
    head: Floats
    """Seen or guessed."""
    points: Floats | None = None

    @classmethod
    def of(cls, points: Floats) -> "Look":
        return cls(
            bones_seen(points), weight_centre(points), points[_END_MARKS], points[Landmark.HEAD], points
        )

    def at_depth_of(self, goal: "Look", depth: Vector) -> "Look":
        """A copy at the depth of `goal`, so that the two differ only across a single camera's picture."""
        assert self.points is not None and goal.points is not None
        points = with_depth_of(self.points, goal.points, depth)
        head = with_depth_of(self.head, goal.head, depth)
        return Look(bones_seen(points), self.centre, points[_END_MARKS], head, points)

    def in_the_picture(self, depth: Vector) -> "Look":
        """Its places across a single camera's picture, and no angles."""
        centre, ends, head = (flattened(each, depth) for each in (self.centre, self.ends, self.head))
        return Look(np.full_like(self.bones, np.nan), centre, ends, head)


class Watcher:
    """Turns a tracker's landmarks into a `Look`, averaged over the last few frames."""

    def __init__(self) -> None:
        self._recent: deque[Floats] = deque(maxlen=_AVERAGED)

    def forget(self) -> None:
        self._recent.clear()

    def look(self, points: Floats, body: UpperBody, seated: bool) -> Look:
        """Adds a frame, and returns the averaged look.

        Seated legs that are not seen are taken to stay where they are.
        """
        both, (left, right), legs = np.array([points, points]), body.arms.values(), body.legs.values()
        both[1, _FILLED_MARKS] = body.pelvis, body.neck, body.head, *left[:3], *right[:3], *chain(*legs)
        self._recent.append(both)
        seen, filled = reduce(np.add, self._recent) / len(self._recent)
        bones = bones_seen(seen)
        forwards = bones[:, 0].tolist()
        weighed = not any(math.isnan(forwards[bone]) for bone in ([BACK] if seated else _POSTURAL))
        centre = weight_centre(filled) if weighed else np.full(3, np.nan)
        return Look(bones, centre, seen[_END_MARKS], filled[Landmark.HEAD], seen)


def movement(start: Look, end: Look) -> Floats:
    """The least of each of MOVEMENTS needed to get from `start` to `end`. Either may hold many looks."""
    turns, shift = np.degrees(rotations(start.bones, end.bones)), lengths(end.centre - start.centre)
    return np.concatenate([turns, shift[..., None], lengths(end.ends - start.ends)], axis=-1)


def travel(looks: Sequence[Look]) -> Floats:
    """Each of MOVEMENTS along the way that was really taken.

    Adding up every step would count a tremor and the tracker's noise. So the way is straight from the first
    look to the last, but for each marked turn aside or back.
    """
    some = [looks[index] for index in np.linspace(0, len(looks) - 1, min(len(looks), _MOST_LOOKS), dtype=int)]
    every = Look(*map(np.array, zip(*some, strict=True)))

    @cache
    def away_from(index: int) -> Floats:
        return movement(some[index], every)

    def length(column: int, first: int, last: int) -> float:
        out, on = (away_from(end)[first : last + 1, column] for end in (first, last))
        turn, sunk = _largest(out + on), np.fmax.accumulate(out) - out
        if sunk[lowest := _largest(sunk)] >= _LEAST_DETOUR[column]:
            turn = _largest(out[:lowest])
        elif out[turn] + on[turn] - out[-1] < 2 * _LEAST_DETOUR[column]:
            return float(out[-1])
        return length(column, first, first + turn) + length(column, first + turn, last)

    seen = [np.flatnonzero(~np.isnan(column)) for column in movement(every, every).T]
    return np.array([length(n, each[0], each[-1]) if len(each) else np.nan for n, each in enumerate(seen)])


def _largest(values: Floats) -> int:
    """As `np.nanargmax` for what is never negative, in a fifth of its time."""
    return int(np.fmax(values, -1).argmax())


def errors(seen: Look, goal: Look, seen_at_rest: Look, goal_at_rest: Look) -> Floats:
    """How far each of PARTS is from the pose, in degrees or metres, or NaN if it is not judged.

    A stoop, a high chair or a tracker's bias is no fault, so the trunk and legs may also match by moving as
    far from the patient's own rest as the figure does from its own.
    """
    bones, wanted, habit, ideal = (each.bones.tolist() for each in (seen, goal, seen_at_rest, goal_at_rest))
    forgiven = list(bones)
    for row, leader in zip((CHEST, *_POSTURAL), (BACK, *_POSTURAL), strict=True):
        if comparing_one.angle(habit[leader], ideal[leader]) < _MOST_HABIT:
            forgiven[row] = comparing_one.carried(bones[row], habit[leader], ideal[leader])
    spine, *legs = map(min, *(comparing_one.postural_mismatches(each, wanted) for each in (bones, forgiven)))
    joints = [math.degrees(each) for each in (spine, *comparing_one.arm_mismatches(bones, wanted), *legs)]
    ends = [math.nan] * len(ENDS)
    if any(unseen := [math.isnan(each) for each in joints[: len(ENDS)]]):
        ends = np.where(unseen, lengths(end_offsets(seen, goal, seen_at_rest, goal_at_rest)), ends).tolist()
    return np.array(joints + ends)


def end_offsets(seen: Look, goal: Look, seen_at_rest: Look, goal_at_rest: Look) -> Floats:
    """From each of ENDS to where it should be: the head by how it has moved, and the hands from the head."""
    head = (goal.head - goal_at_rest.head) - (seen.ends[0] - seen_at_rest.head)
    return np.vstack([head, (goal.ends[1:] - goal.head) - (seen.ends[1:] - seen.head)])
