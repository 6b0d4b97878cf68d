"""The Library's list of music: the composed pieces, and patients' own songs."""

import asyncio
from functools import partial
from pathlib import Path

from nicegui import ui

from immersive.audio.music.songs import add_to_library, library
from immersive.console.missing_songs import STAND_IN
from immersive.console.pages.parts import Redrawn, box, button, confirmed, entry, text
from immersive.exercises.beat import PIECES
from immersive.files.saving import remove_file


class MusicList:
    """The Library's card of music, with an upload for songs. A song is added only if it has a steady beat."""

    def __init__(self) -> None:
        self._rows, self._found = Redrawn("rows"), dict[str, str]()
        self._update()

    async def take(self, path: Path) -> None:
        waiting = ui.notification("Finding the beat…", spinner=True, timeout=None)
        try:
            name, song = await asyncio.to_thread(add_to_library, path)
        finally:
            waiting.dismiss()
        self._found[name] = f"{song.rate:.0f} beats a minute; it suits {song.cadences} steps a minute"
        self._update()

    def _update(self) -> None:
        self._rows.show(self._draw, list(library().values()))

    def _draw(self, paths: list[Path]) -> None:
        with box("line"):
            entry(", ".join(name.capitalize() for name in PIECES))
            text("Built in", "tag")
        for path in paths:
            with box("line"):
                entry(path.stem, self._found.get(path.stem, ""))
                button(f"Remove {path.stem}", partial(self._remove, path), "delete_outline", "icon")

    async def _remove(self, path: Path) -> None:
        detail = f"A plan that has it will play {STAND_IN.capitalize()} instead. Backups hold no songs."
        if await confirmed(f"Remove {path.stem}?", detail, "Remove"):
            remove_file(path)
        self._update()
