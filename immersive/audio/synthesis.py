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
_PANS = {"left": -0.7, "right": 0.7}  # never wholly in one ear, which may be deaf
_AMBIENCE_SECONDS = 40
# For each place: the pitch of the wind's noise in Hz, its loudness, and the seconds between bird calls.
_AIRS = {
    "garden": (800, 0.008, 3.6),
    "summer": (900, 0.009, 3.0),
    "autumn": (1500, 0.009, 7.0),
    "alpine": (320, 0.013, 11.0),
    "beach": (600, 0.014, 0.0),
}
# The ground's pitch in Hz, and its loudness.
_GROUNDS = {
    "garden": (700, 0.014),
    "summer": (1500, 0.022),
    "autumn": (2600, 0.026),
    "alpine": (1900, 0.024),
    "beach": (900, 0.018),
}


def cue_sound(name: str, side: str | None, shift: float = 0.0) -> Floats:
    """The samples of a cue. If it has no `side`, `shift` pans it, from -1 on the left to 1 on the right."""
    tune = _TUNES[name]
    times = np.arange(round(RATE * max(start + 6 * decay for start, _, _, decay in tune))) / RATE
    sound = np.zeros(len(times))
    for start, semitones, loudness, decay in tune:
        since = np.maximum(times - start, 0)
        phase = math.tau * _C4 * 2 ** (semitones / 12) * since
        for multiple, share in _PARTIALS:
            envelope = (1 - np.exp(-since / _ATTACK)) * np.exp(-since * math.sqrt(multiple) / decay)
            sound += loudness * share * envelope * np.sin(multiple * phase)
    return _panned(
        sound * np.minimum((times[-1] - times) / 0.05, 1), _PANS[side] if side else shift * _PANS["right"]
    )


def ambience(place: str, birds: bool = True) -> Floats:
    """Wind in the leaves or waves on the shore, and birds now and then. Its end joins its start."""
    (pitch, loudness, between_songs), random = _AIRS.get(place, _AIRS["garden"]), np.random.default_rng(0)
    count = _AMBIENCE_SECONDS * RATE
    turns = np.linspace(0, math.tau, count, endpoint=False, dtype="f4")[:, None] + np.array([0, 0.06], "f4")
    if place == "beach":
        swell = 0.5 + 2.2 * (0.5 + 0.5 * np.sin(6 * turns + 0.6 * np.sin(6 * turns))) ** 3
    else:
        swell = 1 + 0.45 * np.sin(3 * turns) + 0.25 * np.sin(7 * turns)
    # The gusts are long, and hide that the noise within them comes round eight times.
    sound = loudness * swell * np.tile(_rustle(random, count // 8, pitch), (8, 1))
    for number, start in enumerate(
        np.arange(0.8, _AMBIENCE_SECONDS - 4, between_songs) if birds and between_songs else ()
    ):
        song = _panned(_song(random, warbling=number % 3 != 1), random.uniform(-0.8, 0.8))
        first = round(RATE * (start + random.uniform(0, 1.4)))
        sound[first : first + len(song)] += random.uniform(0.035, 0.08) * song
    return np.asarray(sound)


def footstep(place: str, side: str, number: int) -> Floats:
    """A soft thud of the heel, and the crunch of the ground as the sole rolls onto it."""
    (pitch, crunch), random = (
        _GROUNDS.get(place, _GROUNDS["garden"]),
        np.random.default_rng([number, len(side)]),
    )
    times = np.arange(round(0.24 * RATE)) / RATE
    heel, sole = (
        (1 - np.exp(-t / _ATTACK)) * np.exp(-t / 0.035) for t in (times, np.maximum(times - 0.07, 0))
    )
    grit = _rustle(random, len(times), pitch * random.uniform(0.85, 1.15))[:, 0]
    grit *= 0.5 + np.abs(_rustle(random, len(times), 40)[:, 0])
    sound = 0.06 * heel * np.sin(math.tau * random.uniform(85, 105) * times) + crunch * grit * (
        heel + 0.7 * sole
    )
    return _panned(sound * np.minimum((times[-1] - times) / 0.03, 1), 0.35 * _PANS[side])


def _rustle(random: np.random.Generator, count: int, pitch: float) -> Floats:
    """Stereo noise around `pitch`, in Hz, with a standard deviation of 1."""
    pitches = np.fft.rfftfreq(count, 1 / RATE)[:, None] / pitch
    spectrum = np.fft.rfft(random.normal(size=(count, 2)), axis=0) * pitches / (1 + pitches**2) ** 1.25
    noise = np.fft.irfft(spectrum, count, axis=0)
    return np.asarray(noise / noise.std(), "f4")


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
    """Makes a mono sound stereo at constant power. `pan` is from -1 on the left to 1 on the right."""
    angle = (pan + 1) * math.pi / 4
    return np.outer(sound, (math.cos(angle), math.sin(angle)))
