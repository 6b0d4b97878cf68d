"""The clinic's trails, arm exercises, doses of poses and templates."""

import asyncio
import base64
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import Any

from nicegui import ui
from nicegui.events import UploadEventArguments

from immersive.audio.music import songs
from immersive.body.motion_files import SUFFIXES
from immersive.body.settings import BodySettings
from immersive.clinic.library import LEVELS, MOVEMENTS, TRAILS, Collection, digest_of
from immersive.clinic.plan_files import Item
from immersive.clinic.plans import count_plans_with, plans_of
from immersive.console.clinic import Groups
from immersive.console.guard import MOST_UPLOAD_MEGABYTES
from immersive.console.pages import findings
from immersive.console.pages.camera_view import allow_camera_views
from immersive.console.pages.font_warning import warn_of_missing_letters
from immersive.console.pages.frame import Page
from immersive.console.pages.library_music import MusicList
from immersive.console.pages.parts import (
    Redrawn,
    box,
    button,
    card,
    complain,
    confirmed,
    counted,
    dialog,
    entry,
    go,
    text,
    title,
)
from immersive.console.pages.settings_form import advanced, setting_field
from immersive.console.pages.starting import outline
from immersive.console.pages.teaching import teach
from immersive.console.pages.track_choice import chosen_track
from immersive.console.pages.trail_dialog import ask_for_trail
from immersive.console.pages.video_dialog import work_on_video
from immersive.console.programs import OnProgress, result_of
from immersive.console.uploads import remove_spooled, scratch_folder
from immersive.console.wording import ConsoleWording
from immersive.devices.camera import video_names
from immersive.devices.camera.video import MOST_MINUTES
from immersive.errors import UserError, quoted
from immersive.exercises.follow.library import title_from
from immersive.exercises.poses.settings import DoseSettings, JointSettings, LimitSettings, PaceSettings
from immersive.files.names import portable_name
from immersive.files.shelf import LONGEST_NAME
from immersive.station import teaching
from immersive.trail.hike.gpx_file import HIKE_ENDINGS

_DOSE = ("round_seconds", "rotation", "balance", "emphasis")
_DOSE_GROUPS: Groups = (DoseSettings, JointSettings, LimitSettings, PaceSettings)
_IN_THE_DOSE = ConsoleWording(
    has_plan=False, at_hand={"seated", *(name for each in _DOSE_GROUPS for name in each.model_fields)}
)
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")
Rows = Sequence[tuple[str, str]]


async def build(page: Page) -> None:
    templates = await page.clinic.records(plans_of, None)
    allow_camera_views()
    title("Library")
    with box("columns"):
        with box("stack"):
            with card("Trails") as heading:
                trails = _Shelved(page, TRAILS, editable=True)
                with heading:
                    button("Generate a trail", trails.ask_for_trail, "add", "flat")
                    button("Draw a trail", trails.edit, "draw", "flat")
                _upload(
                    "Add a hike or a trail: GPX, TCX, CSV or JSON",
                    (".gpx", ".tcx", ".csv", ".json"),
                    trails.take_trail,
                )
            with card("Doses for pose games") as heading:
                levels = _Shelved(page, LEVELS)
                with heading:
                    button("Set a dose", levels.ask_for_dose, "add", "flat")
        with box("stack"):
            with card("Arm, leg and trunk exercises") as heading:
                movements = _Shelved(page, MOVEMENTS)
                with heading:
                    button("Teach by camera", partial(teach, page, movements.take_shown), "videocam", "flat")
                _upload(
                    "Add a demonstration: a video, BVH, C3D, TRC or CSV",
                    (*video_names.SUFFIXES, *SUFFIXES),
                    movements.take_demonstration,
                )
                text(f"A video may have up to {MOST_UPLOAD_MEGABYTES} MB and {MOST_MINUTES} minutes.", "soft")
            with card("Music"):
                _upload("Add a song: MP3, M4A, WAV, FLAC, Ogg or WMA", songs.SUFFIXES, MusicList().take)
            with card("Your templates") as heading:
                with heading:
                    button("New template", go("/plans/new"), "add", "flat")
                with box("rows"):
                    for plan in templates:
                        with box("line"):
                            entry(plan.name, outline(page, plan.steps), f"/plans/{plan.id}")
                if not templates:
                    text("Any patient's plan can be kept as one, beside those that are built in.", "soft")


