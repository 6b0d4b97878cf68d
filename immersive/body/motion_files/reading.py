"""Reads a motion file into a recording."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from immersive.arrays import Floats
from immersive.body.cleaning import clean_recording
from immersive.body.measurements import USUAL_HEIGHT, Measurements
from immersive.body.motion_files import placing, timing, track_file
from immersive.body.motion_files._flat_views import find_flat_axis, widen_side_view
from immersive.body.motion_files._foot_events import foot_events
from immersive.body.motion_files._makers_tables import read_table
from immersive.body.motion_files._picture_shares import is_in_shares, picture_shape
from immersive.body.motion_files._repeated_labels import join_repeated_labels
from immersive.body.motion_files.bvh_file import read_bvh
from immersive.body.motion_files.c3d_file import read_c3d
from immersive.body.motion_files.capture import MOST_LINES, MOST_MEGABYTES, Capture
from immersive.body.motion_files.centres import landmarks_of, unknown_names
from immersive.body.motion_files.clusters import add_joints_between_plates, restore_hidden_markers
from immersive.body.motion_files.mapping_file import HEIGHTS, Mapping, read_mapping
from immersive.body.motion_files.naming import Naming, find_naming
from immersive.body.motion_files.places import Places, typical
from immersive.body.motion_files.trc_file import read_trc
from immersive.body.recording import SIMULATED, Recording
from immersive.errors import UserError, advice, option
from immersive.files.paths import check_ordinary_file
from immersive.files.text import MEGABYTE, read_text

_TEXT_READERS = {
    ".bvh": read_bvh,
    ".trc": read_trc,
    **dict.fromkeys((".csv", ".tsv", ".txt", ".emt"), read_table),
}
SUFFIXES = (".c3d", *_TEXT_READERS)
_FRAMES_TO_JUDGE_BY = 2000
_FARTHEST = 1e8  # in any unit; beyond it is a program's sign for a missing value


def read_recording(path: Path, mapping: Path | None = None, height: float | None = None) -> Recording:
    """Reads a motion file. `height`, in metres, overrules a mapping file's."""
    _check_file(path)
    chosen = read_mapping(mapping)
    chosen.height = height or chosen.height
    reader = _TEXT_READERS.get(path.suffix.lower())
    lines = _lines(path) if reader else []
    try:
        capture = reader(lines) if reader else read_c3d(path)
        del lines
        if track_file.is_track(capture, chosen):
            return track_file.track_recording(capture, chosen, path.stem)
        return _recording(capture, chosen, path.stem)
    except UserError as error:
        raise UserError(f"{path}: ", error.message) from None


def _check_file(path: Path) -> None:
    # Other faults are named when the file is opened.
    with suppress(OSError):
        check_ordinary_file(path, "recording")
        if path.stat().st_size > MOST_MEGABYTES * MEGABYTE:
            raise UserError(f"{path} is over the limit of {MOST_MEGABYTES} MB; export a shorter part.")
    if path.suffix.lower() in (".mot", ".sto"):
        raise UserError(f"{path} is OpenSim's table of angles or forces; use the trial's TRC or C3D file.")
    if path.suffix.lower() not in SUFFIXES:
        raise UserError(f"{path} is not a kind of recording that can be read; use BVH, C3D, TRC or CSV.")


def _lines(path: Path) -> list[str]:
    text = read_text(path, MOST_MEGABYTES)
    if text.count("\n") > MOST_LINES:
        raise UserError(f"{path} has over {MOST_LINES:,} lines; export a shorter part.")
    return text.split("\n")


