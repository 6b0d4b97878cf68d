"""Starting a session. The patient's last plan, and a free station, are already chosen."""

from functools import partial

from nicegui import ui

from immersive.clinic.history import sessions_of
from immersive.clinic.patients import patient_with_id
from immersive.clinic.plans import Plan, plans_of
from immersive.clinic.templates import built_in_templates
from immersive.console.pages.frame import Page
from immersive.console.pages.parts import Redrawn, box, button, dialog, entry, text
from immersive.errors import UserError
from immersive.session.plan import Step, plan_minutes


def outline(page: Page, steps: list[Step]) -> str:
    labels = [
        offering.label if (offering := page.clinic.offerings.get(s.exercise)) else s.exercise for s in steps
    ]
    return f"{plan_minutes(steps):.0f} min: {', '.join(labels)}"


async def choose_template(page: Page, patient_id: str) -> None:
    def start_from(template: str) -> None:
        ui.navigate.to(f"/plans/new?patient={patient_id}&template={template}")

    own = await page.clinic.records(plans_of, None)
    choices = [(plan.id, plan.name, outline(page, plan.steps)) for plan in own]
    choices += [(str(number), each.name, each.purpose) for number, each in enumerate(built_in_templates())]
    with dialog("Start the plan from") as choosing:
        with box("rows"):
            for template, name, detail in [*choices, ("", "Nothing", "Choose each exercise yourself")]:
                with box("line"):
                    entry(name, detail)
                    button("Use", partial(start_from, template)).props["aria-label"] = f"Use {name}"
        button("Cancel", choosing.close, look="flat")


async def offer_start(page: Page, patient_id: str, plan_id: str | None = None) -> None:
    clinic = page.clinic
    patient = await clinic.records(patient_with_id, patient_id)
    if not (plans := {plan.id: plan for plan in await clinic.records(plans_of, patient.id)}):
        await choose_template(page, patient.id)
        return
    stations = {each.name: each for each in clinic.stations.all() if each.is_free}
    if not stations:
        raise UserError("No station is free just now; the Live page shows how each stands.")
    earlier = [
        past.station for past in await clinic.records(sessions_of, patient.id) if past.station in stations
    ]

    async def start() -> None:
        starter.props("loading")
        try:
            await clinic.start(stations[station.value], patient.id, plans[plan.value], page.who)
        except UserError as error:
            problem.set_text(str(error))
            problem.set_visibility(True)
            starter.props(remove="loading")
        else:
            ui.navigate.to("/live")

    def draw_steps(chosen: Plan) -> None:
        text(outline(page, chosen.steps), "soft")

    with dialog(f"Start a session for {patient.name}") as starting:
        plan = ui.select(
            {id_: each.name for id_, each in plans.items()},
            label="Plan",
            value=plan_id if plan_id in plans else next(iter(plans)),
        )
        steps = Redrawn()
        steps.show(draw_steps, plans[plan.value])
        plan.on_value_change(lambda: steps.show(draw_steps, plans[plan.value]))
        station = ui.select(
            list(stations), label="Station", value=earlier[-1] if earlier else next(iter(stations))
        )
        if patient.simulated:
            text("This patient is simulated, so no real belt or tracker is used.", "soft")
        problem = text("", "banner problem").props("role=alert")
        problem.set_visibility(False)
        with box("line last"):
            button("Cancel", starting.close, look="flat")
            starter = button("Start now", start, "play_arrow", "primary")
