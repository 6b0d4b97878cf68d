"""The fields for a beat and its music in the plan editor."""

from collections.abc import Callable

from nicegui import ui

from immersive.audio.music.songs import library
from immersive.console.missing_songs import missing_song
from immersive.console.offerings import Offering
from immersive.console.pages._step_draft import Draft
from immersive.console.pages.parts import box, text
from immersive.console.pages.settings_form import keep, lazily, setting_field
from immersive.errors import UserError
from immersive.exercises.beat import PIECES, BeatSettings
from immersive.exercises.exercise import Exercise
from immersive.settings import SettingValues

_OF_A_WALK = ("beat_share", "beat_rate", "usual_cadence")
_OF_A_PATIENT = ("beat_rate", "usual_cadence")


def simplest_form(offering: Offering, draft: Draft) -> type[Exercise]:
    """The form of the exercise that needs the least equipment with the draft's settings."""
    values = SettingValues()
    values.add({name: draft.settings.get(name) for name in offering.kind.simpler_with[:1]}, "The plan")
    try:
        return offering.kind.form_for(values, False)
    except UserError:
        return offering.kind  # Saving says what is wrong.


def add_beat_fields(
    offering: Offering, draft: Draft, is_template: bool, redraw: Callable[[], None]
) -> list[str]:
    """Draws the fields. Returns the names of the settings that need no other field."""
    if BeatSettings not in offering.settings:
        return []
    kind, simpler = offering.kind, offering.kind.simpler_with[0]
    declared = {name: each for group in offering.settings for name, each in group.model_fields.items()}
    rates = [kind.tempo_setting] if kind.tempo_setting else list(_OF_A_WALK)

    def change_form() -> None:
        draft.on_treadmill |= bool(simplest_form(offering, draft).on_treadmill())
        redraw()

    def draw() -> None:
        with box("fields"):
            if simpler:
                setting_field(simpler, declared[simpler], draft.settings, change_form)
            for name in rates:
                if not (is_template and name in _OF_A_PATIENT):
                    setting_field(name, declared[name], draft.settings)
            _music_field(draft)
            if kind.is_walked():
                setting_field("music_click", declared["music_click"], draft.settings)
        text("Add a patient's own music in the Library.", "soft")

    names = [simpler, *rates, "music"]
    panel = lazily("Beat and music" if kind.is_walked() else "Music", draw, "music_note")
    panel.value = any(name in draft.settings for name in names)
    return [*names, *BeatSettings.model_fields]


def _music_field(draft: Draft) -> None:
    chosen = draft.settings.get("music", "")
    options = {"": "None"} | {name: name.capitalize() for name in PIECES}
    options |= {path.stem: path.stem for path in library().values()}
    is_missing = missing_song(draft.for_sides())
    options.setdefault(chosen, f"{chosen} (not in the Library)" if is_missing else chosen)
    field = ui.select(options, label="Music", value=chosen)
    field.on_value_change(lambda event: keep(draft.settings, "music", event.value))
