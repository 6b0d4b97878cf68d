"""Small things that pages are made of."""

import inspect
import json
import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from nicegui import Client, ui
from nicegui.events import GenericEventArguments

from immersive.console.late_presses import pressed_at
from immersive.console.wording import ConsoleWording, Link, WordedError
from immersive.errors import UserError
from immersive.files.quantities import read_quantity

_CLOSE_OTHER_COMPLAINTS = """(words) => document.querySelectorAll(".q-notification.bg-negative").forEach(
    (each) => each.textContent.includes(words) || each.querySelector("button:last-child")?.click())"""
_RELOAD_AFTER_DIALOGS = """window.reloading ??= setInterval(() => {
    if (!document.querySelector(".q-dialog")) { clearInterval(window.reloading); history.go(0); }
}, 300)"""
_BROKEN = "An error in the program kept that from being finished; reload the page to see what was done."

_log = logging.getLogger(__name__)


def box(classes: str) -> ui.element:
    return ui.element("div").classes(classes)


def text(words: str, classes: str = "") -> ui.label:
    return ui.label(words).classes(classes)


def title(words: str) -> ui.label:
    return text(words, "title").props("role=heading aria-level=1")


@contextmanager
def card(heading: str = "") -> Iterator[ui.element]:
    """Draws a card around what is added within it. Gives the heading's line, for buttons."""
    with box("card"):
        with box("line wraps") as line:
            text(heading, "heading grow").props("role=heading aria-level=2")
        line.set_visibility(bool(heading))
        yield line


def entry(name: str, detail: str = "", link: str | None = None) -> None:
    """Draws the words of a row in a list."""
    with ui.link(target=link).classes("plain grow") if link else box("grow"):
        text(name, "name")
        if detail:
            text(detail, "soft")


def complain(error: UserError) -> None:
    """Shows an error as a notification. Its links open another tab, so that what was typed is kept."""
    wording = _wording_for(error)
    links = [
        {"label": link.label, "href": link.path, "target": "_blank"}
        for link in _links(error.message, wording)
    ]
    # Earlier ones would pile up over a dialog's buttons.
    ui.run_javascript(f"({_CLOSE_OTHER_COMPLAINTS})({json.dumps(wording.text(error.message))})")
    ui.notify(
        wording.text(error.message),
        type="negative",
        multi_line=True,
        timeout=15_000,
        actions=[action | {"color": "white", "noCaps": True} for action in (*links, {"label": "Close"})],
    )


def problem(what: UserError | str, wording: ConsoleWording | None = None) -> ui.element:
    """A banner with an error or a message, and a link to each page where it can be mended."""
    sentence, wording = what.message if isinstance(what, UserError) else what, wording or _wording_for(what)
    with box("banner problem line wraps") as banner:
        text(wording.text(sentence), "grow").style("min-width: 12rem")
        for link in _links(sentence, wording):
            ui.link(link.label, link.path)
    return banner


def _wording_for(what: UserError | str) -> ConsoleWording:
    """The wording for an error. Unless it names its own subject, that is the page's patient or station."""
    if isinstance(what, WordedError) and what.wording != ConsoleWording():
        return what.wording
    request = ui.context.client.request
    is_a_patients = request.url.path.startswith(("/patients/", "/progress/"))
    patient_id = request.path_params["which"] if is_a_patients else request.query_params.get("patient", "")
    has_plan = request.url.path not in ("/set-up", "/room", "/library")
    return ConsoleWording(patient_id, station=request.query_params.get("station", ""), has_plan=has_plan)


def _links(sentence: str, wording: ConsoleWording) -> list[Link]:
    here = ui.context.client.request.url.path
    return [link for link in wording.links(sentence) if link.path.partition("?")[0] != here]


