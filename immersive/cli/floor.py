"""`immersive floor`: setting up a projector that shines on the floor."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from immersive.cli import options
from immersive.cli.printing import print_json, print_notes, print_rows
from immersive.cli.projector import AsDefault, print_default
from immersive.errors import UserError, quoted
from immersive.files.numbers import read_number

if TYPE_CHECKING:
    from immersive.render.displays.floor_calibration import FloorCalibration, Pair

app = typer.Typer(help="Set up a floor projector.")

Corners = Annotated[
    str | None,
    typer.Option(
        metavar='"X,Y X,Y X,Y X,Y"',
        help="Save corners 1 to 4, in pixels from the picture's top left, and open no window.",
    ),
]
Fresh = Annotated[
    bool, typer.Option("--fresh", help="Start afresh, and ignore the corners that were last saved.")
]


@app.command()
def calibrate(
    corners: Corners = None,
    fresh: Fresh = False,
    as_default: AsDefault = False,
    assignments: options.Assignments = None,
    as_json: options.AsJson = False,
    quality: options.QualityName = None,
    size: options.Size = None,
    fullscreen: options.Fullscreen = None,
    output: options.Output = None,
    offscreen: options.Offscreen = False,
    screenshot: options.Screenshot = None,
) -> None:
    """Drag the room's four corners onto tapes on the floor. With --screenshot, save a picture and exit."""
    from immersive.station.floor_setup import calibrate_floor, station_lines
    from immersive.station.setup import load_station

    station = load_station(
        assignments, display="floor", quality=quality, size=size, fullscreen=fullscreen, output=output
    )
    last, path, notes, doubts, screenshot = calibrate_floor(
        station,
        None if corners is None else _read_corners(corners),
        fresh=fresh,
        as_default=as_default,
        offscreen=offscreen,
        screenshot=screenshot,
        on_notes=None if as_json else print_notes,
    )
    if as_json:
        picture = {"picture": str(screenshot)} if screenshot else {}
        print_json(_results(last, path) | {"notes": notes + doubts} | picture)
        return
    _print_results(last, path, screenshot)
    if last:
        print_default(station_lines(station, last.room), as_default)
    print_notes(doubts)


def _read_corners(text: str) -> list["Pair"]:
    words = re.findall(r"[^\s,;()\[\]]+", text)
    numbers = [number for word in words if (number := read_number(word)) is not None]
    if not len(words) == len(numbers) == 8:
        raise UserError(
            f"--corners cannot be {quoted(text)}; give four places in pixels, "
            'as in "80,500 1200,500 1150,240 130,240".'
        )
    return list(zip(numbers[::2], numbers[1::2], strict=True))


def _results(saved: "FloorCalibration | None", path: Path) -> dict[str, object]:
    if not saved:
        return {"calibration": None}
    return {"calibration": str(path), "room_m": saved.room, "size": saved.size, "corners": saved.corners}


def _print_results(saved: "FloorCalibration | None", path: Path, picture: Path | None) -> None:
    if saved:
        print_rows(
            f"The calibration in {path}",
            [
                ("Tapes", "{:g} by {:g} m".format(*saved.room)),
                ("Picture", "{}x{}".format(*saved.size)),
                ("Corners", " ".join(f"{x:g},{y:g}" for x, y in saved.corners)),
            ],
        )
        print("--display floor uses it, as long as the picture falls on the floor where it does now.")
    else:
        print("No calibration was saved; drag the corners in a window and press S, or give --corners.")
    if picture:
        print(f"The picture is in {picture}")
