"""How well one repetition was followed.

Distances are between poses, and so in the patient's own frame and proportions. Each of the paper's measures
would punish all three faults, since a slow hand is also far from the apex, and a low one far from the path.
Here range, pace and holding are each measured apart from the other two.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # Its parts load when they are first used.

from immersive.adaptation.comfortable_range import Travel
from immersive.arrays import Floats, Integers, lengths, running_length, smoothstep
from immersive.body.demonstration.arm_poses import FORE, TRUNK, UPPER, Angle, angles, normalised, wrists
from immersive.body.demonstration.constraints import Constraint
from immersive.body.demonstration.playback import Performance
from immersive.body.landmarks import SIDES
from immersive.body.picture_plane import flattened, lie_in_the_picture, with_depth_of
from immersive.body.vectors import Vector
from immersive.exercises.follow.progress import LEAD, LOOK_EVERY, Course, Progress

_CLOSE, _FAR = 0.04, 0.45  # m, for a compliance of 1 and of 0, in a movement of a metre or more
_STEADYING = 5  # looks, in a median that takes out a tracker's glitches
_BLUR_PER_METRE, _MOST_BLUR = 10.0, 0.2  # s
FORM_WEIGHT = 0.3
_FULL_CREDIT_FROM = 60.0  # % of the way


def compliance(distances: Floats | float, way: float) -> Floats:
    """A score from 0 to 1 for each distance in metres.

    A small movement is judged more finely, or doing nothing would score.
    """
    return np.asarray(1 - smoothstep(_CLOSE, _FAR * min(max(way, 0.5), 1.0), distances))


@dataclass
class Attempt:
    """The poses of one repetition, sampled every `LOOK_EVERY` seconds from when the therapist set off."""

    performance: Performance
    delay: float
    """Seconds of reaction that are forgiven."""
    shown: list[Floats] = field(default_factory=list)
    done: list[Floats] = field(default_factory=list)
    broken: list[list[Constraint]] = field(default_factory=list)
    depth: Vector | None = None
    """The direction in which a single camera only guesses."""
    guessed: list[Floats] = field(default_factory=list)
    """The poses of `done` as that camera gave them, before their depth was replaced."""

    def __post_init__(self) -> None:
        sides, way_out = self.performance.movement.sides, self.performance.way_out
        self.ways = {side: float(running_length(wrists(way_out, side))[-1]) for side in sides}

    def add(self, pose: Floats) -> Floats:
        """Adds the patient's pose, and returns it as it is judged.

        One camera's depth is replaced by that of the nearest pose on the path.
        """
        if self.depth:
            self.guessed.append(pose)
            way, pose = self.performance.way_out, pose.copy()
            for side in SIDES:
                rows = [UPPER[side], FORE[side]]
                gaps = lengths(flattened(way[:, rows] - pose[rows], self.depth)).sum(axis=1)
                pose[rows] = with_depth_of(pose[rows], way[gaps.argmin(), rows], self.depth)
            pose = normalised(pose)
        self.done.append(pose)
        return pose

    def shows(self, side: str, angle: Angle) -> bool:
        """Whether that angle was measured. One camera needs its bones to lie across the picture."""
        if not self.depth:
            return True
        rows = [UPPER[side]] if angle == "shoulder elevation" else [UPPER[side], FORE[side]]
        return angle != "shoulder rotation" and lie_in_the_picture(
            np.array(self.guessed)[:, rows], self.depth
        )

    def astray(self, side: str) -> float:
        """Metres from where the therapist's wrist is, has just been, or is about to be."""
        soon = self.performance.pose(len(self.shown) * LOOK_EVERY + LEAD / 2)
        poses = np.array([self.done[-1], *self.shown[-round(self.delay / LOOK_EVERY) - 1 :], soon])
        own, *recent = wrists(poses, side).tolist()
        return min(math.dist(own, each) for each in recent)


@dataclass(frozen=True)
class Findings:
    """The result of one repetition of an arm exercise: its measures, and what to adapt or point out."""

    measures: dict[str, float]
    managed: dict[str, float]
    """The amplitude, hold and speed that would have passed, as shares of those that were asked."""
    reminder: str
    """The reminder for the constraint that was broken for longest."""
    lean: float = 0.0
    """Degrees. With one camera it is only the part across the picture, and so is no measure."""
    travel: Travel | None = None
    """None if the hand was still on its way out when the therapist turned back."""


