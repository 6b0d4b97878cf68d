"""Every station as it is now."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from nicegui import ui

from immersive.console.pages.frame import Page
from immersive.console.pages.live_steering import SteeringPanel
from immersive.console.pages.parts import Redrawn, box, button, card, go, text, title, typed_number
from immersive.console.stations import Station
from immersive.devices.treadmill import SPEED_STEP
from immersive.session.results import clock_reading
from immersive.trail.model import LONGEST_SIGN, plain_text

Status = dict[str, Any]
_MOST_READINGS = 6


async def build(page: Page) -> None:
    stations, panels = page.clinic.stations, list["_Panel"]()

    def draw(*_: object) -> None:
        panels.clear()
        for station in stations.all():
            with card():
                if station.is_busy:
                    panels.append(_Panel(page, station))
                else:
                    _draw_idle(station)

    def update() -> None:
        cards.show(
            draw, [(each.name, each.is_busy or (bool(each.socket), each.status)) for each in stations.all()]
        )
        for panel in panels:
            panel.update()

    async def look() -> None:
        for station in stations.all():
            await stations.look(station)

    title("Live")
    cards = Redrawn("live")
    page.follow_stations(update)
    ui.timer(0.35, look)


def _draw_idle(station: Station) -> None:
    status = station.status
    with box("line wraps"):
        text(station.name, "heading grow")
        text(*(("Free", "tag good") if station.socket else ("Not connected", "tag")))
    for problem in filter(None, [status.get("failure"), *status.get("problems", ())]):
        text(problem, "banner problem")
    if status.get("last_session"):
        with box("line wraps"):
            text("Its last session has ended.", "grow")
            button("Open the report", go(f"/sessions/{status['last_session']}"), "description", "primary")
    else:
        waiting = "It connects by itself once it runs."
        text("Start a session from a patient's page." if station.socket else waiting, "soft")


class _Panel:
    """Its buttons stay where they are, whatever comes and goes below them."""

    def __init__(self, page: Page, station: Station) -> None:
        self._station, self._tell = station, partial(page.command, station)
        with box("line wraps"):
            with box("grow").style("min-width: 12rem"):
                self._patient, self._step = text("", "heading ellipsis"), text("", "soft ellipsis")
            self._pausing = Redrawn("line")
            button("Stop", partial(self._tell, "stop"), "stop", "negative", once=False).style(
                "min-width: 8rem"
            )
        self._progress = ui.linear_progress(show_value=False, size="6px").props("rounded instant-feedback")
        with box("halves"):
            with box("stack"):
                with box("relative-position"):
                    self._picture = box("picture").props('role=img aria-label="What the patient sees"')
                    self._warnings = Redrawn("stack over-picture")
                self._readings, self._caption = Redrawn("readings"), text("", "soft")
                self._notes = Redrawn()
            with box("stack"):
                self._steering = SteeringPanel(self._tell)
                self._belt = Redrawn("line wraps")
                with box("line") as self._messaging:
                    self._message = ui.input().classes("grow").props(f"dense maxlength={LONGEST_SIGN}")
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
        self._patient.set_text(status["patient"] + " (simulated)" * bool(status["simulated"]))
        self._step.set_text(f"{label}{left} · {index + 1} of {len(steps)} · {station.name}")
        self._progress.set_value(min(seconds / planned, 1) if planned else 0)
        if station.picture != self._shown_picture:
            self._shown_picture = station.picture
            self._picture.props["style"] = f"background-image: url(data:image/jpeg;base64,{station.picture})"
        self._readings.show(_draw_readings, status.get("readings", ())[:_MOST_READINGS])
        self._caption.set_text(status.get("caption", ""))
        alarm = status.get("belt", {}).get("alarm")
        self._warnings.show(self._draw_warnings, _warnings(status, bool(station.socket)), alarm)
        self._notes.show(_draw_notes, status.get("notes", ()))
        belt, live = status.get("belt", {}), status["state"] == "running" and not status["stopped"]
        has_next = index + 1 < len(steps)
        self._pausing.show(
            self._draw_pausing, _pause_button(status) if live else None, has_next and live, status.get("over")
        )
        self._belt.show(
            self._draw_belt,
            belt.get("kind") if live and not status["over"] else None,
            status.get("takes_marks"),
        )
        self._message.set_label(
            "A message for the next sign" if status.get("has_signs") else "A message to the patient"
        )
        self._messaging.set_visibility(live and not status["over"])
        self._steering.update(status)

    def _draw_pausing(self, pausing: tuple[str, str] | None, has_next: bool, over: bool) -> None:
        if has_next:
            button(
                "End the rest" if over else "Next exercise", partial(self._tell, "next"), "skip_next", "flat"
            )
        if pausing:
            label, name = pausing
            icon, look = ("pause", "outline") if name == "pause" else ("play_arrow", "primary")
            button(label, partial(self._tell, name), icon, look, once=False).style("min-width: 9.5rem")

    def _draw_warnings(self, warnings: Sequence[str], alarm: bool) -> None:
        for words in warnings:
            text(words, "banner").props("role=status")
        if alarm:
            button("The belt stands: silence the alarm", partial(self._tell, "hush"), "volume_off", "primary")

    def _draw_belt(self, kind: str | None, takes_marks: bool) -> None:
        async def enter(what: str, most: float, unit: str) -> None:
            words = typed.value.strip()
            await self._tell(
                "enter", typed_number(words, what, 0, most, unit) if words or not takes_marks else None
            )
            typed.value = ""

        if takes_marks:
            button("Mark", partial(enter, "The distance", 2000, "m"), "timer", "primary")
            typed = ui.input("Metres, when it asks for them").classes("grow").props("dense inputmode=decimal")
        elif kind == "typed":
            typed = (
                ui.input("What the belt shows", suffix="km/h")
                .classes("grow")
                .props("dense inputmode=decimal")
            )
            button("Set", partial(enter, "The belt's speed", 10.8, "km/h"))
        if kind in ("driven", "simulated"):
            text("The belt", "grow")
            button("Slower", partial(self._tell, "speed", -SPEED_STEP), "remove", once=False)
            button("Faster", partial(self._tell, "speed", SPEED_STEP), "add")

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
    belt, found = status["belt"], [status["trouble"].rstrip(".") + "."] * bool(status["trouble"])
    if belt["countdown"]:
        found.append(f"The belt starts in {belt['countdown']}.")
    if belt["kind"] in ("followed", "typed") and (status["paused"] or status["over"]):
        found.append("Immersive cannot stop this belt. Stop it at its own controls.")
    if status["rest"] is not None:
        found.append(
            f"Resting: {clock_reading(status['rest']).text}. Next: {status['steps'][status['step'] + 1][0]}."
        )
    return found


def _draw_readings(readings: Sequence[tuple[str, str]]) -> None:
    for label, value in readings:
        with box(""):
            text(value, "value")
            text(label, "soft")


def _draw_notes(notes: Sequence[str]) -> None:
    for words in notes:
        text(words, "soft")
