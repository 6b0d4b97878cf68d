"""Running a session on its display, and reporting it."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from immersive.cli.belts import belt_notes, check_belt
from immersive.cli.headset import abandon, fitted, opened_headset, recentring
from immersive.cli.patient import apply_card, keep_walk
from immersive.cli.printing import print_json, print_notes, print_rows
from immersive.cli.registry import EXERCISES
from immersive.cli.request import (
    Request,
    check_request,
    completed,
    named_belt,
)
from immersive.cli.sessions import open_session
from immersive.cli.signals import on_stop_signals
from immersive.cli.station import Station, one_of
from immersive.cli.tracking import Tracking
from immersive.clinic.cards import read_card
from immersive.exercises.gait.room import RoomSettings
from immersive.exercises.timed.assessment import Assessment
from immersive.render.patient_settings import AvatarSettings
from immersive.render.screens import may_have_screen
from immersive.render.sound_settings import SoundSettings
from immersive.session.loop import Session

if TYPE_CHECKING:
    from immersive.render.displays.display import Display


def play_and_report(station: Station, request: Request) -> None:
    entry = EXERCISES[one_of(EXERCISES, request.exercise, "The exercise")]
    check_request(station, request)
    if (
        issubclass(entry.exercise, Assessment)
        and not station.names_tracker
        and station.tracker.startswith("sim")
    ):
        # With a therapist at the keys, or a real belt, the patient is no simulated one.
        attended = station.display != "none" and may_have_screen() and not request.offscreen
        station = replace(
            station, tracker="none" if attended or named_belt(station).is_real else station.tracker
        )
    card = None if request.patient is None else read_card(request.patient)
    card_notes = apply_card(card, entry.exercise, station.values) if card else []
    tracking = Tracking(station.tracker, station.values, request.mapping)
    station = completed(station, request, entry.exercise, tracking)
    check_belt(named_belt(station), station.values, tracking.sees_a_person)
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
        card_notes += belt_notes(named_belt(station), station.values)
        exercise.notes = [
            *exercise.notes,
            *card_notes,
            *(tracking.recording.notes if tracking.recording else ()),
        ]

        start = partial(open_session, stack, station, request, exercise, tracking)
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
            _heed_signals(stack, session)
            with session:
                session.run()
        else:
            from immersive.cli.showing import opened_display

            display = stack.enter_context(opened_display(station, request.offscreen, bool(request.video)))
            session = start(display.stage.on_screen)
            _present(stack, station, request, display, session, tracking.calibrate, saved)
        # Before the picture and the film are saved, so that a full disk cannot lose the results.
        _report(session, saved, request.as_json)
        if request.patient is not None:
            own_pace = not session.treadmill.driven or station.values.read(RoomSettings).self_paced
            keep_walk(request.patient, session.stop(), own_pace)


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
    _heed_signals(stack, session)
    film = None
    if request.video:
        saved["video"] = request.video
        film = stack.enter_context(filming(request.video, stage.size))
    looks, sound = station.values.read(AvatarSettings), station.values.read(SoundSettings)
    last_frame = Presenter(session, view, display, looks, calibrate, sound).run(film)
    if "picture" in saved:
        stack.callback(save_picture, last_frame, saved["picture"])


def _heed_signals(stack: ExitStack, session: Session) -> None:
    stack.enter_context(on_stop_signals(session.interrupt, session.treadmill.waits))
    # Inside that, so that after an error a second signal cannot cut the stop short.
    stack.callback(session.treadmill.settle)


def _report(session: Session, saved: dict[str, Path], as_json: bool) -> None:
    results, exercise = session.stop(), session.exercise
    session.treadmill.settle()
    events = {"belt_events": [event._asdict() for event in session.treadmill.events]}
    places = {kind: str(path.resolve()) for kind, path in saved.items()}
    if as_json:
        print_json(results.as_json() | events | {"notes": list(exercise.notes)} | places)
        return
    print_rows(results.title + (" (simulated)" if results.simulated else ""), results.summary)
    stops = [event for event in session.treadmill.events if event.kind in ("stop", "alarm", "refused")]
    print_notes(f"Belt, {event.kind} at {event.time_s:.0f} s: {event.cause}." for event in stops)
    if results.offer:
        print_notes([f"Not answered: {results.offer}"])
    for kind, place in places.items():
        print(f"The {kind} is in {place}")
