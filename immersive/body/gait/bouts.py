"""Which swings are walking: the feet go forward in turn, and one is always on the ground."""

import numpy as np

from immersive.arrays import lengths
from immersive.body.gait.swings import Swing
from immersive.body.gait.tracks import Stretch

_LONGEST_SWING = 2.0  # seconds
_LONGEST_WAIT = 2.0  # seconds on both feet
_PROMPT = 0.35  # the same, beside a swing that only its timing vouches for
_OVERLAP = 0.04  # seconds for which both feet may seem to swing, through errors of timing
_FEWEST_SWINGS = 3


def find_bouts(stretch: Stretch, swings: list[Swing]) -> list[list[Swing]]:
    """Each unbroken run of walking."""
    chains: list[list[Swing]] = []
    for swing in swings:
        if swing.end - swing.start > _LONGEST_SWING * stretch.rate:
            continue
        if chains and _follows(chains[-1][-1], swing, stretch.rate):
            chains[-1].append(swing)
        else:
            chains.append([swing])
    return [chain for chain in chains if _is_walking(stretch, chain)]


def _follows(first: Swing, second: Swing, rate: float) -> bool:
    longest = _LONGEST_WAIT if first.clear and second.clear else _PROMPT
    return first.side != second.side and -_OVERLAP <= (second.start - first.end) / rate <= longest


def _is_walking(stretch: Stretch, chain: list[Swing]) -> bool:
    clear = [swing for swing in chain if swing.clear]
    if len(chain) < _FEWEST_SWINGS or len(clear) < 2:
        return False
    apart = stretch.heels[0] - stretch.heels[1]
    strides = np.array([(apart[s.end] - apart[s.start]) * (1 - 2 * s.side) for s in clear])
    facing = stretch.forward[[(s.start + s.end) // 2 for s in clear]]
    return bool((strides * facing).sum() > 0.8 * lengths(strides).sum())
