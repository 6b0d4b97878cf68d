"""`immersive patient`, and what `--patient` brings to a session."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from immersive.cli import options
from immersive.cli.printing import print_json, print_rows
from immersive.errors import UserError, quoted

if TYPE_CHECKING:
    from immersive.clinic.cards import Card
    from immersive.exercises.exercise import Exercise
    from immersive.session.results import Results
    from immersive.settings import SettingValues

_STARTING_SHARE = 0.7  # of the comfortable speed, since a belt feels faster than the floor


def patient(
    name: Annotated[str, Argument(metavar="NAME", help="As for --patient.")],
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="LIMIT=VALUE", help="Keep a limit; no value removes it.")
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Show or set a patient's limits on a belt, and list their timed walks."""
    from immersive.clinic.cards import card_path, read_card, save_card
    from immersive.session.safety.settings import BeltLimitSettings
    from immersive.settings import SettingValues

    card, given, values = read_card(name), SettingValues(), SettingValues()
    if assignments:
        given.add_assignments(assignments)
        if unknown := given.others_than(*BeltLimitSettings.model_fields):
            raise UserError(
                f"A card keeps no {quoted(next(iter(unknown)))}; "
                f"choose from {', '.join(BeltLimitSettings.model_fields)}."
            )
        values.add({n: v for n, v in (card.own_limits | given.others_than()).items() if v != ""}, "--set")
        card.limits = values.read(BeltLimitSettings)
        save_card(card, name)
    elif not card_path(name).exists():
        raise UserError(
            f"There is no patient {quoted(name)}; add one with --set speed_limit=…, or play with --patient."
        )
    if as_json:
        print_json(card.model_dump(mode="json") | {"comfortable_speed_mps": card.comfortable_speed})
        return
    rows = [(limit, "(not set)" if value is None else f"{value:g}") for limit, value in card.limits]
    rows += [("Comfortable speed", f"{card.comfortable_speed:.2f} m/s")] if card.comfortable_speed else []
    for walk in card.walks:
        text = f"{walk.test}, {walk.surface}: {walk.distance_m:.0f} m, {walk.speed_mps:.2f} m/s"
        rows.append((f"{walk.at:%Y-%m-%d}", text + " (not complete)" * (not walk.complete)))
    print_rows(card.name + " (simulated)" * bool(card.simulated), rows)


def apply_card(card: "Card", exercise: "type[Exercise]", values: "SettingValues") -> list[str]:
    """A setting can tighten the card's limits, but never loosen them. Returns notes for the therapist."""
    from immersive.session.safety.settings import BeltLimitSettings

    given, notes = values.read(BeltLimitSettings), []
    for limit, kept in card.own_limits.items():
        wanted = getattr(given, limit) if values.gives(limit) else kept
        values.add({limit: min(wanted, kept)}, "--patient")
        notes += [f"{limit} stays at the patient's own {kept:g}; 'immersive patient' changes that."] * (
            wanted > kept
        )
    if not (speed := card.comfortable_speed):
        return notes
    speed = min(max(speed, 0.15), 2.0)
    # The references are for someone who walks comfortably at 1 m/s.
    starts = {
        f"{exercise.name}_speed_reference": round(criterion.reference * speed, 3)
        for criterion in exercise.difficulty.criteria
        if criterion.measure == "speed_mps"
    }
    if exercise.name == "trail":
        starts["prescribed_speed"] = speed
    elif not values.gives("belt_speed"):
        values.add({"belt_speed": _STARTING_SHARE * speed}, "--patient")
    if used := {name: value for name, value in starts.items() if not values.gives(name)}:
        values.add(used, "--patient")
        notes.append(f"The aim starts from the patient's comfortable speed of {speed:.2f} m/s.")
    return notes


def keep_walk(name: str, results: "Results", own_pace: bool) -> None:
    from immersive.clinic.cards import Walk, read_card, save_card

    if found := results.details.get("assessment"):
        card = read_card(name)
        card.walks.append(
            Walk(at=datetime.now().astimezone().replace(microsecond=0), own_pace=own_pace, **found)
        )
        save_card(card, name)