def steadied(looks: Floats, jitter: float) -> Floats:
    """Smooths the samples, so that a tracker's glitch is not taken for the peak. `jitter` is in metres."""
    looks = scipy.ndimage.median_filter(looks, (_STEADYING, *[1] * (looks.ndim - 1)), mode="nearest")
    if not jitter:
        return looks
    blur = min(_BLUR_PER_METRE * jitter, _MOST_BLUR) / LOOK_EVERY
    return np.asarray(scipy.ndimage.gaussian_filter1d(looks, blur, axis=0, mode="nearest"))


def judge(attempt: Attempt, most_short: float, most_sag: float, jitter: float = 0.0) -> Findings:
    """Measures a repetition. With both arms, each measure is the worse arm's."""
    performance, movement = attempt.performance, attempt.performance.movement
    done = steadied(np.array(attempt.done), jitter)
    times = LOOK_EVERY * np.arange(len(done))
    measures: dict[str, float] = {}
    managed: dict[str, float] = {}
    for side in movement.sides:
        arm, near = _followed(attempt, side, done)
        for name, value in ({"compliance_pct": 100 * near} | arm.measures(most_short, most_sag)).items():
            worst = max if name in ("shortfall_m", "lag_s", "sag_m") else min
            measures[name] = worst(value, measures.get(name, value))
        managed |= {name: min(share, managed.get(name, share)) for name, share in arm.managed.items()}
        degrees = np.degrees(np.unwrap(angles(done, side, movement.main_angle)))
        start, apex = np.degrees(angles(performance.way_out[[0, -1]], side, movement.main_angle))
        if attempt.shows(side, movement.main_angle):
            measures[f"{side}_peak_deg"] = float(degrees.max() if apex > start else degrees.min())
            measures[f"{side}_range_deg"] = float(np.ptp(degrees))
        measures.setdefault("asked_peak_deg", float(apex))

    moving = [
        each for each, time in zip(attempt.broken, times, strict=True) if time < performance.wait_starts
    ]
    reminders = [constraint.reminder for each in moving for constraint in each]
    broken = sum(map(bool, moving)) / len(moving)
    measures["form_pct"] = 100 * (1 - broken)
    measures["score_pct"] = measures["compliance_pct"] * (1 - FORM_WEIGHT * broken)
    # With no hold to complete, the way out is what there is to complete.
    completed = measures.get("held_pct", measures["reached_pct"])
    measures["coping_pct"] = (measures["compliance_pct"] + completed) / 2
    lean = math.degrees(lengths(done[:, TRUNK, :2] - done[0, TRUNK, :2]).max())
    if not attempt.depth:
        measures["lean_deg"] = lean
    way = max(attempt.ways.values())
    travel = Travel(way, max(way - measures["shortfall_m"], 0.0)) if "shortfall_m" in measures else None
    return Findings(measures, managed, max(reminders, key=reminders.count, default=""), lean, travel)


def without_credit_for_resting(findings: Findings) -> Findings:
    """Lowers the score of a hand that hardly moved, which in a short movement stays near the therapist's."""
    measures = findings.measures
    credit = min(measures["reached_pct"] / _FULL_CREDIT_FROM, 1.0)
    return replace(findings, measures=measures | {"score_pct": credit * measures["score_pct"]})


def _nearest(places: Floats, path: Floats) -> Integers:
    """For each place, the number of the path's nearest point. Broadcasting rows of three is much slower."""
    gaps = np.tile(places, len(path))
    gaps -= path.ravel()
    return np.asarray(lengths(gaps.reshape(len(places), -1, 3)).argmin(axis=1))


def _followed(attempt: Attempt, side: str, done: Floats) -> tuple[Progress, float]:
    """One wrist's progress, and its compliance from 0 to 1."""
    path, way = wrists(attempt.performance.way_out, side), attempt.ways[side]
    shown, places, along = wrists(np.array(attempt.shown), side), wrists(done, side), running_length(path)
    led, got = (along[_nearest(each, path)] for each in (shown, places))
    progress = Progress(attempt.performance, attempt.delay, Course(way, led, got))
    # Each of the therapist's positions is compared with the patient's nearest at about that time.
    distances = lengths(places[progress.looks_about()] - shown[:, None]).min(axis=1)
    return progress, progress.mean(compliance(distances, way))
