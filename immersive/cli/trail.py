"""`immersive trail`: trails without a window."""

import math
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from immersive.cli import options
from immersive.cli.printing import print_json, print_notes, print_rows
from immersive.errors import UserError
from immersive.files.saving import check_writable

if TYPE_CHECKING:
    from immersive.trail.loading import LoadedTrail

app = typer.Typer(help="Look at, import and build trails.")


@app.command()
def info(
    name: options.TrailName, assignments: options.Assignments = None, as_json: options.AsJson = False
) -> None:
    """Show a trail's length, ascent, steepest grade and tightest turn."""
    _describe(_load(name, assignments), as_json)


@app.command("import")
def import_(
    file: Annotated[str, Argument(metavar="FILE", help="A .gpx, .csv or .json file.")],
    out: Annotated[Path, Option(metavar="F.json", help="The trail file to write.")],
    track: Annotated[
        str | None, Option(metavar="NAME", help="By number or name; otherwise the longest.")
    ] = None,
    start: Annotated[str | None, Option(metavar="M", help="Metres into the hike at which to begin.")] = None,
    length: Annotated[str | None, Option(metavar="M", help="Metres of the hike to take.")] = None,
    max_grade: Annotated[str | None, Option(metavar="PCT", help="The steepest grade; otherwise 12%.")] = None,
    assignments: options.Assignments = None,
    as_json: options.AsJson = False,
) -> None:
    """Turn a real hike into a walkable trail, and say what changed."""
    from immersive.trail.json_file import write_json_trail

    check_writable(out, (".json",))
    given = {"track": track, "stretch_start": start, "stretch_length": length, "max_grade": max_grade}
    for_hikes = {name: value for name, value in given.items() if value is not None}
    if for_hikes and not file.lower().endswith(".gpx"):
        raise UserError(f"{file} is not a GPX file, so leave out --track, --start, --length and --max-grade.")
    loaded = _load(file, assignments, for_hikes)
    write_json_trail(loaded.trail, out)
    _describe(loaded, as_json)
    if not as_json:
        print(f"The trail is in {out.resolve()}")


@app.command()
def build(
    name: options.TrailName,
    out: Annotated[Path, Option(metavar="F.npz", help="The NumPy file to write.")],
    resolution: Annotated[int | None, Option(metavar="N", help="Heights along a side, such as 4097.")] = None,
    seed: options.Seed = 0,
    assignments: options.Assignments = None,
    as_json: options.AsJson = False,
) -> None:
    """Build a trail's terrain and trees, for use in other programs."""
    from dataclasses import replace

    from immersive.trail.world import build_world, export_world

    check_writable(out, (".npz",))
    loaded = _load(name, assignments)
    started = time.perf_counter()
    world = build_world(replace(loaded.trail, seed=loaded.trail.seed + seed), resolution)
    seconds = time.perf_counter() - started
    export_world(world, out)
    grid, trees = world.terrain.grid, len(world.trees.positions)
    if as_json:
        facts = {"seconds": seconds, "resolution": grid.resolution, "cell_m": grid.cell, "trees": trees}
        print_json({**facts, "notes": loaded.notes})
        return
    print_notes(loaded.notes)
    terrain = f"{grid.resolution} x {grid.resolution} heights, {grid.cell:.2f} m apart"
    print_rows(
        loaded.trail.name, [("Terrain", terrain), ("Trees", f"{trees:,}"), ("Built in", f"{seconds:.2f} s")]
    )
    print(f"The world is in {out.resolve()}")


def _load(name: str, assignments: list[str] | None, for_hikes: dict[str, str] | None = None) -> "LoadedTrail":
    from immersive.cli.station import load_station
    from immersive.trail.hike.importer import HikeSettings
    from immersive.trail.loading import load_trail

    values = load_station(assignments).values
    values.add(for_hikes or {}, "trail import")
    return load_trail(name, values.read(HikeSettings))


def _describe(loaded: "LoadedTrail", as_json: bool) -> None:
    trail, spline = loaded.trail, loaded.trail.spline
    turn = spline.tightest_turn
    if as_json:
        print_json(
            {
                "name": trail.name,
                "length_m": spline.length,
                "ascent_m": spline.total_ascent,
                "max_grade_pct": 100 * spline.steepest_grade,
                "min_turn_radius_m": turn if math.isfinite(turn) else None,
                "closed": trail.closed,
                "width_m": trail.width,
                "points": len(trail.points),
                "notes": loaded.notes,
            }
        )
        return
    print_notes(loaded.notes)
    print_rows(
        trail.name,
        [
            ("Length", f"{spline.length:,.0f} m, {'a loop' if trail.closed else 'one way'}"),
            ("Ascent", f"{spline.total_ascent:,.1f} m"),
            ("Steepest grade", f"{spline.steepest_grade:.1%}"),
            ("Tightest turn", f"radius {turn:,.1f} m" if math.isfinite(turn) else "none"),
            ("Width", f"{trail.width:g} m"),
            ("Points", f"{len(trail.points):,}"),
        ],
    )
