"""Stations and their devices, accounts, and the clinic's records as a whole."""

from nicegui import ui

from immersive.console.pages.accounts_card import add_accounts_card
from immersive.console.pages.backup_card import add_backup_card
from immersive.console.pages.frame import Page
from immersive.console.pages.join_card import add_join_card
from immersive.console.pages.network_card import add_network_card
from immersive.console.pages.parts import box, button, confirmed, text, title
from immersive.console.pages.records_card import add_records_card
from immersive.console.pages.station_form import add_station_form
from immersive.console.pages.stations_card import add_stations_card
from immersive.console.rights import Right


async def build(page: Page) -> None:
    stations = page.clinic.stations.all()
    chosen = next((each for each in stations if each.name == page.query.get("station")), stations[0])
    with box("line"):
        title("Set-up").classes("grow")
        _add_sign_out(page)
    if page.may(Right.EQUIP):
        await add_station_form(page, chosen)
    with box("columns"):
        with box("stack"):
            if page.may(Right.EQUIP):
                add_stations_card(page)
            if page.may(Right.ADMINISTER):
                add_network_card(page)
                add_join_card(page)
        with box("stack"):
            add_accounts_card(page)
            await add_backup_card(page)
            add_records_card(page)
    text(
        "Immersive is not a certified medical device. A driven belt needs its safety key and a harness.",
        "soft",
    )


def _add_sign_out(page: Page) -> None:
    async def sign_out() -> None:
        if busy := [each.name for each in page.clinic.stations.all() if each.is_busy]:
            detail = f"A session is under way on {' and '.join(busy)}, and the sign-in page has no Stop."
            if not await confirmed("Sign out during a session?", detail, "Sign out"):
                return
        ui.run_javascript(f"getHtmlElement({form.id}).submit()")

    with ui.element("form").props("method=post action=/sign-out") as form:
        button(f"Sign out {page.who}", sign_out, "logout", "flat")
