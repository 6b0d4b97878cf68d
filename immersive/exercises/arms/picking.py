"""One fruit: the hand comes to rest, reaches for it, and brings it in."""

import math
from dataclasses import dataclass

import numpy as np

from immersive.body.reach_measures import measure_reach
from immersive.body.upper_body import lean_between
from immersive.body.vectors import Vector
from immersive.exercises.arms.game import Activity, ArmGame
from immersive.exercises.arms.scene import Target
from immersive.exercises.exercise import Cue

_SPOT = 0.09  # m
_GRASP, _SETTLING, _LETTING_GO = 0.3, 0.5, 0.2  # s
_PATIENCE, _LONGEST_WAIT = 5.0, 12.0  # s for a hand to come to its spot, and to come to rest anywhere
_LONGEST_UNSEEN = 0.6  # s
_MOST_JITTER = 0.005  # m
_FROM_ONE_CAMERA = ("travel_m", "reaction_time_s", "movement_time_s")


@dataclass
class Reach:
    """The record of one reach for a fruit. Positions are metres in the seat's coordinates."""

    side: str
    level: int
    start_s: float
    assistance_db: float
    target: Vector
    real_end: Vector
    shown_end: Vector
    success: bool
    measures: dict[str, float]
    """The measures of the real movement, without amplification."""
    brought_to: str | None = None
    """Where the fruit was then taken, if it got there."""
    direction: str = ""
    """The direction of the workspace in which the fruit hung."""


def come_to_rest(game: ArmGame, side: str, home: Vector | None) -> Activity[bool]:
    """Waits for the hand to rest at `home` or on the thigh, and returns whether it is seen.

    A hand that cannot get there may rest elsewhere.
    """
    ring = game.placer(side).within(home or game.surface.spot(game.body, "leg", side))
    # Where the limits leave no place for it, the hand stays where it is.
    spot, calm = Target("spot", side, ring or game.body.arms[side].palm, _SPOT), 0.0
    for passed in game.for_up_to(_LONGEST_WAIT):
        arm = game.body.arms[side]
        there = game.apart(arm.palm, spot.position) <= (_SPOT if home else 2 * _SPOT)
        if not arm.seen:
            game.say(f"I cannot see your {side} hand", "Bring it in front of you. Nothing is counted.")
        elif not there:
            game.say(f"Rest your {side} hand", "Put it on the ring.")
            game.show(spot)
        resting = game.is_still(side, passed) and (there or passed > _PATIENCE)
        calm = calm + game.step_seconds if resting else 0.0
        if calm >= _SETTLING and game.amplifier.is_steady(side):
            break
        yield
    game.show()
    return game.body.arms[side].seen


def reach_for(game: ArmGame, fruit: Target, seconds: float, level: int) -> Activity[Reach | None]:
    """Runs one reach and returns its record, or None if the hand was lost from sight."""
    side, began, at_rest = fruit.side, game.seconds, game.body
    game.show(fruit)
    game.cues.append(Cue("appear", side))
    path: list[Vector] = []
    lean = unseen = 0.0
    arrived, whole, gaps = 0, True, game.gaps
    while True:
        arm = game.body.arms[side]
        path.append(game.measured(arm.palm))
        lean = max(lean, min(lean_between(game.body, at_rest), lean_between(game.body, game.upright)))
        unseen, whole = 0.0 if arm.seen else unseen + game.step_seconds, whole and arm.seen
        if unseen > _LONGEST_UNSEEN:
            game.show()
            return None
        arrived = arrived if fruit.progress else len(path) - 1
        picked = game.dwell(fruit, game.touches(fruit), _GRASP)
        fruit.time_left = max(1 - (game.seconds - began) / seconds, 0.0)
        if picked or not (fruit.time_left or fruit.progress):
            break
        yield
    measures = measure_reach(np.array(path), 1 / game.step_seconds, arrived if picked else None)
    if game.delay and "reaction_time_s" in measures:
        measures["reaction_time_s"] = max(measures["reaction_time_s"] - game.delay, 0.0)
    if game.jitter > _MOST_JITTER:
        measures = {"travel_m": measures["travel_m"]}
        game.note("The tracker jitters too much to measure the speed and smoothness of a reach.")
    elif game.depth:
        measures = {name: measures[name] for name in _FROM_ONE_CAMERA if name in measures}
    elif not whole or game.gaps > gaps or not game.was_trusted_since(began):
        # The jump after a gap is the tracker's, and not the patient's.
        for spoilt in ("peak_speed_mps", "smoothness", "log_jerk"):
            measures.pop(spoilt, None)
    game.cues.append(Cue("pick" if picked else "miss", side))
    if not picked:
        fruit.outcome = "missed"
        game.show()
    gain, measures[lean_name(game)] = game.amplifier.gains[side], math.degrees(lean)
    if game.wrong_view:
        measures = {}
    return Reach(
        side, level, round(began, 6), gain, fruit.position, arm.palm, game.palms[side], picked, measures
    )


def lean_name(game: ArmGame) -> str:
    """The name of the measure of lean. One camera in front sees only a lean to the side."""
    return "side_lean_deg" if game.depth else "lean_deg"


def bring_in(game: ArmGame, fruit: Target, home: Vector | None) -> Activity[bool]:
    """Asks the patient to bring the fruit to `home`, or else to the chest, and returns whether it arrived.

    It is kept either way.
    """
    side = fruit.side
    spot = Target("spot", side, home or game.surface.spot(game.body, "chest", side), _SPOT)
    fruit.held, fruit.progress, fruit.time_left = True, 0.0, 1.0
    game.show(fruit, spot)
    for _ in game.for_up_to(_LONGEST_WAIT):
        fruit.position = game.palms[side]
        spot.position = home or game.surface.spot(game.body, "chest", side)
        # A hand that rests on an armrest is off the skin, and so is shown a little way from its place.
        resting = home is not None and game.apart(game.body.arms[side].palm, home) <= _SPOT / 2
        if game.dwell(spot, resting or game.touches(spot), _LETTING_GO):
            break
        yield
    fruit.outcome = "taken"
    game.cues.append(Cue("deliver", side))
    game.show()
    return spot.progress >= 1 - 1e-9
