"""A video file's pictures, upright and with their true times.

FFmpeg reads it in a process of its own, which may open nothing else. A decoder that crashes on a damaged
file then harms no session, and its messages never reach the terminal.
"""

import re
import subprocess
import tempfile
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import IO

import imageio_ffmpeg
import numpy as np

from immersive.arrays import Bytes, Floats
from immersive.errors import UserError
from immersive.files.paths import check_ordinary_file
from immersive.processes import NO_WINDOW

MOST_GIGABYTES = 4
MOST_MINUTES = 10
MOST_FRAMES = 150_000
LEAST_RATE = 5  # frames a second
_MOST_PIXELS = 8192 * 4352
_LONGEST_SIDE = 1920  # pixels; a larger picture is scaled down
_TICKS = 1_000_000  # in a second
# No playlist is among these formats, so a file cannot name other files or addresses.
_ONLY_THIS_FILE = ("-protocol_whitelist", "file", "-format_whitelist", "mov,matroska,avi")
_FIRST_PICTURES = ("-map", "0:V:0")
_SQUARE_PIXELS = (
    f"scale=w='iw*sar*min(1,{_LONGEST_SIDE}/max(iw*sar,ih))':h='ih*min(1,{_LONGEST_SIDE}/max(iw*sar,ih))'"
    ":flags=area"
)
_CUT_SHORT = re.compile("moov atom not found|partial file|ended prematurely|Packet corrupt|End of file")
_DISCARDED = 4  # the flag of a packet that was trimmed off
_COPY_AGAIN = "copy it again from the phone or camera"


