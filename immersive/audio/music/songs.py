"""A patient's own music: reading its file, and the Library's folder of them."""

import math
import subprocess
import tempfile
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from immersive.arrays import Floats
from immersive.audio.music import RATE
from immersive.errors import UserError, advice, closest_word, quoted, setting
from immersive.exercises.beat import PIECES, BeatSettings
from immersive.files.folders import data_folder, made_folder, typed_path
from immersive.files.names import portable_name
from immersive.files.saving import replacing
from immersive.files.shelf import key
from immersive.processes import NO_WINDOW

SUFFIXES = (
    *(".mp3", ".m4a", ".aac", ".wav", ".flac", ".ogg", ".oga", ".opus", ".wma", ".aiff", ".aif"),
    *(".mp4", ".webm"),  # in which phones and messaging apps save sound too
)
MOST_MEGABYTES, MOST_MINUTES = 150, 10
MOST_STRETCH = 0.15
"""The share by which a song may be played faster or slower."""
_SHORTEST, _PATIENCE = 15, 120  # s
_LOUDNESS = 0.1  # root mean square, as that of the composed pieces
# A playlist could otherwise make FFmpeg open other files, or the network.
_ONLY_THIS_FILE = (
    "-protocol_whitelist",
    "file",
    "-format_whitelist",
    "mp3,mov,aac,wav,flac,ogg,asf,aiff,matroska",
)


@dataclass(frozen=True, eq=False)
class Song:
    """A recording with its beats."""

    samples: Floats
    """[sample, left and right] in 16 bits."""
    beats: Floats
    """The sample at which each beat falls, in the song's longest steady stretch."""
    gain: float
    """Brings the samples to the usual loudness, between -1 and 1."""

    @property
    def rate(self) -> float:
        """Beats a minute."""
        return float(60 * RATE * (len(self.beats) - 1) / (self.beats[-1] - self.beats[0]))

    def beats_a_step(self, cadence: float) -> float | None:
        """The beats to each step at this cadence: 0.5, 1 or 2. None if all would stretch the song too far."""
        fitting = (each for each in (1.0, 2.0, 0.5) if abs(each * cadence / self.rate - 1) <= MOST_STRETCH)
        return next(fitting, None)

    @property
    def cadences(self) -> str:
        """The cadences that the song suits, in words, such as "51 to 69 or 102 to 138"."""
        middles = [each * self.rate for each in (0.5, 1, 2) if 35 <= each * self.rate <= 200]
        spans = [(math.ceil((1 - MOST_STRETCH) * at), math.floor((1 + MOST_STRETCH) * at)) for at in middles]
        return " or ".join(f"{low} to {high}" for low, high in spans)


def library() -> dict[str, Path]:
    """The songs in the Library, by their `key`."""
    paths = sorted((data_folder() / "music").glob("[!.]*"))
    return {key(path.stem): path for path in paths if path.suffix.lower() in SUFFIXES}


def song_path(name: str) -> Path:
    """The file that `name` means: a path, or the name of a song in the Library."""
    path = typed_path(name)
    if path.suffix and _is_file(path):
        return path
    saved = library()
    is_bare = len(path.parts) == 1
    if is_bare and (found := saved.get(key(name)) or saved.get(key(path.stem))):
        return found
    guess = closest_word(name, [*PIECES, *saved])
    remedy = (
        f"did you mean {guess}?" if guess else f"choose {', '.join(PIECES)}, a song in the Library, or a file"
    )
    raise UserError(setting("music"), f": there is no {quoted(name)}", remedies=[advice(remedy)])


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def read_song(path: Path) -> Song:
    """Decodes a song and finds its beats. This takes a few seconds, so the result is cached."""
    try:
        found = path.stat()
    except OSError as error:
        raise UserError(f"{path.name} cannot be read ({error.strerror}); check that it is there.") from None
    if found.st_size > MOST_MEGABYTES << 20:
        raise UserError(f"{path.name} is larger than the limit of {MOST_MEGABYTES} MB; save it as MP3.")
    return _read_song(path.absolute(), found.st_mtime_ns, found.st_size)


@lru_cache(maxsize=3)
def _read_song(path: Path, *_version: int) -> Song:
    from immersive.audio.music.beat_finding import find_beats

    raw = _converted(path, "-t", str(60 * MOST_MINUTES + 1), "-f", "s16le")
    samples = np.frombuffer(raw, "<i2", len(raw) // 4 * 2).reshape(-1, 2)
    if len(samples) > 60 * MOST_MINUTES * RATE:
        raise UserError(f"{path.name} is longer than the limit of {MOST_MINUTES} minutes; choose one song.")
    if len(samples) < _SHORTEST * RATE:
        raise UserError(f"{path.name} has less than {_SHORTEST} s of sound; choose a whole song.")
    if not (beats := find_beats(samples)):
        raise UserError(f"No steady beat was found in {path.name}; choose music with a clear, even pulse.")
    marks = np.rint(beats.times * RATE)
    played = samples[int(marks[0]) : int(marks[-1])]
    loudness = float(np.sqrt(np.mean(played[::7].astype("f4") ** 2)))
    peak = max(int(played.max()), -int(played.min()))
    return Song(samples, marks, min(_LOUDNESS / loudness, 0.9 / peak))


def add_to_library(path: Path) -> tuple[str, Song]:
    """Copies a song into the Library, and returns its name there with the song.

    It is kept as an MP3, which is small enough to send to a station.
    """
    name = portable_name(path.stem.lstrip("."))
    if not key(name) or key(name) in (*PIECES, *library()) or not BeatSettings(music=name).chosen_music:
        raise UserError(f"The Library cannot take more music called {quoted(name)}; rename the file.")
    song = read_song(path)
    content = _converted(path, "-map_metadata", "-1", "-b:a", "128k", "-f", "mp3")
    with replacing(made_folder("music", "check the data folder") / f"{name}.mp3", private=True) as draft:
        draft.write_bytes(content)
    return name, song


def _converted(path: Path, *options: str) -> bytes:
    import imageio_ffmpeg

    source = [
        *_ONLY_THIS_FILE,
        "-i",
        f"file:{path.absolute()}",
        "-map",
        "0:a:0",
        "-ac",
        "2",
        "-ar",
        str(RATE),
    ]
    try:
        with tempfile.TemporaryFile() as output:
            command = [
                imageio_ffmpeg.get_ffmpeg_exe(),
                "-nostdin",
                "-v",
                "quiet",
                *source,
                *options,
                "pipe:1",
            ]
            failure = subprocess.call(
                command, stdin=subprocess.DEVNULL, stdout=output, timeout=_PATIENCE, creationflags=NO_WINDOW
            )
            output.seek(0)
            content = output.read()
    except subprocess.TimeoutExpired:
        raise UserError(f"{path.name} takes too long to read; save it as MP3.") from None
    except (OSError, RuntimeError):
        raise UserError(
            "FFmpeg, which reads music, cannot be run; check the disk, or install imageio-ffmpeg again."
        ) from None
    if failure or not content:
        raise UserError(
            f"{path.name} is damaged, copy-protected or no sound file; use MP3, M4A, WAV, FLAC, Ogg or WMA."
        )
    return content
