"""The console's web server, and the station that it keeps running beside it."""

import asyncio
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import partial
from typing import Literal

import uvicorn
from fastapi import Depends, FastAPI
from nicegui import ui

from immersive.clinic.delivery import deliver
from immersive.console.access import AT_THIS_COMPUTER, RECOVERING
from immersive.console.backing_up import keep_backing_up
from immersive.console.clinic import Clinic
from immersive.console.guard import Guard
from immersive.console.incoming_journals import take_journal_part
from immersive.console.network import Listening
from immersive.console.pages import add_pages, download_check, unknown_page
from immersive.console.stations import OWN_STATION
from immersive.errors import UserError
from immersive.station.locks import marked
from immersive.station.protocol import MOST_BYTES_TO_CONSOLE, PATH, Invitation, invitation_path

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path fill="#24634c" d="M8 0l5 7h-2l4 6H9v3H7v-3H1l4-6H3z"/></svg>'
)
_DELIVER_EVERY, _RENEW_EVERY, _TO_TELL_PAGES = 3.0, 0.5, 0.5  # s


def serve(clinic: Clinic, with_station: bool, on_ready: Callable[[], None]) -> None:
    """Serves the console until it is told to quit. A process can call this only once."""
    listening = clinic.listening
    app = FastAPI(openapi_url=None, dependencies=[Depends(download_check(clinic))])
    app.add_api_websocket_route(PATH, clinic.stations.serve)
    add_pages(app, clinic)
    ui.run_with(
        app,
        root=unknown_page(clinic),
        title="Immersive",
        favicon=_ICON,
        tailwind=False,
        reconnect_timeout=10,
        show_welcome_message=False,
    )
    clinic.lifetime.with_station = with_station
    clinic.access.on_recovery = partial(
        clinic.log.note, RECOVERING, "managed", "Signed in with no passphrase"
    )
    clinic.access.on_sign_in = lambda who, what: clinic.log.note(who, "sign-in", what)
    clinic.network.configure = partial(_config, app, clinic, lifespan="off")
    clinic.stations.store_journal = lambda part: clinic.records(take_journal_part, part)
    secret = clinic.access.stations.get(OWN_STATION) or clinic.access.add_station(OWN_STATION)[1]
    address = listening.address("ws", own=True)
    Invitation(address=address, name=OWN_STATION, key=secret, fingerprint=listening.fingerprint).save(
        invitation_path(own=True)
    )

    async def run() -> None:
        server = uvicorn.Server(_config(app, clinic, listening))
        tending = asyncio.create_task(_tend(clinic, server, on_ready))
        await server.serve(listening.sockets)
        if tending.done():
            tending.result()
        tending.cancel()
        await clinic.network.close()
        await clinic.log.close()

    with suppress(KeyboardInterrupt):
        asyncio.run(run())


def _config(
    app: FastAPI, clinic: Clinic, listening: Listening, lifespan: Literal["auto", "off"] = "auto"
) -> uvicorn.Config:
    certificate, key = listening.certificate or (None, None)
    return uvicorn.Config(
        Guard(app, clinic.access, listening.hosts, listening.port, bool(certificate)),
        lifespan=lifespan,
        ssl_certfile=certificate,
        ssl_keyfile=key,
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        ws_max_size=MOST_BYTES_TO_CONSOLE,
        ws_ping_interval=2,
        ws_ping_timeout=8,
        timeout_graceful_shutdown=2,
    )


async def _tend(clinic: Clinic, server: uvicorn.Server, on_ready: Callable[[], None]) -> None:
    """Runs the console's background tasks, and ends the server when the console quits."""
    chores: list[asyncio.Task[None]] = []
    try:
        while not server.started:
            await asyncio.sleep(0.02)
        chores.append(asyncio.create_task(_deliver_for_the_station(clinic)))
        chores.append(asyncio.create_task(clinic.network.keep_open(clinic.stations.tell_watchers)))
        chores.append(asyncio.create_task(_renew_limits(clinic)))
        # Not during a restore, which may put another file in the database's place.
        chores.append(asyncio.create_task(clinic.log.keep_storing(lambda: clinic.stations.refusal)))
        chores.append(asyncio.create_task(keep_backing_up(clinic.stations)))
        if clinic.filling:
            chores.append(asyncio.create_task(clinic.filling.run()))
        with marked("serving", clinic.listening.address("http", own=True)), _minding_the_terminal(clinic):
            await asyncio.to_thread(on_ready)
            await clinic.lifetime.run()
        await asyncio.gather(clinic.lifetime.dismiss_station(), asyncio.sleep(_TO_TELL_PAGES))
    finally:
        server.should_exit = True
        for chore in chores:
            chore.cancel()


def _minding_the_terminal(clinic: Clinic) -> AbstractContextManager[None]:
    """On Windows, stops this computer's session when the console's terminal is closed.

    The station has no terminal, so it would not notice by itself.
    """
    loop = asyncio.get_running_loop()

    async def stop() -> None:
        for station in clinic.stations.in_use():
            if station.name == OWN_STATION:
                with suppress(UserError):
                    await clinic.stations.stop(station, AT_THIS_COMPUTER)

    def hear() -> None:
        asyncio.run_coroutine_threadsafe(stop(), loop)

    if sys.platform == "win32":
        from immersive.station._windows_events import quitting

        return quitting(hear)
    return nullcontext()


async def _renew_limits(clinic: Clinic) -> None:
    while True:
        await asyncio.sleep(_RENEW_EVERY)
        with suppress(UserError):
            await clinic.renew_limits()


async def _deliver_for_the_station(clinic: Clinic) -> None:
    """Moves journals into the database while this computer's station is not connected to do so."""
    own = next(each for each in clinic.stations.all() if each.name == OWN_STATION)
    while True:
        await asyncio.sleep(_DELIVER_EVERY)
        if not own.socket:
            with suppress(UserError):
                await clinic.records(deliver)
