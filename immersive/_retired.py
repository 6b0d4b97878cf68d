"""Released names that Immersive itself no longer uses. `_moved.py` gives them their old paths."""

import re
from collections.abc import Container, Mapping
from dataclasses import dataclass
from typing import Any

# For advice that names an option or a command. The first that fits counts.
_REMEDIES = (
    (r"--set speed_limit", "type it under their Details and limits"),
    (r"--display", "choose another display under Set-up, or leave it out of the plan"),
    (r"--treadmill none", "do it on the floor"),
    (r"--treadmill", "change the treadmill under Set-up"),
    (r"--tracker", "change the tracker under Set-up"),
    (r"--quality", "choose a lower picture quality under Set-up"),
    (r"'immersive (dome|floor) calibrate", "calibrate it under Set-up"),
    (r"'immersive (motion exercise|poses synthesize)", "see the Library"),
)
# What a user typed is in quotes, and stays as it is. So does the name of a file.
_SETTING_NAME = re.compile(
    r"(?<!\w)'.*?'(?!\w)|(?<![\w/\\.-])([a-z][a-z0-9_]*)(=?)(?![/\\]|[.-]\w)( cannot be)?"
)
_ASIDE = re.compile(r" \([^()]*\)(?=\.$)")


class Steadier:
    """Smooths a live tracker's frames and drops absurd ones, as `Cleaner` now does."""

    def __init__(self, lag: float, lost_after: float) -> None:
        from immersive.body.cleaning import Cleaner

        self._cleaner = Cleaner(lag, frozen_after=float("inf"))

    def take(self, frame: Any) -> Any:
        return self._cleaner.take(frame.time, frame.points).points


def load_filters() -> None:
    """Does nothing, since `measure_reach` needs no filter to be loaded."""


def perform(
    stack: Any, prepared: Any, display: Any, visit: Any, host: Any, saved: Any = None, last_words: Any = None
) -> Any:
    from immersive.session.loop import Session
    from immersive.station.running import run_exercise

    return run_exercise(stack, prepared, display, visit, host, saved, last_words or Session.stop)


def reworded(sentence: str, settings: Container[str]) -> str:
    """Rewrites a command line's sentence for the console. `ConsoleWording` words a message's data instead."""
    from immersive.console.wording import _LABELS, label_of

    def labelled(found: re.Match[str]) -> str:
        name, equals, refusal = found[1] or "", found[2], found[3] or ""
        # A plain word, such as level, is a setting's name only where it is used as one.
        if (name in settings or name in _LABELS) and ("_" in name or equals or refusal):
            return f"“{label_of(name)}”{' to ' if equals else ''}{refusal}"
        return found[0]

    cause, parted, advice = sentence.rpartition("; ")
    remedy = next((words for pattern, words in _REMEDIES if re.search(pattern, advice)), None)
    if parted and remedy:
        aside = _ASIDE.search(advice)
        sentence = f"{cause}; {remedy}{aside[0] if aside else ''}."
    return _SETTING_NAME.sub(labelled, sentence)


@dataclass
class Envelope:
    """A chart of reach: a quarter of an ellipse for each hand, centred on where that hand rests."""

    title: str
    rings: list[tuple[float, str]]
    arcs: list[tuple[str, bool, float, float]]
    """Each one's side, whether it is the earlier one, and its reach across and up the picture."""


def envelopes(
    latest: Mapping[str, Mapping[str, float]], first: Mapping[str, Mapping[str, float]]
) -> list[Envelope]:
    from immersive.clinic.reports.charts import BOTTOM, TOP, round_ticks

    furthest = max(value for each in (latest, first) for ways in each.values() for value in ways.values())
    rings = round_ticks(0, max(furthest, 0.1), most=3)[1:]
    scale = (BOTTOM - TOP - 8) / rings[-1]
    found = []
    for title, way in (("From above: out and ahead", "ahead_m"), ("From behind: out and up", "up_m")):
        arcs = [
            (side, earlier, scale * ways["out_m"], scale * ways[way])
            for earlier, each in ((True, first), (False, latest))
            for side, ways in each.items()
            if {"out_m", way} <= ways.keys()
        ]
        if arcs:
            found.append(Envelope(title, [(scale * ring, f"{100 * ring:g} cm") for ring in rings], arcs))
    return found
