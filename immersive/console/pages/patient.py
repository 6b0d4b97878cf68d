"""One patient: their episode, plans, sessions, goals, results and notes."""

from functools import partial

from immersive.clinic.patients import patient_with_id
from immersive.clinic.plans import Plan, plans_of
from immersive.console.pages.correcting import on_correction, refresh_corrections
from immersive.console.pages.corrections_card import add_corrections
from immersive.console.pages.course_card import Course
from immersive.console.pages.episode_card import add_earlier_episodes, add_episode
from immersive.console.pages.frame import Page
from immersive.console.pages.goals_card import add_goals
from immersive.console.pages.journey_card import add_journey
from immersive.console.pages.next_session import add_next_session
from immersive.console.pages.notes_card import add_notes
from immersive.console.pages.outcomes_card import add_outcomes
from immersive.console.pages.parts import Redrawn, box, button, card, entry, go, text, title
from immersive.console.pages.patient_list import about
from immersive.console.pages.plan_items import flag_items, flag_missing_songs, item_faults
from immersive.console.pages.sessions_card import add_sessions
from immersive.console.pages.starting import choose_template, flag_sides, offer_start, outline
from immersive.console.rights import Right


async def build(page: Page, which: str) -> None:
    clinic = page.clinic
    patient = await clinic.records(patient_with_id, which)

    async def show_plans() -> None:
        side = (await clinic.records(patient_with_id, patient.id)).affected_side
        listed.show(draw_plans, await clinic.records(plans_of, patient.id), side)

    def draw_plans(plans: list[Plan], affected_side: str) -> None:
        for plan in plans:
            with box("stack"):
                with box("line"):
                    entry(plan.name, outline(page, plan.steps, affected_side), f"/plans/{plan.id}")
                    if page.may(Right.PRESCRIBE):
                        button(f"Change {plan.name}", go(f"/plans/{plan.id}"), "edit", "icon")
                flag_sides(page, plan, affected_side, refresh_corrections)
                flag_items(page, refresh_corrections, plan, item_faults(plan))
                flag_missing_songs(plan)
        if not plans:
            text("There is none yet. A template makes one in a moment.", "soft")

    limit = patient.settings.get("speed_limit")
    with box("line wraps"):
        with box("grow").style("min-width: 16rem"):
            with box("line wraps"):
                title(patient.name)
                if patient.simulated:
                    text("Simulated", "tag warm")
            limits = [f"up to {limit:g} m/s ({3.6 * limit:.1f} km/h) on a treadmill"] if limit else []
            facts = " · ".join([*about(patient), *limits])
            text(facts[:1].upper() + facts[1:], "soft")
        button("Details and limits", go(f"/details/{patient.id}"), "edit")
        button("Progress", go(f"/progress/{patient.id}"), "show_chart")
        if page.may(Right.RUN):
            start = partial(offer_start, page, patient.id, None, refresh_corrections)
            button("Start a session", start, "play_arrow", "primary")
    await add_episode(page, patient)
    episode = patient.episode
    course = Course(page, patient, episode) if episode and not episode.discharged_at else None
    with box("columns"):
        with box("stack"):
            with card("Plans") as heading:
                if page.may(Right.PRESCRIBE):
                    with heading:
                        button("New plan", partial(choose_template, page, patient.id), "add", "flat")
                listed = Redrawn("rows")
            await show_plans()
            on_correction(show_plans)
            await add_sessions(page, patient)
            await add_next_session(page, patient)
        with box("stack"):
            await add_goals(page, patient, course.add_line if course else None)
            await add_outcomes(page, patient)
            await add_notes(page, patient)
            add_journey(page, patient)
    add_earlier_episodes(patient)
    await add_corrections(page, patient)