def _with_usable_ending(name: Path, endings: tuple[str, ...]) -> Path:
    """The name by which an upload is read. Raises a UserError if it has none of the endings."""
    ending = name.suffix.lower()
    # A browser may save a hike as walk.gpx.xml, and Notepad a table as park.csv.txt. Windows hides that.
    if ending in (".xml", ".txt") and Path(name.stem).suffix.lower() in endings:
        return Path(name.stem)
    if ending in endings:
        return name
    if ending in _WORKBOOKS and ".csv" in endings:
        raise UserError(f"{name} is a spreadsheet's workbook; save it as CSV, and add that file.")
    kinds = f"{', '.join(endings[:-1])} or {endings[-1]}"
    raise UserError(f"{name} cannot be added here; choose a file whose name ends in {kinds}.")


def _upload(label: str, endings: tuple[str, ...], take: Callable[[Path], Awaitable[None]]) -> None:
    async def received(event: UploadEventArguments) -> None:
        uploader.reset()
        name = Path(portable_name(PureWindowsPath(event.file.name).name))
        async with scratch_folder() as folder:
            try:
                name = _with_usable_ending(name, endings)
                await event.file.save(path := folder / f"{name.stem[:LONGEST_NAME]}{name.suffix}")
                remove_spooled(event.file)
                await take(path)
            except OSError as error:
                complain(UserError(f"{name.name} cannot be taken in ({error.strerror}); check the disk."))
            except UserError as error:
                complain(error)
            finally:
                remove_spooled(event.file)

    too_large = UserError(f"That file is too large; it may have up to {MOST_UPLOAD_MEGABYTES} MB.")
    uploader = ui.upload(
        label=label,
        auto_upload=True,
        max_file_size=MOST_UPLOAD_MEGABYTES << 20,
        on_upload=received,
        on_rejected=lambda: complain(too_large),
    )


async def _worked_out(words: str, *arguments: object, folder: Path | None = None) -> dict[str, Any]:
    client, waiting = ui.context.client, ui.notification(words, spinner=True, timeout=None)
    try:
        return await result_of(*arguments, folder=folder)
    finally:
        if client.is_deleted:
            # The page was left or reloaded meanwhile, so there is nowhere to show a result or an error.
            raise asyncio.CancelledError
        waiting.dismiss()


