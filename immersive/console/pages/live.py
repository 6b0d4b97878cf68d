"""Every station as it is now."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from nicegui import ui

from immersive.console.pages._header import show_press
from immersive.console.pages.after_session import add_ended_session
from immersive.console.pages.camera_view import CameraView, allow_camera_views
from immersive.console.pages.episode_card import draw_cautions
from immersive.console.pages.font_warning import warn_of_missing_letters
from immersive.console.pages.frame import Page
from immersive.console.pages.live_actions import ActionPanel
from immersive.console.pages.live_programme import ProgrammePanel
from immersive.console.pages.live_pulse import PulseLine
from immersive.console.pages.live_steering import SteeringPanel
from immersive.console.pages.parts import Redrawn, box, button, problem, text, title, typed_number
from immersive.console.rights import Right
from immersive.console.stations import Station
from immersive.console.wording import ConsoleWording
from immersive.devices.treadmill import SPEED_STEP
from immersive.errors import Message
from immersive.session.results import clock_reading
from immersive.trail.model import LONGEST_SIGN, plain_text

Status = dict[str, Any]
_MOST_READINGS = 6
_OF_THE_BEAT = "beat_"
_TRACKING_TAGS = {"good": "tag good", "poor": "tag warm"}
_BY_HAND = {
    "followed": "Start the belt at its own controls",
    "typed": "Start the belt at its own controls, type what it shows",
}
_NOT_BY_LEVEL = {
    "therapist": "You set the speed. An easier level slows the belt, but a harder one does not speed it up.",
    "setting": "The speed is fixed by the setting Belt speed, so the level does not change it.",
}


async def build(page: Page) -> None:
    stations, places = page.clinic.stations, list["_Place"]()

    def draw(found: list[Station]) -> None:
        places[:] = [_Place(page, station) for station in found]

    def update() -> None:
        cards.show(draw, stations.all())
        for place in places:
            place.update()

    async def look() -> None:
        for station in stations.all():
            await stations.look(station)

    allow_camera_views()
    title("Live")
    cards = Redrawn("live")
    page.follow_stations(update)
    ui.timer(0.35, look)


class _Place:
    """One station's card. Each is drawn by itself, so that news of one loses no press or word at another."""

    def __init__(self, page: Page, station: Station) -> None:
        self._page, self._station, self._card = page, station, Redrawn("card")
        self._panel: _Panel | None = None

    def update(self) -> None:
        station, hides = self._station, self._page.hides_names
        self._card.show(
            self._draw, station.is_busy or (bool(station.socket), station.is_free, station.status, hides)
        )
        if self._panel:
            self._panel.update()

    def _draw(self, _: object) -> None:
        self._panel = _Panel(self._page, self._station) if self._station.is_busy else None
        if not self._panel:
            _draw_idle(self._page, self._station)


def _draw_idle(page: Page, station: Station) -> None:
    status = station.status
    with box("line wraps"):
        text(station.name, "heading grow")
        if station.belt_is_unwatched:
            text("The belt may be running", "tag warm")
        else:
            text(*(("Free", "tag good") if station.socket else ("Not connected", "tag")))
    wording = ConsoleWording(status.get("last_patient") or "", station=station.name)
    for sentence in filter(None, [station.failure, status.get("failure"), *status.get("problems", ())]):
        problem(sentence, wording)
    if status.get("last_session") and not page.hides_names:
        add_ended_session(page, status["last_session"])
    elif not station.belt_is_unwatched:
        waiting = "It connects by itself once it runs."
        text("Start a session from a patient's page." if station.socket else waiting, "soft")


