"""Starting a session. The patient's last plan, and a free station, are already chosen."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from nicegui import ui

from immersive.clinic.debriefs import fall_cautions
from immersive.clinic.history import sessions_of
from immersive.clinic.library import label_for
from immersive.clinic.patients import Patient, patient_with_id
from immersive.clinic.plan_files import Item
from immersive.clinic.plans import Plan, plans_of, settle_sides
from immersive.clinic.sides import ARM_SETTINGS, OPPOSITE, disagreement, resolved_steps, side_words
from immersive.clinic.starting_points import LEVEL_SETTINGS, fixed_level, starting_words
from immersive.clinic.templates import built_in_templates
from immersive.clinic.walks import speed_warning
from immersive.console.pages._needs import Needs
from immersive.console.pages.episode_card import draw_cautions, offer_new_episode
from immersive.console.pages.frame import Page
from immersive.console.pages.parts import Redrawn, box, button, dialog, entry, problem, text
from immersive.console.pages.plan_items import flag_items, flag_missing_songs, item_faults
from immersive.console.pages.settings_form import as_typed
from immersive.console.rights import Right
from immersive.console.wording import ConsoleWording, label_of
from immersive.errors import Message, UserError, change_setting, quoted
from immersive.exercises.programme_settings import PROGRAMMES
from immersive.session.plan import Step, plan_minutes
from immersive.settings import unit_of
from immersive.station.catalogue import why_missing

Changed = Callable[[], Awaitable[None]]


def outline(page: Page, steps: list[Step], affected_side: str = "none") -> str:
    labels = [step_label(page, step) for step in steps]
    sides = dict.fromkeys(words for step in steps if (words := side_words(step, affected_side)))
    return " · ".join([f"{plan_minutes(steps):.0f} min: {', '.join(labels)}", *sides])


def step_label(page: Page, step: Step) -> str:
    label = offering.label if (offering := page.clinic.offerings.get(step.exercise)) else step.exercise
    programme = step.settings.get("programme", "levels")
    return label if programme == "levels" else f"{label} ({PROGRAMMES.get(programme, programme).lower()})"


def flag_other_side(which: str, affected_side: str, settle: Callable[[str], object] | None) -> None:
    """Warns that the unaffected side is trained, with a button for each answer.

    `which` begins the sentence, as in "exercise 2 trains". Without `settle`, there are no buttons.
    """
    other = OPPOSITE[affected_side]
    with box("banner stack"):
        text(f"The {affected_side} side is affected, but {which} the {other}.", "name")
        if not settle:
            text("Ask a therapist which side is meant.")
            return
        with box("line wraps"):
            button(f"Change to the {affected_side}", partial(settle, "affected"), "swap_horiz", single=True)
            button(f"Keep the unaffected {other}", partial(settle, "unaffected"), look="flat", single=True)


def flag_sides(page: Page, plan: Plan, affected_side: str, changed: Changed) -> None:
    """Warns of a stored plan that trains the unaffected side, or needs a side that its patient lacks."""

    async def settle(meant: str) -> None:
        try:
            await page.clinic.records(settle_sides, plan, affected_side, meant)
        finally:
            await changed()

    try:
        resolved_steps(plan.steps, affected_side)
    except UserError as error:
        text(page.clinic.in_plain_words(error.message), "banner problem")
    if numbers := [str(n) for n, step in enumerate(plan.steps, 1) if disagreement(step, affected_side)]:
        *others, last = numbers
        which = f"exercises {', '.join(others)} and {last} train" if others else f"exercise {last} trains"
        flag_other_side(which, affected_side, settle if page.may(Right.PRESCRIBE) else None)


async def choose_template(page: Page, patient_id: str) -> None:
    def start_from(template: str) -> None:
        ui.navigate.to(f"/plans/new?patient={patient_id}&template={template}")

    page.clinic.require(Right.PRESCRIBE)
    own = await page.clinic.records(plans_of, None)
    choices = [(plan.id, plan.name, outline(page, plan.steps)) for plan in own]
    episode = (await page.clinic.records(patient_with_id, patient_id)).episode
    built_in = {str(number): each for number, each in enumerate(built_in_templates())}
    choices += [(number, each.name, each.purpose) for number, each in built_in.items()]
    suggested = [n for n, each in built_in.items() if episode and episode.diagnosis in each.suggested_for]
    choices.sort(key=lambda choice: choice[0] in built_in and choice[0] not in suggested)
    with dialog("Start the plan from") as choosing:
        with box("rows"):
            for template, name, detail in [*choices, ("", "Nothing", "Choose each exercise yourself")]:
                with box("line"):
                    entry(name, detail)
                    if template in suggested:
                        text("Suggested", "tag good")
                    button("Use", partial(start_from, template)).props["aria-label"] = f"Use {name}"
        button("Cancel", choosing.close, look="flat")


async def offer_start(
    page: Page, patient_id: str, plan_id: str | None = None, changed: Changed | None = None
) -> None:
    """Opens the dialog that starts a session.

    `changed` is called when the dialog has changed a plan, so that the page behind it can follow.
    """
    clinic = page.clinic
    patient = await clinic.records(patient_with_id, patient_id)
    if patient.episode and patient.episode.discharged_at:
        offer_new_episode(page, patient, patient.episode)
        return
    if not (plans := await clinic.records(plans_of, patient.id)):
        if not page.may(Right.PRESCRIBE):
            raise UserError("This patient has no plan yet; ask a therapist to prescribe one.")
        await choose_template(page, patient.id)
        return
    if not (free := [each.name for each in clinic.stations.all() if each.is_free]):
        raise UserError("No station is free just now; the Live page shows how each stands.")
    earlier = [past.station for past in await clinic.records(sessions_of, patient.id) if past.station in free]
    needs = await Needs.ask(clinic, bool(patient.simulated))
    falls = await clinic.records(fall_cautions, patient.id)
    _StartDialog(page, patient, plans, needs, changed, falls).open(
        plan_id, free, earlier[-1] if earlier else free[0]
    )


class _Facts(NamedTuple):
    """What the dialog shows of a patient. A change in any of it stops a start."""

    name: str
    affected_side: str
    settings: dict[str, object]
    comfortable_speed: float | None
    simulated: bool
    speed_warning: str
    cautions: list[str]
    is_discharged: bool

    @classmethod
    def of(cls, patient: Patient) -> "_Facts":
        speed, simulated = patient.comfortable_speed, bool(patient.simulated)
        warning, episode = speed_warning(patient.episode_walks), patient.episode
        of_episode = (episode.cautions, bool(episode.discharged_at)) if episode else ([], False)
        return cls(
            patient.name, patient.affected_side, patient.settings, speed, simulated, warning, *of_episode
        )


class _StartDialog:
    """The dialog that starts a session.

    It starts only what it shows: the records are read again at the press, and compared.
    """

    def __init__(
        self,
        page: Page,
        patient: Patient,
        plans: list[Plan],
        needs: Needs,
        changed: Changed | None,
        falls: list[str],
    ) -> None:
        self._page, self._patient_id, self._needs, self._changed = page, patient.id, needs, changed
        self._facts, self._plans = _Facts.of(patient), {plan.id: plan for plan in plans}
        self._patient, self._falls = patient, falls

    def open(self, plan_id: str | None, free: list[str], station: str) -> None:
        with dialog("") as starting:
            self._about = Redrawn()
            chosen = plan_id if plan_id in self._plans else next(iter(self._plans))
            with box("fields"):
                self._plan = ui.select(self._plan_names(), label="Plan", value=chosen, on_change=self._show)
                self._station = ui.select(free, label="Station", value=station, on_change=self._show)
            self._height, self._steps = Redrawn(), Redrawn()
            # It stays in view below a long plan.
            with box("stack").style("position: sticky; bottom: -18px; padding: 6px 0; background: #fff"):
                self._problem = box("").props("role=alert")
                self._problem.set_visibility(False)
                with box("line last"):
                    button("Cancel", starting.close, look="flat")
                    # The second half of a double click must not start a version that no one has read.
                    self._starter = button("Start now", self._start, "play_arrow", "primary", single=True)
        self._show()

    def _plan_names(self) -> dict[str, str]:
        return {plan.id: plan.name for plan in self._plans.values()}

    def _show(self) -> None:
        self._about.show(self._draw_patient, self._facts)
        plan, station = self._plans.get(self._plan.value), self._station.value or ""
        self._steps.show(self._draw_plan, plan, self._patient, station, self._needs, item_faults(plan))
        lacks_height = self._needs.has_camera(station) and "patient_height" not in self._facts.settings
        self._height.show(self._draw_height, lacks_height)

    def _draw_height(self, is_lacking: bool) -> None:
        if is_lacking:
            cause = "The camera measures lengths and speeds by the patient's height, which is not set"
            problem(
                Message(cause, remedies=[change_setting("patient_height")]), ConsoleWording(self._patient_id)
            )

    def _draw_patient(self, facts: _Facts) -> None:
        sides = {"none": "No affected side", "both": "Both sides affected"}
        words = [sides.get(facts.affected_side, f"{facts.affected_side.capitalize()} side affected")]
        words += self._setting_words(facts.settings)
        if facts.comfortable_speed:
            words.append(f"comfortable speed {facts.comfortable_speed:.2f} m/s")
        with box(""):
            text(f"Start a session for {facts.name}", "heading").props("role=heading aria-level=2")
            text(" · ".join(words), "soft")
            if facts.speed_warning:
                text(facts.speed_warning, "banner")
            if facts.simulated:
                text("This patient is simulated, so no real belt or tracker is used.", "soft")
        draw_cautions([*facts.cautions, *self._falls])

    def _draw_plan(
        self, plan: Plan | None, patient: Patient, station: str, needs: Needs, faults: dict[Item, str]
    ) -> None:
        if not plan:
            return
        affected_side = patient.affected_side
        flag_items(self._page, self._after_settling, plan, faults)
        flag_missing_songs(plan)
        flag_sides(self._page, plan, affected_side, self._after_settling)
        for number, step in enumerate(plan.steps, 1):
            with box(""):
                text(f"{number}. {step_label(self._page, step)}, {step.minutes:g} min")
                if sides := side_words(step, affected_side):
                    text(sides[:1].upper() + sides[1:], "name")
                if details := " · ".join(self._details(step, is_last=number == len(plan.steps))):
                    text(details if step.file else details[:1].upper() + details[1:], "soft")
                if offering := self._page.clinic.offerings.get(step.exercise):
                    if start := starting_words(patient, step, offering.kind, needs.setups.get(station)):
                        text(start, "name" if fixed_level(step) else "soft")
                    needs.flag(offering.kind.for_file(step.file), step.on_treadmill, station)
                else:
                    text("Cannot run: this exercise is not installed.", "banner")
        text(f"{plan_minutes(plan.steps):.0f} min with rests", "soft")

    def _details(self, step: Step, is_last: bool) -> list[str]:
        apart = ARM_SETTINGS.get(step.exercise), *LEVEL_SETTINGS
        words = [label_for(step)] if step.file else []
        words += ["on the treadmill"] if step.on_treadmill else []
        words += self._setting_words(
            {name: value for name, value in step.settings.items() if name not in apart}
        )
        words += [f"goal level {step.goal_level}"] if step.goal_level and not is_last else []
        return words if is_last else [*words, f"then {step.rest_seconds:g} s of rest"]

    def _setting_words(self, settings: Mapping[str, object]) -> list[str]:
        groups = self._page.clinic.all_settings
        declared = {name: field for group in groups for name, field in group.model_fields.items()}
        words = []
        for name, value in settings.items():
            field = declared.get(name) or declared.get(f"left_{name.partition('_')[2]}")
            unit = unit_of(field) if field and as_typed(value)[-1:].isdigit() else ""
            shown = "" if as_typed(value) == "yes" else f"{as_typed(value)} {unit}"
            if name == "speed_limit" and isinstance(value, int | float):
                shown += f" ({3.6 * value:.1f} km/h)"  # as the treadmill shows it
            words.append(f"{label_of(name).lower()} {shown}".strip())
        return words

    async def _read_again(self) -> None:
        records = self._page.clinic.records
        self._needs = await Needs.ask(self._page.clinic, self._facts.simulated)
        patient = await records(patient_with_id, self._patient_id)
        plans = await records(plans_of, self._patient_id)
        self._facts, self._plans = _Facts.of(patient), {plan.id: plan for plan in plans}
        self._patient = patient
        # Another plan is never chosen in place of one that has gone.
        chosen = self._plan.value if self._plan.value in self._plans else None
        self._plan.set_options(self._plan_names(), value=chosen)
        self._show()

    async def _after_settling(self) -> None:
        await self._read_again()
        self._problem.set_visibility(False)
        if self._changed:
            await self._changed()

    async def _start(self) -> None:
        self._starter.props("loading")
        try:
            await self._start_what_is_shown()
        except UserError as error:
            self._problem.clear()
            with self._problem:
                problem(error)
            self._problem.set_visibility(True)
            self._starter.props(remove="loading")
        else:
            ui.navigate.to("/live")

    async def _start_what_is_shown(self) -> None:
        clinic, facts, before = self._page.clinic, self._facts, self._patient
        shown, wanted = self._plans.get(self._plan.value), self._station.value
        await self._read_again()
        free = {each.name: each for each in clinic.stations.all() if each.is_free}
        self._station.set_options(list(free), value=wanted if wanted in free else None)
        if self._facts.is_discharged:
            raise UserError("Nothing was started: the patient has been discharged; open a new episode first.")
        if not shown:
            raise UserError("Choose a plan." if self._plans else "This patient has no plan; make one first.")
        if shown.id not in self._plans:
            raise UserError(f"Nothing was started: the plan {quoted(shown.name)} has been removed.")
        if news := _news(facts, self._facts, shown != self._plans[shown.id]):
            raise UserError(f"Nothing was started: {news} changed. Check the new version above, then start.")
        after = self._patient
        if (before.levels, before.carried, before.abilities) != (
            after.levels,
            after.carried,
            after.abilities,
        ):
            raise UserError(
                "Nothing was started: where the exercises start has changed. Check above, then start."
            )
        if wanted not in free:
            cause = f"Nothing was started: {wanted} is no longer free. " if wanted else ""
            raise UserError(cause + ("Choose a station." if free else "No station is free just now."))
        for number, step in enumerate(shown.steps, 1):
            if step.exercise not in clinic.offerings:
                raise UserError(f"Exercise {number}: {why_missing(step.exercise)}")
        # With left and right, so that a record that is changed from now on cannot swap arms unseen.
        plan = replace(shown, steps=resolved_steps(shown.steps, facts.affected_side))
        await clinic.start(free[wanted], self._patient_id, plan, self._page.who)


def _news(shown: _Facts, stored: _Facts, plan_differs: bool) -> str:
    """What has changed, such as "the plan and the patient's affected side", or ""."""
    parts = ["the plan"] if plan_differs else []
    if shown.affected_side != stored.affected_side:
        parts.append("the patient's affected side")
    if shown.cautions != stored.cautions:
        parts.append("the precautions")
    if shown._replace(affected_side="", cautions=[]) != stored._replace(affected_side="", cautions=[]):
        parts.append("the patient's details or limits")
    return " and ".join(parts)
