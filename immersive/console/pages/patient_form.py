"""A patient's details, measurements and limits."""

from dataclasses import replace

from nicegui import ui

from immersive.audio.music import songs
from immersive.body.settings import BodySettings
from immersive.clinic.database import now
from immersive.clinic.delivery import deliver
from immersive.clinic.episodes import HEART_RATE_CAUTION
from immersive.clinic.patients import (
    AFFECTED_SIDES,
    EARLIEST_YEAR,
    Patient,
    erase_patient,
    patient_with_id,
    save_patient,
)
from immersive.clinic.prescribing import OWN_GROUPS, own_settings
from immersive.console.pages.frame import Page
from immersive.console.pages.parts import (
    box,
    button,
    card,
    dialog,
    forget_unsaved,
    go,
    make_page_a_form,
    text,
    title,
    typed_number,
)
from immersive.console.pages.settings_form import (
    advanced,
    as_typed,
    merged,
    refuse_overwriting,
    setting_field,
)
from immersive.console.rights import Right
from immersive.errors import UserError, quoted
from immersive.exercises.belt_limits import HeartSettings
from immersive.exercises.poses.settings import LimitSettings
from immersive.files.shelf import LONGEST_NAME, key
from immersive.session.safety.settings import BeltLimitSettings
from immersive.settings import Settings

_KINDS = {
    "": "A real patient",
    "mild": "Simulated, mildly impaired",
    "severe": "Simulated, severely impaired",
    "weak-left": "Simulated, weak on the left",
    "weak-right": "Simulated, weak on the right",
    "able": "Simulated, able",
}
_USUAL: dict[str, tuple[type[Settings], list[str]]] = {
    "Body": (BodySettings, ["patient_height", "seated"]),
    "Limits on a treadmill": (BeltLimitSettings, ["speed_limit", "incline_limit", "heart_rate_limit"]),
    "Heart-rate zone": (HeartSettings, ["resting_heart_rate", "max_heart_rate"]),
    "Limits on movement": (LimitSettings, ["resting_arm", "one_leg"]),
}


async def build(page: Page, which: str) -> None:
    clinic, is_new = page.clinic, which == "new"
    patient = (
        Patient("", simulated=clinic.is_demonstration)
        if is_new
        else await clinic.records(patient_with_id, which)
    )
    typed = {name: as_typed(value) for name, value in patient.settings.items()}
    opened = dict(typed)
    seen = _fields(patient)
    make_page_a_form()

    async def save() -> None:
        year = None
        if born.value.strip():
            year = round(typed_number(born.value, "The year of birth", EARLIEST_YEAR, now().year))
        given = {"name": name.value, "affected_side": side.value, "born": year}
        given |= {"simulated": bool(kind.value), "profile": kind.value or patient.profile}
        stored = patient if is_new else await clinic.records(patient_with_id, patient.id)
        changed = {field: value for field, value in given.items() if value != getattr(patient, field)}
        settings = own_settings(merged(opened, typed, stored.settings), "It is not saved")
        saved = replace(stored, settings=settings, **changed)
        refuse_overwriting(seen, _fields(stored), _fields(saved))
        await clinic.records(save_patient, saved)
        seen.update(_fields(saved))
        if missed := await clinic.stations.send_limits(saved.id, saved.settings, saved.affected_side):
            unsent.set_text(
                f"It is saved, but {' and '.join(missed)} did not answer, and may still use the old limits. "
                "Go there and stop the session, or press Save to try again."
            )
            unsent.set_visibility(True)
            return
        ui.navigate.to(f"/patients/{patient.id}")

    with box("line"):
        title("A new patient" if is_new else patient.name).classes("grow")
        button("Cancel", go("/" if is_new else f"/patients/{patient.id}"), look="flat")
        button("Save", save, "check", "primary")
    unsent = text("", "banner alarm").props("role=alert")
    unsent.set_visibility(False)
    settled = patient.simulated is not None and (clinic.is_demonstration or not is_new)
    kinds = {each: words for each, words in _KINDS.items() if not settled or bool(each) == patient.simulated}
    with card("Who"), box("fields"):
        name = ui.input("Name", value=patient.name).props(f"maxlength={LONGEST_NAME} autofocus")
        born = ui.input("Year of birth", value=str(patient.born or "")).props("inputmode=numeric")
        side = ui.select(
            {each: each.capitalize() for each in AFFECTED_SIDES},
            label="Affected side",
            value=patient.affected_side,
        )
        kind = ui.select(kinds, label="Real or simulated", value=patient.profile if patient.simulated else "")
        kind.props["hint"] = "A simulated one is for trying things out. This cannot be changed later."
    for heading, (group, names) in _USUAL.items():
        with card(heading), box("fields"):
            for setting in names:
                setting_field(setting, group.model_fields[setting], typed)
            if "heart_rate_limit" in names and patient.episode and patient.episode.limits_heart_rate:
                text(HEART_RATE_CAUTION, "banner").style("grid-column: 1 / -1")
    with card():
        advanced(OWN_GROUPS, typed, [setting for _, names in _USUAL.values() for setting in names])
    if not is_new and page.may(Right.EXPORT):
        with card("Their records"), box("line wraps"):
            address = f"/files/export?patient={patient.id}"
            button("Export", lambda: page.download(address), "download")
            button("Export without names", lambda: page.download(f"{address}&anonymous=1"), "download")
            box("grow")
            if page.may(Right.ADMINISTER):
                erase = button("Erase this patient", lambda: _offer_erasure(page, patient), "delete_forever")
                erase.props("color=negative")


def _fields(patient: Patient) -> dict[str, object]:
    who = {"name": patient.name, "affected_side": patient.affected_side, "born": patient.born}
    return patient.settings | who


def _offer_erasure(page: Page, patient: Patient) -> None:
    async def erase() -> None:
        stored = await page.clinic.records(patient_with_id, patient.id)
        if stored.name != patient.name:
            raise UserError(f"Nothing was erased, since someone has renamed them {quoted(stored.name)}.")
        if key(name.value) != key(patient.name):
            raise UserError("That is not the patient's name, so nothing was erased.")
        if page.clinic.station_of(patient.id):
            raise UserError("This patient has a session under way; stop that first.")
        missed = await page.clinic.records(erase_patient, patient.id)
        await page.clinic.records(deliver)
        if missed:
            erasing.close()
            with dialog("Erased, but a copy may still hold them") as telling:
                text(f"Nothing could be erased from {', '.join(path.name for path in missed)}.")
                text("Once you no longer need it, delete it under Set-up, Restore a backup.")
                button("Close", telling.close, look="primary")
            await telling
        forget_unsaved()
        ui.navigate.to("/")

    with dialog(f"Erase {patient.name}?") as erasing:
        text(
            "All their sessions, plans and notes go for good, also from the automatic backups. "
            "Backups and exports that you saved still hold them."
        )
        if songs.library():
            text("Songs stay in the Library, which all patients share. Remove any of theirs there.")
        name = ui.input("Type their name").props("autofocus")
        with box("line last"):
            button("Cancel", erasing.close, look="flat")
            button("Erase for good", erase, look="negative")