def _recording(capture: Capture, mapping: Mapping, name: str) -> Recording:
    naming, positions, names = _named_points(capture, mapping)
    notes = [*capture.notes, *naming.notes]
    positions, rate = timing.evenly_timed(capture, positions, mapping.rate, notes)
    notes += timing.fill_short_gaps(positions, rate)
    events = foot_events(capture, names, len(positions), rate, notes)

    some = positions[:: len(positions) // _FRAMES_TO_JUDGE_BY + 1]

    def body(matrix: Floats) -> Places:
        return placing.outline(Places.of(some @ matrix.T, naming.roles))

    by_camera = not (naming.markers or capture.animated)
    has_units = capture.metres or mapping.metres
    in_shares = bool(mapping.picture) or (by_camera and not has_units and is_in_shares(body(np.eye(3))))
    if in_shares:
        positions[..., ::2] *= picture_shape(body(np.eye(3)), mapping, notes)
    size = placing.rough_height(body(np.eye(3)), len(some))
    if size is None or size < 1e-6:
        raise _no_body(capture, naming)
    flat_axis = find_flat_axis(some, body(np.eye(3)), size) if by_camera else None
    if flat := flat_axis is not None:
        positions[..., flat_axis] *= 0
    in_pixels = flat and size > HEIGHTS[1]
    metres = placing.find_metres(size, capture, mapping, notes, in_shares or in_pixels)
    wanted = mapping.height or (USUAL_HEIGHT if np.isnan(metres) else None)
    scale = wanted / size if wanted else metres
    # A flat picture is its own mirror image, so it has no handedness to find.
    given = replace(mapping, left_handed=False) if flat else mapping
    matrix = scale * placing.find_axes(body(scale * np.eye(3)), given, notes)
    # Feet well below zero mean that the origin is a camera, which is seldom level.
    feet = typical(body(matrix).between("ankle")[..., 2])
    if by_camera and not flat and not mapping.up and feet is not None and feet < -0.2:
        matrix = placing.camera_tilt(body(matrix), notes) @ matrix

    places = Places.of((positions.reshape(-1, 3) @ matrix.T).reshape(positions.shape), naming.roles)
    notes += restore_hidden_markers(places)
    points = landmarks_of(places, naming.markers, (len(positions),))
    if naming.markers:
        notes.append("Joint centres were estimated from markers on the skin.")
        notes += add_joints_between_plates(places, points)
    if np.isnan(points).all():
        raise _no_body(capture, naming)
    measured = Measurements.of_points(points)
    if wanted and measured:
        points *= wanted / measured.height
    height = wanted or (measured.height if measured else size * scale)
    if flat:
        notes += widen_side_view(points, matrix[:, flat_axis] / scale, rate, height)
    placing.set_on_floor(points, height, by_camera, notes)
    if simulated := capture.names[0].startswith(SIMULATED):
        notes.append("This is a simulated patient, whose steps are made up.")
    notes += timing.gap_notes(points, rate)
    if (sight := track_file.line_of_sight(capture)) is not None:
        x, y, _ = matrix @ (np.cos(sight), np.sin(sight), 0)
        sight = float(np.arctan2(y, x))
    return clean_recording(
        Recording(points, rate, name, tuple(notes), simulated, flat=flat, events=events, line_of_sight=sight)
    )


def _named_points(capture: Capture, mapping: Mapping) -> tuple[Naming, Floats, list[str]]:
    """Only the points that play a role, and their names. A point that was not seen is NaN in all its axes."""
    x, y, z = np.moveaxis(capture.positions, -1, 0)
    seen = (np.abs(x) < _FARTHEST) & (np.abs(y) < _FARTHEST) & (np.abs(z) < _FARTHEST)
    if not capture.animated:
        # Programs write a missing point as 0,0,0 or as -999,-999,-999.
        seen &= (x != y) | (y != z)
    if not seen.any():
        raise UserError("no marker or joint has a position in any frame; export the recording again.")
    repeats = join_repeated_labels(capture, seen)
    # A name that is never seen must not take a role from one that is.
    naming = find_naming(capture.names, mapping, set(np.flatnonzero(~seen.any(axis=0)).tolist()))
    used = sorted({index for indices in naming.roles.values() for index in indices})
    positions = capture.positions.take(used, axis=1)
    positions[~seen[:, used]] = np.nan
    roles = {role: [used.index(index) for index in indices] for role, indices in naming.roles.items()}
    return (
        Naming(roles, naming.markers, (*repeats, *naming.notes)),
        positions,
        [capture.names[at] for at in used],
    )


def _no_body(capture: Capture, naming: Naming) -> UserError:
    if len(naming.roles) < len(capture.names) / 2:
        return unknown_names(capture.names)
    return UserError(
        "neither a trunk (hips and shoulders) nor both ends of a limb's bone are ever seen together",
        remedies=[
            advice("export more of the body"),
            advice("name its points in a mapping file (", option("map"), ")"),
        ],
    )