class _Panel:
    """The controls of a running session. Its buttons stay in place, whatever comes and goes below them."""

    def __init__(self, page: Page, station: Station) -> None:
        self._page, self._station, self._tell = page, station, partial(page.command, station)
        self._steers = page.may(Right.RUN)
        with box("line wraps"):
            with box("grow").style("min-width: 12rem"):
                self._patient, self._step = text("", "heading ellipsis"), text("", "soft")
            self._skipping, self._pausing = Redrawn("line"), Redrawn("line")
            self._stop = button("Stop", partial(self._tell, "stop"), "stop", "negative", once=False)
            self._stop.style("width: 9.5rem")
        self._progress = ui.linear_progress(show_value=False, size="6px").props("rounded instant-feedback")
        self._cautions = Redrawn()
        with box("halves"):
            with box("stack"):
                with box("relative-position"):
                    self._picture = box("picture").props('role=img aria-label="What the patient sees"')
                    self._warnings = Redrawn("stack over-picture")
                self._camera = Redrawn("line camera-line")
                self._readings, self._caption = Redrawn("readings"), text("", "soft")
                self._pulse = PulseLine(self._tell, self._steers)
                self._tracking, self._notes = Redrawn("line"), Redrawn()
            with box("stack"):
                # First, so that Slower, or a plain treadmill's speed, is always in sight and in one place.
                self._speed, self._belt = Redrawn("line wraps"), Redrawn("line wraps")
                self._typed = Redrawn()
                self._actions = ActionPanel(self._tell)
                self._programme = ProgrammePanel(self._tell, self._steers)
                self._steering = SteeringPanel(self._tell, self._steers)
                self._marking = Redrawn("line wraps")
                self._incline, self._pace = Redrawn("line wraps"), Redrawn("line wraps")
                # Last, since its three rows would push Near-fall and the levels off a laptop's screen.
                self._beat = ActionPanel(self._tell)
                with box("line") as self._messaging:
                    self._message = ui.input().classes("grow").props(f"dense maxlength={LONGEST_SIGN}")
                    warn_of_missing_letters(self._message)
                    send = button("Send", self._send, "send")
                    self._message.on("keydown.enter", lambda: send.run_method("click"))
        self._shown_picture = ""

    def update(self) -> None:
        station, status = self._station, self._station.status
        steps, index = status["steps"], status["step"]
        label, planned = steps[index]
        seconds = status.get("seconds", 0)
        left = (
            f" · {clock_reading(max(planned - seconds, 0)).text} left"
            if planned and not status.get("over")
            else ""
        )
        name = "The patient" if self._page.hides_names else status["patient"]
        self._patient.set_text(f"{name} (simulated)" if status["simulated"] else name)
        cautions = status.get("cautions", []) if station.cautions is None else station.cautions
        # Whoever guards the patient still needs them.
        is_hidden = self._page.hides_names and station.name not in self._page.actor.guarded
        self._cautions.show(draw_cautions, [] if is_hidden else cautions)
        show_press(self._stop, station)
        label = ", ".join(filter(None, (label, status.get("side"))))
        self._step.set_text(f"{label}{left} · {index + 1} of {len(steps)} · {station.name}")
        self._progress.set_value(min(seconds / planned, 1) if planned else 0)
        if station.picture != self._shown_picture:
            self._shown_picture = station.picture
            self._picture.props["style"] = f"background-image: url(data:image/jpeg;base64,{station.picture})"
        self._readings.show(_draw_readings, status.get("readings", ())[:_MOST_READINGS])
        self._caption.set_text(status.get("caption", ""))
        self._warnings.show(_draw_warnings, _warnings(status, bool(station.socket)))
        self._camera.show(self._draw_camera, status.get("has_camera"))
        self._pulse.update(status.get("pulse"))
        self._tracking.show(_draw_tracking, status.get("tracking"))
        self._notes.show(self._draw_notes, status.get("notes", ()))
        belt, live = status.get("belt", {}), status["state"] == "running" and not status["stopped"]
        has_next = self._steers and index + 1 < len(steps)
        drives = bool(belt.get("waits")) and not status["over"]
        self._skipping.show(self._draw_skipping, has_next and live, status.get("over"))
        self._pausing.show(
            self._draw_pausing,
            _pause_button(status) if live else None,
            drives,
            drives and belt["may_start"],
        )
        playing = self._steers and live and not status["over"]
        self._speed.show(self._draw_speed, playing and belt["kind"] in ("driven", "simulated"))
        self._belt.show(self._draw_belt, playing and belt["kind"] == "typed")
        self._incline.show(self._draw_incline, playing and belt["kind"] == "typed")
        self._typed.show(self._draw_typed, _typed_words(belt) if playing else "")
        self._pace.show(self._draw_pace, playing and belt.get("speed_set_by"))
        self._marking.show(
            self._draw_marking,
            playing and status["takes_marks"],
            status.get("paused"),
            status.get("corridor"),
            status.get("asks_metres"),
        )
        self._message.set_label(
            "A message for the next sign" if status.get("has_signs") else "A message to the patient"
        )
        self._messaging.set_visibility(playing)
        actions = status.get("actions", ()) if playing else ()
        self._actions.update([each for each in actions if not each["name"].startswith(_OF_THE_BEAT)])
        self._beat.update([each for each in actions if each["name"].startswith(_OF_THE_BEAT)])
        self._actions.pass_on_clicker(status.get("clicker", "") if playing else "")
        self._programme.update(status)
        self._steering.update(status)

    def _draw_camera(self, has_camera: bool) -> None:
        if has_camera:
            view = CameraView(self._page, self._station)
            if self._steers:
                with box("stack grow"):
                    text("If the skeleton is not on the patient, tap them.", "soft")
                    button("Calibrate", view.calibrate)

    def _draw_notes(self, notes: Sequence[str]) -> None:
        for words in notes:
            text(ConsoleWording().text(words), "soft")

    def _draw_skipping(self, has_next: bool, over: bool) -> None:
        if has_next:
            label = "End the rest" if over else "Next exercise"
            button(label, partial(self._tell, "next"), "skip_next", "flat", single=True)

    def _draw_pausing(self, pausing: tuple[str, str] | None, drives: bool, may_start: bool) -> None:
        if pausing:
            label, name = pausing
            icon, look = ("pause", "outline") if name == "pause" else ("play_arrow", "primary")
            # No press that would halt a belt is ever ignored.
            halts = drives and name == "pause"
            made = button(label, partial(self._tell, name), icon, look, once=False, single=not halts)
            is_possible = (halts or may_start or not drives) and (self._steers or name == "pause")
            made.style("min-width: 9.5rem").set_enabled(is_possible)

    def _draw_marking(self, takes_marks: bool, paused: bool, corridor: float | None, asks: bool) -> None:
        if takes_marks and corridor and asks and not paused:
            self._ask_for(
                "Metres since the last turn", "The distance since the last turn", corridor, "m", "Mark"
            )
        elif takes_marks:
            mark = button("Mark", partial(self._tell, "enter"), "timer", "primary", single=True)
            mark.classes("grow").style("min-height: 5rem").set_enabled(not paused)
            text("When the patient's screen asks for Enter, press Mark.", "soft").style("flex-basis: 100%")
            if corridor:
                lap = f"Mark the start, and each turn. A turn counts {corridor:g} m, the corridor's length."
                text(lap, "soft").style("flex-basis: 100%")

    def _ask_for(self, label: str, what: str, most: float, unit: str, verb: str, name: str = "enter") -> None:
        async def enter() -> None:
            least = -most / 2 if name == "incline" else 0
            await self._tell(name, typed_number(typed.value, what, least, most, unit))
            typed.value = ""

        typed = ui.input(label, suffix=unit).classes("grow").props("dense inputmode=decimal")
        send = button(verb, enter)
        typed.on("keydown.enter", lambda: send.run_method("click"))

    def _draw_belt(self, is_typed: bool) -> None:
        if is_typed:
            self._ask_for("What the belt shows", "The belt's speed", 10.8, "km/h", "Set")

    def _draw_speed(self, is_driven: bool) -> None:
        if is_driven:
            text("The belt", "grow")
            button("Slower", partial(self._tell, "speed", -SPEED_STEP), "remove", once=False)
            button("Faster", partial(self._tell, "speed", SPEED_STEP), "add", single=False)

    def _draw_incline(self, is_typed: bool) -> None:
        if is_typed:
            self._ask_for("Its incline", "The incline", 30, "%", "Set the incline", "incline")

    def _draw_typed(self, typed: str) -> None:
        if typed:
            text(typed, "soft")

    def _draw_pace(self, set_by: str | None) -> None:
        if set_by in _NOT_BY_LEVEL:
            text(_NOT_BY_LEVEL[set_by], "soft grow").style("min-width: 12rem")
            button("Follow the level", partial(self._tell, "follow_level"), "undo", single=True)

    async def _send(self) -> None:
        if words := plain_text(self._message.value):
            await self._tell("message", words[:LONGEST_SIGN])
            self._message.value = ""
            ui.notify("It is on its way.", type="positive")


