"""`immersive dome`: setting up a dome."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from immersive.cli import options
from immersive.cli.printing import print_json, print_notes, print_rows
from immersive.cli.projector import AsDefault, print_default

if TYPE_CHECKING:
    from immersive.render.displays.mirror.adjusting import Adjustment
    from immersive.render.displays.mirror.meshing import Calibration
    from immersive.station.setup import StationSetup

app = typer.Typer(help="Set up a dome.")

MeshOut = Annotated[
    Path | None,
    typer.Option(
        metavar="F.data", help="Where to save the mesh; without it, mirror.data in the data folder."
    ),
]
GridDisplay = Annotated[str, typer.Option(metavar="NAME", help="dome or monitor.", rich_help_panel="Picture")]
Fresh = Annotated[
    bool, typer.Option("--fresh", help="Start afresh, and ignore the measurements that were last saved.")
]


@app.command()
def grid(
    as_default: AsDefault = False,
    assignments: options.Assignments = None,
    as_json: options.AsJson = False,
    display: GridDisplay = "dome",
    warp: options.Warp = None,
    quality: options.QualityName = None,
    size: options.Size = None,
    fullscreen: options.Fullscreen = None,
    output: options.Output = None,
    offscreen: options.Offscreen = False,
    screenshot: options.Screenshot = None,
) -> None:
    """Show a test pattern until Esc is pressed. With --screenshot, save one frame and exit."""
    from immersive.station.dome_setup import grid_options, show_grid
    from immersive.station.projector import make_default
    from immersive.station.setup import load_station, one_of

    one_of(("dome", "monitor"), display, "--display")
    station = load_station(
        assignments,
        display=display,
        warp=warp,
        quality=quality,
        size=size,
        fullscreen=fullscreen,
        output=output,
    )

    def on_shown() -> None:
        if not as_json:
            print("Esc, in the pattern's window, closes it.", flush=True)

    screenshot = show_grid(station, offscreen, screenshot, on_shown)
    lines = grid_options(station)
    if as_default:
        make_default(lines)
    if as_json:
        print_json({"picture": str(screenshot)} if screenshot else {})
        return
    if screenshot:
        print(f"The picture is in {screenshot}")
    if as_default:
        print_default(lines, is_made=True)


@app.command()
def calibrate(
    out: MeshOut = None,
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
    """Make a warp mesh from measurements, and adjust it by eye. With --screenshot, save it and exit."""
    from immersive.station.dome_setup import calibrate_dome
    from immersive.station.projector import make_default
    from immersive.station.setup import load_station

    station = load_station(
        assignments, display="dome", quality=quality, size=size, fullscreen=fullscreen, output=output
    )
    adjustment, notes, screenshot, lines = calibrate_dome(
        station,
        out,
        fresh=fresh,
        assignments=assignments or [],
        size_given=bool(size),
        offscreen=offscreen,
        screenshot=screenshot,
        on_notes=None if as_json else print_notes,
    )
    if adjustment.saved and as_default:
        make_default(lines)
    if as_json:
        print_json(
            _results(adjustment) | {"notes": notes} | ({"picture": str(screenshot)} if screenshot else {})
        )
    elif adjustment.saved:
        _print_results(adjustment.saved, adjustment.path, screenshot, station)
        print_default(lines, as_default)
    else:
        print("Nothing was saved.")


def _results(adjustment: "Adjustment") -> dict[str, object]:
    if not (saved := adjustment.saved):
        return {"mesh": None}
    return {
        "mesh": str(adjustment.path),
        "size": saved.rig.size,
        "measurements": saved.rig.measurements,
        "dome_lit_pct": round(100 * saved.dome_lit, 1),
        "picture_used_pct": round(100 * saved.picture_used, 1),
    }


def _print_results(saved: "Calibration", path: Path, picture: Path | None, station: "StationSetup") -> None:
    from immersive.render.displays.mirror.adjusting import value_text

    print_rows(
        "Saved measurements, for a picture of {}x{}".format(*saved.rig.size),
        [(name, value_text(name, value)) for name, value in saved.rig.measurements.items()],
    )
    print(f"The mesh lights {saved.dome_lit:.0%} of the dome, with {saved.picture_used:.0%} of the picture.")
    if not saved.rig.optics.projector_mirrored:
        print("Its words read backwards on a monitor, and the mirror turns them round.")
    if picture:
        print(f"The picture is in {picture}")
    fullscreen = " --fullscreen" if station.fullscreen else ""
    screen = f' --output "{station.output}"' if station.output else fullscreen
    print(f'\nTo walk with it:\n  immersive play trail --warp "{path}"{screen}')