def button(
    label: str,
    act: Callable[[], object],
    icon: str | None = None,
    look: str = "outline",
    once: bool = True,
    single: bool | None = None,
    submits: bool | None = None,
    saves: bool = False,
) -> ui.button:
    """Draws a button that calls `act`.

    `look` is primary, negative, outline, flat, or icon for one whose label is only read out.

    Any error is shown as a sentence. With `once`, presses are ignored until the last is dealt with, and
    so is the second half of a double click, unless `single` is False.

    Enter in a form's field presses the button that `submits`. Unless told, that is a primary one that
    is not marked `single`. Such a button, or one that `saves`, leaves its form with no unsaved edits,
    unless `act` fails or returns False. So does Cancel.
    """
    client, busy = ui.context.client, False
    is_chosen, submits = submits, look == "primary" and not single if submits is None else submits
    settles = submits or saves or label == "Cancel"

    async def pressed(event: GenericEventArguments) -> None:
        nonlocal busy
        if once and (busy or _is_in_closed_dialog(made)):
            return
        busy, is_done = True, False
        # Not in the button's own place, which may have been redrawn by the time that it is done.
        with client, pressed_at(event.args):
            if settles:
                client.run_javascript(f"window.forms?.saving({made.id})")
            try:
                # Not any awaitable: a dialog's `close` returns the dialog, and awaiting that opens it.
                if inspect.iscoroutine(outcome := act()):
                    outcome = await outcome
                is_done = outcome is not False
            except Exception as error:
                if not isinstance(error, UserError):
                    _log.exception("A button's action failed.")
                show_failure(error)
            finally:
                busy = False
                if settles and client.id in Client.instances:
                    client.run_javascript(f"window.forms?.saved({made.id}, {json.dumps(is_done)})")

    colour = "negative" if look == "negative" else "primary"
    made = ui.button("" if look == "icon" else label, icon=icon, color=colour)
    second_half = "window.forms?.isRepeated(event) || " if (once if single is None else single) else ""
    made.on("click", pressed, js_handler=f"(event) => {second_half}emit(window.connection?.now() ?? null)")
    made.props["aria-label"] = made.props["title"] = label
    if submits:
        made.props["data-submits"] = "chosen" if is_chosen else "usual"
    return made.props({"icon": "flat round", "outline": "outline", "flat": "flat"}.get(look, ""))


def _is_in_closed_dialog(element: ui.element) -> bool:
    """Whether the element's dialog has been closed. Its buttons can be pressed until it has faded out."""
    around = () if element.is_deleted else element.ancestors()
    return any(isinstance(each, ui.dialog) and not each.value for each in around)


def show_failure(error: Exception) -> None:
    complain(error if isinstance(error, UserError) else UserError(_BROKEN))


def form(classes: str = "contents", warns: bool = True) -> ui.element:
    """Fields and the button that submits them. If it `warns`, leaving with unsaved edits asks first.

    A field of the class `no-edit`, such as a search, is no part of it, and one of the class `own-enter`
    does not submit it. Every dialog is a form.
    """
    return box(classes).props(f"data-form={'warns' if warns else 'quiet'}")


def make_page_a_form() -> None:
    """Makes the whole page one form. Call it in the page's own place, and not within a card."""
    ui.context.slot.parent.props("data-form=warns")


def mark_unsaved(inside: ui.element) -> None:
    """Marks a form as having unsaved edits, after an edit that was made with a button."""
    inside.client.run_javascript(f"window.forms?.edited({inside.id})")


def forget_unsaved() -> None:
    """Lets the page be left without a question about its edits, as when its record is gone."""
    ui.run_javascript("window.forms?.forget()")


def reload_after_dialogs() -> None:
    """Reloads the page once no dialog is open, so that none closes under the user's hands."""
    ui.run_javascript(_RELOAD_AFTER_DIALOGS)


def go(path: str) -> Callable[[], None]:
    return lambda: ui.navigate.to(path)


@contextmanager
def dialog(heading: str) -> Iterator[ui.dialog]:
    """Opens a dialog around what is added within it. The dialog is deleted when it closes."""
    with ui.context.client.content, ui.dialog(value=True) as made, card(heading) as line:
        next(line.ancestors()).props("data-form=warns")
        made.on("hide", made.delete)
        yield made


async def confirmed(question: str, detail: str, verb: str) -> bool:
    with dialog(question) as asking:
        text(detail)
        with box("line last"):
            button("Cancel", asking.close, look="flat")
            button(verb, lambda: asking.submit(True), look="negative")
    return bool(await asking)


class Redrawn:
    """A part of a page that is drawn again only when what it shows changes, so that no press gets lost."""

    def __init__(self, classes: str = "stack") -> None:
        self._box = box(classes)
        self._shown: tuple[Any, ...] | None = None

    def show(self, draw: Callable[..., None], *content: Any) -> None:
        if content != self._shown:
            self._shown = content
            self._box.clear()
            with self._box:
                draw(*content)


def typed_number(typed: object, what: str, low: float, high: float, unit: str = "") -> float:
    """Reads a number within limits. It may have a point or a decimal comma, and its unit or none."""
    value = read_quantity(str(typed or ""), unit)
    if value is None or not low <= value <= high:
        raise UserError(f"{what} takes a number from {low:g} to {high:g}{f' {unit}' if unit else ''}.")
    return value


def typed_height(typed: object, what: str) -> float:
    """Reads a height, and returns it in metres. One that is typed in centimetres needs no unit."""
    words = str(typed or "").strip()
    is_in_centimetres = re.fullmatch(r"\d{3}([.,]\d)?", words)
    return typed_number(f"{words} cm" if is_in_centimetres else words, what, 1.2, 2.1, "m")


def day(at: datetime) -> str:
    return f"{at.day} {at:%b %Y}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