class _Shelved:
    """One collection's list, and the ways of adding to it. Nothing is added until its findings are seen."""

    def __init__(self, page: Page, collection: Collection, editable: bool = False) -> None:
        self._clinic = page.clinic
        self._collection, self._editable, self._rows = collection, editable, Redrawn("rows")
        self._update()

    async def edit(self, name: str | None = None) -> None:
        await self._clinic.in_a_window("edit", *(["--", self._collection.path(name) or name] if name else []))
        self._update()

    async def take_trail(self, path: Path) -> None:
        made, options = path.parent / ".made.json", list[object]()
        if path.suffix.lower() in HIKE_ENDINGS:
            found = await _worked_out(
                "Reading the hike…", "trail", "tracks", "--", path.name, folder=path.parent
            )
            if len(found["tracks"]) > 1:
                if not (number := await chosen_track(found["tracks"])):
                    return
                options = ["--track", number]
        arguments = "trail", "import", "--out", made, *options, "--", path.name
        found = await _worked_out("Reading the trail…", *arguments, folder=path.parent)
        name = found["name"] if path.suffix.lower() != ".csv" else title_from(path.name)
        self._offer(name, findings.of_trail(found), found["notes"], made.read_bytes())

    async def take_demonstration(self, path: Path) -> None:
        if video_names.is_video(path):
            await work_on_video(path.name, partial(self._learn, path))
        else:
            await self._learn(path)

    async def take_shown(self, recorded: bytes) -> None:
        async with scratch_folder() as folder:
            (path := folder / f"The recording{teaching.SUFFIX}").write_bytes(recorded)
            try:
                await self._learn(path, name="")
            except UserError as error:
                raise UserError(str(error).replace(path.name, path.stem)) from None

    async def _learn(
        self,
        path: Path,
        options: Sequence[str] = (),
        on_progress: OnProgress | None = None,
        name: str | None = None,
    ) -> None:
        made, picture = path.with_name(".made.json"), path.with_name(".found.png")
        arguments = "motion", "exercise", "--out", made, "--picture", picture, *options, "--", path.name
        if on_progress:
            found = await result_of(*arguments, patience=None, folder=path.parent, on_progress=on_progress)
        else:
            found = await _worked_out("Looking at the movement…", *arguments, folder=path.parent)
        name = title_from(path.name) if name is None else name
        self._offer(
            name, findings.of_demonstration(found), found["notes"], made.read_bytes(), picture.read_bytes()
        )

    def ask_for_trail(self) -> None:
        ask_for_trail(self._offer)

    def ask_for_dose(self) -> None:
        typed: dict[str, str] = {}

        async def compose() -> None:
            async with scratch_folder() as folder:
                made, picture = folder / "made.json", folder / "found.png"
                settings = [f"--set={name}={value}" for name, value in typed.items()]
                arguments = (
                    "poses",
                    "synthesize",
                    "--game",
                    game.value,
                    "--out",
                    made,
                    "--picture",
                    picture,
                    *settings,
                )
                with self._clinic.plain_errors(_IN_THE_DOSE):
                    found = await _worked_out("Composing…", *arguments)
                asking.close()
                notes = [_IN_THE_DOSE.text(note) for note in found["notes"]]
                name = f"{'Seated' if found['seated'] else 'Standing'} {game.value}"
                self._offer(name, findings.of_level(found), notes, made.read_bytes(), picture.read_bytes())

        with dialog("A dose of movement") as asking:
            with box("fields").style("grid-template-columns: 1fr 1fr"):
                game = ui.select({"poses": "Poses", "lights": "Wall of lights"}, label="Game", value="poses")
                setting_field("seated", BodySettings.model_fields["seated"], typed)
                for name in _DOSE:
                    setting_field(name, DoseSettings.model_fields[name], typed)
            advanced(_DOSE_GROUPS, typed, _DOSE)
            with box("line last"):
                button("Cancel", asking.close, look="flat")
                button("Compose", compose, look="primary")

    def _offer(
        self, name: str, rows: Rows, notes: Sequence[str], content: bytes, picture: bytes = b""
    ) -> None:
        async def keep() -> None:
            await asyncio.to_thread(self._collection.add, " ".join(named.value.split()), content)
            offering.close()
            self._update()

        with dialog("What was found") as offering:
            offering.props("persistent")
            with box("line wraps"):
                named = ui.input("Name", value=name[:LONGEST_NAME]).classes("grow").style("min-width: 12rem")
                warn_of_missing_letters(named)
                named.props("" if name else "autofocus")
                button("Discard", offering.close, look="flat")
                button("Add to the library", keep, look="primary")
            for label, words in rows:
                with box("line"):
                    text(label, "soft").style("flex: 0 0 8rem")
                    text(words, "grow")
            for note in notes:
                text(ConsoleWording(has_plan=False).text(note), "soft")
            if picture:
                image = ui.element("img").classes("found").props('alt="A picture of what was found"')
                image.props["src"] = f"data:image/png;base64,{base64.b64encode(picture).decode()}"

    def _update(self) -> None:
        digests = {name: digest_of(path) for name, path in self._collection.shelf.paths().items()}
        self._rows.show(self._draw, self._collection.labels(), digests)

    def _draw(self, names: dict[str, str], digests: dict[str, str]) -> None:
        built_in = self._collection.built_in()
        for name, label in names.items():
            with box("line"):
                entry(label)
                if name in built_in:
                    text("Built in", "tag")
                else:
                    remove = partial(self._remove, name, label, digests.get(name, ""))
                    button(f"Remove {label}", remove, "delete_outline", "icon")
                if self._editable:
                    button(f"Open {label} in the editor", partial(self.edit, name), "edit", "icon")
        if not names:
            text("With none, a game composes its own, at the usual dose.", "soft")

    async def _remove(self, name: str, label: str, digest: str) -> None:
        item = Item(self._collection, name)
        count = await self._clinic.records(count_plans_with, item)
        plans = f"{counted(count, 'plan')} will need another." if count else "No plan uses it."
        detail = f"{plans} Past sessions keep their copy."
        try:
            _require_unchanged(item, label, digest)
            if await confirmed(f"Remove {label}?", detail, "Remove"):
                _require_unchanged(item, label, digest)
                self._collection.remove(name)
        finally:
            self._update()


def _require_unchanged(item: Item, label: str, digest: str) -> None:
    if not item.path:
        raise UserError(f"Someone else has already removed {quoted(label)}.")
    if item.digest != digest:
        raise UserError(f"Nothing was removed, since {quoted(label)} has just been changed or replaced.")
