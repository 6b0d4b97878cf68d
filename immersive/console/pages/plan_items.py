"""Warnings about a plan whose Library items are no longer those that it was saved with."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial

from immersive.clinic.plan_files import Item, item_of
from immersive.clinic.plans import Plan, take_new_version
from immersive.console.missing_songs import STAND_IN, missing_song
from immersive.console.pages.frame import Page
from immersive.console.pages.parts import box, button, text
from immersive.console.rights import Right
from immersive.errors import quoted


def item_faults(plan: Plan | None) -> dict[Item, str]:
    items = filter(None, map(item_of, plan.steps)) if plan else ()
    return {item: fault for item in items if plan and (fault := item.fault(plan.files))}


def flag_item(item: Item, fault: str, take: Callable[[Item], object] | None) -> None:
    """Warns of one item. `take` is None for someone who may not change the plan."""
    with box("banner problem line wraps"):
        remedy = "" if item.path else " Choose another in the plan."
        remedy = remedy if take else " Ask a therapist to check the plan."
        text(f"{fault}.{remedy}", "grow").style("min-width: 12rem")
        if item.path and take:
            button("Use the new one", partial(take, item), look="flat", single=True)


def flag_items(
    page: Page, changed: Callable[[], Awaitable[None]], plan: Plan, faults: Mapping[Item, str]
) -> None:
    async def take(item: Item) -> None:
        try:
            await page.clinic.records(take_new_version, plan, item)
        finally:
            await changed()

    for item, fault in faults.items():
        flag_item(item, fault, take if page.may(Right.PRESCRIBE) else None)


def flag_missing_songs(plan: Plan) -> None:
    for name in dict.fromkeys(filter(None, map(missing_song, plan.steps))):
        instead = f"The built-in piece {STAND_IN.capitalize()} plays instead, until the song is added again."
        text(f"The song {quoted(name)} is not in the Library. {instead}", "banner")
