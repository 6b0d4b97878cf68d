"""Wiring an exercise, a treadmill and a display into one session."""

import math
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from immersive.adaptation.steering import Decision, Steering
from immersive.cli.headset import abandon, check_headset, fitted, opened_headset, recentring
from immersive.cli.printing import print_json, print_notes, print_rows
from immersive.cli.registry import EXERCISES, TREADMILLS
from immersive.cli.signals import on_stop_signals
from immersive.cli.station import Station, one_of
from immersive.cli.tracking import Tracking
from immersive.devices.live.settings import LiveSettings
from immersive.devices.virtual_belts import SimulatedTreadmill
from immersive.errors import UserError
from immersive.exercises.arms.game import ArmSettings
from immersive.exercises.exercise import Exercise
from immersive.files.saving import check_writable
from immersive.render.displays.settings import HeadsetSettings
from immersive.render.patient_settings import AvatarSettings
from immersive.render.sound_settings import SoundSettings
from immersive.session.loop import Session
from immersive.session.watchers import Decisions, Events, RealTime

if TYPE_CHECKING:
    from immersive.render.displays.display import Display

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
    mapping: Path | None = None


def play_and_report(station: Station, request: Request) -> None:
    entry = EXERCISES[one_of(EXERCISES, request.exercise, "The exercise")]
    _check(station, request)
    tracking = Tracking(station.tracker, station.values, request.mapping)
    station = _completed(station, request, entry.exercise, tracking)
    create = partial(
        entry.exercise.create, request.file, station.values, request.seed, station.treadmill != "none"
    )
    exercise = create()

    saved: dict[str, Path] = {}
    with ExitStack() as stack:
        headset = None
        if station.display == "headset":
            headset = stack.enter_context(opened_headset(station, request.offscreen))
            exercise, tracking.headset = fitted(exercise, create, headset, station.values), headset.tracker
        exercise.notes = [*exercise.notes, *(tracking.recording.notes if tracking.recording else ())]
        if not request.as_json:
            print_notes(exercise.notes)

        start = partial(_session, stack, station, request, exercise, tracking)
        if headset:
            session = start(True)
            headset.from_inside = exercise.uses_arms or tracking.is_live or session.tracker is headset.tracker
            last_words = partial(_report, session, {}, request.as_json)
            headset.watchdog.on_abandon = partial(abandon, last_words)
            calibrate = recentring(headset, tracking.calibrate)
            _present(stack, station, request, headset, session, calibrate, saved)
            headset.watchdog.on_abandon = abandon
        elif station.display == "none":
            session = start(False)
            stack.enter_context(on_stop_signals(session.interrupt))
            with session:
                session.run()
        else:
            from immersive.cli.showing import opened_display

            display = stack.enter_context(opened_display(station, request.offscreen, bool(request.video)))
            session = start(display.stage.on_screen)
            _present(stack, station, request, display, session, tracking.calibrate, saved)
        # Before the picture and the film are saved, so that a full disk cannot lose the results.
        _report(session, saved, request.as_json)


def _check(station: Station, request: Request) -> None:
    check_headset(station)
    if request.seconds is not None and not 0 < request.seconds <= LONGEST_SESSION:
        raise UserError(
            f"--seconds cannot be {request.seconds:g}; give more than 0, up to {LONGEST_SESSION}."
        )
    for path, ending in ((request.screenshot, ".png"), (request.video, ".mp4")):
        if path and station.display == "none":
            raise UserError(f"--display none draws nothing to save in {path}; use --display monitor or dome.")
        if path:
            check_writable(path, (ending,))


def _completed(station: Station, request: Request, exercise: type[Exercise], tracking: Tracking) -> Station:
    """With the defaults that depend on the exercise, and refused if it makes no sense with that."""
    values, speed = station.values, tracking.belt_speed()
    treadmill = station.treadmill or ("none" if exercise.needs_tracker or speed == 0 else "sim")
    if station.display == "floor" and (treadmill != "none" or not exercise.needs_tracker):
        what = "a walk on a treadmill" if exercise.needs_tracker else exercise.name
        raise UserError(
            f"The floor display shows a room, and {what} goes beyond it; use --display monitor or dome."
        )
    if station.display == "floor" and exercise.uses_arms:
        raise UserError(
            f"The floor display cannot show what {exercise.name} hangs in the air; "
            "use --display monitor, dome or headset."
        )
    if values.read(ArmSettings).body_fit == "auto" and (tracking.is_live or tracking.spec == "headset"):
        values.add({"body_fit": "guided"}, "--tracker")
    if station.display == "headset" and not values.gives("max_turn_rate"):
        values.add({"max_turn_rate": values.read(HeadsetSettings).headset_turn_rate}, "--display")
    if speed and not values.gives("belt_speed"):
        values.add({"belt_speed": speed}, "--tracker")
    if request.seconds and not values.gives("session_minutes"):
        values.add({"session_minutes": max(request.seconds / 60, 0.01)}, "--seconds")
    return replace(station, treadmill=treadmill)


