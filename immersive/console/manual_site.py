"""Serves the manual under /help/. Another process builds it on first use, so that no stop waits for it."""

import asyncio
import logging
import subprocess
import sys
from html import escape
from pathlib import Path

from starlette.responses import FileResponse, HTMLResponse, RedirectResponse, Response

from immersive.console.programs import lower_priority
from immersive.errors import UserError
from immersive.files.folders import private_folder
from immersive.manual.building import site_folder
from immersive.processes import LOW_PRIORITY, NO_WINDOW

_BUILD = [sys.executable, "-m", "immersive.manual"]
_LONGEST_BUILD, _PATIENCE = 300.0, 1.5  # s; after the second, a page says that it is being built
# It asks under a new address, since a plain reload would not scroll to the heading that the address names.
_RELOAD = """<script>
const again = new URL(location);
again.searchParams.set("asked", Date.now());
setTimeout(() => location.replace(again), 1000);
</script>"""
# Windows's registry may call a script plain text, and the guard forbids the browser to guess.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}

_log = logging.getLogger(__name__)


def help_address(topic: str) -> str:
    """The console's address for a page of the manual, given as in "guide/console.md#plans"."""
    return f"/help/{topic.replace('.md', '.html', 1)}"


class ManualSite:
    """The built manual's files. A request only picks one from their list, so it cannot name any other."""

    def __init__(self) -> None:
        self._files: dict[str, Path] = {}
        self._building: asyncio.Task[dict[str, Path]] | None = None

    async def front_page(self) -> Response:
        return RedirectResponse(help_address("index.md"), 303)

    async def file(self, name: str) -> Response:
        if not name:
            return await self.front_page()
        try:
            if not await self._is_ready():
                return _notice("The manual is being prepared, and will open here by itself.", 202, _RELOAD)
        except (UserError, OSError) as error:
            _log.warning("The manual cannot be built: %s", error)
            return _notice(f"The manual cannot be prepared. {error} Reload this page to try again.", 503)
        path = self._files.get(name)
        if not path or not await asyncio.to_thread(path.exists):
            return _notice("The manual has no page at this address.", 404)
        return FileResponse(path, media_type=_MEDIA_TYPES.get(path.suffix))

    async def _is_ready(self) -> bool:
        """Whether the site can be served. If it is missing, this starts a build and waits a little for it."""
        front_page = self._files.get("index.html")
        if front_page is not None and await asyncio.to_thread(front_page.exists):
            return True
        building = self._building = self._building or asyncio.create_task(_built_files())
        await asyncio.wait([building], timeout=_PATIENCE)
        if building.done():
            self._building = None
            self._files = building.result()
        return building.done()


async def _built_files() -> dict[str, Path]:
    """Each file of the site, by its address within the site."""
    cache = private_folder("manual").absolute()
    site = await asyncio.to_thread(site_folder, cache)
    if not (site / "index.html").exists():
        await _build(cache)
    files = await asyncio.to_thread(_files_in, site)
    if "index.html" not in files:
        raise UserError("Its pages changed meanwhile.")
    return files


def _files_in(site: Path) -> dict[str, Path]:
    return {path.relative_to(site).as_posix(): path for path in site.rglob("*") if path.is_file()}


async def _build(cache: Path) -> None:
    process = await asyncio.create_subprocess_exec(
        *_BUILD,
        cache,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        creationflags=NO_WINDOW | LOW_PRIORITY,
    )
    lower_priority(process.pid)
    try:
        _, complaints = await asyncio.wait_for(process.communicate(), _LONGEST_BUILD)
    except TimeoutError:
        raise UserError(f"It took over {_LONGEST_BUILD / 60:.0f} minutes.") from None
    finally:
        if process.returncode is None:
            process.kill()
            await process.wait()
    if process.returncode:
        raise UserError(complaints.decode(errors="replace").strip().rpartition("\n")[2])


def _notice(words: str, status: int, script: str = "") -> Response:
    return HTMLResponse(
        '<!DOCTYPE html><html lang="en"><meta name="viewport" content="width=device-width">'
        '<title>Immersive manual</title><body style="font: 18px sans-serif; margin: 3rem">'
        f'<p>{escape(words)}</p><p><a href="/help/">Open the front page of the manual</a></p>'
        f"{script}</body></html>",
        status,
    )