class Video:
    """A video file. Opening one checks the file and its limits, without decoding it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.is_damaged = False
        """Whether any of its pictures could not be decoded, once they have been read."""
        self._check_file()
        self._check_header()
        times = self._listed_times()
        self.frames, self.duration = len(times), float(times[-1] - times[0])
        self.rate = usual_rate(times)
        """Frames a second, between most frames."""
        if self.rate < LEAST_RATE:
            raise UserError(
                f"{path} has {self.rate:.2g} frames a second, too few to follow a movement; "
                "film at 25 or more."
            )

    def pictures(self) -> Generator[tuple[float, Bytes], None, None]:
        """Yields each picture with its time in seconds from the first.

        A picture is [row, column, 3] in red, green and blue.
        """
        # Each picture is written as a line with its time, and then a PPM file.
        options = ["-vf", _SQUARE_PIXELS, "-fps_mode", "passthrough", "-enc_time_base", f"1:{_TICKS}"]
        options += ["-stats_mux_pre", "pipe:1", "-stats_mux_pre_fmt", "{pts} {tb}", "-flush_packets", "1"]
        options += ["-frames:v", str(self.frames), "-pix_fmt", "rgb24", "-c:v", "ppm", "-threads", "1"]
        start, latest = None, -1.0
        with self._ffmpeg("error", *_FIRST_PICTURES, *options, "-f", "image2pipe", "pipe:1") as run:
            while frame := _next_frame(run.output):
                start = frame[0] if start is None else start
                time = frame[0] - start
                if time > MOST_MINUTES * 60 + 1:
                    raise self._too_long()
                # Some programs give two frames the same time.
                latest = time if time > latest else latest + 0.1 / self.rate
                yield latest, frame[1]
            self.is_damaged = bool(run.messages())
            if run.has_failed() or latest <= 0:
                raise UserError(
                    f"{self.path} is damaged, or in a format that cannot be decoded; "
                    "save it again as H.264 or HEVC."
                )

    def _check_file(self) -> None:
        path = self.path
        try:
            check_ordinary_file(path, "video")
            size = path.stat().st_size
            with path.open("rb") as file:
                start = file.read(8)
        except OSError as error:
            raise UserError(f"{path} cannot be read ({error.strerror}); check the file.") from None
        if not size:
            raise UserError(f"{path} is empty; {_COPY_AGAIN}.")
        if size > MOST_GIGABYTES * 1e9:
            raise UserError(
                f"{path} is over the limit of {MOST_GIGABYTES} GB; trim it, or film at a lower resolution."
            )
        # FFmpeg does not always notice that an AVI file ends early.
        if start[:4] == b"RIFF" and size < int.from_bytes(start[4:], "little") < 0xFFFFFFFF:
            raise self._cut_short()

    def _check_header(self) -> None:
        with self._ffmpeg("info") as run:
            said = run.messages()
        if not re.search("^Input #0", said, re.MULTILINE):
            with self.path.open("rb") as file:
                start = file.read(8)
            if start[4:] == b"ftyp" or start[:4] == b"\x1a\x45\xdf\xa3":
                raise self._cut_short()
            raise UserError(
                f"{self.path} is not a video that can be read; use an MP4, MOV, AVI, MKV or WebM file."
            )
        streams = re.findall(r"^ +Stream #0.*: Video: (?!.*attached pic).*", said, re.MULTILINE)
        if not streams:
            raise UserError(f"{self.path} has no pictures, perhaps only sound; choose a video.")
        size = re.search(r", (\d+)x(\d+)", streams[0])
        if size and int(size[1]) * int(size[2]) > _MOST_PIXELS:
            raise UserError(f"{self.path} has pictures larger than the limit of 8K; film in HD or 4K.")
        length = re.search(r"^  Duration: (\d+):(\d+):(\d+)", said, re.MULTILINE)
        if length and 3600 * int(length[1]) + 60 * int(length[2]) + int(length[3]) > 60 * MOST_MINUTES:
            raise self._too_long()

    def _listed_times(self) -> Floats:
        """The times of the frames that the file holds, in order."""
        tick, times = 1.0, []
        with self._ffmpeg("warning", *_FIRST_PICTURES, "-c", "copy", "-f", "framecrc", "pipe:1") as run:
            for line in map(bytes.decode, run.output):
                flags = re.search(r"F=0x(\w+)", line)
                if line.startswith("#tb"):
                    tick = float(Fraction(line.split()[-1]))
                elif not line.startswith("#") and not (flags and int(flags[1], 16) & _DISCARDED):
                    decoded, shown = map(int, line.split(",")[1:3])
                    # A frame with no time of showing has the lowest possible number there.
                    times.append(tick * (shown if shown > -(2**62) else decoded))
                    if times[-1] - times[0] > 60 * MOST_MINUTES + 1:
                        raise self._too_long()
                    if len(times) > MOST_FRAMES:
                        raise UserError(f"{self.path} is over the limit of {MOST_FRAMES:,} frames; trim it.")
            if _CUT_SHORT.search(run.messages()) or run.has_failed():
                raise self._cut_short()
        if len(set(times)) < 2:
            raise UserError(f"{self.path} holds no moving pictures; choose a video.")
        return np.sort(times)

    def _cut_short(self) -> UserError:
        return UserError(f"{self.path} is cut short or damaged; {_COPY_AGAIN}.")

    def _too_long(self) -> UserError:
        return UserError(f"{self.path} is longer than the limit of {MOST_MINUTES} minutes; trim it.")

    @contextmanager
    def _ffmpeg(self, level: str, *options: str) -> Iterator["_Run"]:
        source = [*_ONLY_THIS_FILE, "-max_pixels", str(_MOST_PIXELS), "-i", f"file:{self.path.absolute()}"]
        with tempfile.TemporaryFile() as log:
            try:
                process = subprocess.Popen(
                    [imageio_ffmpeg.get_ffmpeg_exe(), "-nostdin", "-nostats", "-v", level, *source, *options],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    creationflags=NO_WINDOW,
                )
            except (OSError, RuntimeError):
                raise UserError(
                    "FFmpeg, which reads videos, cannot be started; install the package imageio-ffmpeg again."
                ) from None
            with process:
                try:
                    yield _Run(process, log)
                finally:
                    process.kill()


class _Run:
    """One run of FFmpeg."""

    def __init__(self, process: "subprocess.Popen[bytes]", log: IO[bytes]) -> None:
        assert process.stdout
        self._process, self._log, self.output = process, log, process.stdout

    def has_failed(self) -> bool:
        return self._process.wait() != 0

    def messages(self) -> str:
        self._process.wait()
        self._log.seek(0)
        return self._log.read(1_000_000).decode(errors="replace")


def usual_rate(times: Floats) -> float:
    """Frames a second, leaving pauses out. Times may be rounded to milliseconds."""
    steps = np.diff(np.unique(times))
    usual = steps[steps < 1.75 * np.median(steps)]
    rate = 1 / float(usual.mean())
    return float(round(rate)) if abs(round(rate) / rate - 1) * usual.sum() < 0.0011 else rate


def _next_frame(output: IO[bytes]) -> tuple[float, Bytes] | None:
    stamp, kind, size, _ = (output.readline(100).split() for _ in range(4))
    if kind != [b"P6"] or len(size) != 2:
        return None
    width, height = map(int, size)
    pixels = output.read(width * height * 3)
    if len(pixels) < width * height * 3:
        return None
    time = int(stamp[0]) * Fraction(stamp[1].decode())
    return float(time), np.frombuffer(pixels, np.uint8).reshape(height, width, 3)
