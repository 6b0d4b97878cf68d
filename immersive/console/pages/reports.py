"""Reports, shown inside the console so that the stop stays in sight, and files to download."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from importlib import resources
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, HTMLResponse, PlainTextResponse, Response
from nicegui import ui
from starlette.background import BackgroundTask

from immersive.clinic.backup import back_up
from immersive.clinic.database import now
from immersive.clinic.episodes import Episode
from immersive.clinic.export import export, export_name
from immersive.clinic.history import session_with_id
from immersive.clinic.patients import patient_with_id
from immersive.clinic.reports.progress import chosen_episode, progress_report
from immersive.clinic.reports.session import session_report
from immersive.console.clinic import Clinic
from immersive.console.pages.after_session import add_session_buttons
from immersive.console.pages.frame import Page
from immersive.console.pages.parts import box, button, go
from immersive.console.pages.signing import add_signing
from immersive.console.rights import Right
from immersive.errors import UserError
from immersive.files.scratch import scratch_folder
from immersive.files.shelf import key

_PERIODS = {0: "All sessions", 4: "The last 4 weeks", 12: "The last 12 weeks", 26: "The last 26 weeks"}
_PRINTING = resources.files(__package__).joinpath("printing.js").read_text(encoding="utf-8")
_PRINT = """() => {
    const frame = document.querySelector(".report");
    frame.tellOfPrinting?.();
    frame.contentWindow.print();
}"""


def add_downloads(app: FastAPI, clinic: Clinic) -> None:
    @app.exception_handler(UserError)
    async def refused(_: Request, error: UserError) -> Response:
        return PlainTextResponse(clinic.in_plain_words(error.message), 400)

    @app.get("/files/session/{which}")
    async def session(which: str) -> Response:
        return HTMLResponse(await clinic.records(session_report, which))

    @app.get("/files/progress/{which}")
    async def progress(which: str, weeks: int = 0, episode: str | None = None) -> Response:
        return HTMLResponse(
            await clinic.records(progress_report, which, weeks if weeks in _PERIODS else None, episode)
        )

    @app.get("/files/export")
    async def exported(patient: str | None = None, anonymous: bool = False) -> Response:
        whose = await clinic.records(patient_with_id, patient) if patient else None
        name = export_name(whose, anonymous)
        return await _zipped(name, lambda path: clinic.records(export, path, patient, anonymous))

    @app.get("/files/backup")
    async def backup() -> Response:
        return await _zipped("backup", lambda path: clinic.records(back_up, path))


async def _zipped(name: str, write: Callable[[Path], Awaitable[object]]) -> Response:
    with ExitStack() as stack:
        folder = await asyncio.to_thread(stack.enter_context, scratch_folder())
        await write(path := folder / f"immersive-{name}-{now():%Y-%m-%d-%H%M%S}.zip")
        return FileResponse(path, filename=path.name, background=BackgroundTask(stack.pop_all().close))


async def build_session(page: Page, which: str) -> None:
    past = await page.clinic.records(session_with_id, which)

    async def replay() -> None:
        if (await page.clinic.in_a_window("replay", past.id))["reproduced"]:
            ui.notify("The replay gave the same scores.", type="positive")

    async def reload() -> None:
        ui.navigate.to(f"/sessions/{past.id}")

    patient = await page.clinic.records(patient_with_id, past.patient_id)
    name = f"session-{key(patient.name)}-{past.at:%Y-%m-%d-%H%M}"
    with show_report(page, past.patient_id, f"/files/session/{past.id}", name):
        if not past.struck_at:
            add_session_buttons(page, past.id, reload)
            await add_signing(page, "session", past.id)
        if page.may(Right.RUN):
            button("Replay", replay, "replay")


async def build_progress(page: Page, which: str) -> None:
    patient = await page.clinic.records(patient_with_id, which)
    weeks = next((each for each in _PERIODS if str(each) == page.query.get("weeks")), 0)
    episode = chosen_episode(patient, page.query.get("episode"))

    def query(weeks: int, episode_id: str | None) -> str:
        return f"{patient.id}?weeks={weeks}{f'&episode={episode_id}' if episode_id else ''}"

    shown, name = episode.id if episode else None, f"progress-{key(patient.name)}-{now():%Y-%m-%d}"
    if episode and episode != patient.episode:
        name += f"-episode-{patient.episodes.index(episode) + 1}"
    with show_report(page, patient.id, f"/files/progress/{query(weeks, shown)}", name):
        if len(patient.episodes) > 1:
            choices = {each.id: _episode_label(each) for each in reversed(patient.episodes)}
            other = ui.select(choices, value=shown).props("dense aria-label=Episode")
            other.on_value_change(lambda: ui.navigate.to(f"/progress/{query(0, other.value)}"))
        period = ui.select(_PERIODS, value=weeks).props("dense aria-label=Period")
        period.on_value_change(lambda: ui.navigate.to(f"/progress/{query(period.value, shown)}"))


def _episode_label(episode: Episode) -> str:
    return f"Episode from {episode.at.day} {episode.at:%b %Y}"


def show_report(page: Page, patient_id: str, address: str, name: str) -> ui.element:
    """Shows a report in a frame, and returns a place for more buttons."""
    with box("line wraps"):
        button("The patient", go(f"/patients/{patient_id}"), "arrow_back", "flat")
        more = box("line last grow wraps report-buttons")
        if page.may(Right.EXPORT):
            button("Save", lambda: page.download(address, f"{name}.html"), "download")
        button("Print", lambda: None, "print", "primary").on("click", js_handler=_PRINT)
    frame = ui.element("iframe").classes("report").props("title=Report")
    frame.on("load", js_handler=_PRINTING).props["src"] = address
    frame.on("printing", lambda: page.actor.note("printed", page.actor.route.what, [patient_id]), [])
    return more