def _session(
    stack: ExitStack,
    station: Station,
    request: Request,
    exercise: Exercise,
    tracking: Tracking,
    on_screen: bool,
) -> Session:
    treadmill = TREADMILLS[station.treadmill or "none"](station.values, request.seed)
    if station.treadmill == "keyboard" and not on_screen:
        raise UserError(
            "The keyboard treadmill needs a window for its keys, and there is none; use --treadmill sim."
        )
    if tracking.recording and isinstance(treadmill, SimulatedTreadmill):
        treadmill.be_up_to_speed()
    tracker = tracking.open(stack, exercise, request.seed, on_screen)
    seconds, rounds = request.seconds or tracking.seconds, math.inf
    if seconds == math.inf and not on_screen:
        # No one can press a key to stop it, so it needs an end.
        goes_by_itself = (station.treadmill != "none" or exercise.needs_tracker) and not tracking.is_live
        blind = station.display == "none" and goes_by_itself
        seconds, rounds = (LONGEST_SESSION, 1) if blind else (SECONDS_WITHOUT_A_SCREEN, rounds)
    session = Session(exercise, treadmill, seconds, rounds, tracker)
    if not request.as_json:
        session.watchers.append(Decisions(session, partial(_print_decision, exercise.steering)))
    if tracking.is_live and not on_screen:
        session.watchers.append(RealTime())
    if (live := station.values.read(LiveSettings)).lsl_markers:
        from immersive.devices.live.markers import MarkerStream

        events = Events(session, stack.enter_context(closing(MarkerStream(live))).send)
        session.watchers += [Decisions(session, events.decision), events]
    return session


def _print_decision(steering: Steering, decision: Decision) -> None:
    level = (
        f" ({steering.level_words(decision.track, decision.level)})"
        if decision.track and decision.level
        else ""
    )
    # A terminal that has gone must not end a patient's session.
    with suppress(OSError):
        print(f"{decision.segment:3}  {decision.action.capitalize()}{level}. {decision.reason}", flush=True)


def _present(
    stack: ExitStack,
    station: Station,
    request: Request,
    display: "Display",
    session: Session,
    calibrate: Callable[[], str] | None,
    saved: dict[str, Path],
) -> None:
    """Runs the session on the display. Its files are finished when `stack` closes."""
    from immersive.cli.showing import save_picture
    from immersive.files.folders import default_picture
    from immersive.render.presenter import Presenter
    from immersive.render.video import filming

    stage, exercise = display.stage, session.exercise
    if request.screenshot or not (stage.on_screen or request.video):
        saved["picture"] = request.screenshot or default_picture(exercise.name)
    view = EXERCISES[exercise.name].view(stage, exercise, display.quality)
    stack.enter_context(on_stop_signals(session.interrupt))
    film = None
    if request.video:
        saved["video"] = request.video
        film = stack.enter_context(filming(request.video, stage.size))
    looks, sound = station.values.read(AvatarSettings), station.values.read(SoundSettings)
    last_frame = Presenter(session, view, display, looks, calibrate, sound).run(film)
    if "picture" in saved:
        stack.callback(save_picture, last_frame, saved["picture"])


def _report(session: Session, saved: dict[str, Path], as_json: bool) -> None:
    results, exercise = session.stop(), session.exercise
    places = {kind: str(path.resolve()) for kind, path in saved.items()}
    if as_json:
        print_json(results.as_json() | {"notes": list(exercise.notes)} | places)
        return
    print_rows(results.title + (" (simulated)" if results.simulated else ""), results.summary)
    if results.offer:
        print_notes([f"Not answered: {results.offer}"])
    for kind, place in places.items():
        print(f"The {kind} is in {place}")
