"""Wiring an exercise, a treadmill and a display into one session."""

import math
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from immersive.adaptation.steering import Decision
from immersive.cli.printing import print_json, print_notes, print_rows
from immersive.cli.registry import EXERCISES, TREADMILLS
from immersive.cli.signals import on_stop_signals
from immersive.cli.station import Station, one_of
from immersive.devices.simulated.patient import SimulatedPatient
from immersive.devices.simulated.profiles import PROFILES
from immersive.devices.tracker import MouseTracker, Tracker
from immersive.devices.virtual_belts import BeltSettings
from immersive.errors import UserError
from immersive.exercises.exercise import Exercise
from immersive.exercises.gait.game import GaitGame
from immersive.files.saving import check_writable
from immersive.session.loop import Session
from immersive.session.results import Results

LONGEST_SESSION = 86_400  # s
SECONDS_WITHOUT_A_SCREEN = 30.0


@dataclass(frozen=True)
class Request:
    exercise: str
    file: str | None
    seconds: float | None
    seed: int
    offscreen: bool
    screenshot: Path | None
    video: Path | None
    as_json: bool


def play_and_report(station: Station, request: Request) -> None:
    entry = EXERCISES[one_of(EXERCISES, request.exercise, "The exercise")]
    _check(station, request)
    station = _completed(station, request, entry.exercise)
    exercise = entry.exercise.create(request.file, station.values, request.seed, station.treadmill != "none")
    if not request.as_json:
        print_notes(exercise.notes)

    saved: dict[str, Path] = {}
    with ExitStack() as stack:
        if station.display == "none":
            session = _session(station, request, exercise, on_screen=False)
            stack.enter_context(on_stop_signals(session.interrupt))
            with session:
                session.run()
        else:
            session = _present(stack, station, request, exercise, saved)
        # Before the picture and the film are saved, so that a full disk cannot lose the results.
        _report(session.stop(), exercise, saved, request.as_json)


def _check(station: Station, request: Request) -> None:
    if request.seconds is not None and not 0 < request.seconds <= LONGEST_SESSION:
        raise UserError(
            f"--seconds cannot be {request.seconds:g}; give more than 0, up to {LONGEST_SESSION}."
        )
    for path, ending in ((request.screenshot, ".png"), (request.video, ".mp4")):
        if path and station.display == "none":
            raise UserError(f"--display none draws nothing to save in {path}; use --display monitor or dome.")
        if path:
            check_writable(path, (ending,))


def _completed(station: Station, request: Request, exercise: type[Exercise]) -> Station:
    """With the defaults that depend on the exercise, and refused if it makes no sense with that."""
    treadmill = station.treadmill or ("none" if exercise.needs_tracker else "sim")
    if station.display == "floor" and (treadmill != "none" or not exercise.needs_tracker):
        what = "a walk on a treadmill" if exercise.needs_tracker else exercise.name
        raise UserError(
            f"The floor display shows a room, and {what} goes beyond it; use --display monitor or dome."
        )
    values, profile = station.values, PROFILES.get(station.tracker.partition(":")[2])
    if profile and not values.gives("belt_speed"):
        values.add({"belt_speed": min(profile.speed, BeltSettings().belt_speed)}, "--tracker")
    if request.seconds and not values.gives("session_minutes"):
        values.add({"session_minutes": max(request.seconds / 60, 0.01)}, "--seconds")
    return replace(station, treadmill=treadmill)


def _tracker(station: Station, exercise: Exercise, seed: int, on_screen: bool) -> Tracker | None:
    if not isinstance(exercise, GaitGame):
        return None
    if station.tracker != "mouse":
        return SimulatedPatient(PROFILES[station.tracker.partition(":")[2] or "mild"], exercise, seed)
    if not on_screen:
        raise UserError("The mouse needs a window to move in, and there is none; use --tracker sim.")
    return MouseTracker()


def _session(station: Station, request: Request, exercise: Exercise, on_screen: bool) -> Session:
    treadmill = TREADMILLS[station.treadmill or "none"](station.values, request.seed)
    tracker = _tracker(station, exercise, request.seed, on_screen)
    if station.treadmill == "keyboard" and not on_screen:
        raise UserError(
            "The keyboard treadmill needs a window for its keys, and there is none; use --treadmill sim."
        )
    seconds, rounds = request.seconds or math.inf, math.inf
    if not (request.seconds or on_screen):
        # No one can press a key to stop it, so it needs an end.
        moves = station.treadmill != "none" or exercise.needs_tracker
        seconds, rounds = (
            (LONGEST_SESSION, 1)
            if station.display == "none" and moves
            else (SECONDS_WITHOUT_A_SCREEN, rounds)
        )
    session = Session(exercise, treadmill, seconds, rounds, tracker)
    session.on_decision = (
        None if request.as_json else partial(_print_decision, len(exercise.steering.tracks) > 1)
    )
    return session


def _print_decision(name_track: bool, decision: Decision) -> None:
    side = f" to the {decision.track}" if name_track and decision.track else ""
    level = f" (level {decision.level}{side})" if decision.level else ""
    # A terminal that has gone must not end a patient's session.
    with suppress(OSError):
        print(f"{decision.segment:3}  {decision.action.capitalize()}{level}. {decision.reason}", flush=True)


def _present(
    stack: ExitStack, station: Station, request: Request, exercise: Exercise, saved: dict[str, Path]
) -> Session:
    """Runs the session on the display. Its files are finished when `stack` closes."""
    from immersive.cli.showing import default_picture, opened_display, save_picture
    from immersive.render.presenter import Presenter
    from immersive.render.video import filming

    display = stack.enter_context(opened_display(station, request.offscreen, filmed=bool(request.video)))
    stage = display.stage
    session = _session(station, request, exercise, stage.on_screen)
    if request.screenshot or not (stage.on_screen or request.video):
        saved["picture"] = request.screenshot or default_picture(exercise.name)
    view = EXERCISES[exercise.name].view(stage, exercise, display.quality)
    stack.enter_context(on_stop_signals(session.interrupt))
    film = None
    if request.video:
        saved["video"] = request.video
        film = stack.enter_context(filming(request.video, stage.size))
    last_frame = Presenter(session, view, display).run(film)
    if "picture" in saved:
        stack.callback(save_picture, last_frame, saved["picture"])
    return session


def _report(results: Results, exercise: Exercise, saved: dict[str, Path], as_json: bool) -> None:
    places = {kind: str(path.resolve()) for kind, path in saved.items()}
    if as_json:
        print_json(results.as_json() | {"notes": list(exercise.notes)} | places)
        return
    print_rows(results.title + (" (simulated)" if results.simulated else ""), results.summary)
    if results.offer:
        print_notes([f"Not answered: {results.offer}"])
    for kind, place in places.items():
        print(f"The {kind} is in {place}")
