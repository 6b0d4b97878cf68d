"""The access log, by patient and by person, and its export."""

import csv
import io
from functools import partial
from urllib.parse import urlencode

from fastapi import FastAPI, Response
from nicegui import ui

from immersive.clinic.accesses import Entry, entries_of, patients_for_log, people_in_log
from immersive.clinic.database import Database, now
from immersive.clinic.export import _cell
from immersive.console.access_log import SAME_READING_SECONDS
from immersive.console.clinic import Clinic
from immersive.console.pages.frame import Page
from immersive.console.pages.parts import box, button, card, day, go, text, title
from immersive.trail.model import plain_text

_AT_ONCE = 100


def add_download(app: FastAPI, clinic: Clinic) -> None:
    @app.get("/files/accesses")
    async def exported(patient: str = "", who: str = "") -> Response:
        await clinic.log.store()
        content = await clinic.records(log_as_csv, plain_text(patient), plain_text(who))
        name = f"immersive-access-log-{now():%Y-%m-%d-%H%M%S}.csv"
        return Response(content, 200, {"Content-Disposition": f'attachment; filename="{name}"'}, "text/csv")


def log_as_csv(database: Database, patient_id: str, who: str) -> bytes:
    lines = io.StringIO()
    writer = csv.writer(lines)
    writer.writerow(Entry._fields)
    for entry in entries_of(database, patient_id, who):
        writer.writerow([entry.at.isoformat(timespec="seconds"), *map(_cell, entry[1:])])
    return lines.getvalue().encode("utf-8-sig")


async def build(page: Page) -> None:
    clinic = page.clinic
    await clinic.log.store()
    patient_id, who = (plain_text(page.query.get(name, "")) for name in ("patient", "who"))
    patients, people = await clinic.records(patients_for_log), await clinic.records(people_in_log)
    entries = await clinic.records(entries_of, patient_id, who, _AT_ONCE + 1)

    def choose() -> None:
        ui.navigate.to("/accesses?" + urlencode({"patient": patient.value or "", "who": person.value or ""}))

    with box("line wraps"):
        title("Access log").classes("grow")
        button("Set-up", go("/set-up"), "arrow_back", "flat")
        address = "/files/accesses?" + urlencode({"patient": patient_id, "who": who})
        button("Export the log", partial(page.download, address), "download")
    with card():
        with box("fields"):
            choices = (
                {"": "All patients", patient_id: f"Patient {patient_id}"} | patients | {"": "All patients"}
            )
            patient = ui.select(choices, label="Patient", value=patient_id, with_input=True, on_change=choose)
            names = {"": "Everyone"} | {each: each for each in (*people, who) if each}
            person = ui.select(names, label="Person", value=who, on_change=choose)
        _draw_table(entries[:_AT_ONCE], patients)
        if len(entries) > _AT_ONCE:
            text(f"These are the latest {_AT_ONCE} lines. The export has them all.", "soft")
        text(f"Reading the same page again within {SAME_READING_SECONDS // 60} minutes adds no line.", "soft")


def _draw_table(entries: list[Entry], patients: dict[str, str]) -> None:
    if not entries:
        text("There is no such line.", "soft")
        return
    with ui.element("table").classes("access-log"):
        _draw_row("th", "When", "Person", "Action", "What", "Patient")
        for each in entries:
            whose = patients.get(each.patient_id, f"Patient {each.patient_id}") if each.patient_id else "All"
            whose = "" if each.action in ("managed", "sign-in") and not each.patient_id else whose
            _draw_row(
                "td", f"{day(each.at)}, {each.at:%H:%M}", each.who, each.action.capitalize(), each.what, whose
            )


def _draw_row(tag: str, *cells: str) -> None:
    with ui.element("tr"):
        for cell in cells:
            with ui.element(tag):
                text(cell)
