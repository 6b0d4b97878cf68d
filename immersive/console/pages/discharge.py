"""Discharging a patient: the form, the summary and the home programme."""

from collections.abc import Callable
from functools import partial

from fastapi import FastAPI
from fastapi.responses import HTMLResponse, Response
from nicegui import ui

from immersive.clinic.database import now
from immersive.clinic.debriefs import fall_cautions
from immersive.clinic.discharge import (
    LONGEST_COMMENT,
    REASONS,
    Discharge,
    correct_discharge,
    discharge,
    discharge_time,
    patient_and_episode,
    save_draft,
)
from immersive.clinic.episodes import Episode, within
from immersive.clinic.goals import goal_standings
from immersive.clinic.outcomes.comparing import comparisons, latest_by_measure
from immersive.clinic.outcomes.results import Result, read_results
from immersive.clinic.patients import Patient
from immersive.clinic.reports.discharge import discharge_summary, home_sheet
from immersive.console.clinic import Clinic
from immersive.console.pages.correcting import reason_field
from immersive.console.pages.episode_card import ask_to_reopen, draw_cautions
from immersive.console.pages.frame import Page
from immersive.console.pages.goals_card import draw_goals
from immersive.console.pages.home_form import HomeForm
from immersive.console.pages.intake import typed_date
from immersive.console.pages.parts import box, button, card, form, go, text, title
from immersive.console.pages.reports import show_report
from immersive.console.pages.signing import add_signing
from immersive.console.rights import Right
from immersive.errors import UserError
from immersive.files.shelf import key


def add_downloads(app: FastAPI, clinic: Clinic) -> None:
    @app.get("/files/summary/{which}")
    async def summary(which: str) -> Response:
        return HTMLResponse(await clinic.records(discharge_summary, which))

    @app.get("/files/home/{which}")
    async def home(which: str) -> Response:
        return HTMLResponse(await clinic.records(home_sheet, which))


async def build_summary(page: Page, which: str) -> None:
    patient, episode = await page.clinic.records(patient_and_episode, which)
    with show_report(
        page, patient.id, f"/files/summary/{episode.id}", _file_name("discharge", patient, episode)
    ):
        if episode.discharge.get("home"):
            button("Home programme", go(f"/home/{episode.id}"), look="flat")
        if page.may(Right.PRESCRIBE):
            button("Change", go(f"/discharge/{episode.id}"), look="flat")
            if episode.discharged_at and episode == patient.episode:
                button("Undo the discharge", partial(ask_to_reopen, page, episode), look="flat")
        if episode.discharged_at:
            await add_signing(page, "discharge", episode.id)


async def build_home(page: Page, which: str) -> None:
    patient, episode = await page.clinic.records(patient_and_episode, which)
    with show_report(page, patient.id, f"/files/home/{episode.id}", _file_name("home", patient, episode)):
        button("Summary", go(f"/summary/{episode.id}"), look="flat")
        if page.may(Right.PRESCRIBE):
            button("Change", go(f"/discharge/{episode.id}"), look="flat")


def _file_name(paper: str, patient: Patient, episode: Episode) -> str:
    return f"{paper}-{key(patient.name)}-{episode.discharged_at or now():%Y-%m-%d}"


async def build_form(page: Page, which: str) -> None:
    records = page.clinic.records
    patient, episode = await records(patient_and_episode, which)
    results, standings = (
        await records(read_results, patient.id),
        await records(goal_standings, patient, episode),
    )
    falls = await records(fall_cautions, patient.id) if episode == patient.episode else []
    before = Discharge.of(episode)

    def written() -> Discharge:
        return Discharge(
            reason.value or "", comment.value, home.exercises(), home.language, home.with_someone
        )

    async def keep_draft() -> None:
        await records(save_draft, episode, draft := written())
        ui.navigate.to(f"/{'home' if draft.home else 'summary'}/{episode.id}")

    async def close() -> None:
        if page.clinic.station_of(patient.id):
            raise UserError("This patient has a session under way; discharge them once it has ended.")
        at = await records(discharge_time, episode, typed_date(dated.value, "The date of discharge"))
        await records(discharge, episode, page.who, written(), at)
        ui.navigate.to(f"/summary/{episode.id}")

    async def correct() -> None:
        await records(correct_discharge, episode, written(), page.who, why.value)
        ui.navigate.to(f"/summary/{episode.id}")

    with form():
        with box("line wraps"):
            title(f"{'The discharge of' if episode.discharged_at else 'Discharge'} {patient.name}").classes(
                "grow"
            )
            button("Cancel", go(f"/patients/{patient.id}"), look="flat")
        with box("columns"):
            with card("For the summary"):
                with box("fields"):
                    reason = ui.select(REASONS, label="Why it ends", value=before.reason or None)
                    dated = ui.input("Date of discharge", value=str((episode.discharged_at or now()).date()))
                    dated.props("type=date")
                    if episode.discharged_at:
                        dated.props('readonly hint="To change it, undo the discharge"')
                if not standings or not all(each.met_on for each in standings):
                    doubt = "The results do not show every goal as met." if standings else "No goal was set."
                    text(doubt, "banner").bind_visibility_from(reason, "value", value="goals-met")
                comment = ui.textarea("Your conclusion and advice", value=before.comment)
                comment.props(f"autogrow maxlength={LONGEST_COMMENT}")
            with card("Where it stands"):
                with box("rows"):
                    draw_goals(standings)
                for sentence in _loose_ends(patient, episode, results):
                    text(sentence, "banner")
        with card("Home programme"):
            draw_cautions([*episode.cautions, *falls])
            home = HomeForm(before)
        if episode.discharged_at:
            with card("Why it is changed"):
                why = reason_field()
            _last_buttons(None, "Save", correct)
        else:
            _last_buttons(keep_draft, "Discharge", close)


def _last_buttons(keep_draft: Callable[[], object] | None, verb: str, finish: Callable[[], object]) -> None:
    with box("line last finishing"):
        if keep_draft:
            button("Save a draft", keep_draft, submits=True)
        # Enter in a dose's field must not discharge anyone.
        button(verb, finish, "check", "primary", submits=not keep_draft, saves=True)


def _loose_ends(patient: Patient, episode: Episode, results: list[Result]) -> list[str]:
    """What a therapist may want to settle before the discharge."""
    series = latest_by_measure(comparisons(results, patient.episodes, episode)).values()
    once = [each.measure.name for each in series if each.is_single]
    doubted = [
        each.measure.name for each in within(patient.episodes, episode, results) if each.awaits_confirmation
    ]
    found = [] if series else ["There is no result to report."]
    if once:
        found.append(f"No change can be given for: {'; '.join(once)}. That takes two results that are alike.")
    if doubted:
        found.append(f"Left out until you confirm it: {'; '.join(dict.fromkeys(doubted))}.")
    return found
