"""Editing a patient's plan, or a template."""

import asyncio
import re
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import get_args
from urllib.parse import urlencode

from fastapi.responses import RedirectResponse
from nicegui import ui

from immersive.clinic import sides
from immersive.clinic.database import new_id
from immersive.clinic.impersonal import impersonal_steps, is_personal
from immersive.clinic.library import collection_for
from immersive.clinic.patients import Patient, patient_with_id
from immersive.clinic.plan_files import Item, item_of
from immersive.clinic.plans import Plan, plan_with_id, plans_of, remove_plan, save_plan
from immersive.clinic.starting_points import fixed_level, starting_words
from immersive.clinic.templates import built_in_templates
from immersive.console.pages._needs import Needs, add_captions
from immersive.console.pages._step_draft import Draft
from immersive.console.pages.episode_card import draw_cautions
from immersive.console.pages.frame import Page
from immersive.console.pages.parts import (
    Redrawn,
    box,
    button,
    card,
    complain,
    confirmed,
    forget_unsaved,
    go,
    make_page_a_form,
    mark_unsaved,
    text,
    title,
)
from immersive.console.pages.plan_beat import add_beat_fields, simplest_form
from immersive.console.pages.plan_items import flag_item
from immersive.console.pages.plan_programme import add_programme_choice, add_programme_fields, programme_of
from immersive.console.pages.settings_form import advanced, keep, with_relative_sides
from immersive.console.pages.starting import flag_other_side, offer_start, outline, step_label
from immersive.console.pages.template_dialog import offer_template, personal_words
from immersive.console.wording import ConsoleWording
from immersive.errors import UserError, quoted
from immersive.exercises.programme_settings import ProgrammeSettings
from immersive.files.shelf import LONGEST_NAME
from immersive.session.plan import MOST_STEPS, Step, plan_minutes
from immersive.settings import Settings
from immersive.station.catalogue import why_missing
from immersive.station.plan_checks import check_for_any_station


async def build(page: Page, which: str) -> RedirectResponse | None:
    records = page.clinic.records
    if which != "new":
        plan = await records(plan_with_id, which)
    elif address := await _address_of_new_plan(page):
        return RedirectResponse(address, 303)
    else:
        steps = [Step(exercise="trail", on_treadmill=True)]
        plan = Plan("", steps, page.query.get("patient"), page.query["id"])
    patient = await records(patient_with_id, plan.patient_id) if plan.patient_id else None
    if which == "new" and (template := page.query.get("template")):
        built_in = {str(number): each for number, each in enumerate(built_in_templates())}
        source = built_in[template] if template in built_in else await records(plan_with_id, template)
        plan.name, plan.steps = source.name, impersonal_steps(source.steps)
        plan.files = source.files if isinstance(source, Plan) else {}
    needs = await Needs.ask(page.clinic, simulated=bool(patient and patient.simulated))
    make_page_a_form()
    _Editor(page, plan, patient, needs, is_new=which == "new")
    return None


async def _address_of_new_plan(page: Page) -> str | None:
    """Where the page for a new plan must lead instead, if anywhere.

    The plan gets its id in the address before it is shown. So once it is saved, Back or a reload opens the
    saved plan, and cannot make a second one.
    """
    if not re.fullmatch("[0-9a-f]{16}", plan_id := page.query.get("id", "")):
        return "/plans/new?" + urlencode({**page.query, "id": new_id()})
    with suppress(UserError):
        return f"/plans/{(await page.clinic.records(plan_with_id, plan_id)).id}"
    return None


