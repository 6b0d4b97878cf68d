"""`immersive motion gait`: the measures of a recorded walk."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from immersive.cli import options
from immersive.cli.printing import print_json, print_notes, print_rows
from immersive.errors import UserError

_FASTEST_BELT = 3.0  # metres a second; nobody walks faster


def gait(
    file: Annotated[Path, Argument(metavar="FILE", help="A .c3d, .trc, .bvh or .csv recording.")],
    belt_speed: Annotated[
        float | None, Option(metavar="M/S", help="The treadmill's; otherwise found from the standing foot.")
    ] = None,
    mapping: Annotated[
        Path | None,
        Option("--map", metavar="FILE", help="Names of joints or markers that are not recognised."),
    ] = None,
    as_json: options.AsJson = False,
) -> None:
    """Measure a walk: cadence, speed, steps, stance, symmetry and variability."""
    if belt_speed is not None and not 0 <= belt_speed <= _FASTEST_BELT:
        raise UserError(
            f"--belt-speed {belt_speed:g} is no walking speed; give 0 to {_FASTEST_BELT:g} metres a second "
            "(divide km/h by 3.6), or leave it out."
        )
    from immersive.body.gait import measure_gait
    from immersive.body.motion_files import read_recording

    recording = read_recording(file, mapping)
    measured = measure_gait(recording, belt_speed)
    measured = replace(measured, notes=(*measured.notes, *recording.notes))
    if as_json:
        print_json(measured.as_json())
        return
    if rows := measured.rows():
        print_rows(file.name, rows)
    print_notes(measured.notes)
