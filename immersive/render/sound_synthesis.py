"""Every sound, as [sample, left and right] from -1 to 1.

Cues are soft mallet notes of one pentatonic scale, so any that overlap agree. They lie between 260 and
1100 Hz, which age spares, and differ in their tune as well as their pitch.
"""

import math

import numpy as np

from immersive.arrays import Floats

RATE = 22050  # samples a second
_C4 = 261.63  # Hz
# Each note's start in seconds, semitones above middle C, loudness, and seconds in which it dies away.
_TUNES = {
    "appear": ((0.0, 12, 0.26, 0.16), (0.13, 16, 0.26, 0.24)),
    "touch": ((0.0, 19, 0.17, 0.06),),
    "beat": ((0.0, 19, 0.55, 0.035),),
    "pick": ((0.0, 7, 0.3, 0.04), (0.045, 21, 0.36, 0.2)),
    "deliver": ((0.0, 12, 0.28, 0.18), (0.09, 16, 0.28, 0.18), (0.18, 19, 0.28, 0.2), (0.27, 24, 0.3, 0.36)),
    # Low and quiet: a sigh, and no buzzer.
    "miss": ((0.0, 7, 0.15, 0.2), (0.2, 4, 0.13, 0.3)),
    "done": (
        *((0.15 * beat, pitch, 0.26, 0.25) for beat, pitch in enumerate((7, 12, 16, 19))),
        *((0.68, pitch, 0.17, 0.6) for pitch in (0, 16, 24)),
    ),
}
_PARTIALS = ((1, 1.0), (2, 0.22), (4, 0.1))  # multiples of the pitch, and their loudness
_ATTACK = 0.006  # s; any quicker clicks
_PANS = {"left": -0.7, "right": 0.7, None: 0.0}  # never wholly in one ear, which may be deaf
_ORCHARD_SECONDS = 40


def cue_sound(name: str, side: str | None) -> Floats:
    tune = _TUNES[name]
    times = np.arange(round(RATE * max(start + 6 * decay for start, _, _, decay in tune))) / RATE
    sound = np.zeros(len(times))
    for start, semitones, loudness, decay in tune:
        since = np.maximum(times - start, 0)
        phase = math.tau * _C4 * 2 ** (semitones / 12) * since
        for multiple, share in _PARTIALS:
            envelope = (1 - np.exp(-since / _ATTACK)) * np.exp(-since * math.sqrt(multiple) / decay)
            sound += loudness * share * envelope * np.sin(multiple * phase)
    return _panned(sound * np.minimum((times[-1] - times) / 0.05, 1), _PANS[side])


def orchard_sound() -> Floats:
    """Leaves in a breeze, and birds now and then. Its end joins its start."""
    random, count = np.random.default_rng(0), _ORCHARD_SECONDS * RATE
    pitches = np.fft.rfftfreq(count, 1 / RATE)[:, None]
    spectrum = np.fft.rfft(random.normal(size=(count, 2)), axis=0) * pitches / (1 + (pitches / 600) ** 2)
    leaves = np.fft.irfft(spectrum, count, axis=0)
    turns = np.linspace(0, math.tau, count, endpoint=False)[:, None] + np.array([0, 0.06])
    sound = 0.008 * leaves / leaves.std() * (1 + 0.45 * np.sin(3 * turns) + 0.25 * np.sin(7 * turns))
    for number, start in enumerate(np.arange(0.8, _ORCHARD_SECONDS - 4, 3.6)):
        song = _panned(_song(random, warbling=number % 3 != 1), random.uniform(-0.8, 0.8))
        first = round(RATE * (start + random.uniform(0, 1.4)))
        sound[first : first + len(song)] += random.uniform(0.035, 0.08) * song
    return np.asarray(sound)


def _song(random: np.random.Generator, warbling: bool) -> Floats:
    """A blackbird's slurred phrase, or a tit's two notes over and over."""
    if warbling:
        notes = random.uniform((1700, -0.25, 0.07), (2900, 0.25, 0.2), (random.integers(4, 8), 3))
    else:
        notes = np.tile([(3900, -0.05, 0.08), (3000, -0.08, 0.13)], (int(random.integers(3, 5)), 1))
    parts = []
    for pitch, slide, seconds in notes:
        shares = np.linspace(0, 1, round(RATE * seconds))
        trill = 0.025 * warbling * np.sin(math.tau * 32 * seconds * shares)
        phase = math.tau * np.cumsum(pitch * (1 + slide * shares + trill)) / RATE
        parts += [np.sin(math.pi * shares) ** 1.5 * np.sin(phase), np.zeros(round(0.045 * RATE))]
    return np.concatenate(parts)


def _panned(sound: Floats, pan: float) -> Floats:
    """As loud wherever it is, from -1 on the left to 1 on the right."""
    angle = (pan + 1) * math.pi / 4
    return np.outer(sound, (math.cos(angle), math.sin(angle)))