class _Editor:
    def __init__(self, page: Page, plan: Plan, patient: Patient | None, needs: Needs, is_new: bool) -> None:
        self._page, self._plan, self._offerings = page, plan, page.clinic.offerings
        steps = plan.steps if patient else impersonal_steps(plan.steps)
        self._drafts, self._edits, self._needs = [Draft.of(step) for step in steps], 0, needs
        self._files, self._is_stored = dict(plan.files), not is_new
        self._patient, self._side = patient, patient.affected_side if patient else "none"
        self._back = f"/patients/{patient.id}" if patient else "/library"
        with box("line wraps"):
            title(f"A plan for {patient.name}" if patient else "A template").classes("grow").style(
                "min-width: 16rem"
            )
            button("Cancel", go(self._back), look="flat")
            if patient:
                button("Save and start", partial(self._save_and_start, patient), "play_arrow", saves=True)
            button("Save", self._save_and_leave, "check", "primary")
        draw_cautions(patient.episode.cautions if patient and patient.episode else [])
        with card(), box("line wraps"):
            self._name = (
                ui.input("Name of the plan", value=plan.name)
                .classes("grow")
                .props(f"maxlength={LONGEST_NAME}")
            )
            self._total = text("", "heading")
        if not patient and (personal := personal_words(plan.steps)):
            text(f"A template keeps nothing of one patient, so saving takes out: {personal}.", "banner")
        self._steps = Redrawn()
        with box("line wraps"):
            button("Add an exercise", self._add, "add")
            box("grow")
            if patient:
                button("Keep as a template", partial(self._keep, patient), "bookmark_border", "flat")
            if not is_new:
                button("Remove the plan", self._remove, "delete_outline", "flat").props("color=negative")
        self._redraw(is_an_edit=False)

    def _redraw(self, is_an_edit: bool = True) -> None:
        if is_an_edit:
            mark_unsaved(self._name)
        self._edits += 1
        self._steps.show(self._draw_steps, self._edits)
        self._add_up()

    def _draw_steps(self, _: int) -> None:
        for index, draft in enumerate(self._drafts):
            with card():
                self._draw_step(index, draft)

    def _draw_step(self, index: int, draft: Draft) -> None:
        offering, is_last = self._offerings.get(draft.exercise), index == len(self._drafts) - 1
        with box("line"):
            text(str(index + 1), "initials")
            labels = {name: each.label for name, each in self._offerings.items()}
            labels.setdefault(draft.exercise, draft.exercise)
            chosen = ui.select(labels, label="Exercise", value=draft.exercise).classes("grow")
            add_captions(chosen, [self._needs.caption(each.kind) for each in self._offerings.values()])
            chosen.on_value_change(lambda event: self._choose(draft, event.value))
            button("Earlier", partial(self._move, index, -1), "arrow_upward", "icon").set_enabled(index > 0)
            button("Later", partial(self._move, index, 1), "arrow_downward", "icon").set_enabled(not is_last)
            button("Remove this exercise", partial(self._move, index, None), "delete_outline", "icon")
        if not offering:
            text(f"{why_missing(draft.exercise)} Until then it stays in the plan as it is.", "banner")
            return
        simplest = simplest_form(offering, draft)
        self._needs.flag(simplest.for_file(draft.file), draft.on_treadmill)
        with box("fields").style("grid-template-columns: repeat(auto-fill, minmax(10.5rem, 1fr))"):
            if simplest.on_treadmill() is None:
                where = ui.select(
                    {False: "On the floor", True: "On the treadmill"}, label="Where", value=draft.on_treadmill
                )
                where.on_value_change(lambda event: self._place(draft, event.value))
            if collection := collection_for(draft.exercise, draft.on_treadmill):
                names = {"": "The usual"} | collection.labels()
                names.setdefault(draft.file, collection.label(draft.file))
                chosen = ui.select(names, label=collection.noun.capitalize(), value=draft.file)
                chosen.on_value_change(lambda event: self._choose_file(draft, event.value))
            if arm := sides.ARM_SETTINGS.get(draft.exercise):
                self._arm_field(draft, arm, lambda: show_sides())
            if has_programmes := ProgrammeSettings in offering.settings:
                add_programme_choice(draft, self._redraw)
            adapts = offering.kind.has_levels() and not programme_of(draft)
            self._field(draft, "minutes", "Minutes" if offering.kind.has_levels() else "Minutes, about")
            if not is_last:
                self._field(draft, "rest", "Rest after it").props("suffix=s")
            if adapts and self._patient:
                level = ui.input("Always start at level", value=draft.settings.get("level", ""))
                level.props('inputmode=numeric placeholder="where it last ended"')
                level.on_value_change(lambda event: keep(draft.settings, "level", event.value))
                level.on_value_change(lambda: show_sides())
            if adapts and not is_last:
                self._field(draft, "goal", "Goal level").props('placeholder="the hardest"')
        if (item := item_of(draft.for_sides())) and (fault := item.fault(self._files)):
            flag_item(item, fault, self._take_new_version)
        of_programme = add_programme_fields(draft) if has_programmes else []
        about_sides = Redrawn()

        def show_sides() -> None:
            about_sides.show(partial(self._draw_sides, draft), draft.for_sides())

        show_sides()
        of_beat = add_beat_fields(offering, draft, not self._patient, self._redraw)
        groups, elsewhere = self._groups(draft.exercise), [*of_beat, arm or "", "level", *of_programme]
        if not self._patient:
            elsewhere += [n for group in groups for n in group.model_fields if is_personal(draft.exercise, n)]
        advanced(groups, draft.settings, elsewhere, show_sides)

    def _take_new_version(self, item: Item) -> None:
        self._files[item.place] = item.digest
        self._redraw()

    def _groups(self, exercise: str) -> list[type[Settings]]:
        groups = self._offerings[exercise].settings if exercise in self._offerings else ()
        return [each for group in groups for each in with_relative_sides(group)]

    def _arm_field(self, draft: Draft, name: str, changed: Callable[[], None]) -> None:
        options = {"affected": "Affected", "unaffected": "Unaffected"}
        if self._side in sides.OPPOSITE:
            options = {
                "affected": f"Affected ({self._side})",
                "unaffected": f"Unaffected ({sides.OPPOSITE[self._side]})",
            }
        options |= {"left": "Always left", "right": "Always right"}
        declared = next(g.model_fields[name] for g in self._groups(draft.exercise) if name in g.model_fields)
        if "both" in get_args(declared.annotation):
            options["both"] = "Both"
        usual, typed = sides.usual_arm(draft.for_sides()), draft.settings.get(name, "").strip().lower()
        options["shown" if typed == "shown" else ""] = f"Default ({usual})" if usual else "Default"
        options.setdefault(typed, typed)
        kind = self._offerings[draft.exercise].kind.for_file(draft.file)
        field = ui.select(options, label="Arm" if kind.uses_arms else "Side", value=typed)
        field.on_value_change(lambda event: keep(draft.settings, name, event.value)).on_value_change(changed)

    def _draw_sides(self, draft: Draft, step: Step) -> None:
        def settle(meant: str) -> None:
            draft.settings = sides.settled(draft.for_sides(), self._side, meant).settings
            self._redraw()

        if sides.disagreement(step, self._side):
            flag_other_side("this exercise trains", self._side, settle)
        if words := sides.side_words(step, self._side):
            text(words[:1].upper() + words[1:], "name")
        if self._patient:
            if start := starting_words(self._patient, step, self._offerings[step.exercise].kind):
                text(start, "banner" if fixed_level(step) else "soft")
            try:
                sides.resolved(step.settings, self._side)
            except UserError as error:
                text(self._page.clinic.in_plain_words(error.message), "banner problem")

    def _field(self, draft: Draft, name: str, label: str) -> ui.input:
        def changed(value: str) -> None:
            setattr(draft, name, value)
            self._add_up()

        field = ui.input(label, value=getattr(draft, name), on_change=lambda event: changed(event.value))
        return field.props("inputmode=decimal")

    def _add_up(self) -> None:
        try:
            self._total.set_text(f"{plan_minutes(self._typed_steps()):.0f} min with rests")
        except UserError:
            self._total.set_text("")

    def _choose(self, draft: Draft, exercise: str) -> None:
        offering = self._offerings[exercise]
        known = {name for group in self._groups(exercise) for name in group.model_fields}
        known -= {"level", "track_levels"}
        draft.goal = ""
        draft.exercise, draft.settings = exercise, {n: v for n, v in draft.settings.items() if n in known}
        takes_one_arm = sides.usual_arm(Step(exercise=exercise)) in sides.OPPOSITE
        if (
            takes_one_arm
            and exercise in sides.ARM_SETTINGS
            and (self._side in sides.OPPOSITE or not self._patient)
        ):
            draft.settings[sides.ARM_SETTINGS[exercise]] = "affected"
        self._place(draft, bool(offering.on_treadmill))

    def _choose_file(self, draft: Draft, file: str) -> None:
        draft.file = file
        if draft.exercise in sides.ARM_SETTINGS and sides.usual_arm(draft.for_sides()) == "both":
            # It was demonstrated with both arms, and one alone would be another exercise.
            draft.settings.pop(sides.ARM_SETTINGS[draft.exercise], None)
        self._redraw()

    def _place(self, draft: Draft, on_treadmill: bool) -> None:
        draft.on_treadmill, draft.file = on_treadmill, ""
        self._redraw()

    def _add(self) -> None:
        if len(self._drafts) >= MOST_STEPS:
            raise UserError(f"A plan has up to {MOST_STEPS} exercises.")
        self._drafts.append(Draft.of(Step(exercise="trail", on_treadmill=True)))
        self._redraw()

    def _move(self, index: int, by: int | None) -> None:
        draft = self._drafts.pop(index)
        if by:
            self._drafts.insert(index + by, draft)
        self._redraw()

    def _typed_steps(self) -> list[Step]:
        count = len(self._drafts)
        return [draft.step(number, number == count) for number, draft in enumerate(self._drafts, 1)]

    async def _checked(self) -> Plan:
        steps = self._typed_steps()
        name = self._name.value.strip() or (step_label(self._page, steps[0]) if steps else "A plan")
        plan, clinic = replace(self._plan, name=name, steps=steps, files=dict(self._files)), self._page.clinic
        # Read again, since a refusal may have sent the therapist to mend the patient's details.
        patient = await clinic.records(patient_with_id, plan.patient_id) if plan.patient_id else None
        at_hand = {name for step in steps for name in step.settings}
        with clinic.plain_errors(ConsoleWording(plan.patient_id or "", at_hand=at_hand)):
            await asyncio.to_thread(check_for_any_station, patient, steps, plan.files)
        return plan

    async def _stored(self) -> Plan | None:
        plans = await self._page.clinic.records(plans_of, self._plan.patient_id)
        return next((each for each in plans if each.id == self._plan.id), None)

    async def _overrules(self, stored: Plan, verb: str) -> bool:
        became = f"{quoted(stored.name)}, {outline(self._page, stored.steps, self._side)}"
        detail = f"While you had it open, it became {became}."
        return await confirmed("Someone else has changed this plan", detail, verb)

    async def _save(self) -> bool:
        records, plan = self._page.clinic.records, await self._checked()
        stored = await self._stored()
        if self._is_stored and not stored:
            detail = "It was removed while you had it open."
            if not await confirmed("Someone else has removed this plan", detail, "Save it again"):
                return False
        if stored and stored != self._plan and not await self._overrules(stored, "Save mine instead"):
            return False
        await records(save_plan, plan)
        self._plan, self._files, self._is_stored = deepcopy(plan), dict(plan.files), True
        return True

    async def _save_and_leave(self) -> bool:
        if is_saved := await self._save():
            self._leave()
        return is_saved

    def _leave(self) -> None:
        forget_unsaved()
        ui.navigate.to(self._back)

    async def _save_and_start(self, patient: Patient) -> bool:
        if not await self._save():
            return False
        try:
            await offer_start(self._page, patient.id, self._plan.id, self._read_again)
        except UserError as error:
            complain(UserError("The plan is saved. ", error.message))
        return True

    async def _read_again(self) -> None:
        self._plan = await self._page.clinic.records(plan_with_id, self._plan.id)
        self._name.value = self._plan.name
        self._drafts, self._files = [Draft.of(step) for step in self._plan.steps], dict(self._plan.files)
        self._redraw(is_an_edit=False)

    async def _keep(self, patient: Patient) -> None:
        offer_template(self._page, await self._checked(), patient)

    async def _remove(self) -> None:
        records = self._page.clinic.records
        if not await confirmed(f"Remove {self._plan.name}?", "Sessions that used it are kept.", "Remove"):
            return
        if not (stored := await self._stored()):
            raise UserError("Someone else has already removed this plan; press Cancel to leave it.")
        if stored == self._plan or await self._overrules(stored, "Remove it anyway"):
            await records(remove_plan, self._plan.id)
            self._leave()