def _pause_button(status: Status) -> tuple[str, str] | None:
    if status["over"]:
        return (
            None
            if status["rest"] is None
            else ("Go on", "go")
            if status["held"]
            else ("Rest longer", "pause")
        )
    if not status["paused"]:
        return "Pause", "pause"
    return "Start the belt" if status["belt"]["waits"] else "Go on", "go"


def _warnings(status: Status, connected: bool) -> list[str]:
    if not connected:
        return ["The station does not answer, and may be carrying on. Its own keys still work."]
    if status["state"] == "loading":
        return ["Getting the exercise ready…"]
    belt, told = status["belt"], filter(None, [status["trouble"], status.get("caution")])
    found = [Message.of(sentence).worded(ConsoleWording()) for sentence in told]
    if belt.get("stopping"):
        found.append("The belt has NOT stopped." if belt["unstopped"] else "Stopping the belt…")
    elif belt.get("runs_by_hand"):
        found.append("Immersive has not started this belt, and does not stop it. Use its own controls.")
    elif status["stopped"]:
        found.append("The session has ended. The station is finishing.")
    if belt["countdown"]:
        found.append(f"The belt starts in {belt['countdown']}.")
    if status["paused"] and not (status["seconds"] or status["over"] or status["trouble"] or belt["waits"]):
        found.append(f"{_BY_HAND.get(belt['kind'], 'Get the patient ready')}, and then press Go on.")
    elif (
        belt["kind"] in _BY_HAND and (status["paused"] or status["over"]) and belt.get("moving") is not False
    ):
        found.append("Immersive cannot stop this belt. Stop it at its own controls.")
    if status["rest"] is not None:
        found.append(
            f"Resting: {clock_reading(status['rest']).text}. Next: {status['steps'][status['step'] + 1][0]}."
        )
    return found


def _typed_words(belt: Status) -> str:
    if "speed" not in belt:
        return ""
    incline = "with no incline typed" if belt["incline"] is None else f"at {100 * belt['incline']:g}%"
    return f"Recorded as {3.6 * belt['speed']:.1f} km/h, {incline}."


def _draw_warnings(warnings: Sequence[str]) -> None:
    for words in warnings:
        text(words, "banner").props("role=status")


def _draw_tracking(quality: str | None) -> None:
    if quality:
        text(f"Tracking is {quality}", _TRACKING_TAGS.get(quality, "tag"))


def _draw_readings(readings: Sequence[tuple[str, str]]) -> None:
    for label, value in readings:
        with box(""):
            text(value, "value")
            text(label, "soft")
