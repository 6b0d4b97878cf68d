"""Which swings are walking: the feet go forward in turn, and one is always on the ground."""

import numpy as np

from immersive.arrays import lengths
from immersive.body.gait.swings import Swing
from immersive.body.gait.tracks import Stretch

_LONGEST_SWING = 2.0  # seconds
_LONGEST_WAIT = 2.0  # seconds on both feet
_PROMPT = 0.35  # the same, beside a swing that only its timing vouches for
_OVERLAP = 0.04  # seconds for which both feet may seem to swing, through errors of timing
_HIGHEST_LANDING = 0.25  # metres above the other foot
_FEWEST_SWINGS = 3
_FORWARD = 0.8  # of the strides' length lies the way the person faces
_TRAVEL = 0.5  # of the distance that such strides would cover
_STANDING_PACE = 0.9  # of the swinging foot's, both as seen from the pelvis


def find_bouts(stretch: Stretch, swings: list[Swing]) -> list[list[Swing]]:
    """Each unbroken run of walking."""
    chains: list[list[Swing]] = []
    for swing in swings:
        if not _could_be_a_step(stretch, swing):
            continue
        if chains and _follows(chains[-1][-1], swing, stretch.rate):
            chains[-1].append(swing)
        else:
            chains.append([swing])
    return [chain for chain in chains if _is_walking(stretch, chain)]


def _could_be_a_step(stretch: Stretch, swing: Swing) -> bool:
    heights = stretch.heel_heights[:, swing.end]
    is_kick = swing.strike is not None and heights[swing.side] - heights[1 - swing.side] > _HIGHEST_LANDING
    return not is_kick and swing.end - swing.start <= _LONGEST_SWING * stretch.rate


def _follows(first: Swing, second: Swing, rate: float) -> bool:
    longest = _LONGEST_WAIT if first.clear and second.clear else _PROMPT
    return first.side != second.side and -_OVERLAP <= (second.start - first.end) / rate <= longest


def _is_walking(stretch: Stretch, chain: list[Swing]) -> bool:
    clear = [swing for swing in chain if swing.clear]
    if len(chain) < _FEWEST_SWINGS or len(clear) < 2:
        return False
    feet = (stretch.heels + stretch.toes) / 2 - stretch.pelvis
    sides, starts, ends = np.array([(swing.side, swing.start, swing.end) for swing in clear]).T
    facing = stretch.forward[(starts + ends) // 2]
    swung, stood = (feet[side, ends] - feet[side, starts] for side in (sides, 1 - sides))
    gained, passed = (swung * facing).sum(), -(stood * facing).sum()
    # Between swings, the pelvis also passes over both feet.
    carried = ((feet[:, ends[:-1]] - feet[:, starts[1:]]) * facing[1:]).sum(axis=2).min(axis=0).sum()
    is_forward = gained + passed > _FORWARD * lengths(swung - stood).sum()
    # Otherwise the feet kick or tap, and come back by themselves.
    travels = passed + carried > _TRAVEL * (gained + passed) / 2
    # Otherwise the feet scissor, or the "swing" is the standing foot of a walk backwards.
    swing_is_quicker = passed < _STANDING_PACE * gained
    retreats = ((stretch.pelvis[starts] - stretch.pelvis[ends]) * facing).sum() > gained / 2
    return bool(is_forward and travels and swing_is_quicker and not retreats)
